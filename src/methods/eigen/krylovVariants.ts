// The Krylov–Schur methods of Zwaan and Hochstenbach (2017) on a pencil: one- or two-sided, with standard or harmonic
// extraction. All but the standard two-sided one with a target work by products alone, and solves with E.
import * as cx from "../../linalg/complex";
import { dot, normalize } from "../../linalg/dense/arithmetic";
import { schurEigenvectors } from "../../linalg/dense/eigen";
import type { SchurForm } from "../../linalg/dense/schur";
import { InputError } from "../../report/inputError";
import { krylovSchur } from "./krylovSchur";
import type { Pencil, Transform } from "./pencil";
import { isByCondition, nearestIndex, type Rank, rankOf, targetOf } from "./selection";
import { addLeftVectors, foundBy, krylovOptions, structureOptions, withSafeShift } from "./shiftInvert";
import { twoSidedKrylovSchur, type TwoSidedCycle, type TwoSidedOptions } from "./twoSided";
import type { Found, Settings, Trace } from "./types";

function directTransform(pencil: Pencil): Transform {
  if (!pencil.hasSingularE()) return pencil.direct();
  throw new InputError("This method needs E⁻¹, and E is singular. Use auto, purified, cayley or jdqz.", {
    option: "method",
  });
}

/** Harmonic extraction never finds an eigenvalue that equals its target (Rommes 2007, Theorem 7.4.8), so it aims beside. */
export function harmonicTarget(pencil: Pencil, settings: Settings): cx.Complex {
  const target = targetOf(settings);
  if (target) return cx.add(target, 1e-5 * cx.abs(target) + 1e-8 * pencil.scale);
  throw new InputError("Harmonic extraction needs a target. Give near.", { option: "near" });
}

/** By the condition numbers of the projected matrix, which can be far from those of A. */
function projectedConditionRank(form: SchurForm): Rank {
  const { values, right, left } = schurEigenvectors(form, { left: true });
  const conditions = values.map((_, k) => 1 / cx.abs(dot(left!.column(k), right.column(k))));
  return (value) => conditions[nearestIndex(values, value)];
}

function oneSided(pencil: Pencil, settings: Settings, harmonic?: cx.Complex): Found {
  using transform = directTransform(pencil);
  const selection = isByCondition(settings) ? { rankIn: projectedConditionRank, multiples: false } : {};
  const dimension = settings.basisSize ?? Math.max(50, 3 * settings.count);
  const options = { ...krylovOptions(settings), ...structureOptions(pencil, transform), dimension, harmonic };
  const found = foundBy(
    transform,
    krylovSchur(transform.operator, { ...options, rank: rankOf(settings), ...selection }),
  );
  const left = found.converged
    ? addLeftVectors(pencil, transform, found.candidates, settings, {
        dimension,
        harmonic: harmonic && cx.conj(harmonic),
      })
    : [];
  return { ...found, verified: false, traces: [...found.traces!, ...left] };
}

export const byOneSided = (pencil: Pencil, settings: Settings): Found => oneSided(pencil, settings);
export const byHarmonic = (pencil: Pencil, settings: Settings): Found =>
  oneSided(pencil, settings, harmonicTarget(pencil, settings));

function tracesOf(history: TwoSidedCycle[]): Trace[] {
  const trace = (label: string, kind: Trace["kind"], part: keyof TwoSidedCycle): Trace => ({
    label,
    kind,
    steps: history.map(({ steps }) => steps),
    values: history.map((cycle) => cycle[part]),
  });
  return [
    trace("right vectors", "residual", "residual"),
    trace("left vectors", "residual", "leftResidual"),
    trace("Error estimate", "residual", "criterion"),
    trace("Condition number", "condition", "condition"),
    trace("‖(W* V)⁻¹‖", "condition", "obliqueness"),
  ];
}

function twoSided(
  transform: Transform,
  settings: Settings,
  selection: Pick<TwoSidedOptions, "rank" | "harmonic">,
): Found {
  const { operator, factors, toValue, shift } = transform;
  const run = twoSidedKrylovSchur(operator, { ...krylovOptions(settings), ...selection });
  const candidates = run.values.map((image, k) => ({
    value: toValue(image),
    right: normalize(shift ? operator.apply(run.right.column(k)) : run.right.column(k)),
    left: normalize(factors ? factors.solveAdjoint(run.left.column(k)) : run.left.column(k)),
  }));
  const { steps } = run.history.at(-1)!;
  const counts = { restarts: run.history.length - 1, rightSteps: steps, leftSteps: steps };
  return {
    candidates,
    converged: run.converged,
    verified: false,
    others: run.others.map(toValue),
    traces: tracesOf(run.history),
    counts,
  };
}

export function byTwoSided(pencil: Pencil, settings: Settings): Found {
  const target = targetOf(settings);
  if (target)
    return withSafeShift(pencil, target, settings, (inverted, rank) => twoSided(inverted, settings, { rank }));
  using transform = directTransform(pencil);
  return twoSided(transform, settings, { rank: isByCondition(settings) ? "condition" : rankOf(settings) });
}

export function byTwoSidedHarmonic(pencil: Pencil, settings: Settings): Found {
  const harmonic = harmonicTarget(pencil, settings);
  using transform = directTransform(pencil);
  return twoSided(transform, settings, { rank: rankOf(settings), harmonic });
}
