// Numbers as MATLAB, Python, Julia, Fortran and spreadsheets print them.
import type { Complex } from "../report/types";

const UNSIGNED = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[edq][+-]?\d+)?|inf(?:inity)?|nan|∞)`;
const UNIT = String.raw`(?:im|i|j)`;
const REAL = new RegExp(`^[+-]?${UNSIGNED}$`, "i");
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const IMAGINARY = new RegExp(String.raw`^([+-]?)(?:(${UNSIGNED})\s*\*?\s*)?${UNIT}$`, "i");
// NumPy's savetxt writes a negative imaginary part as "+-".
const CARTESIAN = new RegExp(String.raw`^([+-]?${UNSIGNED})\s*(\+-|[+-])\s*(?:(${UNSIGNED})\s*\*?\s*)?${UNIT}$`, "i");

/** Replaces the minus signs and dashes of typeset text by the hyphen. */
export const plainMinus = (text: string): string => text.replace(/[\u2010-\u2013\u2212\ufe63\uff0d]/g, "-");

function valueOf(text: string): number {
  if (/inf|∞/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return Number(text.replace(/[dq]/i, "e"));
}

/** A real number such as "−3", "1.0D+03" or "Inf". "NaN" gives NaN; what is no number gives undefined. */
export function parseReal(text: string): number | undefined {
  if (PLAIN.test(text)) return Number(text);
  const plain = plainMinus(text.trim());
  return REAL.test(plain) ? valueOf(plain) : undefined;
}

/** Like `parseScalar`, but lets NaN through for a reader to report. */
export function parseEntry(text: string): Complex | undefined {
  if (PLAIN.test(text)) return { re: Number(text), im: 0 };
  let plain = plainMinus(text.trim());
  if (REAL.test(plain)) return { re: valueOf(plain), im: 0 };
  // Only complex numbers come in parentheses: to an accountant, "(5)" is −5.
  if (plain.startsWith("(") && plain.endsWith(")")) plain = plain.slice(1, -1).trim();
  const signed = (sign: string, size = "1"): number => (sign.endsWith("-") ? -valueOf(size) : valueOf(size));
  const imaginary = IMAGINARY.exec(plain);
  if (imaginary) return { re: 0, im: signed(imaginary[1], imaginary[2]) };
  const parts = CARTESIAN.exec(plain);
  return parts ? { re: valueOf(parts[1]), im: signed(parts[2], parts[3]) } : undefined;
}

/** A real or complex number: "1-2.5i", "(1+2j)", "3 + 4im", "1.0D+03", "−3", "Infinity". Never NaN. */
export function parseScalar(text: string): Complex | undefined {
  const value = parseEntry(text);
  return value && !Number.isNaN(value.re) && !Number.isNaN(value.im) ? value : undefined;
}

/** The shortest decimal that reads back as the same double. */
export const exactDecimal = (x: number): string => (Object.is(x, -0) ? "-0" : String(x));
