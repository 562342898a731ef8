// The band of frequencies in which a transfer function does anything: below and above it H follows a power of s.
// The spectrum is bracketed roughly, H is sampled once a decade, and the uneventful ends are cut off.
import * as cx from "../../linalg/complex";
import { add, dot, multiply, norm, normalize, scale, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { apply, forEachNonzero, type Matrix } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import { pointAt, type Sampler, type Transfer, TransferEvaluator } from "./transfer";

const MAX_DECADES = 40;
const POWER_LAW_TOLERANCE = 0.02;
/** Gains this far below the peak are of no interest, and are often rounding noise. */
const NEGLIGIBLE_GAIN = 1e-11;
/** This keeps the probes off the round frequencies at which textbook poles lie. */
const OFFSET = 1.0123;
const RELIABLE = 1e-5;

function rowSums(A: Matrix): Float64Array {
  const sums = new Float64Array(A.rows);
  forEachNonzero(A, (i, _j, re, im) => (sums[i] += Math.abs(re) + Math.abs(im)));
  return sums;
}

/** Roughly the largest |s| at which, in some row, a power of s takes over from a lower one. */
export function fastestScale({ terms }: Transfer): number {
  const sums = terms.map(({ matrix }) => rowSums(matrix));
  const powers = terms.map(({ f }) => (f.text === "z" ? 1 : Number(/^z\^(\d+)$/.exec(f.text)?.[1] ?? 0)));
  let largest = 0;
  for (let i = 0; i < sums[0].length; i++) {
    const top = sums.findLastIndex((sum) => sum[i] > 0);
    for (let k = 0; k < top; k++) {
      const gap = powers[top] - powers[k];
      if (gap > 0) largest = Math.max(largest, sums[k][i] ** (1 / gap) / sums[top][i] ** (1 / gap));
    }
  }
  return Math.min(largest, 1e290) || 1;
}

/** Roughly the distance from frequency zero to the nearest eigenvalue, by a few powers of T⁻¹T′. */
export function slowestScale(transfer: Transfer): number {
  const { terms, B, discrete } = transfer;
  const origin = pointAt(0, discrete);
  const slopes = slopesAt(terms, origin);
  using evaluator = new TransferEvaluator(transfer);
  try {
    using factors = evaluator.factorize(origin);
    const random = new Random();
    let x = Dense.from(B.rows, 1, () => random.uniform() - 0.5);
    const growths = Array.from({ length: 10 }, () => {
      const unit = normalize(x);
      x = factors.solve(terms.reduce((sum, term, k) => add(sum, apply(term.matrix, unit), slopes[k]), scale(0, x)));
      return norm(x);
    });
    return 1 / (Math.sqrt(growths[8]) * Math.sqrt(growths[9])) || 0;
  } catch (error) {
    if (error instanceof SingularMatrixError) return 0;
    throw error;
  }
}

/**
 * The first frequency at which H is more than rounding error, as it is not beside a rigid-body mode. Rounding the entries
 * changes c* T⁻¹ b by about ε |y|ᵀ (Σ |fᵢ| |Aᵢ|) |x|, where x = T⁻¹ b and y = T⁻* c.
 */
function firstReliable(transfer: Transfer, frequencies: readonly number[]): number {
  const { terms, B, C, discrete } = transfer;
  const random = new Random();
  const [b, c] = [B, C.adjoint()].map((M) =>
    normalize(
      multiply(
        M,
        Dense.from(M.cols, 1, () => 1 + random.uniform()),
      ),
    ),
  );
  using evaluator = new TransferEvaluator(transfer);
  const isReliable = (frequency: number): boolean => {
    const s = pointAt(frequency, discrete);
    try {
      using factors = evaluator.factorize(s);
      const [x, y] = [factors.solve(b), factors.solveAdjoint(c)];
      const [right, left] = [x, y].map((vector) => vector.entries().map(cx.abs));
      let change = 0;
      coefficientsAt(terms, s)
        .map(cx.abs)
        .forEach((weight, k) =>
          forEachNonzero(
            terms[k].matrix,
            (i, j, re, im) => (change += left[i] * (weight * (Math.abs(re) + Math.abs(im)) * right[j])),
          ),
        );
      return Number.EPSILON * change <= RELIABLE * cx.abs(dot(c, x));
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
  };
  return Math.max(0, frequencies.findIndex(isReliable));
}

/** Whether H changes over a decade by a whole power of ten and nothing else. */
function followsPowerLaw(from: Dense, to: Dense): boolean {
  const power = Math.round(Math.log10(norm(to) / norm(from)));
  if (!Number.isFinite(power)) return norm(from) === norm(to);
  const [x, y] = [scale(1 / norm(from), from), scale(10 ** -power / norm(from), to)];
  return norm(subtract(y, x)) < POWER_LAW_TOLERANCE && cx.re(dot(x, y)) > 0;
}

/** [lowest, highest], both positive. `poles` are all the finite ones, if they are known. */
export function frequencyRange(transfer: Transfer, sample: Sampler, poles?: readonly cx.Complex[]): [number, number] {
  const { discrete, D } = transfer;
  const moduli = (poles ?? []).map((pole) => cx.abs(discrete ? cx.log(pole) : pole)).filter(Number.isFinite);
  const fastest = discrete ? Math.PI : Math.max(...moduli, 0) || fastestScale(transfer);
  const slowest = moduli.length ? Math.min(...moduli) : slowestScale(transfer);
  const highest = discrete ? Math.PI : 10 ** Math.ceil(Math.log10(fastest) + 2);
  const span = Math.ceil(Math.log10(highest / Math.min(slowest, fastest)) + 2);
  const decades = Math.min(span, MAX_DECADES);
  const all = Array.from({ length: decades + 1 }, (_, k) => (highest * 10 ** (k - decades)) / OFFSET);
  const probes = all.slice(firstReliable(transfer, all));
  const values = sample(probes).map((H) => subtract(H, D));
  const eventful = probes.slice(1).flatMap((_, k) => (followsPowerLaw(values[k], values[k + 1]) ? [] : [k]));
  if (eventful.length === 0) return discrete ? [Math.PI / 1000, Math.PI] : [fastest / 100, fastest * 100];
  const sizes = values.map(norm);
  const peak = Math.max(...sizes.slice(eventful[0]).filter(Number.isFinite));
  const shown = eventful.filter((k) => !(Math.max(sizes[k], sizes[k + 1]) < NEGLIGIBLE_GAIN * peak));
  const [first, last] = [shown[0] ?? 0, (shown.at(-1) ?? 0) + 1].map((k) =>
    Number((probes[k] * OFFSET).toPrecision(12)),
  );
  return [first, discrete ? Math.PI : Math.max(last, 100 * first)];
}
