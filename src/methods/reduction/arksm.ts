// The adaptive rational Krylov subspace method (Druskin and Simoncini 2011; Lin 2024, Algorithm 1): one-sided, with the
// next shift where |φ/Λ| is largest on the boundary of the convex hull of the mirrored Ritz values. With several inputs
// each shift takes the direction of the largest error. In discrete time the hull is that of the logarithms.
import * as cx from "../../linalg/complex";
import { add, multiply, subtract } from "../../linalg/dense/arithmetic";
import { denseDescriptor, firstOrder } from "../response/realization";
import { inHalfPlane } from "../response/stateSpace";
import { transferOf } from "../response/transfer";
import { TriangularModel } from "../response/triangularModel";
import { directionsOf, realStandIn, stageOf } from "./adaptive";
import { extremePoles } from "./extremes";
import { type Family, interpolating, nestedFamily, type Problem, type Reduction } from "./family";
import { constantReduction } from "./modalModel";
import { Projector } from "./projector";
import { logWeight, nodesOf } from "./remainder";

const POINTS_AN_EDGE = 100;
const MAX_FAILURES = 3;

/** The image of a point of the s-plane in the open right half-plane, where a stable system has no eigenvalue. */
export const mirrored = (s: cx.Complex): cx.Complex =>
  cx.complex(Math.max(Math.abs(s.re), 1e-8 * Math.abs(s.im)), s.im);

/** The corners in order, by the monotone chain; points on a line are all corners. */
function convexHull(points: readonly cx.Complex[]): cx.Complex[] {
  const sorted = points.toSorted((a, b) => a.re - b.re || a.im - b.im);
  const half = (ordered: cx.Complex[]): cx.Complex[] => {
    const corners: cx.Complex[] = [];
    const turnsRight = (c: cx.Complex): boolean => {
      const [a, b] = corners.slice(-2);
      return cx.mul(cx.conj(cx.phase(cx.sub(b, a))), cx.phase(cx.sub(c, a))).im < -1e-12;
    };
    for (const point of ordered) {
      while (corners.length > 1 && turnsRight(point)) corners.pop();
      corners.push(point);
    }
    return corners;
  };
  return [...half(sorted), ...half(sorted.toReversed())];
}

function boundaryPoints(corners: readonly cx.Complex[]): cx.Complex[] {
  return corners
    .slice(1)
    .flatMap((to, k) =>
      Array.from({ length: POINTS_AN_EDGE }, (_, j) =>
        cx.add(corners[k], cx.mul(cx.sub(to, corners[k]), j / POINTS_AN_EDGE)),
      ),
    );
}

function* arksmStages(problem: Problem): Generator<Reduction> {
  const { study, samples, real, maxOrder, progress } = problem;
  const transfer = transferOf(firstOrder(study.system));
  const { B, C, D, discrete } = transfer;
  const inPlane = (s: cx.Complex): cx.Complex => {
    const point = discrete ? cx.exp(s) : s;
    return real && Math.abs(point.im) < 1e-8 * Math.abs(point.re) ? cx.complex(point.re) : point;
  };
  const ends = Object.values(extremePoles(problem)).map(mirrored);
  using projector = new Projector(transfer, { oneSided: true, real, maxOrder });
  const shifts: cx.Complex[] = [];
  const tried: cx.Complex[] = [];
  let model: TriangularModel | undefined;
  const nextShift = (): cx.Complex => {
    const ritzValues = model?.poles.filter(cx.isFinite) ?? [];
    const images = ritzValues.map((value) => mirrored(inHalfPlane(value, discrete)));
    const inside = images.filter((s) => cx.abs(s) <= 10 * cx.abs(ends[1]));
    const hull = convexHull([...inside, ...ends, ...(real ? ends.map(cx.conj) : []), cx.mul(ends[1], 1.01)]);
    const nodes = nodesOf(ritzValues, tried, []);
    const scored = boundaryPoints(hull)
      .map(inPlane)
      .map((s) => ({ s, score: logWeight(nodes, s) }));
    return scored.reduce((best, other) => (other.score > best.score && other.score < Infinity ? other : best)).s;
  };
  for (let step = 0, failures = 0; projector.room > 0 && failures < MAX_FAILURES; step++) {
    progress?.(`Adaptive projection: order ${projector.order}`, projector.order / maxOrder);
    const wanted = step < 2 ? inPlane(ends[step]) : nextShift();
    const shift = real && wanted.im !== 0 && projector.room === 1 ? realStandIn(wanted, discrete) : wanted;
    const both = real && shift.im !== 0 ? [shift, cx.conj(shift)] : [shift];
    tried.push(...both);
    const states = projector.withFactors(shift, (factors) => factors.solve(B));
    const error = states && subtract(add(multiply(C, states), D), model?.values([shift])[0] ?? D);
    failures = error && projector.extend(multiply(states, directionsOf(error).inputs)) > 0 ? 0 : failures + 1;
    if (failures > 0) continue;
    shifts.push(...both);
    const stage = stageOf(projector.model(), samples);
    model = new TriangularModel(denseDescriptor(stage.system));
    yield interpolating(stage, transfer, shifts, []);
  }
}

export const arksm = (problem: Problem): Family =>
  nestedFamily(arksmStages(problem), constantReduction(problem.study.transfer));
