// The Stieltjes functions for which there are bounds and quadrature rules: z^−σ, log(1 + 1/z) and log(1 + z)/z.
import { logGamma } from "./gamma";
import type { ScalarFunction } from "./scalarFunction";

const plainText = (f: ScalarFunction): string => f.name.replace(/\s/g, "").replace("ln(", "log(");
const isLogOfReciprocal = (f: ScalarFunction): boolean => ["log(1+1/z)", "log(1/z+1)"].includes(plainText(f));

/** σ, if f is a multiple of (c z)^−σ with σ > 0 and real c. */
export const inversePowerOf = ({ form }: ScalarFunction): number | undefined =>
  form?.kind === "power" && form.order < 0 && form.rate.im === 0 ? -form.order : undefined;

/** Whether f is a multiple of ∫ dγ(ω)/(z + ω) over ω ≥ 0, with a positive measure. */
export const isCauchyStieltjes = (f: ScalarFunction): boolean =>
  (inversePowerOf(f) ?? Infinity) <= 1 || isLogOfReciprocal(f) || ["log(1+z)/z", "log(z+1)/z"].includes(plainText(f));

/** g in f(z) = ∫ exp(−eˢ z) g(s) ds, apart from the weight and rate of a power; it falls like exp(decay · s) to the left. */
export function laplaceDensity(f: ScalarFunction): { at(s: number): number; decay: number } | undefined {
  const power = inversePowerOf(f);
  if (power) return { at: (s) => Math.exp(power * s - logGamma(power)), decay: power };
  return isLogOfReciprocal(f) ? { at: (s) => -Math.expm1(-Math.exp(s)), decay: 1 } : undefined;
}
