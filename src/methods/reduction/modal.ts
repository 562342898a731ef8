// The modal equivalent Σ Rⱼ/(s − λⱼ) + D over the most dominant poles, and its hybrid with rational Krylov vectors
// (Rommes 2007, §3.2 and §3.8). The poles of the first are poles of the system; the second may have unstable ones.
import * as cx from "../../linalg/complex";
import { norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { type DominantPoles, dominantPoles, type Pole } from "../poles";
import { logSpaced } from "../response/grid";
import { constantModel, inHalfPlane, sumOf } from "../response/stateSpace";
import { pointAt } from "../response/transfer";
import { realStandIn } from "./adaptive";
import type { Family, Problem } from "./family";
import { asReduction, constantReduction, modelOfMode } from "./modalModel";
import { matchMoments } from "./momentMatching";
import { Projector } from "./projector";

const MAX_HYBRID_SHIFTS = 12;

/** Finds enough poles for an order, most dominant first, and searches again only when more are needed. */
function poleSupply({ study, seed, progress }: Problem): (order: number) => DominantPoles {
  let [found, asked]: [DominantPoles | undefined, number] = [undefined, 0];
  const statesOf = (poles: Pole[]): number => poles.reduce((sum, { paired }) => sum + (paired ? 2 : 1), 0);
  return (order) => {
    while (!found || (statesOf(found.poles) < order && found.poles.length >= asked && !found.exhaustive)) {
      asked = study.dense ? study.states : found ? asked + order - statesOf(found.poles) : Math.ceil(0.6 * order);
      const search = dominantPoles(study.system, { count: Math.max(1, asked), sweep: study.sweep, seed, progress });
      found = { ...search, poles: [...search.poles, ...search.further] };
    }
    return found;
  };
}

/** The leading items that fit into `room`. */
function fitting<Item>(items: readonly Item[], room: number, sizeOf: (item: Item) => number): Item[] {
  return items.filter((item) => sizeOf(item) <= room && (room -= sizeOf(item)) >= 0);
}

/** The limit of H at infinity, which algebraic equations can add to D. */
function feedthroughOf({ study }: Problem): Dense {
  if (study.dense) return study.dense.model.D;
  const { D, discrete, isReal } = study.transfer;
  if (discrete) return study.parts.stable.D;
  const [nearer, far] = study.samples.values.slice(-2);
  const isLevel = norm(subtract(nearer, far)) < 0.01 * norm(subtract(far, D));
  return isLevel ? (isReal ? far.realPart() : far) : D;
}

export function modalEquivalent(problem: Problem): Family {
  const { study } = problem;
  const { discrete, isReal } = study.transfer;
  const supply = poleSupply(problem);
  return {
    at(order) {
      const { poles, remainderBound } = supply(order);
      const modes = poles.map((pole) => ({ pole, model: modelOfMode(pole, discrete, isReal) }));
      const kept = fitting(modes, order, ({ model }) => model.A.rows);
      const sum = sumOf([constantModel(feedthroughOf(problem), discrete), ...kept.map(({ model }) => model)]);
      const left = modes
        .filter((mode) => !kept.includes(mode))
        .map(({ pole }) => pole.dominance * (pole.paired ? 2 : 1));
      const isBounded = study.dense !== undefined && remainderBound !== undefined;
      return {
        ...asReduction(sum, study.dense?.polynomial, study.band[1]),
        bound: isBounded ? left.reduce((total, term) => total + term, remainderBound) : undefined,
        keepsUnstable: kept.some(({ pole }) => inHalfPlane(pole.value, discrete).re >= -pole.uncertainty),
      };
    },
  };
}

export function hybrid(problem: Problem): Family {
  const { study, band, real } = problem;
  const { transfer } = study;
  const supply = poleSupply(problem);
  return {
    at(order) {
      using projector = new Projector(transfer, { real, maxOrder: order });
      const room = Math.min(order, problem.modes ?? Math.ceil(order / 2));
      for (const { right, left, paired } of fitting(supply(room).poles, room, ({ paired }) => (paired ? 2 : 1))) {
        projector.extend(right, left);
        if (paired && !real) projector.extend(right.conjugate(), left.conjugate());
      }
      const count = Math.min(MAX_HYBRID_SHIFTS, Math.ceil(projector.room / Math.max(transfer.D.rows, transfer.D.cols)));
      const spread = logSpaced(band[0], band[1], count + 2).slice(1, -1);
      const right =
        problem.shifts ?? spread.map((x): cx.Complex => realStandIn(pointAt(x, transfer.discrete), transfer.discrete));
      matchMoments(problem, projector, { right, left: problem.leftShifts ?? right });
      if (projector.order === 0) return constantReduction(transfer);
      const system = projector.model();
      return { system, order: system.B!.rows };
    },
  };
}
