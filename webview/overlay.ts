// Several runs on one chart.
import type { Chart } from "../src/report/charts";
import type { Report, Table } from "../src/report/types";
import { formatValue, formatWork, inWords, optionText } from "../src/report/values";

/** Each run is named by what sets it apart: its method where that differs, else its other options. */
function runNames(runs: Report[]): string[] {
  const names = [...new Set(runs.flatMap(({ options }) => Object.keys(options)))];
  const distinct = (name: string): number => new Set(runs.map(({ options }) => optionText(options[name]))).size;
  const differing =
    distinct("method") === runs.length ? ["method"] : names.filter((name) => distinct(name) > 1).slice(0, 2);
  const described = runs.map(({ options }) =>
    differing.map((name) => (name === "method" ? "" : `${inWords(name)} `) + formatValue(options[name], 4)).join(", "),
  );
  return new Set(described).size === runs.length
    ? described
    : described.map((name, k) => `run ${k + 1} ${name}`.trim());
}

/** The charts of the last run, with what the others add to the charts of the same id. Shared series stand once. */
export function overlaidCharts(runs: Report[]): Chart[] {
  const { charts } = runs.at(-1)!;
  if (runs.length === 1) return charts;
  const names = runNames(runs);
  function merge<Item extends { label: string; group?: string }>(lists: Item[][]): Item[] {
    const texts = lists.map((list) => list.map((item) => JSON.stringify(item)));
    const isShared = (text: string): boolean => texts.every((list) => list.includes(text));
    return lists.flatMap((list, run) =>
      list.flatMap((item, k) => {
        if (isShared(texts[run][k])) return run === 0 ? [item] : [];
        return [{ ...item, label: `${names[run]}: ${item.label}`, group: item.group && `${run} ${item.group}` }];
      }),
    );
  }
  return charts.map((chart) => {
    const twins = runs.map((run) => run.charts.find(({ id, kind }) => id === chart.id && kind === chart.kind));
    if (chart.kind === "heatmap" || twins.filter(Boolean).length === 1) return chart;
    if (chart.kind === "plane")
      return { ...chart, sets: merge(twins.map((twin) => (twin?.kind === "plane" ? twin.sets : []))) };
    return {
      ...chart,
      frames: undefined,
      series: merge(twins.map((twin) => (twin && "series" in twin ? twin.series : []))),
    };
  });
}

export function comparisonTable(runs: Report[]): Table {
  const names = runNames(runs);
  const rows = runs.map(({ status, summary, work }, k) => [names[k], status, summary, formatWork(work)]);
  return { id: "runs", title: "Runs compared", columns: ["run", "status", "answer", "work"], rows };
}
