// Rational approximation of samples in barycentric form, r(s) = Σ wⱼ fⱼ/(s − zⱼ) / Σ wⱼ/(s − zⱼ), by the AAA algorithm
// (Nakatsukasa, Sète and Trefethen, SIAM J. Sci. Comput. 40, 2018). Several functions can share the denominator.
import * as cx from "../../linalg/complex";
import { largestPart, multiply, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { svd } from "../../linalg/dense/svd";
import type { Progress } from "../../report/types";

export interface Barycentric {
  support: cx.Complex[];
  /** A row for each support point, a column for each function. */
  values: Dense;
  weights: Dense;
  /** The largest error over the samples, relative to the largest sample. */
  error: number;
}

/** (Fᵢ − Fⱼ)/(zᵢ − zⱼ) for the samples i and the support point j, function after function; zero at i = j. */
function loewnerColumn(points: readonly cx.Complex[], F: Dense, j: number): Dense {
  const column = Dense.zeros(F.rows * F.cols, 1, true);
  points.forEach((point, i) => {
    const inverse = cx.distance(point, points[j]) === 0 ? cx.ZERO : cx.div(1, cx.sub(point, points[j]));
    for (let k = 0; k < F.cols; k++) column.set(i + k * F.rows, 0, cx.mul(cx.sub(F.get(i, k), F.get(j, k)), inverse));
  });
  return column;
}

function denominatorAt(s: cx.Complex, support: readonly cx.Complex[], weights: Dense): cx.Complex {
  return support.reduce((sum, z, j) => cx.add(sum, cx.div(weights.get(j), cx.sub(s, z))), cx.ZERO);
}

/** The length of each row. */
function rowNorms({ rows, cols, parts }: Dense): number[] {
  const sums = new Array<number>(rows).fill(0);
  for (const part of parts) for (let k = 0; k < rows * cols; k++) sums[k % rows] += part[k] ** 2;
  return sums.map(Math.sqrt);
}

export interface AaaOptions {
  maxSupport: number;
  tolerance: number;
  /** Take each support point with its conjugate, which must be among the points, so that real data give a real function. */
  inPairs?: boolean;
  progress?: Progress;
}

/** The worst point that there is room for, with its conjugate if pairs are wanted; none if there is no such point. */
function nextSupport(
  points: readonly cx.Complex[],
  errors: readonly number[],
  room: number,
  inPairs = false,
): number[] {
  const fits = (point: cx.Complex): boolean => (point.im === 0 ? room % 2 === 1 : room > 1);
  const usable = errors.map((error, i) => (!inPairs || fits(points[i]) ? error : -1));
  const worst = usable.indexOf(Math.max(...usable));
  if (usable[worst] < 0) return [];
  if (!inPairs || points[worst].im === 0) return [worst];
  return [worst, points.findIndex((point) => cx.distance(point, cx.conj(points[worst])) === 0)];
}

/** `samples` has a row for each of the distinct points, and a column for each function. */
export function aaa(points: readonly cx.Complex[], samples: Dense, options: AaaOptions): Barycentric {
  const F = scale(1 / (largestPart(samples) || 1), samples);
  const maxSupport = Math.min(options.maxSupport, Math.floor((F.rows * F.cols + 1) / (F.cols + 1)));
  const loewner = Dense.zeros(F.rows * F.cols, maxSupport, true);
  const chosen: number[] = [];
  let errors = rowNorms(F);
  const size = Math.max(...errors) || 1;
  let weights = Dense.identity(1);
  while (chosen.length === 0 || (chosen.length < maxSupport && Math.max(...errors) > options.tolerance * size)) {
    options.progress?.("Fitting a rational function", chosen.length / maxSupport);
    const fresh = nextSupport(points, errors, maxSupport - chosen.length, options.inPairs);
    if (fresh.length === 0) break;
    for (const j of fresh) loewner.setBlock(0, chosen.push(j) - 1, loewnerColumn(points, F, j));
    const L = loewner.columns(0, chosen.length);
    for (const part of L.parts) for (const i of chosen) for (let k = i; k < part.length; k += F.rows) part[k] = 0;
    weights = svd(L).V.column(chosen.length - 1);
    const support = chosen.map((j) => points[j]);
    errors = rowNorms(multiply(L, weights).reshape(F.rows, F.cols)).map((length, i) =>
      chosen.includes(i) ? -1 : length / cx.abs(denominatorAt(points[i], support, weights)) || 0,
    );
  }
  return {
    support: chosen.map((j) => points[j]),
    values: samples.transpose().selectColumns(chosen).transpose(),
    weights,
    error: Math.max(0, ...errors) / size,
  };
}

/** The zeros of the denominator, each with the residues of all the functions. */
export function barycentricPoles({ support, values, weights }: Barycentric): { pole: cx.Complex; residues: Dense }[] {
  const count = support.length;
  const unit = Math.max(...support.map(cx.abs)) || 1;
  const A = Dense.diagonal([0, ...support.map((z) => cx.div(z, unit))]).setBlock(0, 1, weights.transpose());
  for (let j = 1; j <= count; j++) A.set(j, 0, 1);
  const roots = generalizedEigen(A, Dense.identity(count + 1).set(0, 0, 0)).values.filter(cx.isFinite);
  return roots.flatMap((root) => {
    const pole = cx.mul(root, unit);
    const terms = support.map((z, j) => cx.div(weights.get(j), cx.sub(pole, z)));
    const slope = terms.reduce((sum, term, j) => cx.sub(sum, cx.div(term, cx.sub(pole, support[j]))), cx.ZERO);
    const factors = terms.map((term) => cx.div(term, slope));
    return factors.every(cx.isFinite) ? [{ pole, residues: multiply(Dense.fromRows([factors]), values) }] : [];
  });
}
