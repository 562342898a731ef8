// The last digits of an eigentriplet, by two-sided Rayleigh quotient iteration (Rommes 2007, §3.5.2 and Algorithm 6.2).
// The shift stays a hair away from λ. Right on a repeated eigenvalue, rounding would turn the vectors inside their
// eigenspace, and the residue with them.
import * as cx from "../../linalg/complex";
import { axpy, dot, norm, normalize, scale } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { Factorization } from "../../linalg/operator";
import type { Model } from "./model";
import { boundaryDistance } from "./ranking";
import type { Mode, Settings, Triplet } from "./types";

const MAX_FACTORIZATIONS = 5;
const SOLVES_PER_FACTORIZATION = 4;

/** The residual is small, and both λ and its damping are as sure as the tolerance asks or rounding allows. */
export function isConverged({ plant }: Model, mode: Mode, tolerance: number): boolean {
  const { value, residual, uncertainty, rounding } = mode;
  const wanted = Math.min(10 * tolerance * cx.abs(value), 1e-5 * boundaryDistance(value, plant.discrete));
  return residual <= tolerance && uncertainty <= Math.max(wanted, 10 * rounding);
}

export function shiftBeside({ value, rounding }: Pick<Mode, "value" | "rounding">): cx.Complex {
  const size = cx.abs(value);
  return cx.add(value, 1e-9 * size + Math.min(1e4 * rounding, 1e-5 * size));
}

/** One step of inverse iteration on both sides. An exact triplet is a fixed point, whatever the shift. */
export function inverseStep(
  model: Model,
  factors: Pick<Factorization, "solve" | "solveAdjoint">,
  shift: cx.Complex,
  from: Triplet,
): Triplet {
  const weights = model.divided(shift, from.value);
  return {
    value: from.value,
    right: normalize(factors.solve(normalize(model.times(weights, from.right)))),
    left: normalize(factors.solveAdjoint(normalize(model.times(weights, from.left, true)))),
  };
}

/** Newton's step on y* P(λ) x = 0; for a pencil, the Rayleigh quotient. */
export function rayleighStep(model: Model, { value, right, left }: Triplet): cx.Complex {
  const change = cx.div(
    dot(left, model.times(model.at(value), right)),
    dot(left, model.times(model.divided(value), right)),
  );
  return cx.sub(value, change);
}

/** The real unit vector that x is a multiple of, as nearly as there is one. */
export function realDirection(x: Dense): Dense {
  if (!x.im) return x;
  return normalize(scale(cx.polar(1, -cx.arg(dot(x.conjugate(), x)) / 2), x).realPart());
}

/** For a real system: a real triplet if λ cannot be told from real, otherwise the member with Im λ > 0. */
export function folded(model: Model, mode: Mode): Mode {
  const { value, right, left, uncertainty } = mode;
  if (!model.plant.isReal || (value.im === 0 && !right.im && !left.im)) return mode;
  const size = cx.abs(value);
  if (Math.abs(value.im) <= Math.max(1e-12 * size, Math.min(4 * uncertainty, 1e-7 * (size + model.scale)))) {
    return model.assess([{ value: cx.complex(value.re), right: realDirection(right), left: realDirection(left) }])[0];
  }
  if (value.im > 0) return mode;
  return {
    ...mode,
    value: cx.conj(value),
    right: right.conjugate(),
    left: left.conjugate(),
    slope: cx.conj(mode.slope),
  };
}

const turnBetween = (x: Dense, y: Dense): number => norm(axpy(cx.neg(dot(x, y)), x, y.clone()));

/** The best triplet met. `settled` says that it has converged, or that its vectors have stopped moving. */
export function polish(model: Model, start: Mode, { tolerance, progress }: Settings): { mode: Mode; settled: boolean } {
  let [mode, best] = [start, start];
  for (let round = 0; round < MAX_FACTORIZATIONS && !isConverged(model, mode, tolerance); round++) {
    progress("Refining a pole");
    const shift = shiftBeside(mode);
    using factors = model.factorize(shift);
    for (let step = 0; step < SOLVES_PER_FACTORIZATION; step++) {
      const before = mode;
      const next = inverseStep(model, factors, shift, mode);
      const value = rayleighStep(model, next);
      if (!cx.isFinite(value)) return { mode: best, settled: false };
      [mode] = model.assess([{ ...next, value }]);
      const turn = Math.max(turnBetween(before.right, mode.right), turnBetween(before.left, mode.left));
      if (isConverged(model, mode, tolerance) || turn < 1e-13)
        return { mode, settled: mode.backwardError <= tolerance };
      if (mode.uncertainty < best.uncertainty) best = mode;
      if (step > 0 && mode.residual > before.residual / 10) break;
    }
  }
  return { mode: best, settled: best.residual <= tolerance };
}
