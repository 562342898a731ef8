// Which part of the plane to show. A compact spectrum is shown whole. Of a long one only the part that decides
// stability is, since the axes have equal scales: the right end of a wide one, or the surroundings of the focus.
import * as cx from "../../linalg/complex";
import { boundingBox } from "../../linalg/extremes";
import type { Problem } from "../../methods/pseudospectra/problem";

/** A spectrum is long if one side of its box is this many times the other. */
const LONG = 4;
const FEW = 8;
const STIFF = 25;
/** The least and greatest width of a picture of height one. */
const NARROWEST = 0.9;
const WIDEST = 1.7;

const widthOf = (box: readonly number[]): number => box[1] - box[0];
const heightOf = (box: readonly number[]): number => box[3] - box[2];

/** The longest run of rightmost eigenvalues that is about as high as it is wide. */
function rightEnd(values: readonly cx.Complex[]): cx.Complex[] {
  let [count, low, high] = [FEW, Infinity, -Infinity];
  values.forEach(({ re, im }, k) => {
    [low, high] = [Math.min(low, im), Math.max(high, im)];
    if (values[0].re - re <= high - low) count = Math.max(count, k + 1);
  });
  // A stiff spectrum may leap by orders of magnitude even among the first few.
  const leap = values.findIndex(
    (z, k) => k > 1 && values[0].re - z.re > 30 * cx.abs(values[k - 1]) && cx.abs(values[k - 1]) > 0,
  );
  return values.slice(0, leap < 0 ? count : Math.min(count, leap));
}

/** All of them, unless they spread over orders of magnitude; then those on the scale of the focus. */
function slowModes(values: readonly cx.Complex[], focus: cx.Complex, reach: number): cx.Complex[] {
  const distances = values.map((z) => cx.distance(z, focus)).sort((a, b) => a - b);
  const scale = Math.max(cx.abs(focus), reach, cx.abs(values[0] ?? 0), distances[2] ?? 0);
  const radius = Math.max(4 * scale, distances[Math.min(FEW - 3, values.length - 1)]);
  return distances.at(-1)! > STIFF * scale ? values.filter((z) => cx.distance(z, focus) <= radius) : [...values];
}

function mattering(problem: Problem, values: readonly cx.Complex[], focus: cx.Complex, reach: number): cx.Complex[] {
  const isLong = (side: number, other: number): boolean => side > LONG * (other + 2 * reach);
  const isEndless = problem.system.type === "delay" || problem.system.type === "nonlinear";
  let kept = isEndless ? values.slice(0, 5) : slowModes(values, focus, reach);
  let box = boundingBox(kept);
  if (isLong(widthOf(box), heightOf(box))) box = boundingBox((kept = rightEnd(kept)));
  if (!isLong(heightOf(box), widthOf(box)) || kept.length <= FEW) return kept;
  return kept.sort((a, b) => cx.distance(a, focus) - cx.distance(b, focus)).slice(0, FEW);
}

/** Rounds outwards to a fiftieth or so of the size. */
function rounded(box: readonly number[]): number[] {
  const unit = 10 ** Math.floor(Math.log10(Math.max(widthOf(box), heightOf(box)) / 20));
  return box.map((edge, k) => Number(((k % 2 ? Math.ceil : Math.floor)(edge / unit) * unit).toPrecision(15)));
}

/** `values` are the eigenvalues, outermost first; `focus` is a point to include, such as the abscissa's. */
export function frame(problem: Problem, values: readonly cx.Complex[], focus = values[0] ?? cx.ZERO): number[] {
  const { frontier, isReal } = problem;
  if (frontier.isDiscrete) {
    const radius = 1.25 * Math.max(1, cx.abs(focus), cx.abs(values[0] ?? 0));
    return rounded([-radius, radius, -radius, radius]);
  }
  const reach = values.length ? Math.max(0, focus.re - values[0].re) : 0;
  const shown = mattering(problem, values, focus, reach);
  const around = boundingBox(shown.length ? shown : [focus]).map((edge, k) => edge + (k % 2 ? reach : -reach));
  const box = boundingBox([focus, cx.complex(around[0], around[2]), cx.complex(around[1], around[3])]);
  const size = Math.max(widthOf(box), heightOf(box), 1e-6 * cx.abs(focus)) || cx.abs(focus) || 1;
  if (isReal && box[2] < size / 2) [box[2], box[3]] = [-Math.max(box[3], -box[2]), Math.max(box[3], -box[2])];
  if (Math.max(box[0], -box[1]) < size) [box[0], box[1]] = [Math.min(box[0], 0), Math.max(box[1], 0)];
  const [width, height] = [widthOf(box) + 0.3 * size, heightOf(box) + 0.3 * size];
  const halves = [Math.max(width, NARROWEST * height) / 2, Math.max(height, width / WIDEST) / 2];
  const middles = [(box[0] + box[1]) / 2, (box[2] + box[3]) / 2];
  const region = middles.flatMap((middle, axis) => [middle - halves[axis], middle + halves[axis]]);
  // exp(−τ z) must not overflow.
  if (problem.system.type === "delay") {
    const leftmost = -500 / Math.max(...problem.system.delays.map(({ tau }) => tau));
    if (region[0] < leftmost && leftmost < region[1]) region[0] = leftmost;
  }
  return rounded(region);
}
