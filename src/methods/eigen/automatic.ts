// The choice of a method by size, structure and selection.
import * as cx from "../../linalg/complex";
import { activeColumns, denseSpectrum, eliminatedSpectrum, spectrumAlone, triangularSpectrum } from "./denseSpectrum";
import type { Pencil } from "./pencil";
import { rankOf, bestFirst, targetOf } from "./selection";
import { nearestByInversion } from "./shiftInvert";
import { extremeBySweep } from "./sweep";
import type { Found, Settings } from "./types";

/** The flops of the QR algorithm over n³, at the speed of a sparse factorization; QZ takes a few times as many. */
const [QR_COST, QZ_FACTOR] = [10, 5];
/** Dense work up to these costs is done for any selection, for the ends of the spectrum, and as a last resort. */
const [ALWAYS_DENSE, DENSE_FOR_EXTREMES, DENSE_AT_MOST] = [400, 1100, 5000].map((order) => QR_COST * order ** 3);
const SWEEP_BUDGET = 3e11;

const weight = ({ isReal }: Pencil): number => (isReal ? 1 : 3);
const denseCost = (pencil: Pencil): number => QR_COST * pencil.size ** 3 * weight(pencil) * (pencil.E ? QZ_FACTOR : 1);

export function prefersDense(pencil: Pencil, settings: Settings): boolean {
  const cost = denseCost(pencil);
  // A search cannot tell the infinite eigenvalues of a general pencil as surely as rank decisions can.
  const forExtremes =
    pencil.hasSingularE() && cost <= 5 * DENSE_FOR_EXTREMES && !pencil.horizon().isBound
      ? Infinity
      : DENSE_FOR_EXTREMES;
  if (cost <= (targetOf(settings) ? ALWAYS_DENSE : forExtremes)) return true;
  const wantsMuch = 8 * settings.count > pencil.size;
  if (settings.which === "best-conditioned" && !targetOf(settings)) return cost <= 8 * DENSE_FOR_EXTREMES;
  return wantsMuch && cost <= DENSE_AT_MOST;
}

export function byKrylovSchur(pencil: Pencil, settings: Settings, budget?: number): Found {
  const target = targetOf(settings);
  if (target) return nearestByInversion(pencil, target, settings);
  return extremeBySweep(pencil, settings, budget ?? Math.max(SWEEP_BUDGET, 40 * pencil.cost));
}

/** A real point about as far from the origin as the eigenvalues found are, on the side where few are expected. */
function condensingShift({ candidates }: Found, pencil: Pencil, settings: Settings): cx.Complex {
  const values = candidates.map(({ value }) => value);
  const sizes = bestFirst(values, rankOf(settings)).map((k) => cx.abs(values[k]));
  return cx.complex(1.2599 * (Math.max(0, ...sizes.slice(0, settings.count)) || pencil.scale));
}

/** Krylov–Schur, and the whole spectrum if that proves cheaper than finishing its search. */
export function largeProblem(pencil: Pencil, settings: Settings): Found & { method: "dense" | "krylov-schur" } {
  const exposed = triangularSpectrum(pencil);
  if (exposed) return { ...exposed, method: "dense" };
  const wholeCost = QR_COST * activeColumns(pencil).length ** 3 * weight(pencil);
  const isAffordable = wholeCost <= DENSE_AT_MOST;
  const eliminated = !targetOf(settings) && wholeCost <= DENSE_FOR_EXTREMES && eliminatedSpectrum(pencil, settings);
  if (eliminated) return { ...eliminated, method: "dense" };
  const isNoDearer = !pencil.E && !targetOf(settings) && isAffordable && wholeCost < 40 * pencil.cost;
  if (isNoDearer) return { ...spectrumAlone(pencil, cx.ZERO, settings), method: "dense" };
  const found = byKrylovSchur(pencil, settings, isAffordable ? wholeCost / 2 : undefined);
  if ((found.converged && found.verified) || !isAffordable) return { ...found, method: "krylov-schur" };
  if (pencil.E && denseCost(pencil) <= 10 * DENSE_FOR_EXTREMES)
    return { ...denseSpectrum(pencil, settings), method: "dense" };
  return { ...spectrumAlone(pencil, condensingShift(found, pencil, settings), settings), method: "dense" };
}
