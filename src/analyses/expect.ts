// `expect` entries: a name from `values`, with `.index`, `.re`, `.im`, `.abs` or `.length`, and a condition on it.
import * as cx from "../linalg/complex";
import { InputError } from "../report/inputError";
import { formatComplex } from "../report/numbers";
import type { Expectation, Report } from "../report/types";
import { quote, toScalar } from "../systems/fields";
import type { Analysis } from "./analysis";

/** For a number given without a tolerance: relative, or absolute when the number is zero. */
const DEFAULT_TOLERANCE = 1e-6;

const comparisons: Record<string, (a: number, b: number) => boolean> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  "≤": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "≥": (a, b) => a >= b,
};

type Test = (actual: unknown) => boolean;

const stepsOf = (name: string): string[] => name.split(/[.[\]]+/).filter((step) => step);

/** A condition on numbers holds for a list when it holds for every entry. */
function onNumbers(test: (value: cx.Complex) => boolean): Test {
  return function holds(actual): boolean {
    if (Array.isArray(actual)) return actual.length > 0 && actual.every(holds);
    const value = typeof actual === "string" ? undefined : toScalar(actual);
    return value !== undefined && test(value);
  };
}

function near(target: cx.Complex, tolerance = DEFAULT_TOLERANCE * (cx.abs(target) || 1)): Test {
  return onNumbers((value) => (cx.isFinite(target) ? cx.distance(value, target) <= tolerance : value.re === target.re));
}

function parseCondition(condition: unknown, option: string): Test {
  if (Array.isArray(condition)) {
    const tests = condition.map((inner) => parseCondition(inner, option));
    return (actual) =>
      Array.isArray(actual) && actual.length === tests.length && tests.every((test, k) => test(actual[k]));
  }
  const exact = toScalar(condition);
  if (exact) return near(exact);
  if (typeof condition === "boolean" || condition === null) return (actual) => actual === condition;
  const text = typeof condition === "string" ? condition.trim() : "";
  if (/^[a-z][\w\s-]*$/i.test(text)) return (actual) => actual === text;
  const [, relation = "=", number = "", margin] =
    /^(<=|>=|[<>≤≥]|==?|~|≈)?(.+?)(?:(?:±|\+\/?-)(.+))?$/.exec(text) ?? [];
  const [target, tolerance] = [toScalar(number), margin === undefined ? undefined : toScalar(margin)];
  const compare = comparisons[relation];
  if (target?.im === 0 && compare && margin === undefined)
    return onNumbers(({ re, im }) => im === 0 && compare(re, target.re));
  if (target && !compare && (margin === undefined || tolerance?.im === 0)) return near(target, tolerance?.re);
  throw new InputError(
    `${quote(condition)} is not a condition. Write "< 0", ">= 2", "0.35 ± 1e-8", a number, a word, true or false.`,
    { option },
  );
}

function lookUp(report: Report, name: string): unknown {
  return stepsOf(name).reduce<unknown>(
    function step(value, key): unknown {
      if (typeof value === "object" && value !== null && Object.hasOwn(value, key))
        return (value as Record<string, unknown>)[key];
      if (Array.isArray(value) && !/^\d+$/.test(key)) return value.map((entry) => step(entry, key));
      const scalar = toScalar(value);
      return scalar && new Map(Object.entries({ ...scalar, abs: cx.abs(scalar) })).get(key);
    },
    { status: report.status, ...report.values },
  );
}

function show(value: unknown): string {
  if (Array.isArray(value)) return `[${value.slice(0, 6).map(show).join(", ")}${value.length > 6 ? ", …" : ""}]`;
  const scalar = typeof value === "string" ? undefined : toScalar(value);
  return scalar ? formatComplex(scalar, 12) : quote(value);
}

/** Checks the names and conditions at once, and returns the function that judges a Report. */
export function parseExpectations(
  analysis: Analysis,
  expect: Record<string, unknown>,
): (report: Report) => Expectation[] {
  const known = [...Object.keys(analysis.values), "status"];
  const tests = Object.entries(expect).map(([name, condition]) => {
    const option = `expect.${name}`;
    if (!known.includes(stepsOf(name)[0]))
      throw new InputError(`${analysis.name} has no value "${name}". Use one of: ${known.join(", ")}.`, { option });
    return {
      name,
      wanted: typeof condition === "string" ? condition : show(condition),
      test: parseCondition(condition, option),
    };
  });
  return (report) =>
    tests.map(({ name, wanted, test }) => {
      const actual = lookUp(report, name);
      const passed = test(actual);
      return {
        name,
        passed,
        message: `${name} is ${show(actual)}${passed ? ", as expected:" : ", but was expected to be"} ${wanted}.`,
      };
    });
}
