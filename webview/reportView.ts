// Draws any Report: the verdict first, then charts, values, errors and tables.
import type { Chart } from "../src/report/charts";
import { formatNumber } from "../src/report/numbers";
import type { Report } from "../src/report/types";
import { asLabel, formatNamedValue, formatWork, optionText } from "../src/report/values";
import { figureOf } from "./charts";
import type { Figure, Surroundings } from "./charts/figure";
import { Palette } from "./charts/palette";
import { currentTheme } from "./charts/theme";
import { type Child, element, fill, toolButton, unbroken } from "./dom";
import { forgetFollowUps } from "./host";
import { comparisonTable, overlaidCharts } from "./overlay";
import { Selection } from "./selection";
import { tableSection } from "./tables";
import { typeset } from "./typeset";

const KINDS = {
  bound: "A bound, by a theorem whose assumptions were checked.",
  estimate: "An estimate, not a guarantee.",
  residual: "A residual, recomputed from the original data.",
};

export interface ViewSettings {
  isLive: boolean;
  isPreview?: boolean;
  /** What each value means. */
  meanings?: Record<string, string>;
}

/** The first rows are the main ones; any past `unfolded` wait behind a disclosure. */
function section(title: string, name: string, rows: Child[][], unfolded: number): Child {
  const lines = rows.map(([heading, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, heading), ...cells.map((cell) => element("td", {}, cell))),
  );
  const table = (shown: HTMLElement[]): HTMLElement => element("table", {}, element("tbody", {}, ...shown));
  const folded = lines.length > unfolded + 1 ? lines.splice(unfolded) : [];
  const more =
    folded.length > 0 && element("details", {}, element("summary", {}, `${folded.length} more`), table(folded));
  return rows.length > 0 && element("section", { class: name }, element("h2", {}, title), table(lines), more);
}

function evidence({ values, errors, tables }: Report, meanings: Record<string, string> = {}): Child[] {
  const named = Object.entries(values).filter(([, value]) => value !== undefined);
  // Lists after the first mostly repeat the columns of a table.
  const isDetail = ([, value]: [string, unknown], k: number): boolean =>
    k > 0 && tables.length > 0 && Array.isArray(value) && value.length > 2;
  const main = named.filter((entry, k) => !isDetail(entry, k));
  const valueRows = [...main, ...named.filter(isDetail)].map(([name, value]) => [
    element("span", { title: meanings[name] ?? "" }, asLabel(name)),
    element("span", { "data-value": name }, ...unbroken(formatNamedValue(name, value))),
  ]);
  const errorRows = errors.map(({ of, kind, value, note }) => [
    asLabel(of),
    element(
      "span",
      {},
      element("span", { class: `badge ${kind}`, title: KINDS[kind] }, kind),
      " ",
      element("b", {}, formatNumber(value, 3)),
      element("div", { class: "muted" }, typeset(note)),
    ),
  ]);
  return [
    section("Results", "values", valueRows, Math.min(7, main.length)),
    section("How far to trust them", "errors", errorRows, 5),
  ];
}

const wordsOf = (text: string): string => text.replace(/[−\d.]+(e-?\d+)?/g, "");

function notices({ summary, findings: all, expectations = [] }: Report): HTMLElement {
  // A finding that opens the summary too is there for the editor's diagnostics.
  const findings = all.filter(({ message }) => !wordsOf(summary).startsWith(wordsOf(message)));
  const item = (severity: string, message: string): HTMLElement =>
    element("li", { class: severity }, element("span", { class: "severity" }, severity), message);
  const verdicts =
    expectations.every(({ passed }) => passed) && expectations.length > 0
      ? [item("passed", `Every expectation holds: ${expectations.map(({ name }) => name).join(", ")}.`)]
      : expectations.filter(({ passed }) => !passed).map(({ message }) => item("failed", message));
  return element(
    "ul",
    { class: "findings" },
    ...findings.map(({ severity, message }) => item(severity, message)),
    ...verdicts,
  );
}

export class ReportView {
  readonly verdict = element("div", { class: "verdict", role: "status" });
  readonly body = element("main");
  private figures: Figure[] = [];
  private asideFigures: Figure[] = [];

  clear(): void {
    forgetFollowUps();
    for (const figure of [...this.figures.splice(0), ...this.asideFigures.splice(0)]) figure.dispose();
    fill(this.verdict);
    fill(this.body);
  }

  /** A chart that cannot be drawn, as from a Report that was edited, costs only its own place. */
  private draw(charts: Chart[], surroundings: (index: number) => Surroundings, figures: Figure[]): HTMLElement[] {
    return charts.map((chart, index) => {
      try {
        figures.push(figureOf(chart, surroundings(index)));
        return figures.at(-1)!.node;
      } catch (error) {
        return element(
          "p",
          { class: "muted undrawn" },
          `The chart "${chart?.title}" cannot be drawn: ${(error as Error).message}`,
        );
      }
    });
  }

  /** The last of the runs is the subject; the others are overlaid. */
  show(runs: Report[], { isLive, isPreview, meanings }: ViewSettings): void {
    const { scrollY } = window;
    // Holding the height keeps the page from jumping while charts are replaced.
    this.body.style.minHeight = `${scrollY > 0 ? this.body.offsetHeight : 0}px`;
    this.clear();
    const report = runs.at(-1)!;
    const aside = element("aside", { hidden: "" });
    const shared: Surroundings = {
      theme: currentTheme(),
      palette: new Palette(),
      selection: new Selection(),
      maxHeight: 360,
      isLive: isLive && !isPreview,
      showAside: () => {},
    };
    const showAside = (summary: string, charts: Chart[]): void => {
      for (const figure of this.asideFigures.splice(0)) figure.dispose();
      const heading = element(
        "div",
        { class: "heading" },
        element("p", {}, summary),
        toolButton("Close", "Close", () => (aside.hidden = true)),
      );
      fill(aside, heading, ...this.draw(charts, () => ({ ...shared, maxHeight: 300 }), this.asideFigures)).hidden =
        false;
      if (charts.length > 0)
        requestAnimationFrame(() =>
          requestAnimationFrame(() => aside.scrollIntoView({ block: "nearest", behavior: "smooth" })),
        );
    };
    const leadHeight = Math.max(340, Math.min(560, window.innerHeight - 340));
    const [lead, ...others] = this.draw(
      overlaidCharts(runs),
      (index) => ({ ...shared, showAside, maxHeight: index ? 360 : leadHeight }),
      this.figures,
    );
    const [values, errors] = evidence(report, meanings);
    const [first] = report.charts;
    const rest = [others[0], values, errors, ...others.slice(1)].filter(Boolean);
    // Contours, and a chart that is alone, are as high as two cards.
    const isTall = lead && (others.length === 0 || (first.kind === "plane" && first.contours));
    if (isTall) lead.classList.add("lead");
    const beside = isTall && element("div", { class: "stack" }, ...rest.splice(0, 2));
    const status = isPreview ? "working" : report.status;
    fill(
      this.verdict,
      element("p", { class: "summary" }, element("span", { class: `badge ${status}` }, status), " ", report.summary),
      notices(report),
    );
    const tables = [...(runs.length > 1 ? [comparisonTable(runs)] : []), ...report.tables];
    const options = Object.entries(report.options)
      .map(([name, value]) => [name, optionText(value).slice(0, 200)])
      .flatMap(([name, text]) => (text ? [`${name} = ${text}`] : []));
    fill(
      this.body,
      element("div", { class: "cards" }, lead, aside, beside, ...rest),
      ...tables.map((table) => tableSection(table, shared.selection)),
      !isPreview &&
        element(
          "footer",
          { class: "muted" },
          element("p", {}, `${report.analysis}: ${formatWork(report.work)}`),
          element("p", {}, options.join("; ")),
        ),
    );
  }
}
