// The poles of rational Krylov spaces (Güttel 2013), which are used in turn so that each is factorized once.
import * as cx from "../../../linalg/complex";
import type { ScalarFunction } from "../scalar/scalarFunction";
import { radiusOf } from "./enclosure";
import type { Resolvents } from "./resolvents";

/** A pole at infinity stands for a product with A. */
export const INFINITE = cx.complex(Infinity);

/** The poles of the next cycle, given the smallest modulus of a Ritz value so far. */
export type PoleRule = (smallest: () => number) => cx.Complex[];

export type SpaceKind = "polynomial" | "extended" | "rational";

/** For the exponential, the pole times t. It suits errors near 1e-10 (van den Eshof and Hochbruck 2006). */
const EXPONENTIAL_POLE = 10;
/** Factorizations of fewer flops are cheap enough to have many. */
const CHEAP = 1e8;

/** Real poles that mirror the spectrum on a logarithmic scale, down to its smallest member or to `floor`. */
function ladder(resolvents: Resolvents, floor: number): PoleRule {
  const ratio = resolvents.factorizationCost() < CHEAP ? 10 : 100;
  const top = radiusOf(resolvents.enclosure) / Math.sqrt(ratio);
  const sizes = [top];
  return (smallest) => {
    const bottom = Math.max(floor, smallest() * Math.sqrt(ratio), 1e-14 * top);
    while (sizes.at(-1)! > bottom) sizes.push(sizes.at(-1)! / ratio);
    return sizes.map((size) => cx.complex(-resolvents.enclosure.side * size)).reverse();
  };
}

/** `isAlone` is false for a factor of a Kronecker sum, whose space must serve all shifts of f. */
export function poleRule(
  kind: SpaceKind,
  resolvents: Resolvents,
  problem: { f: ScalarFunction; times: readonly number[]; poles?: cx.Complex[]; isAlone: boolean },
): PoleRule {
  const { f, poles, isAlone } = problem;
  if (kind === "polynomial") return () => [INFINITE];
  if (kind === "extended") return () => [cx.ZERO, INFINITE];
  if (poles) return () => poles;
  const { form } = f;
  if (isAlone && form?.kind === "power" && Number.isInteger(form.order))
    return () => [form.order < 0 ? cx.ZERO : INFINITE];
  const rates = problem.times.map((t) => Math.abs(t) * cx.abs(form?.rate ?? 1)).filter((rate) => rate > 0);
  if (form?.kind !== "phi" || rates.length === 0) return ladder(resolvents, 0);
  const [nearest, farthest] = [Math.max(...rates), Math.min(...rates)].map((rate) => EXPONENTIAL_POLE / rate);
  if (!isAlone && form.order > 0) return ladder(resolvents, nearest);
  const count = 1 + Math.min(6, Math.floor(Math.log10(farthest / nearest)));
  const spread = Array.from({ length: count }, (_, k) => nearest * (farthest / nearest) ** (k / count));
  return () => spread.map((size) => cx.complex(-resolvents.enclosure.side * size));
}
