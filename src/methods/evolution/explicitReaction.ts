// A scheme that treats A exactly and the reaction explicitly, bound to a problem.
import { axpy, largestPart, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import type { Generator } from "./generator";
import { LARGEST_STATE } from "./linear";
import type { EvolutionProblem } from "./problem";
import type { PolynomialTerm, Propagator } from "./propagators/propagator";
import { reactionSlopes } from "./reaction";
import { type Scheme, type Stage, StepTooLong } from "./schemes";
import { addLoad, type Method } from "./semilinear";

/** The flow of a propagator over a fraction of the step. */
export function flowOf(propagator: Propagator, length: number, tolerance: number): Stage["flow"] {
  return (s: number, state: Dense, ...terms: PolynomialTerm[]) => {
    const step = propagator.advance(s * length, state, terms, tolerance);
    if (!step || !(norm(step.state) < LARGEST_STATE)) throw new StepTooLong();
    return step.state;
  };
}

export function unlessTooLong(step: () => Dense): Dense | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof StepTooLong) return undefined;
    throw error;
  }
}

export interface ExplicitSettings {
  scheme: Scheme;
  /** Of each Krylov approximation. */
  tolerance: number;
  /** A has been increased by shift × I, so N loses as much (Muñoz-Matute, Pardo and Calo, (19)). */
  shift: number;
  mayGiveWay: boolean;
}

export function explicitMethod(
  { initial, reaction }: EvolutionProblem,
  generator: Generator,
  propagator: Propagator,
  { scheme, tolerance, shift, mayGiveWay }: ExplicitSettings,
): Method {
  let isReal = generator.isReal && !initial.isComplex;
  const decode = (y: Dense): Dense => propagator.decode(y, isReal);
  const stiffness = (state: Dense, time: number): number =>
    largestPart(generator.solveMass(reactionSlopes(reaction!, decode(state), time)));
  return {
    order: scheme.order,
    get isExhausted() {
      return propagator.isExhausted;
    },
    encode: (x) => propagator.encode(x),
    decode,
    stiffness: mayGiveWay && reaction && !initial.isComplex && generator.isReal ? stiffness : undefined,
    from(state, start, load) {
      function slopeAt(y: Dense, time: number): Dense {
        const own = reaction ? generator.solveMass(reaction(decode(y), time)) : Dense.zeros(y.rows);
        const sum = addLoad(own, load, time);
        isReal &&= !sum.isComplex;
        return shift ? axpy(-shift, y, propagator.encode(sum)) : propagator.encode(sum);
      }
      const first = slopeAt(state, start);
      return (length) => {
        const slope = (y: Dense, s: number): Dense => slopeAt(y, start + s * length);
        return unlessTooLong(() => scheme.step({ slope, flow: flowOf(propagator, length, tolerance) }, state, first));
      };
    },
  };
}
