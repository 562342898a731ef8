// The form controls: the only module that knows the toolkit, which is retired upstream.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { fill } from "./dom";

export type Input = HTMLElement & { value: string };

let isRegistered = false;

function control(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]): Input {
  if (!isRegistered)
    provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeDropdown(), vsCodeOption(), vsCodeTextField());
  isRegistered = true;
  const node = fill(document.createElement(`vscode-${tag}`), ...children);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node as Input;
}

export function button(
  text: string,
  action: () => void,
  appearance: "primary" | "secondary" = "secondary",
): HTMLElement {
  const node = control("button", { appearance }, text);
  node.addEventListener("click", action);
  return node;
}

export function textField(label: string, value: string, placeholder: string): Input {
  return control("text-field", { value, placeholder }, label);
}

export function dropdown(label: string, choices: { value: string; text: string }[], selected: string): Input {
  const options = choices.map(({ value, text }) =>
    control("option", value === selected ? { value, selected: "" } : { value }, text),
  );
  return control("dropdown", { "aria-label": label, "current-value": selected }, ...options);
}
