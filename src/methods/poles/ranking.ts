// Indices of modal dominance (Rommes 2007, Definitions 2.2.1 and 3.2.1), and the other orders in which poles are wanted.
import * as cx from "../../linalg/complex";
import type { Pole, Settings } from "./types";

/** The distance to the imaginary axis, or to the unit circle. */
export const boundaryDistance = (value: cx.Complex, discrete: boolean): number =>
  Math.abs(discrete ? cx.abs(value) - 1 : value.re);

/** In radians per second or per sample. */
export const naturalFrequency = (value: cx.Complex, discrete: boolean): number =>
  cx.abs(discrete ? cx.log(value) : value);

/** Negative for a growing mode; zero at frequency zero. */
export function dampingRatio(value: cx.Complex, discrete: boolean): number {
  const s = discrete ? cx.log(value) : value;
  return s.re === -Infinity ? 1 : 0 - (s.re && s.re / cx.abs(s));
}

/** The distance to the boundary, or zero if it may as well be. */
export function resolvedDistance(value: cx.Complex, uncertainty: number, discrete: boolean): number {
  const distance = boundaryDistance(value, discrete);
  return distance <= 2 * Math.min(uncertainty, 1e-6 * cx.abs(value) || Infinity) + 1e-15 * cx.abs(value) ? 0 : distance;
}

export function isInBand(value: cx.Complex, discrete: boolean, { band }: Pick<Settings, "band">): boolean {
  const frequency = naturalFrequency(value, discrete);
  return !band || (frequency >= band[0] && frequency <= band[1]);
}

export interface Contender {
  value: cx.Complex;
  magnitude: number;
  dominance: number;
}

/** Larger is better. */
export function weightOf(
  { value, magnitude, dominance }: Contender,
  { discrete, isReal }: { discrete: boolean; isReal: boolean },
  { rank, near = cx.ZERO }: Pick<Settings, "rank" | "near">,
): number {
  switch (rank) {
    case "dominance":
      return dominance;
    case "residue":
      return magnitude;
    case "rightmost":
      return discrete ? cx.abs(value) : value.re;
    case "least-damped":
      return -dampingRatio(value, discrete);
    case "nearest":
      return -Math.min(cx.distance(value, near), isReal ? cx.distance(cx.conj(value), near) : Infinity);
  }
}

/** Those in the band, best first. Ties, as among undamped poles, go to the higher order, then to the larger residue. */
export function ranked<Item extends Contender & Partial<Pick<Pole, "higher">>>(
  items: readonly Item[],
  plant: { discrete: boolean; isReal: boolean },
  settings: Pick<Settings, "rank" | "near" | "band">,
): Item[] {
  const orderOf = (item: Item): number => item.higher?.length ?? 0;
  return items
    .filter(({ value }) => isInBand(value, plant.discrete, settings))
    .map((item) => ({ item, weight: weightOf(item, plant, settings) }))
    .sort((a, b) => b.weight - a.weight || orderOf(b.item) - orderOf(a.item) || b.item.magnitude - a.item.magnitude)
    .map(({ item }) => item);
}
