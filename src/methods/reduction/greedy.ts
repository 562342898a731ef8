// The two-sided greedy algorithm for the H∞ error (Lin 2024, Algorithm 2): the next shift s maximizes an approximation of
// the error along the axis, and the left shift is conj s. The bases are complex, but for real data the transfer function
// is real, and is rebuilt from its poles with real matrices. The approximations hold for one input and one output only.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { logSpaced } from "../response/grid";
import { denseDescriptor, firstOrder } from "../response/realization";
import { inHalfPlane } from "../response/stateSpace";
import { pointAt, transferOf } from "../response/transfer";
import { TriangularModel } from "../response/triangularModel";
import { stageOf } from "./adaptive";
import { extremePoles } from "./extremes";
import { type Family, interpolating, nestedFamily, type Problem, type Reduction } from "./family";
import { asReduction, constantReduction, fittedModel } from "./modalModel";
import { Projector } from "./projector";
import { logEstimates, nodesOf } from "./remainder";

const GRID_POINTS = 500;
/** Shifts in a row that may fail, by being eigenvalues or by adding nothing. */
const MAX_FAILURES = 3;

function extendAt(projector: Projector, s: cx.Complex): number {
  const { B, C, isReal } = projector.transfer;
  const outputs = C.adjoint();
  const vectors = projector.withFactors(s, (factors) => ({
    right: factors.solve(B),
    left: isReal
      ? factors.solveAdjoint(outputs).conjugate()
      : projector.withFactors(cx.conj(s), (other) => other.solveAdjoint(outputs)),
  }));
  return vectors?.left ? projector.extend(vectors.right, vectors.left) : 0;
}

function* greedyStages(problem: Problem): Generator<Reduction> {
  const { study, samples, band, range, maxOrder, estimate = 2, progress } = problem;
  const transfer = transferOf(firstOrder(study.system));
  const positive = [
    ...logSpaced(band[0], band[1], GRID_POINTS),
    ...(range ? [] : samples.frequencies.filter((x) => x > 0 && x < band[1])),
  ];
  let grid = [...positive.map((x) => -x), 0, ...positive].map((x) => pointAt(x, transfer.discrete));
  using projector = new Projector(transfer, { real: false, maxOrder });
  const shifts: cx.Complex[] = [];
  let scores = grid.map((_, k) => -Math.abs((k % (positive.length + 1)) - GRID_POINTS / 2));
  let next = pointAt(
    Math.min(cx.abs(extremePoles(problem).fastest) / 10, transfer.discrete ? 1 : Infinity),
    transfer.discrete,
  );
  for (let failures = 0; projector.room > 0 && failures < MAX_FAILURES;) {
    progress?.(`Greedy projection: order ${projector.order}`, projector.order / maxOrder);
    if (extendAt(projector, next) > 0) {
      shifts.push(next);
      failures = 0;
      const stage = stageOf(projector.model(), samples);
      const left = shifts.map(cx.conj);
      yield interpolating(stage, transfer, shifts, left);
      const model = new TriangularModel(denseDescriptor(stage.system));
      scores = logEstimates(model, nodesOf(model.poles, shifts, left), grid)[estimate - 1];
    } else {
      failures++;
      const isOther = (_: unknown, k: number): boolean => cx.distance(grid[k], next) > 0;
      [grid, scores] = [grid.filter(isOther), scores.filter(isOther)];
    }
    next = grid[scores.reduce((best, score, k) => (score > scores[best] || Number.isNaN(scores[best]) ? k : best), 0)];
  }
}

/** The same transfer function with real matrices. */
function realized(stage: Reduction, { samples, study }: Problem): Reduction {
  const { D, discrete } = study.transfer;
  const model = new TriangularModel(denseDescriptor(stage.system));
  const poles = model.poles.filter(cx.isFinite);
  const nearPoles = poles
    .map((pole) => inHalfPlane(pole, discrete))
    .flatMap(({ re, im }) =>
      [0.5, 2].map((offset) => Math.abs(im) + offset * Math.max(Math.abs(re), 1e-6 * Math.abs(im))),
    );
  const all = [...samples.frequencies, ...nearPoles.filter(Number.isFinite)].map((x) => pointAt(x, discrete));
  const values = model.values(all);
  const isUsable = (_: unknown, k: number): boolean => Number.isFinite(norm(values[k]));
  const data = { points: all.filter(isUsable), values: values.filter(isUsable) };
  const fitted = fittedModel(poles, data, {
    real: true,
    discrete,
    D: poles.length === model.poles.length ? D : undefined,
  });
  return { ...asReduction(fitted), interpolation: stage.interpolation };
}

export function greedy(problem: Problem): Family {
  const finish = (stage: Reduction): Reduction => (problem.real ? realized(stage, problem) : stage);
  return nestedFamily(greedyStages(problem), constantReduction(problem.study.transfer), finish);
}
