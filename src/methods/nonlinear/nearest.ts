// The eigenvalues nearest a point: one run of the infinite Arnoldi method, then a count of the disc that they span.
import type * as cx from "../../linalg/complex";
import { rankOf } from "../eigen/selection";
import type { Census, Search } from "./search";

/** The search for eigenvalues that may not exist ends when the disc has been widened this often. */
const WIDENINGS = 12;

export function completeNearest(search: Search, point: cx.Complex, count: number): Census | undefined {
  const rank = rankOf({ near: point });
  let widenings = 0;
  const widen = (
    radius = search.firstRun?.expansion.scale ?? search.problem.lengthScale(point),
  ): number | undefined => {
    const farthest = Math.max(0, ...search.found.pairs.map(({ value }) => rank(value)));
    return widenings++ < WIDENINGS ? (farthest ? 1.9 : 7.3) * Math.max(radius, farthest) : undefined;
  };
  return search.completeBest(count, rank, (radius) => ({ centre: point, radius }), widen);
}
