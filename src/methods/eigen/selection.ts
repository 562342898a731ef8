// Which eigenvalues are wanted. A selection is a rank: a function of the eigenvalue that is smaller for a better one,
// and that changes no faster than its argument, so that its value at the centre of a disc bounds it on the disc.
import * as cx from "../../linalg/complex";

export const WHICH = [
  "rightmost",
  "leftmost",
  "largest",
  "smallest",
  "highest",
  "lowest",
  "nearest-axis",
  "best-conditioned",
] as const;

export type Which = (typeof WHICH)[number];
export type Rank = (value: cx.Complex) => number;

/** `near` takes precedence; with neither, the rightmost are meant. */
export interface Selection {
  which?: Which;
  near?: cx.Scalar;
}

const RANKS: Record<Which, Rank> = {
  rightmost: (z) => -z.re,
  leftmost: (z) => z.re,
  largest: (z) => -cx.abs(z),
  smallest: (z) => cx.abs(z),
  highest: (z) => -z.im,
  lowest: (z) => z.im,
  "nearest-axis": (z) => Math.abs(z.re),
  // The condition number is no function of the eigenvalue, so its callers sort by it themselves.
  "best-conditioned": (z) => -z.re,
};

export function rankOf({ which = "rightmost", near }: Selection): Rank {
  return near === undefined ? RANKS[which] : (z) => cx.distance(z, near);
}

/** The point that the wanted eigenvalues are nearest to, if the selection is of that kind. */
export function targetOf({ which, near }: Selection): cx.Complex | undefined {
  return near === undefined ? (which === "smallest" ? cx.ZERO : undefined) : cx.from(near);
}

/** The indices of the values, best first. Conjugate pairs of equal rank stay together, the upper member first. */
export function bestFirst(values: readonly cx.Complex[], rank: (value: cx.Complex, index: number) => number): number[] {
  const ranks = values.map((value, index) => rank(value, index)).map((r) => (Number.isNaN(r) ? Infinity : r));
  const copies = new Map<string, number>();
  const copy = values.map(({ re, im }) => {
    const key = `${re} ${im}`;
    return copies.set(key, (copies.get(key) ?? 0) + 1).get(key)!;
  });
  return values
    .map((_, index) => index)
    .sort((i, j) => {
      const [a, b] = [values[i], values[j]];
      return ranks[i] - ranks[j] || b.re - a.re || Math.abs(a.im) - Math.abs(b.im) || copy[i] - copy[j] || b.im - a.im;
    });
}

/** The index of the value nearest to z; the list must not be empty. */
export function nearestIndex(values: readonly cx.Complex[], z: cx.Complex): number {
  return values.reduce((best, value, k) => (cx.distance(value, z) < cx.distance(values[best], z) ? k : best), 0);
}

export const isByCondition = ({ which, near }: Selection): boolean =>
  which === "best-conditioned" && near === undefined;
