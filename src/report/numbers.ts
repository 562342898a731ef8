// Numbers for people to read.
import type { Complex } from "./types";

/** Up to `digits` significant digits, without trailing zeros, with a true minus sign. */
export function formatNumber(value: number, digits = 6): string {
  if (Number.isNaN(value)) return "undefined";
  const sign = value < 0 ? "−" : "";
  const size = Math.abs(value);
  if (size === Infinity) return `${sign}∞`;
  if (Number.isInteger(size) && size < 1e7) return sign + size;
  const rounded = Number(size.toPrecision(digits));
  if (rounded >= 1e-3 && rounded < 10 ** Math.max(6, digits)) return sign + rounded;
  return sign + rounded.toExponential().replace("e+", "e");
}

/** A part that is negligible beside the other, at the digits of a double, is left out. */
export function formatComplex(z: Complex | number, digits = 6): string {
  if (typeof z === "number") return formatNumber(z, digits);
  if (z.im === 0 || Math.abs(z.im) < 1e-15 * Math.abs(z.re)) return formatNumber(z.re, digits);
  if (Math.abs(z.re) < 1e-15 * Math.abs(z.im)) return `${formatNumber(z.im, digits)}i`;
  // Digits of a small part beyond the fifteenth of the whole are noise.
  const digitsOf = (part: number): number =>
    Math.min(digits, Math.max(2, Math.round(15 + Math.log10(Math.abs(part) / Math.hypot(z.re, z.im))) || 2));
  const [re, im] = [z.re, Math.abs(z.im)].map((part) => formatNumber(part, digitsOf(part)));
  return `${re} ${z.im < 0 ? "−" : "+"} ${im}i`;
}

/** z with its conjugate, as in "0.09 ± 2.52i". */
export function formatPair(z: Complex, digits = 6): string {
  const text = formatComplex({ re: z.re, im: Math.abs(z.im) }, digits);
  return text.includes(" + ") ? text.replace(" + ", " ± ") : text.endsWith("i") ? `±${text}` : text;
}

/** "1 pole", "3 poles". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
