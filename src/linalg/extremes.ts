// The extremes of long lists. Math.max(...list) overflows the stack from about 100,000 entries.
import type { Complex } from "./complex";

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let k = 0; k < values.length; k++) most = Math.max(most, values[k]);
  return most;
}

export function smallest(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let k = 0; k < values.length; k++) least = Math.min(least, values[k]);
  return least;
}

/** The rectangle [x₀, x₁, y₀, y₁] that just holds the points. */
export function boundingBox(points: readonly Complex[]): number[] {
  const [xs, ys] = [points.map(({ re }) => re), points.map(({ im }) => im)];
  return [smallest(xs), largest(xs), smallest(ys), largest(ys)];
}
