// One step of u′ = A u + N(u, t). Exponential Euler is (18) of Muñoz-Matute, Pardo and Calo. The Runge–Kutta scheme is
// that of Krogstad (2005): of order 4, and at least 3 on stiff parabolic problems (Hochbruck and Ostermann 2005).
import { add, subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { PolynomialTerm } from "./propagators/propagator";

/** Thrown out of a scheme whose step is too long for the propagator. */
export class StepTooLong extends Error {}

export interface Stage {
  /** N at the fraction s of the step. */
  slope(state: Dense, s: number): Dense;
  /** Solves u′ = A u + polynomial over that fraction of the step. */
  flow(s: number, state: Dense, ...terms: PolynomialTerm[]): Dense;
}

export interface Scheme {
  /** The order that error estimates count on. */
  order: number;
  /** `first` is N at the start. */
  step(stage: Stage, state: Dense, first: Dense): Dense;
}

const constant = (vector: Dense): PolynomialTerm => ({ vector, coefficients: [1] });

export const exponentialEuler: Scheme = {
  order: 1,
  step: ({ flow }, state, first) => flow(1, state, constant(first)),
};

export const krogstad: Scheme = {
  order: 4,
  step({ slope, flow }, state, first) {
    const change = (s: number, ...terms: PolynomialTerm[]): Dense =>
      subtract(slope(flow(s, state, constant(first), ...terms), s), first);
    const second = change(0.5);
    const third = change(0.5, { vector: second, coefficients: [0, 2] });
    const fourth = change(1, { vector: third, coefficients: [0, 2] });
    const middle = add(second, third);
    return flow(
      1,
      state,
      constant(first),
      { vector: middle, coefficients: [0, 2, -2] },
      { vector: fourth, coefficients: [0, -1, 2] },
    );
  },
};
