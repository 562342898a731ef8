// The panel in the editor: a Report with the controls to run, compare and export.
import type { AnalysisInfo } from "../src/report/catalogue";
import type { PanelModel } from "../src/report/panelProtocol";
import type { Report } from "../src/report/types";
import { button, dropdown } from "./controls";
import { type Child, element, fill, toolButton } from "./dom";
import { optionsForm } from "./form";
import { onMessage, remember, send } from "./host";
import { ReportView } from "./reportView";

export class Panel {
  private readonly view = new ReportView();
  private readonly header = element("header");
  private readonly banner = element("div", { role: "alert" });
  private readonly controls = element("div");
  private readonly progressBar = element("progress", { max: "1", "aria-label": "Progress" });
  private readonly progressText = element("span", { class: "muted" });
  private readonly running = element(
    "div",
    { class: "running", hidden: "" },
    this.progressBar,
    this.progressText,
    button("Cancel", () => send({ kind: "cancel" })),
  );
  private catalogue: AnalysisInfo[] = [];
  private model?: PanelModel;
  private preview?: Report;
  /** What the Report's view was last drawn from, to leave it alone, zoom and all, when that is unchanged. */
  private drawn = "";

  constructor() {
    fill(document.body, this.header, this.running, this.banner, this.view.verdict, this.controls, this.view.body);
    onMessage((message) => {
      if (message.kind === "catalogue") this.catalogue = message.catalogue;
      else if (message.kind === "progress") this.showProgress(message.message, message.fraction);
      else if (message.kind === "preview") {
        this.preview = message.report;
        this.redraw();
      } else this.update(message.model);
    });
    send({ kind: "ready" });
  }

  private get info(): AnalysisInfo | undefined {
    return this.catalogue.find(({ name }) => name === this.model?.analysis);
  }

  private showProgress(message: string, fraction?: number): void {
    this.progressText.textContent = message;
    if (fraction === undefined) this.progressBar.removeAttribute("value");
    else this.progressBar.value = fraction;
  }

  private update(model: PanelModel): void {
    this.model = model;
    this.preview = undefined;
    remember(model);
    document.body.dataset.state = model.isRunning
      ? "running"
      : model.failure
        ? "failed"
        : model.stale
          ? "stale"
          : "done";
    this.running.hidden = !model.isRunning;
    this.showProgress("Starting");
    fill(
      this.header,
      element("h1", {}, model.subject),
      this.chooser(model),
      element("div", { class: "tools" }, ...this.tools(model)),
    );
    fill(this.banner, this.notice(model));
    fill(this.controls, model.canRun && this.info && this.form(model, this.info));
    const { report, compared, stale } = model;
    const identity = JSON.stringify([report?.options, report?.work, compared.length, Boolean(stale)]);
    if (identity !== this.drawn) this.redraw();
    this.drawn = identity;
  }

  redraw(): void {
    const { model, preview } = this;
    const report = preview ?? model?.report;
    this.drawn = "";
    document.body.classList.toggle("previewing", preview !== undefined);
    if (!model || !report) return this.view.clear();
    const isLive = model.canRun && !model.stale;
    this.view.show(preview ? [preview] : [...model.compared, report], {
      isLive,
      isPreview: preview !== undefined,
      meanings: this.info?.values,
    });
  }

  private chooser({ canRun, applicable, analysis }: PanelModel): Child {
    const choices = this.catalogue
      .filter(({ name }) => applicable.includes(name) || name === analysis)
      .map(({ name, title }) => ({ value: name, text: title }));
    if (!analysis || (!canRun && choices.length < 2)) return element("span", { class: "muted" }, this.info?.title);
    const chooser = dropdown("Analysis", choices, analysis);
    chooser.classList.add("chooser");
    chooser.addEventListener(
      "change",
      () => chooser.value !== analysis && send({ kind: "switch", analysis: chooser.value }),
    );
    return chooser;
  }

  private tools({ report, compared, canRun, isRunning, stale }: PanelModel): Child[] {
    if (!report || isRunning) return [];
    const isLive = canRun && !stale;
    const outputs = isLive ? report.outputs : [];
    return [
      element("span", { class: "muted" }, "Export"),
      toolButton("Report", "Export the Report as JSON", () => send({ kind: "export", what: "report" })),
      toolButton("Web page", "Export one self-contained HTML page", () => send({ kind: "export", what: "page" })),
      ...outputs.map(({ name, description }) =>
        toolButton(name[0].toUpperCase() + name.slice(1).replaceAll("-", " "), `Export: ${description}`, () =>
          send({ kind: "export", what: "output", name }),
        ),
      ),
      compared.length > 0 &&
        canRun &&
        toolButton("Clear overlay", "Remove the earlier runs from the charts", () => send({ kind: "clearCompared" })),
    ];
  }

  private notice({ failure, stale, isRunning, canRun }: PanelModel): Child {
    const message = failure?.message ?? stale;
    if (isRunning || !message) return undefined;
    return element(
      "div",
      { class: `banner ${failure ? "error" : "warning"}` },
      element(
        "p",
        {},
        failure?.place && toolButton(failure.place, "Go to this place", () => send({ kind: "revealFailure" })),
        message,
      ),
      canRun && button("Run again", () => send({ kind: "rerun" })),
    );
  }

  private form({ typed, report, stale }: PanelModel, info: AnalysisInfo): HTMLElement {
    const request = (kind: "run" | "compare" | "saveToSystemFile") => (): void =>
      send({ kind, analysis: info.name, typed: form.read() });
    const actions = [
      button("Run", request("run"), "primary"),
      ...(report && !stale
        ? [
            toolButton(
              "Run and overlay",
              "Run with these options, and keep this result on the charts",
              request("compare"),
            ),
          ]
        : []),
      toolButton("Save to System File", "Save to System File", request("saveToSystemFile")),
    ];
    const form = optionsForm(
      info,
      typed,
      report?.analysis === info.name ? report.options : {},
      actions,
      request("run"),
    );
    return form.node;
  }
}
