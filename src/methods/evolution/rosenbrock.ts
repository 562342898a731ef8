// The exponential Rosenbrock scheme exprb43 (Hochbruck, Ostermann and Schweitzer 2009), of order 4. Each step moves
// ∂r/∂u into the linear part, so a stiff reaction does not limit it; the price is new φ-functions for every step.
import * as cx from "../../linalg/complex";
import { axpy, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { apply, combine } from "../../linalg/matrix";
import { Triplets } from "../../linalg/sparse/triplets";
import type { Progress } from "../../report/types";
import { flowOf, unlessTooLong } from "./explicitReaction";
import { Generator } from "./generator";
import type { EvolutionProblem } from "./problem";
import type { PolynomialTerm } from "./propagators/propagator";
import { reactionRate, reactionSlopes } from "./reaction";
import { addLoad, type Method } from "./semilinear";

const LARGEST_DENSE = 24;

export function rosenbrockMethod(
  { reaction = (u) => Dense.zeros(u.rows) }: EvolutionProblem,
  generator: Generator,
  { tolerance, progress }: { tolerance: number; progress?: Progress },
): Method {
  const { A, E, size } = generator;
  return {
    order: 4,
    encode: (x) => x,
    decode: (y) => y,
    from(state, start, load) {
      const [slopes, entries] = [reactionSlopes(reaction, state, start), new Triplets(size, size, size)];
      for (let k = 0; k < size; k++) entries.add(k, k, slopes.re[k], slopes.im?.[k]);
      const D = entries.build();
      const rest = (u: Dense, time: number): Dense =>
        addLoad(generator.solveMass(subtract(reaction(u, time), apply(D, u))), load, time);
      const [jacobian, first] = [combine([1, 1], [A, D]), rest(state, start)];
      return (length) => {
        using linearized = new Generator({ A: jacobian, E });
        const name = size <= LARGEST_DENSE ? "dense" : "krylov";
        using propagator = linearized.propagator({ name, basis: "monomial", time: length, manySteps: false, progress });
        const flow = flowOf(propagator, length, tolerance);
        const drift = generator.solveMass(reactionRate(reaction, state, start, length));
        for (const { vector, rate } of load(start)) if (cx.isFinite(rate)) axpy(rate, vector, drift);
        const linear = (s: number): PolynomialTerm[] => [
          { vector: first, coefficients: [1] },
          { vector: drift, coefficients: [0, s * length] },
        ];
        const defect = (u: Dense, s: number): Dense =>
          axpy(-s * length, drift, subtract(rest(u, start + s * length), first));
        return unlessTooLong(() => {
          const second = defect(flow(0.5, state, ...linear(0.5)), 0.5);
          const third = defect(flow(1, state, ...linear(1), { vector: second, coefficients: [1] }), 1);
          const corrections = [
            { vector: second, coefficients: [0, 0, 8, -8] },
            { vector: third, coefficients: [0, 0, -1, 2] },
          ];
          return flow(1, state, ...linear(1), ...corrections);
        });
      };
    },
  };
}
