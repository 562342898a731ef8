// The picture of the complex plane: contours, eigenvalues and the edge of stability, with zoom and click.
import * as cx from "../../linalg/complex";
import type { Portrait } from "../../methods/pseudospectra";
import { portraitOf } from "../../methods/pseudospectra/portrait";
import type { Problem } from "../../methods/pseudospectra/problem";
import type { Study } from "../../methods/pseudospectra/study";
import type { Guide, PlaneChart, PointSet } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import { givenWeights } from "./shared";

const MAX_EIGENVALUES = 4000;
/** Lower levels are rounding noise, or so near an eigenvalue that they would only use up colours. */
const LEVEL_RANGE = 1e-12;
/** The nominal time of the contours that accompany another result. */
const CONTOUR_SECONDS = 1;
const FREE_ASPECT = 5;

export interface Picture {
  title: string;
  caption: string;
  region: readonly number[];
  eigenvalues: readonly cx.Complex[];
  portrait?: Portrait;
  emphasis?: number;
  /** A vertical line, or a circle in discrete time. */
  mark?: { out: number; label: string };
  sets?: PointSet[];
}

const circle = (label: string, radius: number): PointSet => ({
  label,
  style: "outline",
  points: Array.from({ length: 361 }, (_, k) => cx.polar(radius, (k * Math.PI) / 180)),
});

function contoursOf(problem: Problem, { x, y, sigma }: Portrait, emphasis?: number): PlaneChart["contours"] {
  const top = sigma.flat().reduce((most, level) => (level < Infinity ? Math.max(most, level) : most), 0) || 1;
  const floor = Math.min(LEVEL_RANGE * top, (emphasis || Infinity) / 10);
  const values = sigma.map((row) => row.map((level) => Math.max(floor, Math.min(top, level))));
  const isPlain = problem.system.type === "linear" && problem.weights[0] === 1 && problem.weights[1] === Infinity;
  return { x, y, values, label: isPlain ? "σ_min" : "σ_min/‖w‖", emphasis };
}

export function describeProjection({ dimension, miss }: NonNullable<Portrait["projection"]>): string {
  const size =
    miss > 1 ? `a factor of ${formatNumber(1 + miss, 2)}` : `${formatNumber(100 * Math.max(miss, 1e-3), 2)}%`;
  return `a projection of dimension ${dimension}, off by up to ${size} where checked`;
}

export function planeChart(problem: Problem, picture: Picture): PlaneChart {
  const { title, region, portrait, mark, sets = [] } = picture;
  const { isDiscrete, limit } = problem.frontier;
  const curves = [{ out: limit, label: isDiscrete ? "unit circle" : "imaginary axis" }, ...(mark ? [mark] : [])];
  const options = { weights: givenWeights(problem), measure: problem.measure, seed: problem.seed };
  const aspect = (region[1] - region[0]) / (region[3] - region[2]);
  const approximate = portrait?.projection
    ? ` The contours are approximate: ${describeProjection(portrait.projection)}.`
    : "";
  return {
    kind: "plane",
    id: "pseudospectra",
    title,
    caption: picture.caption + approximate,
    region: [...region],
    freeAspect: Math.max(aspect, 1 / aspect) > FREE_ASPECT || undefined,
    contours: portrait && contoursOf(problem, portrait, picture.emphasis),
    sets: [
      { label: "eigenvalues", points: picture.eigenvalues.slice(0, MAX_EIGENVALUES) },
      ...(isDiscrete ? curves.map(({ label, out }) => circle(label, out)) : []),
      ...sets,
    ],
    guides: isDiscrete ? [] : curves.map(({ label, out }): Guide => ({ axis: "x", value: out, label })),
    onZoom: {
      analysis: "pseudospectra",
      option: "region",
      options: { ...options, quick: true, eigenvalues: false, numericalRange: false },
    },
    onClick: { analysis: "pseudomode", option: "point", options },
  };
}

/** Contours that cost a modest share of the run, or as many `points` as were asked for. */
export function accompanyingContours(
  { problem, spectrum }: Study,
  region: readonly number[],
  points: number | undefined,
  onCoarse?: (portrait: Portrait) => void,
): Portrait | undefined {
  if (points === 1)
    throw new InputError("Contours need at least 2 points a side; 0 leaves them out.", { option: "points" });
  if (points === 0) return undefined;
  return portraitOf(problem, {
    region,
    points,
    seconds: CONTOUR_SECONDS,
    prefersSharp: true,
    eigenvectors: spectrum.vectors,
    onCoarse,
  });
}
