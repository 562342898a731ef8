// The argument principle: the change of log g around a contour is 2πi (zeros − poles). The logarithm is followed by
// extrapolation, in modulus and phase, with steps kept so short that each value lies close to its prediction. This is
// a numerical check and no proof: a zero and a pole very close together, on either side of the contour, go unseen.
import * as cx from "../../linalg/complex";
import { between, discAbout, edgesOf, type Polygon, upperHalfOf } from "./regions";

export interface WindingOptions {
  maxEvaluations: number;
  /** Points near which the steps must be short: branch points. */
  obstacles?: cx.Complex[];
  /** g is real on the real axis, so that half of a symmetric contour is enough. */
  isReal?: boolean;
}

/** No count if the evaluations ran out, or if the contour was blocked by a zero or by rounding errors. */
export interface Winding {
  count?: number;
  blockedAt?: cx.Complex;
}

/** log g at z, or at a point beside z; undefined where it cannot be had. */
export type Logarithm = (z: cx.Complex) => { z: cx.Complex; value: cx.Complex } | undefined;

interface Sample {
  /** The length of the path behind it. */
  position: number;
  z: cx.Complex;
  value: cx.Complex;
}

const ACCEPTED_ERROR = 0.4;
const INTENDED_ERROR = 0.15;
const POINTS_IN_PREDICTION = 3;
const [FIRST_STEP, SHORTEST_STEP, GROWTH] = [1e-3, 1e-7, 2.5];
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

/** The path by arc length, with the positions of the corners that no step may cut. */
function parametrize(path: cx.Complex[]): { at: (position: number) => cx.Complex; corners: number[] } {
  const edges = edgesOf(path)
    .slice(0, -1)
    .filter(([from, to]) => cx.distance(from, to) > 0);
  const ends: number[] = [];
  for (const [from, to] of edges) ends.push((ends.at(-1) ?? 0) + cx.distance(from, to));
  const heading = (k: number): cx.Complex => cx.sub(edges[k][1], edges[k][0]);
  const corners = ends.filter(
    (_, k) => k === edges.length - 1 || Math.abs(cx.arg(cx.div(heading(k + 1), heading(k)))) > SHARP_TURN,
  );
  const at = (position: number): cx.Complex => {
    const k = ends.findIndex((end) => position <= end);
    return between(edges[k][1], edges[k][0], (ends[k] - position) / cx.abs(heading(k)));
  };
  return { at, corners };
}

/** The sample on the branch of the logarithm that lies nearest to its prediction, and how near that is. */
function continued(samples: Sample[], next: Sample): { sample: Sample; error: number } {
  const predicted = extrapolate(samples.slice(-POINTS_IN_PREDICTION), next.z);
  const turns = Math.round((predicted.im - next.value.im) / (2 * Math.PI));
  const value = cx.complex(next.value.re, next.value.im + 2 * Math.PI * turns);
  return { sample: { ...next, value }, error: cx.distance(value, predicted) };
}

/** The change of phase along a path, in whole multiples of `unit`. */
function follow(logarithm: Logarithm, path: cx.Complex[], unit: number, options: WindingOptions): Winding {
  const { maxEvaluations, obstacles = [] } = options;
  const { at, corners } = parametrize(path);
  const { radius } = discAbout(path);
  const first = logarithm(path[0]);
  if (!first) return { blockedAt: path[0] };
  const samples: Sample[] = [{ position: 0, ...first }];
  for (let evaluation = 0, step = FIRST_STEP * radius; evaluation < maxEvaluations; evaluation++) {
    const last = samples.at(-1)!;
    const corner = corners.find((position) => position > last.position);
    if (corner === undefined) return { count: Math.round((last.value.im - first.value.im) / unit) + 0 };
    const clearance = Math.min(...obstacles.map((point) => cx.distance(point, last.z)));
    const shortest = SHORTEST_STEP * Math.min(radius, Math.max(cx.abs(last.z), 1e-6 * radius));
    const resolution = 2 * Number.EPSILON * (cx.abs(last.z) + last.position);
    if (step < Math.max(Math.min(shortest, clearance / 100), resolution)) return { blockedAt: last.z };
    const [longest, remaining] = [Math.min(step, radius / 2, 0.7 * clearance), corner - last.position];
    const position = remaining <= longest ? corner : last.position + Math.min(longest, remaining / 2);
    const next = logarithm(at(position));
    const { sample, error = Infinity } = next ? continued(samples, { position, ...next }) : {};
    step = position - last.position;
    if (sample && error <= ACCEPTED_ERROR) {
      samples.push(sample);
      step = Math.max(
        step * Math.min(GROWTH, Math.cbrt(INTENDED_ERROR / error)),
        position === corner ? longest / 2 : 0,
      );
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

export function windingNumber(logarithm: Logarithm, polygon: Polygon, options: WindingOptions): Winding {
  const half = options.isReal ? upperHalfOf(polygon) : undefined;
  return half
    ? follow(logarithm, half, Math.PI, options)
    : follow(logarithm, [...polygon, polygon[0]], 2 * Math.PI, options);
}
