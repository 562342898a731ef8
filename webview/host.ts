// The panel's line to the extension host. An exported page has none.
import type { FollowUp } from "../src/report/charts";
import { fromJson, toJson } from "../src/report/json";
import type { FromPanel, Gesture, PanelModel, ToPanel } from "../src/report/panelProtocol";
import type { Value } from "../src/report/types";

declare const acquireVsCodeApi:
  (() => { postMessage(message: unknown): void; setState(state: unknown): void }) | undefined;

export type FollowUpReply = Extract<ToPanel, { kind: "followedUp" }>;

const editor = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : undefined;
const listeners = new Map<Gesture, { id: number; listen: (reply: FollowUpReply) => void }>();
let lastId = 0;

export const isInEditor = editor !== undefined;
export const post = (message: object): void => editor?.postMessage(toJson(message));
export const send: (message: FromPanel) => void = post;
export const remember = (model: PanelModel): void => editor?.setState(toJson(model));

/** Starts a run for a gesture, in place of the last one of its kind. */
export function followUp(
  gesture: Gesture,
  { analysis, option, options }: FollowUp,
  value: Value,
  listen: (reply: FollowUpReply) => void,
): void {
  listeners.set(gesture, { id: ++lastId, listen });
  send({ kind: "followUp", id: lastId, gesture, analysis, options: { ...options, [option]: value } });
}

export function forgetFollowUps(): void {
  listeners.clear();
}

export function onMessage(handle: (message: Exclude<ToPanel, FollowUpReply>) => void): void {
  window.addEventListener("message", ({ data }) => {
    if (typeof data !== "string") return;
    const message = fromJson(data) as ToPanel;
    if (message.kind !== "followedUp") return handle(message);
    for (const { id, listen } of listeners.values()) if (id === message.id) listen(message);
  });
}

function download(name: string, address: string): void {
  Object.assign(document.createElement("a"), { download: name, href: address }).click();
}

export function saveCsv(name: string, text: string): void {
  if (editor) send({ kind: "export", what: "csv", name, text });
  else download(`${name}.csv`, URL.createObjectURL(new Blob([text], { type: "text/csv" })));
}

export function savePng(name: string, canvas: HTMLCanvasElement): void {
  const address = canvas.toDataURL("image/png");
  if (editor) send({ kind: "export", what: "png", name, base64: address.split(",")[1] });
  else download(`${name}.png`, address);
}
