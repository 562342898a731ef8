// The argument principle: the change of log g around a contour is 2πi (zeros − poles). The logarithm is followed by
// extrapolation, in modulus and phase, with steps kept so short that each value lies close to its prediction. This is
// a numerical check and no proof: a zero and a pole very close together, on either side of the contour, go unseen.
import * as cx from "../../linalg/complex";
import { between, discAbout, edgesOf, type Polygon } from "./regions";

export interface WindingOptions {
  maxEvaluations: number;
  /** Points near which the steps must be short: branch points. */
  obstacles?: cx.Complex[];
}

/** No count if the evaluations ran out, or if the contour was blocked by a zero or by rounding errors. */
export interface Winding {
  count?: number;
  blockedAt?: cx.Complex;
}

/** log g at z, or at a point beside z; undefined where it cannot be had. */
export type Logarithm = (z: cx.Complex) => { z: cx.Complex; value: cx.Complex } | undefined;

interface Sample {
  /** The share of the current stretch that lies behind. */
  position: number;
  z: cx.Complex;
  value: cx.Complex;
}

const ACCEPTED_ERROR = 0.4;
const INTENDED_ERROR = 0.15;
const POINTS_IN_PREDICTION = 3;
const SHORTEST_STEP = 1e-7;
const SHARP_TURN = 0.3;

/** Neville's scheme. */
function extrapolate(samples: Sample[], z: cx.Complex): cx.Complex {
  const values = samples.map(({ value }) => value);
  for (let span = 1; span < samples.length; span++) {
    for (let k = 0; k + span < samples.length; k++) {
      const share = cx.div(cx.sub(z, samples[k].z), cx.sub(samples[k + span].z, samples[k].z));
      values[k] = cx.add(values[k], cx.mul(share, cx.sub(values[k + 1], values[k])));
    }
  }
  return values[0];
}

/** The polygon by arc length, with the positions of the corners that no step may cut. */
function parametrize(polygon: Polygon): { at: (position: number) => cx.Complex; corners: number[] } {
  const edges = edgesOf(polygon).filter(([from, to]) => cx.distance(from, to) > 0);
  const ends: number[] = [];
  for (const [from, to] of edges) ends.push((ends.at(-1) ?? 0) + cx.distance(from, to));
  const heading = (k: number): cx.Complex => cx.sub(edges[k][1], edges[k][0]);
  const corners = ends.filter(
    (_, k) => k === edges.length - 1 || Math.abs(cx.arg(cx.div(heading(k + 1), heading(k)))) > SHARP_TURN,
  );
  const at = (position: number): cx.Complex => {
    const k = ends.findIndex((end) => position <= end);
    return position === ends[k]
      ? edges[k][1]
      : between(edges[k][1], edges[k][0], (ends[k] - position) / cx.abs(heading(k)));
  };
  return { at, corners };
}

export function windingNumber(logarithm: Logarithm, polygon: Polygon, options: WindingOptions): Winding {
  const { maxEvaluations, obstacles = [] } = options;
  const { at, corners } = parametrize(polygon);
  const { radius } = discAbout(polygon);
  const first = logarithm(at(0));
  if (!first) return { blockedAt: at(0) };
  const samples: Sample[] = [{ position: 0, ...first }];
  let step = 1e-3 * radius;
  for (let evaluation = 0; evaluation < maxEvaluations; evaluation++) {
    const last = samples.at(-1)!;
    const corner = corners.find((position) => position > last.position);
    if (corner === undefined) return { count: Math.round((last.value.im - first.value.im) / (2 * Math.PI)) + 0 };
    const clearance = Math.min(...obstacles.map((point) => cx.distance(point, last.z)));
    const shortest = SHORTEST_STEP * Math.min(radius, Math.max(cx.abs(last.z), 1e-6 * radius));
    if (step < Math.max(Math.min(shortest, clearance / 100), 4e-16 * (cx.abs(last.z) + last.position)))
      return { blockedAt: last.z };
    step = Math.min(step, radius / 2, 0.7 * clearance);
    const remaining = corner - last.position;
    const position = remaining <= step ? corner : last.position + (step = Math.min(step, remaining / 2));
    step = position - last.position;
    const next = logarithm(at(position));
    const predicted = next && extrapolate(samples.slice(-POINTS_IN_PREDICTION), next.z);
    if (next)
      next.value = cx.complex(
        next.value.re,
        next.value.im + 2 * Math.PI * Math.round((predicted!.im - next.value.im) / (2 * Math.PI)),
      );
    const error = next ? cx.distance(next.value, predicted!) : Infinity;
    if (error <= ACCEPTED_ERROR) {
      samples.push({ position, ...next! });
      step *= Math.min(samples.length > 2 ? 2.5 : 1.5, Math.cbrt(INTENDED_ERROR / error));
      continue;
    }
    step *= error < 2 ? 0.55 : 0.3;
    // A step that was far longer than the next can be may have passed a double zero by chance: take it back.
    const stride = samples.length > 1 ? last.position - samples.at(-2)!.position : 0;
    if (step < stride / 8) {
      samples.pop();
      step = stride / 3;
    }
  }
  return {};
}
