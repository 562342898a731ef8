// The condition number of f(tA) b, and of f(tA) if A is small. A large A is first projected on a Krylov space of b.
import { norm, normalize, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { farthest } from "../../methods/functions/action";
import { conditionNumber, sensitivity } from "../../methods/functions/dense/condition";
import { radiusOf } from "../../methods/functions/krylov/enclosure";
import { poleRule } from "../../methods/functions/krylov/poles";
import { RationalSpace } from "../../methods/functions/krylov/rationalSpace";
import type { Problem, Solution } from "./problem";

const LARGEST_EXACT = 150;
const PROJECTED_ORDER = 60;

export interface Conditioning {
  condition: number;
  matrixCondition?: number;
}

export function conditioning(problem: Problem, { method }: Solution): Conditioning {
  const { f, b, times, settings, normB } = problem;
  const t = times[farthest(times)];
  if (problem.order <= LARGEST_EXACT) {
    const A = scale(t, problem.denseMatrix());
    return {
      condition: normB && conditionNumber(sensitivity(f, A, b, settings), norm(A), normB),
      matrixCondition: conditionNumber(sensitivity(f, A, undefined, settings), norm(A)),
    };
  }
  if (normB === 0) return { condition: 0 };
  const { resolvents } = problem;
  const kind = /polynomial|substeps/.test(method) ? "polynomial" : "rational";
  using space = new RationalSpace(
    resolvents,
    normalize(b),
    poleRule(kind, resolvents, { f, times: [t], isAlone: false }),
    settings,
  );
  space.grow(PROJECTED_ORDER);
  const projected = sensitivity(f, scale(t, space.projection()), Dense.unit(space.dimension, 0), settings);
  const normA = problem.E ? radiusOf(resolvents.enclosure) : norm(problem.A);
  return { condition: conditionNumber(projected, Math.abs(t) * normA, 1) };
}
