// Shows from samples alone that a line or circle misses a pseudospectrum, or finds a point where it does not.
// For T linear between two points a and b, and any unit v, with r = 1 − s,
//     ‖T(r a + s b) v‖² = r ‖T(a) v‖² + s ‖T(b) v‖² − r s ‖(T(b) − T(a)) v‖²,
// so σ_min stays above the chord of τ = ε ω if ‖T(b) − T(a)‖ < √(σ(a)² − τ(a)²) + √(σ(b)² − τ(b)²). The curvature of T
// adds h²/8 max ‖T″‖ to τ. The test is of second order, so it gets past a point of contact in a few halvings.
// Stretches most likely to hide a point go first, which makes an unfinished cover a good search.
import * as cx from "../../linalg/complex";
import { taylor } from "../../systems/formula/taylor";
import type { Levels, Sample } from "./levels";
import { sizeOf, weightOf } from "./problem";

/** The search is thorough once no stretch has a greater suspicion. */
const RESOLVED = 0.7;

interface Post extends Pick<Sample, "z" | "along" | "level" | "slope" | "gradient" | "share"> {
  coefficients: cx.Complex[];
  weight: number;
  /** Bounds the second derivative of T and of ε ω along the curve. */
  bend: number;
}

interface Stretch {
  ends: [Post, Post];
  /** Below 1 the stretch is proved clear; beyond, about the number of samples that would take. */
  need: number;
  suspicion: number;
  /** Where to sample next, as a share of the length. */
  split: number;
}

export interface Cover {
  inside?: Sample;
  /** Whether the whole range is proved clear. */
  covered: boolean;
  /** Whether the samples are as dense as the level's own variation asks. */
  resolved: boolean;
}

export interface CoverOptions {
  out: number;
  epsilon: number;
  /** The ends of the range, and the likeliest places in it. */
  range: [number, number];
  seeds: readonly number[];
  maxSamples: number;
}

const rootOfDifference = (a: number, b: number): number => (a > b ? Math.sqrt(a - b) * Math.sqrt(a + b) : 0);

function postAt({ problem }: Levels, sample: Sample, epsilon: number): Post {
  const { z, along, level, slope, gradient, share } = sample;
  const series = problem.terms.map(({ f }) => taylor(f, z, 3));
  const coefficients = series.map(([value]) => value);
  const bend = series.reduce((sum, [, first, second], k) => {
    const curvature = problem.frontier.isDiscrete ? cx.abs(first) * cx.abs(z) : 2 * cx.abs(second);
    return sum + curvature * (problem.norms[k] + epsilon / problem.weights[k]);
  }, 0);
  return { z, along, level, slope, gradient, share, coefficients, bend, weight: weightOf(problem, coefficients) };
}

function stretchBetween({ problem }: Levels, a: Post, b: Post, { out, epsilon }: CoverOptions): Stretch {
  const length = b.along - a.along;
  const sag = (length * Math.max(a.bend, b.bend) * length) / 8;
  const clearance = ({ level, share, weight }: Post): number =>
    rootOfDifference(level * weight * share, epsilon * weight + sag);
  const change = sizeOf(
    problem,
    a.coefficients.map((p, k) => cx.sub(p, b.coefficients[k])),
  );
  const need = change / (clearance(a) + clearance(b));
  const [roomA, roomB] = [a, b].map(({ level }) => Math.hypot(rootOfDifference(level, epsilon), 0.3 * epsilon));
  const span = length * problem.frontier.speed(out);
  const variation = (span * Math.max(cx.abs(a.gradient), cx.abs(b.gradient))) / (roomA + roomB);
  const suspicion = Math.max(variation || 0, (0.8 * span) / (cx.abs(a.z) + cx.abs(b.z) + span / 8) || 0);
  // Where the tangents at the two ends meet: a convex valley is no deeper.
  const meeting = (b.level - a.level - b.slope * length) / (a.slope - b.slope);
  const hidesValley = a.slope < 0 && b.slope > 0 && a.level + a.slope * meeting < epsilon;
  const split = (hidesValley ? meeting / length : roomA / (roomA + roomB)) || 0.5;
  return {
    ends: [a, b],
    need: Number.isNaN(need) ? Infinity : need,
    suspicion: suspicion + (hidesValley ? 2 : 0),
    split: Math.max(0.15, Math.min(0.85, split)),
  };
}

export function coverLine(levels: Levels, options: CoverOptions): Cover {
  const { out, epsilon, range, maxSamples } = options;
  const heights = [...new Set([...options.seeds.filter((along) => along > range[0] && along < range[1]), ...range])];
  const posts: Post[] = [];
  let inside: Sample | undefined;
  for (const along of heights.sort((a, b) => a - b)) {
    const sample = levels.at(out, along);
    if (sample.level < (inside?.level ?? epsilon)) inside = sample;
    posts.push(postAt(levels, sample, epsilon));
  }
  if (inside) return { inside, covered: false, resolved: true };
  const open: Stretch[] = [];
  const consider = (a: Post, b: Post): void => {
    const stretch = stretchBetween(levels, a, b, options);
    if (stretch.need >= 1) open.push(stretch);
  };
  posts.slice(1).forEach((post, k) => consider(posts[k], post));
  let isWhole = true;
  for (let left = maxSamples - posts.length; open.length > 0; left--) {
    const worst = open.reduce((most, { suspicion }, k) => (suspicion > open[most].suspicion ? k : most), 0);
    const resolved = open[worst].suspicion < RESOLVED;
    const isHopeless = resolved && open.reduce((sum, { need }) => sum + Math.min(need, 30), 0) > left;
    if (left <= 0 || isHopeless) return { covered: false, resolved };
    const [{ ends, split }] = open.splice(worst, 1);
    const along = ends[0].along + split * (ends[1].along - ends[0].along);
    if (!(along > ends[0].along && along < ends[1].along)) {
      isWhole = false;
      continue;
    }
    const sample = levels.at(out, along);
    if (sample.level < epsilon) return { inside: sample, covered: false, resolved: true };
    const post = postAt(levels, sample, epsilon);
    consider(ends[0], post);
    consider(post, ends[1]);
  }
  return { covered: isWhole, resolved: true };
}
