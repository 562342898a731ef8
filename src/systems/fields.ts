// The kinds of value that a system file or a flag can hold, as schemas. Each also takes its value as text.
import * as z from "zod";
import { parseScalar } from "../formats/number";
import * as cx from "../linalg/complex";
import { InputError, type Place } from "../report/inputError";
import { type Formula, parseFormula } from "./formula/parse";

/** A number, a string such as "1-2.5i" or "Infinity", or { re, im }. */
export function toScalar(value: unknown): cx.Complex | undefined {
  if (typeof value === "number") return Number.isNaN(value) ? undefined : cx.complex(value);
  if (typeof value === "string") return parseScalar(value);
  const { re, im = 0 } = (value ?? {}) as { re?: unknown; im?: unknown };
  return typeof re === "number" && typeof im === "number" && !Number.isNaN(re + im) ? cx.complex(re, im) : undefined;
}

export function quote(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? "nothing");
  return text.length > 60 ? `${text.slice(0, 57)}…` : text;
}

export type Field<Output> = z.ZodType<Output, unknown>;

/** `read` throws an InputError for a bad value. `shape` is the JSON Schema that editors get. */
export function field<Output>(shape: Record<string, unknown>, read: (value: unknown) => Output): Field<Output> {
  return z
    .unknown()
    .meta(shape)
    .transform((value, context) => {
      try {
        if (value === undefined) throw new InputError("It is missing. Add it.");
        return read(value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        context.addIssue({ code: "custom", message: error.message });
        return z.NEVER;
      }
    });
}

function checkedReal(what: string, accepts: (value: number) => boolean): Field<number> {
  return field({ type: ["number", "string"], expects: what }, (value) => {
    const scalar = toScalar(value);
    if (scalar?.im === 0 && accepts(scalar.re)) return scalar.re;
    throw new InputError(`Expected ${what}, but found ${quote(value)}.`);
  });
}

export const real = (): Field<number> => checkedReal("a real number", Number.isFinite);
export const positive = (): Field<number> => checkedReal("a positive number", (x) => x > 0 && x < Infinity);
export const nonnegative = (): Field<number> => checkedReal("a number ≥ 0", (x) => x >= 0 && x < Infinity);
export const nonnegativeOrInfinite = (): Field<number> => checkedReal("a number ≥ 0 or Infinity", (x) => x >= 0);
export const positiveOrInfinite = (): Field<number> => checkedReal("a positive number or Infinity", (x) => x > 0);

export const integer = (least: number, most: number): Field<number> =>
  checkedReal(`a whole number from ${least} to ${most}`, (x) => Number.isInteger(x) && x >= least && x <= most);

export const complex = (): Field<cx.Complex> =>
  field({ type: ["number", "string", "object"], expects: "a complex number" }, (value) => {
    const scalar = toScalar(value);
    if (scalar && cx.isFinite(scalar)) return scalar;
    throw new InputError(`Expected a number such as 2 or "1-2.5i", but found ${quote(value)}.`);
  });

export const formula = (...variables: string[]): Field<Formula> =>
  field({ type: ["string", "number"], expects: `a formula in ${variables.join(", ")}` }, (value) => {
    const text = (value as Partial<Formula> | null)?.text ?? value;
    if (typeof text === "string" || typeof text === "number") return parseFormula(String(text), variables);
    throw new InputError(`Expected a formula in ${variables.join(", ")}, as a string, but found ${quote(value)}.`);
  });

export const choice = <const Names extends readonly [string, ...string[]]>(...names: Names): Field<Names[number]> =>
  z.enum(names, { error: ({ input }) => `Expected one of ${names.join(", ")}, but found ${quote(input)}.` }) as Field<
    Names[number]
  >;

export const flag = (): Field<boolean> => z.boolean({ error: "Expected true or false." });

/** A list. One value stands for a list of one, and text may separate values by commas. */
export function list<Item>(item: Field<Item>, least = 1, most = 100_000): Field<Item[]> {
  const error = `Expected ${least === most ? least : `from ${least} to ${most}`} values.`;
  const asList = (value: unknown): unknown =>
    typeof value === "string"
      ? value.split(",").map((text) => text.trim())
      : value === undefined || Array.isArray(value)
        ? value
        : [value];
  return z.preprocess(asList, z.array(item, { error }).min(least, { error }).max(most, { error }));
}

/** An object with these fields and no others. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(", ");
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === "unrecognized_keys"
        ? `This name is unknown here. Use one of: ${known}.`
        : `Expected an object with ${known}.`,
  });
}

/** A place inside a field of the system or inside an option. */
export function within(place: Place, ...path: readonly PropertyKey[]): Place {
  const key = place.option === undefined ? "field" : "option";
  return { ...place, [key]: [place[key], ...path.map(String)].filter((part) => part).join(".") };
}

/** Parses a value, or throws the first fault as an InputError at its place. */
export function parseWith<Output>(schema: z.ZodType<Output, unknown>, value: unknown, place: Place): Output {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  // A misspelt name explains a missing one, so it comes first.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
  throw new InputError(issue.message, within(place, ...path));
}
