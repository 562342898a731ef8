// A system T(z) = Σ pᵢ(z) Aᵢ whose matrices are uncertain. Its ε-pseudospectrum is where σ_min(T(z)) ≤ ε ω(z), with ω
// the 1-norm of the |pᵢ(z)|/wᵢ, or their 2-norm for the stacked measures (Michiels and Guglielmi 2012, (1.6), Appendix A).
import * as cx from "../../linalg/complex";
import { norm2 } from "../../linalg/dense/svd";
import { countNonzeros, toSparse } from "../../linalg/matrix";
import { isIdentity, norm2Bound } from "../../linalg/structure";
import { InputError } from "../../report/inputError";
import { counted } from "../../report/numbers";
import type { Progress } from "../../report/types";
import { asLinear, isRealForm, orderOf, splitForm, type Term } from "../../systems/splitForm";
import type { KroneckerSystem, System } from "../../systems/types";
import { circles, type Frontier, verticalLines } from "./frontier";

const EXACT_NORM_ORDER = 100;

/** The size of a perturbation: the largest ‖wᵢ δAᵢ‖₂, or the 2-norm of the wᵢ δAᵢ stacked in a column or a row. */
export type Measure = "each" | "column" | "row";

export interface ProblemOptions {
  /** One for each matrix of the system. Infinity leaves a matrix alone. */
  weights?: readonly number[];
  measure?: Measure;
  seed?: number;
  progress?: Progress;
  /** Keeps Schur forms and eigenvalues for later calls on the same system. */
  cached?: <Kept>(key: string, compute: () => Kept) => Kept;
}

export interface Problem extends Required<ProblemOptions> {
  system: Exclude<System, KroneckerSystem>;
  terms: Term[];
  /** Upper bounds on the ‖Aᵢ‖₂. */
  norms: number[];
  order: number;
  /** Whether the pseudospectra are symmetric about the real axis. */
  isReal: boolean;
  /** Whether T(z) = z I − A. */
  isMatrix: boolean;
  frontier: Frontier;
}

function checkedWeights(system: System, terms: readonly Term[], given: readonly number[] | undefined): number[] {
  const names = terms.flatMap(({ field }) => field ?? []);
  const mayOmitLast = system.type === "linear" && given?.length === 1;
  if (given && given.length !== names.length && !mayOmitLast) {
    const message = `Expected ${counted(names.length, "weight")} (for ${names.join(", ")}), but found ${given.length}.`;
    throw new InputError(message, { option: "weights" });
  }
  const weights = terms.map(({ defaultWeight }, k) => given?.[k] ?? defaultWeight);
  if (weights.every((weight) => weight === Infinity) || !weights.every((weight) => weight > 0)) {
    throw new InputError("Weights must be positive, and at least one must be finite.", { option: "weights" });
  }
  return weights;
}

/** A large dense matrix that is mostly zeros is quicker to handle as a sparse one. */
function inSuitableStorage(term: Term): Term {
  const { matrix } = term;
  const isHollow = matrix.rows > EXACT_NORM_ORDER && countNonzeros(matrix) < 0.1 * matrix.re.length;
  return isHollow ? { ...term, matrix: toSparse(matrix) } : term;
}

function freshCache(): Problem["cached"] {
  const kept = new Map<string, unknown>();
  return <Kept>(key: string, compute: () => Kept) => (kept.has(key) ? kept : kept.set(key, compute())).get(key) as Kept;
}

export function defineProblem(given: System, options: ProblemOptions = {}): Problem {
  const { measure = "each", seed = 1, progress = () => {}, cached = freshCache() } = options;
  const system = given.type === "kronecker" ? cached("pseudospectra.assembled", () => asLinear(given)) : given;
  const terms = cached("pseudospectra.terms", () => splitForm(system).map(inSuitableStorage));
  const order = orderOf(system);
  const norms = cached("pseudospectra.norms", () =>
    terms.map(({ matrix }) => (order <= EXACT_NORM_ORDER ? norm2(matrix.toDense()) : norm2Bound(matrix))),
  );
  return {
    system,
    terms,
    norms,
    order,
    measure,
    seed,
    progress,
    cached,
    weights: checkedWeights(system, terms, options.weights),
    isReal: isRealForm(terms),
    isMatrix: system.type === "linear" && (!system.E || isIdentity(system.E)),
    frontier: system.type === "linear" && system.discrete ? circles : verticalLines,
  };
}

/** Whether it is z E − A with only A uncertain, so that ω is constant. */
export const perturbsOnlyA = ({ system, weights }: Problem): boolean =>
  system.type === "linear" && weights[1] === Infinity;

/** ω(z), from the pᵢ(z). */
export function weightOf({ weights, measure }: Problem, coefficients: readonly cx.Complex[]): number {
  const sizes = coefficients.map((p, k) => cx.abs(p) / weights[k]);
  return measure === "each" ? sizes.reduce((sum, size) => sum + size) : Math.hypot(...sizes);
}

/** Σ |pᵢ(z)| ‖Aᵢ‖, an upper bound on ‖T(z)‖₂. */
export const sizeOf = ({ norms }: Problem, coefficients: readonly cx.Complex[]): number =>
  coefficients.reduce((sum, p, k) => sum + cx.abs(p) * norms[k], 0);

/** Scales the sᵢ so that δAᵢ = sᵢ u v* has size one for unit vectors u and v. */
export function unitShares({ weights, measure }: Problem, shares: readonly cx.Complex[]): cx.Complex[] {
  const weighted = shares.map((share, k) => (weights[k] === Infinity ? cx.ZERO : cx.mul(share, weights[k])));
  const length = Math.hypot(...weighted.map(cx.abs)) || 1;
  return weighted.map((share, k) => cx.div(measure === "each" ? cx.phase(share) : cx.div(share, length), weights[k]));
}

/** The sᵢ of the worst perturbation at a point. They give Σ sᵢ pᵢ = ω, and dω = Re(Σ sᵢ pᵢ′ dz). */
export function worstShares(problem: Problem, coefficients: readonly cx.Complex[]): cx.Complex[] {
  const { weights } = problem;
  return unitShares(
    problem,
    coefficients.map((p, k) => cx.div(cx.div(cx.conj(p), weights[k]), weights[k])),
  );
}

/** Σ aᵢ bᵢ. */
export const sumOfProducts = (a: readonly cx.Complex[], b: readonly cx.Complex[]): cx.Complex =>
  a.reduce((sum, factor, k) => cx.add(sum, cx.mul(factor, b[k])), cx.ZERO);
