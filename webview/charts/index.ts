import type { Chart } from "../../src/report/charts";
import { curvesFigure } from "./curves";
import type { Figure, Surroundings } from "./figure";
import { heatMapFigure } from "./heatMap";
import { planeFigure } from "./plane";

export function figureOf(chart: Chart, surroundings: Surroundings): Figure {
  if (chart.kind === "plane") return planeFigure(chart, surroundings);
  return chart.kind === "heatmap" ? heatMapFigure(chart, surroundings) : curvesFigure(chart, surroundings);
}
