// The choice of a method by size, structure and selection.
import { InputError } from "../../report/inputError";
import { activeColumns, denseSpectrum, spectrumAlone } from "./denseSpectrum";
import type { Pencil } from "./pencil";
import { isByCondition, targetOf } from "./selection";
import { nearestByInversion } from "./shiftInvert";
import { extremeBySweep } from "./sweep";
import { triangleOf, triangularSpectrum } from "./triangular";
import type { Found, Settings } from "./types";

/** The flops of the QR algorithm over n³, at the speed of a sparse factorization; QZ takes a few times as many. */
const [QR_COST, QZ_FACTOR] = [10, 5];
/** Dense work up to these costs is done for any selection, for the ends of the spectrum, and as a last resort. */
const [ALWAYS_DENSE, DENSE_FOR_EXTREMES, DENSE_AT_MOST] = [400, 1100, 5000].map((order) => QR_COST * order ** 3);
const SWEEP_BUDGET = 3e11;

const weight = ({ isReal }: Pencil): number => (isReal ? 1 : 3);
const denseCost = (pencil: Pencil): number => QR_COST * pencil.size ** 3 * weight(pencil) * (pencil.E ? QZ_FACTOR : 1);
const spectrumCost = (pencil: Pencil): number => QR_COST * activeColumns(pencil).length ** 3 * weight(pencil);

/** Whether the QR or QZ algorithm is to deliver the vectors too, rather than inverse iteration for a few. */
function takesAllVectors(pencil: Pencil, settings: Settings): boolean {
  const cost = denseCost(pencil);
  if (cost <= DENSE_FOR_EXTREMES || isByCondition(settings) || 8 * settings.count > pencil.size) return true;
  // Only rank decisions tell the infinite eigenvalues of a general pencil for sure.
  return cost <= 10 * DENSE_FOR_EXTREMES && !pencil.horizon().isBound;
}

export function prefersDense(pencil: Pencil, settings: Settings): boolean {
  const cost = denseCost(pencil);
  if (isByCondition(settings)) return cost <= 8 * DENSE_FOR_EXTREMES;
  if (8 * settings.count > pencil.size) return cost <= DENSE_AT_MOST;
  return targetOf(settings) ? cost <= ALWAYS_DENSE : takesAllVectors(pencil, settings);
}

export function byDense(pencil: Pencil, settings: Settings): Found {
  const withVectors = takesAllVectors(pencil, settings);
  if (!withVectors && triangleOf(pencil)) return triangularSpectrum(pencil, settings);
  if ((withVectors ? denseCost(pencil) : spectrumCost(pencil)) > 10 * DENSE_AT_MOST) {
    throw new InputError(
      `Order ${pencil.size} is too large for the dense method. Use a sparse one, or ask for fewer eigenvalues.`,
      { option: "method" },
    );
  }
  return withVectors ? denseSpectrum(pencil, settings) : spectrumAlone(pencil, settings);
}

export function byKrylovSchur(pencil: Pencil, settings: Settings, budget?: number): Found {
  const target = targetOf(settings);
  if (target) return nearestByInversion(pencil, target, settings);
  return extremeBySweep(pencil, settings, budget ?? Math.max(SWEEP_BUDGET, 40 * pencil.cost));
}

function isSpectrumCheap(pencil: Pencil, settings: Settings): boolean {
  const cost = spectrumCost(pencil);
  if (triangleOf(pencil)) return true;
  if (targetOf(settings) || cost > DENSE_AT_MOST) return false;
  return cost < 40 * pencil.cost || (cost <= DENSE_FOR_EXTREMES && pencil.hasSingularE());
}

/** Krylov–Schur, and the whole spectrum if that proves cheaper than finishing its search. */
export function largeProblem(pencil: Pencil, settings: Settings): Found & { method: "dense" | "krylov-schur" } {
  if (!isSpectrumCheap(pencil, settings)) {
    const isAffordable = spectrumCost(pencil) <= DENSE_AT_MOST;
    const found = byKrylovSchur(pencil, settings, isAffordable ? spectrumCost(pencil) : undefined);
    if ((found.converged && found.verified) || !isAffordable) return { ...found, method: "krylov-schur" };
  }
  return { ...byDense(pencil, settings), method: "dense" };
}
