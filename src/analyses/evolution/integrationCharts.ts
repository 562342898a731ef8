// Charts of an integration: the norm and the steps, the observed order, and the comparison of the three bases.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import type { BasisName, BasisStudy, Integration } from "../../methods/evolution";
import type { Chart, Series } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import type { Finding } from "../../report/types";
import type { Snapshots } from "./shared";

const BASIS_LABELS: Record<BasisName, string> = {
  monomial: "monomials",
  bessel: "Bessel J",
  "modified-bessel": "modified Bessel I",
};
/** A quantity that spans more than this is drawn by its logarithm. */
const WIDE_RANGE = 1e3;

export function progressCharts(
  { trace }: Integration,
  { times, states }: Snapshots,
  sign: number,
  hasEqualSteps: boolean,
): Chart[] {
  const points = [
    ...times.map((time, k) => [time, norm(states[k])]),
    ...trace.map((point) => [sign * point.time, point.norm]),
  ];
  const [x, y] = [0, 1].map((k) => points.sort((a, b) => a[0] - b[0]).map((point) => point[k]));
  const middle = y[y.length >> 1];
  const log = middle > 0 && (Math.max(...y) > WIDE_RANGE * middle || Math.max(...y) > WIDE_RANGE * (y[0] || Infinity));
  const size: Chart = {
    kind: "curves",
    id: "norm",
    title: "The norm of the state",
    x: { label: "t" },
    y: { label: "‖u‖", log },
    series: [{ label: "‖u‖", x, y }],
  };
  const lengths = trace.map(({ length }) => length);
  if (hasEqualSteps || new Set(lengths).size < 2) return [size];
  const series = [{ label: "step", x: trace.map(({ time }) => sign * time), y: lengths }];
  return [
    size,
    {
      kind: "curves",
      id: "steps",
      title: "The steps that were chosen",
      x: { label: "t" },
      y: { label: "length", log: true },
      series,
    },
  ];
}

export function orderChart({ refinements = [], method }: Integration): Chart[] {
  if (refinements.length < 2) return [];
  const [x, y] = [refinements.map(({ steps }) => steps), refinements.map(({ difference }) => difference)];
  const order = method === "euler" ? 1 : 4;
  const guide: Series = {
    label: `order ${order}`,
    x,
    y: x.map((steps) => y.at(-1)! * (x.at(-1)! / steps) ** order),
    style: "dotted",
  };
  return [
    {
      kind: "history",
      id: "order",
      title: "Convergence as the steps are halved",
      x: { label: "steps", log: true },
      y: { label: "change in the final state", log: true },
      series: [{ label: method, x, y }, guide],
    },
  ];
}

export function basisCharts({ length, records }: BasisStudy): Chart[] {
  const curves = (key: "error" | "truncation" | "indicator", suffix = "", style?: Series["style"]): Series[] =>
    records.map(({ basis, points }) => ({
      label: BASIS_LABELS[basis] + suffix,
      group: basis,
      style,
      x: points.map(({ steps }) => steps),
      y: points.map((point) => (Number.isFinite(point[key]) ? point[key] : NaN)),
    }));
  const sizes = records.map(({ basis, coefficients }): Series => {
    const x = Array.from({ length: coefficients.cols }, (_, k) => k);
    return {
      label: BASIS_LABELS[basis],
      group: basis,
      style: "points",
      x,
      y: x.map((k) => cx.abs(coefficients.get(0, k))),
    };
  });
  const history = { kind: "history", x: { label: "Arnoldi steps N" } } as const;
  return [
    {
      ...history,
      id: "bases",
      title: `Infinite Arnoldi in a single step to t = ${formatNumber(length, 4)}`,
      caption:
        "Dashed: the bound on the part of the error that comes from cutting off the forcing. Too many Arnoldi steps can ruin a single step; the answer above comes from shorter, scaled steps.",
      y: { label: "relative error", log: true, min: 1e-17, max: 1e7 },
      series: [...curves("error"), ...curves("truncation", ", bound", "dashed")],
    },
    {
      ...history,
      id: "indicator",
      title: "The indicator of convergence",
      caption:
        "|‖Fᴺ‖^(1/N)/ρ(A) − 1| for the Hessenberg matrix F. The convergence theorem assumes that it stays bounded.",
      y: { label: "indicator", log: true },
      series: curves("indicator"),
    },
    {
      kind: "history",
      id: "coefficients",
      title: "The expansion of the first forcing term",
      x: { label: "k" },
      y: { label: "|wₖ|", log: true },
      series: sizes,
    },
  ];
}

export function basisFindings({ derivativeGrowth, matrixNorm }: BasisStudy): Finding[] {
  if (!(derivativeGrowth > 1.001 * matrixNorm)) return [];
  const rates = `like ${formatNumber(derivativeGrowth, 3)}ᵏ, faster than the powers of ‖A‖ ≈ ${formatNumber(matrixNorm, 3)}`;
  const message = `The derivatives of the forcing grow ${rates}, so the convergence theorem does not cover the single step in the chart. The answer does not rest on it.`;
  return [{ severity: "note", message, option: "forcing" }];
}
