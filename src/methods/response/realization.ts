// A small descriptor or higher-order system as H(s) = C (sI − A)⁻¹ B + D + P₁ s + P₂ s² + ….
// The QZ form puts the infinite eigenvalues first; X = F + N X A, with N nilpotent, then decouples them
// (Kågström and Van Dooren, 1992). Each Pₖ is believed only if H itself grows accordingly.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, multiply, norm, scale, scaleColumns, subtract } from "../../linalg/dense/arithmetic";
import { balancePencil } from "../../linalg/dense/balancePencil";
import { Dense } from "../../linalg/dense/dense";
import { solve } from "../../linalg/dense/lu";
import { diagonalPairs, realQz, reorderQz } from "../../linalg/dense/qz";
import { scaleToUnit } from "../../linalg/dense/range";
import { singularValues } from "../../linalg/dense/svd";
import { solveTriangular } from "../../linalg/dense/triangular";
import { combine } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { bandwidths, norm2Bound } from "../../linalg/structure";
import { InputError } from "../../report/inputError";
import { asLinear } from "../../systems/splitForm";
import type { LinearSystem, SystemOf } from "../../systems/types";
import { linearize } from "../nonlinear/linearization";
import { scaleRows, type StateSpace, zerosLike } from "./stateSpace";
import { transferOf } from "./transfer";
import { TriangularModel } from "./triangularModel";

const WELL_CONDITIONED = 1e3;
const SINGULAR_LEVEL = 1e-14;
const MAX_INDEX = 40;
const GAP = 10;

export type RationalSystem = SystemOf<"linear" | "polynomial" | "kronecker">;
export type Descriptor = LinearSystem & { B: Dense; C: Dense; D: Dense; discrete: boolean };

export interface Realization {
  model: StateSpace;
  /** P₁, P₂, …: empty for a proper system. */
  polynomial: Dense[];
  /** The size beside which the poles were rounded, if the pencil had to be transformed. */
  poleScale?: number;
}

export interface RealizationOptions {
  /** H at any point, by which the polynomial part is confirmed. */
  truth(s: cx.Complex): Dense;
  /** Poles beyond the first wide gap after this modulus count as infinite. */
  cutoff?: number;
  /** A constant term that comes out below this is zero. By default it is the rounding level. */
  negligible?: number;
}

/** The same transfer function in first order, with C and D filled in. Sparse matrices stay sparse. */
export function firstOrder(system: RationalSystem): Descriptor {
  const { B, C, D, discrete } = transferOf(system);
  if (system.type !== "polynomial") return { ...asLinear(system), B, C, D, discrete };
  const given = system.coefficients;
  const degree = Math.max(
    1,
    given.findLastIndex((A) => norm(A) > 0),
  );
  const coefficients = [...given, combine([0], [Sparse.identity(B.rows)])].slice(0, degree + 1);
  if (degree === 1) return { type: "linear", A: combine([-1], [given[0]]), E: coefficients[1], B, C, D, discrete };
  const { A, E, unit } = linearize(coefficients);
  // The last block row is the polynomial times the power of two that brings its largest term near 1.
  const logSizes = coefficients.map((M, k) => Math.log2(norm2Bound(M)) + k * Math.log2(unit));
  const inputs = Dense.zeros(A.rows, B.cols).setBlock(
    A.rows - B.rows,
    0,
    scale(2 ** -Math.round(Math.max(...logSizes)), B),
  );
  const outputs = Dense.zeros(C.rows, A.rows).setBlock(0, 0, C);
  return { type: "linear", A, E: combine([1 / unit], [E]), B: inputs, C: outputs, D, discrete };
}

export function denseDescriptor(system: RationalSystem): StateSpace & { E?: Dense } {
  const { A, E, B, C, D, discrete } = firstOrder(system);
  return { A: A.toDense(), E: E?.toDense(), B, C, D, discrete };
}

export function polynomialAt(polynomial: readonly Dense[], s: cx.Complex, constant: Dense): Dense {
  return polynomial.reduce((sum, P, k) => add(sum, P, cx.pow(s, k + 1)), constant);
}

function isSafelyInvertible(E: Dense): boolean {
  const { lower, upper } = bandwidths(E);
  if (lower + upper === 0) return E.diagonalEntries().every((entry) => !cx.isZero(entry));
  const values = singularValues(E);
  return values[0] < WELL_CONDITIONED * values.at(-1)!;
}

function firstAfterGap(moduli: number[], cutoff: number): number {
  const sorted = moduli.toSorted((a, b) => a - b);
  return sorted.find((modulus, k) => modulus > cutoff && !(modulus < GAP * sorted[k - 1])) ?? Infinity;
}

/** The balanced pencil in real QZ form, with the `count` infinite eigenvalues first. */
function infiniteFirst(given: StateSpace, E: Dense, cutoff: number): StateSpace & { E: Dense; count: number } {
  const [unitA, unitE] = [given.A.clone(), E.clone()];
  const [aUnit, eUnit] = [scaleToUnit(unitA), scaleToUnit(unitE)];
  const pencil = balancePencil(unitA, unitE);
  const form = realQz(pencil.A, pencil.B);
  const pairs = diagonalPairs(form);
  const [aLevel, eLevel] = [pencil.A, pencil.B].map((M) => SINGULAR_LEVEL * norm(M));
  if (pairs.some(({ alpha, beta }) => cx.abs(alpha) <= aLevel && cx.abs(beta) <= eLevel)) {
    throw new InputError(
      "The system is singular at every s, to working accuracy, so it has no transfer function. Look for a missing or repeated equation.",
    );
  }
  const modulusOf = (alpha: cx.Complex, beta: cx.Complex): number => (cx.abs(alpha) / cx.abs(beta)) * (aUnit / eUnit);
  const moduli = pairs.map(({ alpha, beta }) => modulusOf(alpha, beta));
  const threshold = firstAfterGap(moduli, cutoff) / 2;
  const count = moduli.filter((modulus) => modulus >= threshold).length;
  const isSorted = moduli.slice(0, count).every((modulus) => modulus >= threshold);
  const rank = (alpha: cx.Complex, beta: cx.Complex): number => (modulusOf(alpha, beta) >= threshold ? 0 : 1);
  const { S, T, Q, Z } = isSorted ? form : reorderQz(form, rank, count);
  for (let k = 0; k < count; k++) if (norm(T.block(k, k, 1, 1)) <= Number.EPSILON * eLevel) T.set(k, k, 0);
  const B = adjointTimes(Q, scaleRows(given.B, pencil.rowScales));
  const C = multiply(scaleColumns(given.C, pencil.colScales), Z);
  return { ...given, A: scale(aUnit, S), E: scale(eUnit, T), B, C, count };
}

/** The finite part, and the coefficients P₀, P₁, … of the rest. */
function decouple(form: StateSpace & { E: Dense; count: number }): { model: StateSpace; terms: Dense[] } {
  const { A: S, E: T, B: inputs, C: outputs, count } = form;
  const size = S.rows - count;
  const finite = (M: Dense): Dense => M.block(count, count, size, size);
  const A = solveTriangular(finite(T), finite(S));
  const B = solveTriangular(finite(T), inputs.block(count, 0, size, inputs.cols));
  const [near, far] = [outputs.columns(count, S.rows), outputs.columns(0, count)];
  if (count === 0) return { model: { ...form, A, B, C: near }, terms: [] };
  const top = solve(
    S.block(0, 0, count, count),
    Dense.fromBlocks([
      [T.block(0, 0, count, S.rows), S.block(0, count, count, size), inputs.block(0, 0, count, inputs.cols)],
    ]),
  );
  const [N, mass] = [top.columns(0, count), top.columns(count, S.rows)];
  let X = subtract(multiply(mass, A), top.columns(S.rows, S.rows + size));
  for (let k = 0, term = X; k < MAX_INDEX && norm(term) > Number.EPSILON * norm(X); k++) {
    term = multiply(N, term, A);
    X = add(X, term);
  }
  const terms: Dense[] = [];
  let states = subtract(multiply(add(mass, multiply(N, X)), B), top.columns(S.rows + size, top.cols));
  for (; terms.length < Math.min(count, MAX_INDEX) && norm(states) > 0; states = multiply(N, states)) {
    terms.push(multiply(far, states));
  }
  return { model: { ...form, A, B, C: add(near, multiply(far, X)) }, terms };
}

/** A typical size of the finite part, and the modulus of its fastest pole. */
function sizesOf(model: StateSpace): { gain: number; fastest: number } {
  const triangular = new TriangularModel({ ...model, D: zerosLike(model.D) });
  const moduli = triangular.poles.map(cx.abs).sort((a, b) => a - b);
  const fastest = moduli.at(-1) || 1;
  const probes = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => moduli[Math.floor(share * moduli.length)] || fastest);
  const gains = triangular.values(probes.map((modulus) => cx.polar(modulus, 1))).map(norm);
  return { gain: Math.max(0, ...gains.filter(Number.isFinite)), fastest };
}

export function realize(system: RationalSystem, options: RealizationOptions): Realization {
  const { E, ...given } = denseDescriptor(system);
  const { truth, cutoff = Infinity } = options;
  if (!E) return { model: given, polynomial: [] };
  if (isSafelyInvertible(E) && cutoff === Infinity) {
    return { model: { ...given, A: solve(E, given.A), B: solve(E, given.B) }, polynomial: [] };
  }
  const form = infiniteFirst(given, E, cutoff);
  const { model: whole, terms } = decouple(form);
  const model = { A: whole.A, B: whole.B, C: whole.C, D: given.D, discrete: given.discrete };
  const poleScale = norm(form.A) / norm(form.E);
  if (terms.length === 0) return { model, polynomial: [], poleScale };
  const { gain, fastest } = sizesOf(model);
  const [constant, ...powers] = terms;
  const D = add(given.D, constant);
  const size = Math.max(gain, norm(constant), norm(given.D));
  const isConfirmed = (P: Dense, k: number): boolean => {
    const lower = powers.slice(0, k).map((term, j) => ((30 * norm(term)) / norm(P)) ** (1 / (k - j)));
    const s = cx.polar(Math.max(2 * fastest, ((30 * size) / norm(P)) ** (1 / (k + 1)), ...lower), 1);
    const expected = polynomialAt(powers.slice(0, k + 1), s, D);
    return norm(P) > 0 && Number.isFinite(norm(expected)) && norm(subtract(truth(s), expected)) < 0.3 * norm(expected);
  };
  const polynomial = powers.slice(0, powers.findLastIndex(isConfirmed) + 1);
  const negligible = options.negligible ?? 1e-11 * size;
  const far = polynomial.length ? [] : [1e2, 1e4, 1e6].map((factor) => truth(cx.polar(factor * fastest, 1)));
  const isLimit = (limit: Dense): boolean => {
    const distance = norm(subtract(D, limit));
    return distance <= negligible || far.some((H) => norm(subtract(H, limit)) < 0.1 * distance);
  };
  const feedthrough = [given.D, zerosLike(D)].find(isLimit) ?? D;
  return { model: { ...model, D: feedthrough }, polynomial, poleScale };
}
