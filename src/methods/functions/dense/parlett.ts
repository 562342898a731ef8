// The blocked Schur–Parlett algorithm (Davies and Higham 2003). Close eigenvalues form clusters, f of a cluster is a
// Taylor series, and the blocks between follow from F T = T F. A cluster on which the series fails, as across a branch
// cut or round a pole, is split further. Accuracy is lost when the clusters of a very non-normal T are poorly separated.
import * as cx from "../../../linalg/complex";
import {
  addIdentity,
  axpy,
  largestPart,
  multiply,
  norm,
  scale,
  subtract,
  timesAdjoint,
} from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { powerOfTwoNear } from "../../../linalg/dense/range";
import { reorderSchur } from "../../../linalg/dense/reorder";
import { solveTriangularSylvester } from "../../../linalg/dense/sylvester";
import { type ScalarFunction, singularAt } from "../scalar/scalarFunction";
import type { Noise } from "./noise";

const [EXTRA_TERMS, MOST_TERMS] = [60, 260];
/** The terms of a series may exceed its sum by this factor. */
const CANCELLATION = 200;

export interface ParlettOptions {
  /** Eigenvalues at most this far apart share a cluster. */
  gap: number;
  /** Entries of T up to this size are rounding errors. */
  uncertainty: number;
  noise: Noise;
}

/** For each value, the index of the first member of its cluster. */
function clusterLabels(values: cx.Complex[], gap: number): number[] {
  const labels = values.map(() => -1);
  values.forEach((_, first) => {
    if (labels[first] >= 0) return;
    labels[first] = first;
    for (const queue = [first]; queue.length > 0;) {
      const member = values[queue.pop()!];
      values.forEach((value, k) => {
        if (labels[k] >= 0 || cx.distance(value, member) > gap) return;
        labels[k] = first;
        queue.push(k);
      });
    }
  });
  return labels;
}

/** Whether the series gives f at every eigenvalue, without much cancellation. */
function reproduces(
  f: ScalarFunction,
  series: cx.Complex[],
  values: cx.Complex[],
  centre: cx.Complex,
  step: number,
): boolean {
  const exact = values.map((value) => f.value(value));
  const size = Math.max(...exact.map(cx.abs), ...series.slice(0, 3).map(cx.abs));
  return values.every((value, k) => {
    const offset = cx.div(cx.sub(value, centre), step);
    const sum = series.reduceRight((tail, term) => cx.add(term, cx.mul(offset, tail)));
    const total = series.reduceRight((tail, term) => cx.abs(term) + cx.abs(offset) * tail, 0);
    const slack = 1e-13 * size + 8 * Number.EPSILON * cx.abs(series[1]) * (cx.abs(centre) / step);
    return total <= CANCELLATION * size && cx.distance(sum, exact[k]) <= slack;
  });
}

/** Σ series[k] Xᵏ, or nothing if the terms have not died away by the end. */
function sumSeries(series: cx.Complex[], X: Dense, isNilpotent: boolean, noise: Noise): Dense | undefined {
  const [sum, length] = [Dense.zeros(X.rows, X.cols), norm(X)];
  const tails = [...series.map(cx.abs), 0];
  for (let k = series.length - 1; k >= 0; k--) tails[k] += length * tails[k + 1];
  const sizes: number[] = [];
  for (let k = 0, power = Dense.identity(X.rows); k < series.length; k++, power = multiply(power, X)) {
    const size = norm(power);
    if (size === 0 || size * tails[k] <= (Number.EPSILON / 8) * norm(sum)) return noise(sum);
    axpy(series[k], noise(power), sum);
    sizes.push(size * cx.abs(series[k]));
  }
  return isNilpotent || Math.max(...sizes.slice(-4)) <= Number.EPSILON * norm(sum) ? noise(sum) : undefined;
}

function taylorBlock(f: ScalarFunction, T: Dense, { uncertainty, noise }: ParlettOptions): Dense | undefined {
  const values = T.diagonalEntries();
  const isRepeated = values.every((value) => cx.distance(value, values[0]) === 0);
  const centre = isRepeated ? values[0] : cx.div(values.reduce(cx.add), values.length);
  const shifted = addIdentity(T, cx.neg(centre));
  const count = isRepeated ? T.rows : Math.min(T.rows + EXTRA_TERMS, MOST_TERMS);
  // The step only scales the coefficients, to keep them within range.
  for (let step = norm(shifted), attempt = 0; step > 0 && attempt < 4; step /= 1e4, attempt++) {
    const series = f.series(centre, count, step);
    if (!series.every(cx.isFinite)) continue;
    if (!isRepeated && !reproduces(f, series, values, centre, step)) break;
    return sumSeries(series, scale(1 / step, shifted), isRepeated, noise);
  }
  const isScalar = isRepeated && norm(shifted) <= uncertainty * T.rows;
  return isScalar ? noise(Dense.diagonal(values.map((value) => f.value(value)))) : undefined;
}

function clusterFunction(f: ScalarFunction, T: Dense, options: ParlettOptions): Dense {
  const series = taylorBlock(f, T, options);
  if (series) return series;
  const values = T.diagonalEntries();
  const radius = Math.max(...values.map((value) => cx.distance(value, values[0])));
  if (radius <= 8 * Number.EPSILON * cx.abs(values[0])) throw singularAt(f, values[0], true);
  let gap = Math.min(options.gap, radius) / 2;
  while (clusterLabels(values, gap).every((label) => label === 0)) gap /= 2;
  return parlett(f, T, { ...options, gap });
}

/** f(T), where the clusters of T start in the given rows, and the last entry closes the list. */
function recurrence(f: ScalarFunction, T: Dense, starts: number[], options: ParlettOptions): Dense {
  const [first, end] = [starts[0], starts.at(-1)!];
  const diagonal = (from: number, to: number): Dense => T.block(from, from, to - from, to - from);
  if (starts.length === 2) return clusterFunction(f, diagonal(first, end), options);
  const middle = starts.length >> 1;
  const cut = starts[middle];
  const [upper, lower] = [starts.slice(0, middle + 1), starts.slice(middle)].map((part) =>
    recurrence(f, T, part, options),
  );
  // The equation is homogeneous in T, which is scaled so that its products with F stay in range.
  const unit = 1 / powerOfTwoNear(largestPart(diagonal(first, end)));
  const coupling = scale(unit, T.block(first, cut, cut - first, end - cut));
  const right = subtract(options.noise(multiply(upper, coupling)), multiply(coupling, lower));
  const between = solveTriangularSylvester(scale(unit, diagonal(first, cut)), scale(-unit, diagonal(cut, end)), right);
  return Dense.zeros(end - first, end - first)
    .setBlock(0, 0, upper)
    .setBlock(0, cut - first, between)
    .setBlock(cut - first, cut - first, lower);
}

/** f(T) for an upper triangular T, on whose eigenvalues f is finite. */
export function parlett(f: ScalarFunction, T: Dense, options: ParlettOptions): Dense {
  const values = T.diagonalEntries();
  const labels = clusterLabels(values, options.gap);
  const sorted = [...labels].sort((a, b) => a - b);
  const starts = [...sorted.flatMap((label, k) => (label === sorted[k - 1] ? [] : [k])), T.rows];
  if (labels.every((label, k) => label === sorted[k])) return recurrence(f, T, starts, options);
  const labelOf = (value: cx.Complex): number => labels[values.findIndex((known) => cx.distance(known, value) === 0)];
  const form = reorderSchur({ T, Q: Dense.identity(T.rows), values }, labelOf);
  return timesAdjoint(multiply(form.Q, recurrence(f, form.T, starts, options)), form.Q);
}
