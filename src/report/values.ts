// A Report's values and options as short text.
import { counted, formatComplex } from "./numbers";
import type { Cell, Complex, Value, Work } from "./types";

const MAX_LISTED = 8;

export function isComplexValue(value: unknown): value is Complex {
  return (
    typeof value === "object" &&
    value !== null &&
    typeof (value as Complex).re === "number" &&
    typeof (value as Complex).im === "number"
  );
}

/** A record, or a list of more than three. */
const isLong = (value: Value | undefined): value is Value & object =>
  typeof value === "object" && value !== null && (Array.isArray(value) ? value.length > 3 : !isComplexValue(value));
const sizeText = (value: object): string => counted(Object.keys(value).length, "entry", "entries");

/** For reading. A long list gives its first entries; a matrix, and what is nested deeply, only its size. */
export function formatValue(value: Value | undefined, digits = 10): string {
  if (value === null || value === undefined) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string") return value;
  if (typeof value === "number" || isComplexValue(value)) return formatComplex(value, digits);
  if (!Array.isArray(value)) {
    return Object.entries(value)
      .map(([name, inner]) => `${inWords(name)}: ${isLong(inner) ? sizeText(inner) : formatValue(inner, 4)}`)
      .join(", ");
  }
  if (value.length === 0) return "none";
  if (Array.isArray(value[0])) {
    const isSmall = value.length * value[0].length <= 9;
    return isSmall
      ? value.map((row) => `[${formatValue(row, digits)}]`).join(", ")
      : `${value.length} × ${value[0].length} entries`;
  }
  if (isLong(value[0])) return sizeText(value);
  const shown = value.slice(0, value.length > MAX_LISTED ? 4 : MAX_LISTED).map((inner) => formatValue(inner, digits));
  return shown.join(", ") + (shown.length < value.length ? `, … (${value.length} in all)` : "");
}

/** Figures that measure an error deserve few digits. */
const measuresError = (name: string): boolean =>
  /error|residual|mismatch|estimate|condition|amplification|orthogonality|seconds|^bound$|^gamma$|^relative$/i.test(
    name,
  );

export function formatNamedValue(name: string, value: Value | undefined): string {
  return formatValue(value, measuresError(name) ? 4 : Array.isArray(value) && value.length > 2 ? 6 : 10);
}

export const formatCell = (column: string, cell: Cell): string =>
  formatValue(cell, measuresError(column) ? 3 : isComplexValue(cell) ? 10 : 6);

export function formatWork({ seconds, products, factorizations, solves, ...others }: Work): string {
  const counts = Object.entries({ product: products, factorization: factorizations, solve: solves }).filter(
    ([, count]) => count > 0,
  );
  const named = Object.entries(others)
    .filter(([, count]) => count !== 0)
    .map(([name, count]) => `${inWords(name)}: ${formatComplex(count, 4)}`);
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
    .replace(/^h2\b/, "H₂")
    .replace(/^norm1$/, "1-norm")
    .replace(/^norm infinity$/, "∞-norm");

/** An option as it is typed into the form or after a flag, without loss. */
export function optionText(value: Value | undefined): string {
  if (value === undefined || value === null) return "";
  if (isComplexValue(value))
    return value.im === 0 ? String(value.re) : `${value.re}${value.im < 0 ? "" : "+"}${value.im}i`;
  if (typeof value === "number" && value.toExponential().length + 3 < String(value).length)
    return value.toExponential().replace("e+", "e");
  if (typeof value !== "object") return String(value);
  const isFlat = Array.isArray(value) && value.every((inner) => typeof inner === "number" || isComplexValue(inner));
  return isFlat ? value.map(optionText).join(", ") : JSON.stringify(value);
}
