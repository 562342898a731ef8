// What follows every search: the leading triplets are refined against the original matrices. A search may hold only part
// of the eigenspace of a repeated eigenvalue, and then has the wrong residue. So its vectors are computed afresh by
// inverse iteration on B and C* themselves, which yields just that part of the eigenspace which the ports see.
import * as cx from "../../linalg/complex";
import { adjointTimes, dot, multiply, norm, normalize } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import { Random } from "../../linalg/random";
import type { Model } from "./model";
import { folded, isConverged, polish, rayleighStep, shiftBeside } from "./polish";
import { boundaryDistance, ranked } from "./ranking";
import { distanceToNearest } from "./residues";
import type { Mode, Search, Settings } from "./types";

/** Singular values of a residue below this share of the largest are noise. */
const RANK_LEVEL = 1e-6;
const POWERS = 3;
const AFFORDABLE_FLOPS = 1e9;
const FAINT = 1e-6;
const FULL_ACCURACY = 2e-15;

const isFaint = ({ plant: { B, C } }: Model, { right, left }: Mode): boolean =>
  norm(multiply(C, right)) < FAINT * norm(C) || norm(adjointTimes(left, B)) < FAINT * norm(B);

function leadingModes({ plant }: Model, modes: readonly Mode[], settings: Settings): Set<Mode> {
  const contenders = modes.map((mode) => {
    const { value, right, left, slope } = mode;
    const magnitude = (norm(multiply(plant.C, right)) / cx.abs(slope)) * norm(adjointTimes(left, plant.B)) || 0;
    return { mode, value, magnitude, dominance: magnitude && magnitude / boundaryDistance(value, plant.discrete) };
  });
  return new Set(
    ranked(contenders, plant, settings)
      .slice(0, 2 * settings.count + 10)
      .map(({ mode }) => mode),
  );
}

/** One mode for each singular value of the whole residue at the eigenvalue; none if they do not converge to it. */
function seenByPorts(model: Model, mode: Mode, settings: Settings): Mode[] {
  const { B, C, D } = model.plant;
  const shift = shiftBeside(mode);
  using factors = model.factorize(shift);
  const weights = model.divided(shift, mode.value);
  const filtered = (start: Dense, adjoint: boolean): Dense => {
    const solve = (X: Dense): Dense =>
      normalize(adjoint ? factors.solveAdjoint(normalize(X)) : factors.solve(normalize(X)));
    let X = solve(start);
    for (let power = 1; power < POWERS; power++) X = solve(model.times(weights, X, adjoint));
    return X;
  };
  const rankOf = (values: Float64Array): number => values.filter((value) => value > RANK_LEVEL * values[0]).length;
  // Two combinations of the inputs tell whether all are needed.
  let X = filtered(B.cols <= 2 ? B : multiply(B, new Random(settings.seed).matrix(B.cols, Math.min(2, D.rows))), false);
  if (!Number.isFinite(norm(X))) return [];
  if (X.cols < B.cols && rankOf(svd(multiply(C, X)).values) > 1) X = filtered(B, false);
  const { U, values, V } = svd(multiply(C, X));
  const Y = filtered(adjointTimes(C, U.columns(0, Math.max(1, rankOf(values)))), true);
  return Array.from({ length: rankOf(values) }).flatMap((_, k) => {
    const vectors = { value: mode.value, right: normalize(multiply(X, V.column(k))), left: normalize(Y.column(k)) };
    const value = rayleighStep(model, vectors);
    const isNear = (z: cx.Complex): boolean => cx.distance(z, mode.value) <= 10 * mode.uncertainty + 1e-13 * cx.abs(z);
    if (!isNear(value)) return [];
    const polished = polish(model, model.assess([{ ...vectors, value }])[0], settings);
    return polished.settled && isNear(polished.mode.value) ? [folded(model, polished.mode)] : [];
  });
}

/** Whether it is one of the copies into which rounding splits a defective eigenvalue: near, with the same vector. */
function isDefective({ plant }: Model, mode: Mode, modes: readonly Mode[]): boolean {
  const isTwin = (value: cx.Complex, right: () => Dense): boolean =>
    cx.distance(value, mode.value) <= 100 * mode.rounding && cx.abs(dot(right(), mode.right)) > 0.99;
  const hasConjugateTwin =
    plant.isReal && mode.value.im !== 0 && isTwin(cx.conj(mode.value), () => mode.right.conjugate());
  return hasConjugateTwin || modes.some((other) => other !== mode && isTwin(other.value, () => other.right));
}

/** `afresh` asks for the vectors from B and C. Polishing is undone if it leads a mode to its neighbour. */
export function refined(
  model: Model,
  { modes, others }: Search,
  afresh: boolean,
  settings: Settings,
): Pick<Search, "modes" | "others"> {
  const { isReal } = model.plant;
  const withConjugates = ({ value }: Mode): cx.Complex[] => (isReal && value.im ? [value, cx.conj(value)] : [value]);
  const values = [...modes.flatMap(withConjugates), ...(others ?? [])];
  const leading = leadingModes(model, modes, settings);
  const checksAll = !others && modes.length * model.family.cost < AFFORDABLE_FLOPS;
  const whole: Mode[] = [];
  const isCopy = (value: cx.Complex, slack = 1e-10 * cx.abs(value)): boolean =>
    whole.some((mode) => withConjugates(mode).some((z) => cx.distance(z, value) <= slack + 10 * mode.uncertainty));
  const rest = modes.flatMap((mode) => {
    const isWanted = leading.has(mode) || (checksAll && isFaint(model, mode));
    if (!isWanted || isDefective(model, mode, modes)) return [mode];
    settings.progress("Refining the poles");
    const fresh = afresh ? seenByPorts(model, mode, settings) : [];
    if (fresh.length > 0) {
      if (!isCopy(fresh[0].value, 1e-13 * cx.abs(mode.value))) whole.push(...fresh);
      return [];
    }
    const gap = distanceToNearest(mode.value, values);
    // Whether a faint mode is seen at all shows only in vectors of full accuracy.
    const tolerance = isFaint(model, mode) && !settings.innerSteps ? FULL_ACCURACY : settings.tolerance;
    if (isConverged(model, mode, tolerance) || gap <= 100 * mode.rounding) return [mode];
    const better = polish(model, mode, { ...settings, tolerance }).mode;
    return [cx.distance(better.value, mode.value) <= gap / 3 ? better : mode];
  });
  return {
    modes: [...whole, ...rest.filter(({ value }) => !isCopy(value))],
    others: others?.filter((value) => !isCopy(value, 1e-8 * cx.abs(value))),
  };
}
