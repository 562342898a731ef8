// A Report's values and options as short text.
import { counted, formatComplex } from "./numbers";
import type { Complex, Value, Work } from "./types";

const MAX_LISTED = 8;

export function isComplexValue(value: unknown): value is Complex {
  return (
    typeof value === "object" &&
    value !== null &&
    typeof (value as Complex).re === "number" &&
    typeof (value as Complex).im === "number"
  );
}

/** For reading. A long list gives its first entries, and a matrix only its size. */
export function formatValue(value: Value | undefined, digits = 10): string {
  if (value === null || value === undefined) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string") return value;
  if (typeof value === "number" || isComplexValue(value)) return formatComplex(value, digits);
  if (!Array.isArray(value)) {
    return Object.entries(value)
      .map(([name, inner]) => `${name}: ${formatValue(inner, 6)}`)
      .join(", ");
  }
  if (value.length === 0) return "none";
  if (Array.isArray(value[0])) {
    const isSmall = value.length * value[0].length <= 9;
    return isSmall
      ? value.map((row) => `[${formatValue(row, digits)}]`).join(", ")
      : `${value.length} × ${value[0].length} entries`;
  }
  const shown = value.slice(0, value.length > MAX_LISTED ? 4 : MAX_LISTED).map((inner) => formatValue(inner, digits));
  return shown.join(", ") + (shown.length < value.length ? `, … (${value.length} in all)` : "");
}

/** Figures that measure an error deserve few digits. */
export function formatNamedValue(name: string, value: Value | undefined): string {
  const isError = /error|residual|mismatch|estimate|^bound$|^gamma$|^relative$/i.test(name);
  return formatValue(value, isError ? 4 : Array.isArray(value) && value.length > 2 ? 6 : 10);
}

export function formatWork({ seconds, products, factorizations, solves, ...others }: Work): string {
  const counts = Object.entries({ product: products, factorization: factorizations, solve: solves }).filter(
    ([, count]) => count > 0,
  );
  const named = Object.entries(others).map(([name, count]) => `${inWords(name)}: ${formatComplex(count, 4)}`);
  return [`${formatComplex(seconds, 2)} s`, ...counts.map(([noun, count]) => counted(count, noun)), ...named].join(
    ", ",
  );
}

/** "maxSteps" as "max steps". */
export const inWords = (name: string): string =>
  name.replace(/(?<=[a-z\d])[A-Z](?=[a-z]|$)/g, (capital) => ` ${capital.toLowerCase()}`);

/** A name as a heading, with the capitals of proper names. */
export const asLabel = (name: string): string =>
  inWords(name)
    .replace(
      /\b(frobenius|hankel|hermitian|hessenberg|kreiss|ritz|schur)\b/g,
      (word) => word[0].toUpperCase() + word.slice(1),
    )
    .replace(/^h infinity\b/, "H∞")
    .replace(/^h2\b/, "H₂");

/** An option as it is typed into the form or after a flag, without loss. */
export function optionText(value: Value | undefined): string {
  if (value === undefined || value === null) return "";
  if (isComplexValue(value))
    return value.im === 0 ? String(value.re) : `${value.re}${value.im < 0 ? "" : "+"}${value.im}i`;
  if (typeof value !== "object") return String(value);
  const isFlat = Array.isArray(value) && value.every((inner) => typeof inner === "number" || isComplexValue(inner));
  return isFlat ? value.map(optionText).join(", ") : JSON.stringify(value);
}
