// A step of a stiff problem by Arnoldi's method on (I − M/q)⁻¹, where M is the bordered matrix (van den Eshof and
// Hochbruck 2006). For a dissipative A the number of solves does not depend on ‖A‖. Fast undamped modes defeat it.
import * as cx from "../../../linalg/complex";
import { addIdentity, largestPart, multiply, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { inverse } from "../../../linalg/dense/lu";
import { schur } from "../../../linalg/dense/schur";
import { Arnoldi } from "../../../linalg/krylov/arnoldi";
import { SingularMatrixError } from "../../../linalg/operator";
import { expm, type Resolvents } from "../../functions";
import { uncounted } from "../uncounted";
import { addForcing, blockOperator, type Border, borderedStart, entriesOf } from "./border";
import type { Step } from "./propagator";

const MOST_STEPS = 64;
/** Beyond this size of H⁻¹, the Schur form keeps the rounding errors of fast modes away from slow ones. */
const GRADED = 1e3;
/** Differences below this share of the bordered state are rounding errors. */
const NOISE = 200 * Number.EPSILON;

const smallInverse = (M: Dense): Dense => uncounted(() => inverse(M));

/** y = exp(q (I − H⁻¹)) e₁ and the last entry of H⁻¹ y, which gives the residual; nothing for a stray Ritz value. */
function projected(H: Dense, q: number): { y: Dense; last: number } | undefined {
  try {
    let [reciprocal, Q] = [smallInverse(H), Dense.identity(H.rows)];
    if (largestPart(reciprocal) > GRADED) {
      const form = schur(H);
      [reciprocal, Q] = [smallInverse(form.T), form.Q];
    }
    if (!(largestPart(reciprocal) < 1e200)) return undefined;
    const rotated = multiply(expm(scale(-q, addIdentity(reciprocal, -1))), Q.adjoint().column(0));
    const last = cx.abs(multiply(Q, multiply(reciprocal, rotated)).get(H.rows - 1));
    return Number.isFinite(last) ? { y: multiply(Q, rotated), last } : undefined;
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** (I − A/pole)⁻¹ x. */
export const smoothed = (A: Resolvents, pole: number, x: Dense): Dense => scale(-pole, A.solve(cx.complex(pole), x));

/** `steps` is how many the last such call took; tests for convergence begin a little earlier. */
export function shiftInvertStep(
  A: Resolvents,
  state: Dense,
  border: Border,
  settings: { length: number; pole: number; tolerance: number; steps: number; onSolve: () => void },
): (Step & { steps: number }) | undefined {
  const { length, pole, tolerance } = settings;
  const q = pole * length;
  const small = border.generator.rows > 0 && smallInverse(addIdentity(scale(-1 / q, border.generator), 1));
  const operator = blockOperator(A.operator, border, (x, y, top, bottom) => {
    const right = x.clone();
    if (small) addForcing(border, 1 / q, bottom.setBlock(0, 0, multiply(small, y)), right);
    top.setBlock(0, 0, smoothed(A, pole, right));
    settings.onSolve();
  });
  using arnoldi = new Arnoldi(operator, borderedStart(state, border), { capacity: 24 });
  let previous: Dense | undefined;
  for (let m = Math.max(3, settings.steps - 6); m <= MOST_STEPS; m += 3) {
    arnoldi.expand(m);
    const { steps, startLength, isInvariant } = arnoldi;
    const current = projected(arnoldi.squareMatrix(), q);
    if (current && (previous || isInvariant)) {
      const { y, last } = current;
      const residual = last * cx.abs(arnoldi.extendedMatrix().get(steps, steps - 1));
      const change = isInvariant ? 0 : norm(subtract(y, Dense.zeros(steps).setBlock(0, 0, previous!)));
      const error = startLength * Math.max(change, residual);
      const size = startLength * norm(y);
      if (error <= Math.max(tolerance, NOISE) * size) {
        const result = entriesOf(arnoldi.combine(scale(startLength, y)), 0, state.rows).clone();
        // A result that has all but vanished may only mean that the space has not yet seen the slow modes.
        const isSeen = isInvariant || size > 1e-3 * startLength || error < tolerance * size || steps > 20;
        if (isSeen && error <= Math.max(tolerance * norm(result), NOISE * size)) return { state: result, error, steps };
      }
    }
    if (isInvariant) return undefined;
    previous = current?.y;
  }
  return undefined;
}
