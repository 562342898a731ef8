// The source for any linear part, by GMRES on the map from p to u(T). The preconditioner E/T − A undoes that map to
// within a factor 1.3 on every decaying real mode, so few integrations are needed and the residual is the error in p.
import { axpy, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { gmres } from "../../../linalg/krylov/gmres";
import { apply } from "../../../linalg/matrix";
import { InputError } from "../../../report/inputError";
import { formatNumber } from "../../../report/numbers";
import type { Progress } from "../../../report/types";
import { parseFormula } from "../../../systems/formula/parse";
import type { Generator } from "../generator";
import { integrateLinear } from "../linear";
import type { EvolutionProblem, ForcingTerm } from "../problem";
import type { SourceResult } from "./problem";

const MOST_STEPS = 100;
const PROBE_TOLERANCE = 1e-3;
/** Of u(T) over T p, without a mass matrix, whose scale would count. */
const HOPELESS_GROWTH = 1e12;
const STEADY = parseFormula("1", ["t"]);

export const steadyTerm = (vector: Dense): ForcingTerm => ({ vector, f: STEADY });

/** (E/T − A) x: about the steady source whose effect at time T is x. */
export const sourceOfEffect = ({ A, E }: Generator, time: number, x: Dense): Dense =>
  axpy(-1, apply(A, x), scale(1 / time, E ? apply(E, x) : x));

/** A random `probe` of unit norm measures the sensitivity, which oscillating modes can raise without limit. */
export function sourceByGmres(
  problem: EvolutionProblem & { target: Dense },
  generator: Generator,
  { tolerance, progress, probe }: { tolerance: number; progress?: Progress; probe?: Dense },
): SourceResult {
  const { time, target } = problem;
  using propagator = generator.propagator({ basis: "monomial", time, manySteps: true, progress });
  function finalState(initial: Dense, forcing: ForcingTerm[]): Dense {
    const options = { tolerance: Math.max(1e-14, 1e-5 * tolerance), snapshots: 2, maxSteps: 200_000, progress };
    const { ending, times, states } = integrateLinear({ initial, time, forcing }, generator, propagator, options);
    if (ending === "reached") return states[1];
    const message = `The equation cannot be integrated beyond t = ${formatNumber(times.at(-1)!)}. Shorten the time.`;
    throw new InputError(message, { option: "time" });
  }
  const right = sourceOfEffect(generator, time, subtract(target, finalState(problem.initial, problem.forcing)));
  function effect(p: Dense): Dense {
    const state = finalState(Dense.zeros(p.rows), [steadyTerm(p)]);
    const growth = norm(state) / (time * norm(p));
    if (!(growth > HOPELESS_GROWTH) || generator.E) return sourceOfEffect(generator, time, state);
    const message = `Solutions grow ${formatNumber(growth, 1)}-fold in this time, so the rounding of any source would miss the target. Shorten the time.`;
    throw new InputError(message, { option: "time" });
  }
  const operator = {
    size: generator.size,
    isComplex: !generator.isReal,
    apply: effect,
    applyAdjoint(): never {
      throw new TypeError("The map from the source to the final state has no adjoint.");
    },
  };
  const { x, residuals } = gmres(operator, right, { tolerance: tolerance / 4, maxSteps: MOST_STEPS });
  const result = { source: x, changes: residuals.slice(1), converged: Number.isFinite(norm(x)) };
  if (!probe) return result;
  const disturbance = sourceOfEffect(generator, time, probe);
  const response = gmres(operator, disturbance, { tolerance: PROBE_TOLERANCE, maxSteps: MOST_STEPS });
  const gain = Math.max(1, norm(response.x) / norm(disturbance), norm(x) / norm(right) || 0);
  return {
    ...result,
    converged: result.converged && response.converged,
    sensitivity: { gain, noise: norm(response.x) },
  };
}
