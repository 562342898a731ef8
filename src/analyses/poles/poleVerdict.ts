// What a list of dominant poles means, in words.
import { noteWriter } from "../../report/findings";
import { counted, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { unstableRegion } from "../stabilityEdge";
import { defectiveFindings, describe, enumerate, isUnstable } from "./listing";
import type { Options, Study } from "./study";

export function summarize(
  { poles, further, exhaustive, shortfall }: Study,
  options: Options,
  error?: number,
  peak?: number,
): string {
  const where = options.band ? " in the band" : "";
  if (poles.length === 0)
    return shortfall
      ? `No pole was found: ${shortfall}.`
      : exhaustive
        ? `The transfer function has no poles${where}.`
        : `The search found no poles${where}.`;
  const [first] = poles;
  const size = `${first.residue.re.length === 1 ? "|R|" : "‖R‖"} = ${formatNumber(first.magnitude, 5)}`;
  if (shortfall)
    return `Incomplete: ${counted(poles.length, "pole")} found, led by ${describe(first)}, but ${shortfall}.`;
  const best = {
    dominance: "most dominant",
    residue: "strongest",
    rightmost: "rightmost",
    "least-damped": "least damped",
    nearest: "nearest",
  }[options.rank ?? "dominance"];
  const isOnly = poles.length === 1 && further.length === 0;
  const subject = isOnly ? (exhaustive ? "only pole" : "pole found") : `${best} pole${exhaustive ? "" : " found"}`;
  const lead = `The ${subject}${where} is ${describe(first)}, with ${size}`;
  if (error === undefined || !peak) return `${lead}.`;
  const listed = poles.length === 1 ? "it leaves" : `the ${poles.length} listed leave`;
  const isUnbounded = [...poles, ...further].some(({ dominance }) => dominance === Infinity);
  const response = isUnbounded ? "an unbounded response" : `a response that peaks at ${formatNumber(peak, 3)}`;
  if (further.some(({ dominance }) => dominance === Infinity))
    return `${lead}; undamped poles remain beyond those listed.`;
  return `${lead}; ${listed} an error of ${formatNumber(error, 3)} in ${response}.`;
}

export function findingsOn(found: Study, options: Options, discrete: boolean): Finding[] {
  const { poles, further, hidden, exhaustive, method } = found;
  const findings = defectiveFindings(poles, "pole");
  const note = noteWriter(findings);
  const unstable = [...poles, ...further].filter((pole) => pole.reliable && isUnstable(pole, discrete));
  if (unstable.length > 0)
    note(`The system is unstable, with poles ${unstableRegion(discrete)}: ${enumerate(unstable)}.`, {
      severity: "warning",
    });
  if (poles.some(({ dominance }) => dominance === Infinity))
    note("Undamped poles have infinite dominance. They come first, in the order of their residues.");
  const peak = Math.max(...(found.evidence?.samples.gains ?? [Infinity]));
  if (poles.some(({ dominance }) => dominance < Infinity && dominance > 1e3 * peak))
    note(
      "The terms are far larger than H and cancel one another, so single poles say little about this system. Look at its pseudospectra.",
      { severity: "warning" },
    );
  if (hidden.length > 0)
    note(
      `${counted(hidden.length, "mode")} without a residue left out: the inputs do not reach them, or the outputs do not see them.`,
    );
  if (poles.length < options.count && found.converged && !options.errorGoal)
    note(
      `${options.count} poles were asked for, and ${exhaustive ? "there are" : "the search found"} only ${poles.length}.`,
      { option: "count" },
    );
  if (method === "rational-krylov")
    note(
      "Not all poles of a system this large are computed. The search covered the whole frequency response, which is evidence that none better was missed, not proof.",
    );
  else if (!exhaustive)
    note(
      `${method} finds poles in no fixed order, and may miss more dominant ones: look for peaks in the error curve, or use the method auto.`,
      { option: "method" },
    );
  else if (options.near && options.rank !== "nearest")
    note(
      "All poles were computed, so near played no part. For the poles around it, set rank to nearest; to iterate from it, set method to dpa.",
      { option: "near" },
    );
  return findings;
}

export function remainderStatements(
  { remainderBound, unexplored }: Study,
  error: number | undefined,
): ErrorStatement[] {
  const statement = (
    of: string,
    kind: ErrorStatement["kind"],
    value: number | undefined,
    note: string,
  ): ErrorStatement[] => (value === undefined || value === Infinity ? [] : [{ of, kind, value, note }]);
  return [
    ...statement(
      "remainingError",
      "estimate",
      error,
      "The largest ‖H − D − Σ R/(s − λ)‖ over the sampled frequencies. With singular E it includes any constant or polynomial part of H.",
    ),
    ...statement(
      "remainingError",
      "bound",
      remainderBound,
      "The sum of the dominance of all other poles, which bounds that error at every frequency, up to rounding.",
    ),
    ...statement(
      "dominance",
      "estimate",
      unexplored,
      "The most that any unconverged Ritz value claims, in the measure of the ranking: no missed pole is expected above it.",
    ),
  ];
}
