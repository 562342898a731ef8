// The rightmost eigenvalues of delay systems and their kin. A first set comes from collocation or from the infinite
// Arnoldi method; then the part of the half-plane to its right that can hold eigenvalues is counted and completed.
import * as cx from "../../linalg/complex";
import type { DelaySystem } from "../../systems/types";
import { collocationEigenvalues, longestDelay } from "./collocation";
import { rightmostFirst } from "./eigenpair";
import type { Enclosure } from "./enclosure";
import type { Census, Search } from "./search";

const LOWEST_DEGREE = 10;
/** The order of a collocation matrix whose eigenvalues take a fraction of a second. */
const COMFORTABLE_ORDER = 400;
/** The search for eigenvalues that may not exist ends when the enclosure has grown by this factor. */
const MOST_GROWTH = 1e10;
export const FASTEST_GROWTH = 100;

export const collocationOrder = (system: DelaySystem): number => system.A.rows * (LOWEST_DEGREE + 1);

export function seedByCollocation(search: Search, system: DelaySystem, count: number, enclosure: Enclosure): void {
  const { found, problem } = search;
  const highest = Math.max(LOWEST_DEGREE, Math.floor(COMFORTABLE_ORDER / problem.order) - 1);
  const collect = (degree: number): void => {
    const guesses = collocationEigenvalues(system, degree).filter(({ im }) => im >= 0 || !problem.isReal);
    for (const value of guesses.slice(0, 3 * count + 10)) {
      if (found.pairs.filter((pair) => pair.value.re > value.re).length > count) break;
      if (!found.pairs.some((pair) => cx.distance(pair.value, value) < 1e-9 * cx.abs(value))) found.add({ value });
    }
  };
  const first = Math.min(highest, LOWEST_DEGREE + Math.ceil((4 * count) / problem.order) + 4);
  collect(first);
  const last = search.best(rightmostFirst)[count - 1];
  const [, , bottom, top] = (last && enclosure(last.value.re)) ?? [0, 0, 0, 0];
  const needed = Math.min(highest, 4 * first, Math.ceil(0.6 * longestDelay(system) * Math.max(top, -bottom)) + 6);
  if (needed > first) collect(needed);
}

/** The half-plane grows by steps that make its enclosure `growth` times as tall, or more while nothing new turns up. */
export function completeRightmost(
  search: Search,
  count: number,
  enclosure: Enclosure,
  growth: number,
): Census | undefined {
  const heightAt = (level: number): number => {
    const rectangle = enclosure(-level);
    return rectangle ? rectangle[3] - rectangle[2] : Infinity;
  };
  const best = -(search.best(rightmostFirst)[0]?.value.re ?? 0);
  const start = heightAt(best) < Infinity ? best : Math.min(best, 0);
  const [least, most] = [heightAt(0), MOST_GROWTH * heightAt(Math.max(0, start))];
  let [allowed, known] = [growth, -1];
  const widen = (level = start): number | undefined => {
    const height = heightAt(level);
    if (!(height < most)) return undefined;
    allowed = search.found.pairs.length === known ? Math.min(FASTEST_GROWTH, 3 * allowed) : growth;
    known = search.found.pairs.length;
    const tallest = allowed * Math.max(height, least < Infinity ? least : 0);
    let step = 3.7 * allowed * (height + Math.abs(level));
    while (heightAt(level + step) > tallest) step /= 1.5;
    return step > 1e-4 * Math.abs(level) ? level + step : undefined;
  };
  return search.completeBest(count, rightmostFirst, (level) => enclosure(-level), widen);
}
