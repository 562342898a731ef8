// The eigenvalues nearest a point: one run of the infinite Arnoldi method, then a count of the disc that they span.
import * as cx from "../../linalg/complex";
import type { Rank } from "./eigenpair";
import type { Census, Search } from "./search";

/** The search for eigenvalues that may not exist ends when the disc has been doubled this often. */
const DOUBLINGS = 12;

export const nearestFirst =
  (point: cx.Complex): Rank =>
  (value) =>
    cx.distance(value, point);

export function completeNearest(search: Search, point: cx.Complex, count: number): Census | undefined {
  const rank = nearestFirst(point);
  let doublings = 0;
  const widen = (
    radius = search.firstRun?.expansion.scale ?? search.problem.lengthScale(point),
  ): number | undefined => {
    const farthest = Math.max(0, ...search.found.pairs.map(({ value }) => rank(value)));
    return doublings++ < DOUBLINGS ? 1.9 * Math.max(radius, farthest) : undefined;
  };
  return search.completeBest(count, rank, (radius) => ({ centre: point, radius }), widen);
}
