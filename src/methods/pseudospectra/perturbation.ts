// Rank-one perturbations δAᵢ = −ε sᵢ u v*, and the eigenvalues that they give. By the Sherman–Morrison formula these
// are the roots of 1/(v* T(λ)⁻¹ u) = ε Σ sᵢ pᵢ(λ), so Newton's method needs only factorizations of T itself.
import * as cx from "../../linalg/complex";
import { dot, norm, normalize, scale, timesAdjoint } from "../../linalg/dense/arithmetic";
import { combine } from "../../linalg/matrix";
import { coefficientsAt, slopesAt } from "../../systems/splitForm";
import type { Levels, Vectors } from "./levels";
import { type Problem, sumOfProducts, weightOf } from "./problem";

const MAX_NEWTON_STEPS = 12;

/** δAᵢ = −size · shares[i] · left · right*, with unit vectors. */
export interface Perturbation extends Vectors {
  size: number;
  shares: cx.Complex[];
}

export interface Eigentriple extends Vectors {
  z: cx.Complex;
}

/** The system with dense perturbed matrices. */
export function perturbedSystem(problem: Problem, { size, shares, left, right }: Perturbation): Problem["system"] {
  const { system, terms } = problem;
  const matrices = terms.map(({ matrix }, k) =>
    cx.isZero(shares[k])
      ? matrix
      : combine([1, 1], [matrix, timesAdjoint(scale(cx.mul(-size, shares[k]), left), right)]),
  );
  switch (system.type) {
    case "linear":
      return { ...system, A: matrices[0], E: cx.isZero(shares[1]) ? system.E : matrices[1] };
    case "polynomial":
      return { ...system, coefficients: matrices };
    case "delay":
      return { ...system, A: matrices[0], delays: system.delays.map(({ tau }, k) => ({ tau, A: matrices[k + 1] })) };
    case "nonlinear":
      return { ...system, terms: terms.map(({ f }, k) => ({ f, matrix: matrices[k] })) };
  }
}

/** The perturbed eigenvalue that Newton's method reaches from `guess`, if it does, with unit vectors. */
export function perturbedEigenvalue(levels: Levels, change: Perturbation, guess: cx.Complex): Eigentriple | undefined {
  const { problem } = levels;
  const shares = change.shares.map((share) => cx.mul(change.size, share));
  for (let [z, step, firstMiss, lastMiss] = [guess, 0, Infinity, Infinity]; step < MAX_NEWTON_STEPS; step++) {
    const solved = levels.solveBoth(z, change);
    if (!solved) return undefined;
    const [coefficients, slopes] = [coefficientsAt(problem.terms, z), slopesAt(problem.terms, z)];
    const vectors = { left: normalize(solved.left), right: normalize(solved.right) };
    const transfer = dot(change.right, solved.right);
    const residual = cx.sub(cx.div(1, transfer), sumOfProducts(shares, coefficients));
    const stretch = cx.mul(cx.div(norm(solved.left), transfer), cx.div(norm(solved.right), transfer));
    const slope = cx.sub(cx.mul(stretch, levels.form(slopes, vectors)), sumOfProducts(shares, slopes));
    const miss = cx.abs(residual) / weightOf(problem, coefficients);
    z = cx.sub(z, cx.div(residual, slope));
    if (step === 0) firstMiss = miss;
    if (!cx.isFinite(z) || !(miss <= 10 * firstMiss)) return undefined;
    const isStalled = miss > lastMiss / 4 && miss < 1e-3 * change.size && miss < 8 * levels.noise({ z, ...vectors });
    if (miss <= 1e-9 * change.size || isStalled) return { z, ...vectors };
    lastMiss = miss;
  }
  return undefined;
}
