// The page of the matrix viewer: the variables, and of one of them its facts, its analyses, a picture and the entries.
import type { HeatMapChart } from "../../src/report/charts";
import type { Block, FileView, FromViewer, ToViewer, VariableView } from "../../src/report/viewerProtocol";
import type { Figure } from "../charts/figure";
import { heatMapFigure } from "../charts/heatMap";
import { Palette } from "../charts/palette";
import { currentTheme } from "../charts/theme";
import { element, fill, toolButton } from "../dom";
import { Selection } from "../selection";
import { EntryGrid } from "./entryGrid";

/** How far from a click, in pixels, an entry is looked for. */
const REACH = 3;

function tabs(titles: string[], chosen: number, choose: (index: number) => void): HTMLElement {
  const buttons = titles.map((title, index) => toolButton(title, title, () => choose(index)));
  buttons.forEach((button, index) => button.setAttribute("aria-pressed", String(index === chosen)));
  return element("div", { class: "tabs" }, ...buttons);
}

export class Viewer {
  private readonly title = element("h1");
  private readonly status = element("span", { class: "muted", role: "status" });
  private readonly banner = element("div", { role: "alert" });
  private readonly analyses = element("div", { class: "analyses", role: "group", "aria-label": "Analyses" });
  private readonly variables = element("nav", { "aria-label": "Variables" });
  private readonly about = element("div");
  private readonly picture = element("div", { class: "picture" });
  private readonly grid = new EntryGrid((block) => this.ask("entries", block));
  private readonly views = element("div", { class: "views" }, this.picture, this.grid.node);
  private readonly content = element(
    "main",
    { hidden: "" },
    this.variables,
    element("article", {}, this.about, this.analyses, this.views),
  );
  private titles: Record<string, string> = {};
  private file?: FileView;
  private variable?: VariableView;
  private figure?: Figure;
  /** The picture that the user last chose. */
  private pictureId?: string;
  /** Whether the analyses are of the variable on show rather than of the file's system. */
  private isAlone = false;

  constructor(private readonly send: (message: FromViewer) => void) {
    const create = toolButton("New System File", "Write a system file for this file", () =>
      send({ kind: "newSystemFile" }),
    );
    const header = element("header", {}, this.title, this.status, element("div", { class: "tools" }, create));
    fill(document.body, header, this.banner, this.content);
  }

  receive(message: ToViewer): void {
    const isAboutAnother = "variable" in message && message.variable !== this.variable?.name;
    switch (message.kind) {
      case "start":
        this.titles = message.titles;
        return void fill(this.title, message.subject);
      case "reading":
        return this.enter("reading");
      case "untrusted":
        return this.notify(
          "warning",
          "This workspace is not trusted, so the file is read only if you ask.",
          "Read the file",
        );
      case "failed":
        return this.notify("error", message.message, "Read again");
      case "file":
        return this.showFile(message.file);
      case "variable":
        return this.showVariable(message.variable);
      case "entries":
        return isAboutAnother ? undefined : this.grid.receive(message.block, message.rows);
      case "largest":
        return isAboutAnother ? undefined : this.grid.goTo(message.row, message.col);
    }
  }

  private ask(kind: "entries" | "largest", block: Block): void {
    this.send({ kind, variable: this.variable!.name, block });
  }

  private enter(state: "reading" | "done" | "stopped"): void {
    document.body.dataset.state = state;
    fill(this.status, state === "reading" && "Reading…");
    fill(this.banner);
    if (state !== "reading") this.content.hidden = state === "stopped";
  }

  private notify(tone: string, text: string, action: string): void {
    this.enter("stopped");
    const actions = [
      toolButton(action, action, () => this.send({ kind: "read" })),
      toolButton("Open as text", "Open as text", () => this.send({ kind: "openAsText" })),
    ];
    fill(this.banner, element("div", { class: `banner ${tone}` }, element("p", {}, text), ...actions));
  }

  /** Of a file with a system of several matrices, either that or the variable on show can be analysed. */
  private showAnalyses(): void {
    const [{ variables, system }, { name, applicable }] = [this.file!, this.variable!];
    const isOfSystem = Boolean(system?.parts) && (!this.isAlone || applicable.length < 2);
    const variable = isOfSystem || (variables.length === 1 && !system?.parts) ? undefined : name;
    const buttons = (isOfSystem ? system!.applicable : applicable)
      .filter((analysis) => analysis !== "inspect")
      .map((analysis) => {
        const title = this.titles[analysis];
        return toolButton(title, title, () => this.send({ kind: "analyse", analysis, variable }));
      });
    const subjects = [
      `the system of ${system?.parts}`,
      ...(applicable.length > 1 ? [`${name || "this matrix"} alone`] : []),
    ];
    const choose = (index: number): void => {
      this.isAlone = index === 1;
      this.showAnalyses();
    };
    const heading = element(
      "div",
      { class: "heading" },
      element("h2", {}, "Analyse"),
      system?.parts && tabs(subjects, isOfSystem ? 0 : 1, choose),
    );
    fill(this.analyses, heading, ...buttons).hidden = buttons.length === 0;
  }

  private showFile(file: FileView): void {
    const { variables, unlisted } = (this.file = file);
    const buttons = variables.map(({ name, detail, isUsable }) => {
      const attributes = { type: "button", "data-variable": name, class: isUsable ? "" : "muted" };
      const button = element("button", attributes, element("b", {}, name), element("span", { class: "muted" }, detail));
      button.addEventListener("click", () => {
        this.enter("reading");
        this.send({ kind: "choose", variable: name });
      });
      return button;
    });
    fill(this.variables, ...buttons, unlisted > 0 && element("p", { class: "muted" }, `and ${unlisted} more`));
    this.variables.hidden = variables.length === 1;
  }

  private showVariable(variable: VariableView): void {
    const { name, rows, cols, summary, notes, facts } = variable;
    const isSame = name === this.variable?.name;
    this.variable = variable;
    this.enter("done");
    for (const button of this.variables.querySelectorAll("button"))
      button.setAttribute("aria-current", String(button.dataset.variable === name));
    const listed = facts.map(({ label, text }) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, text)),
    );
    fill(
      this.about,
      element("p", { class: "summary" }, name && facts.length > 0 && element("b", {}, `${name}: `), summary),
      element("ul", { class: "findings" }, ...notes.map((note) => element("li", {}, note))),
      element("dl", {}, ...listed),
    );
    this.showAnalyses();
    this.views.hidden = rows * cols === 0;
    this.grid.show(rows, cols, isSame);
    this.drawPicture();
  }

  drawPicture(): void {
    const pictures = this.variable?.pictures ?? [];
    const chart = pictures.find(({ id }) => id === this.pictureId) ?? pictures.at(0);
    this.figure?.dispose();
    this.figure = undefined;
    if (!chart) return;
    const caption = `${chart.caption ?? ""} Click to go to an entry.`.trim();
    const surroundings = { theme: currentTheme(), palette: new Palette(), selection: new Selection(), isLive: false };
    const figure = (this.figure = heatMapFigure(
      { ...chart, caption },
      { ...surroundings, maxHeight: 480, showAside() {} },
    ));
    const choose = (index: number): void => {
      this.pictureId = pictures[index].id;
      this.drawPicture();
    };
    const titles = pictures.map(({ title }) => title);
    figure.node.querySelector("h2")!.replaceWith(tabs(titles, pictures.indexOf(chart), choose));
    figure.plot.holder.addEventListener("click", (event) => this.goToClick(figure, chart, event));
    fill(this.picture, figure.node);
  }

  /** Asks for the largest entry of the cells under the pointer. */
  private goToClick({ plot }: Figure, { x, y }: HeatMapChart, { clientX, clientY }: MouseEvent): void {
    const { rows, cols } = this.variable!;
    const { left, top } = plot.canvas.getBoundingClientRect();
    const [low, high] = [-REACH, REACH].map((shift) => plot.toValues(clientX - left + shift, clientY - top + shift));
    const span = (axis: 0 | 1, centres: number[], count: number): number[] => {
      const step = 2 * centres[0] - 1;
      const isFine = high[axis] - low[axis] > step;
      const ends = isFine ? [low[axis], high[axis]] : [0, 1].map(() => (low[axis] + high[axis]) / 2);
      return ends.map((end, k) => Math.max(0, Math.min(count, step * (Math.floor((end - 0.5) / step) + k))));
    };
    const [across, down] = [span(0, x, cols), span(1, y, rows)];
    if (across[0] < across[1] && down[0] < down[1])
      this.ask("largest", { top: down[0], bottom: down[1], left: across[0], right: across[1] });
  }
}
