// Which few modes make the peaks of the frequency response?
import {
  type DominantPoles,
  dominantPoles,
  dominantZeros,
  type Pole,
  type PoleOptions,
  type RationalSystem,
} from "../../methods/poles";
import { isInBand } from "../../methods/poles/ranking";
import { remainderOf } from "../../methods/poles/remainder";
import { POLE_METHODS } from "../../methods/poles/types";
import { frequencySweep, type Transfer } from "../../methods/response";
import type { PointSet } from "../../report/charts";
import { noteWriter } from "../../report/findings";
import { InputError } from "../../report/inputError";
import { counted, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding, Progress } from "../../report/types";
import { orderOf } from "../../systems/splitForm";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { channelOptions, portsOf } from "../reduction/ports";
import { matrixValue } from "../vectors";
import { historyCharts, keyedSet, pathSets, poleZeroMap, responseThrough } from "./charts";
import {
  accuracyOf,
  defectiveFindings,
  describe,
  enumerate,
  isUnstable,
  listTable,
  listValueNotes,
  listValues,
  pointsOf,
  unstableRegion,
  vectorOutputs,
  withConjugates,
} from "./listing";
import { type Evidence, remainderCharts } from "./remainderCharts";
import { checkedCount, countOption, rankOption, searchOptions } from "./searchOptions";

/** Up to this order times degree, the map shows the zeros as well. */
const ORDER_WITH_ZEROS = 300;
const MOST_FOR_GOAL = 160;

type Options = PoleOptions & { points: number; errorGoal?: number };
type Study = DominantPoles & { evidence?: Evidence };

function study(system: RationalSystem, transfer: Transfer, options: Options, progress: Progress): Study {
  const found = dominantPoles(system, { ...options, progress });
  if (options.points === 0) return found;
  const next = found.further.slice(0, 3);
  const samples = responseThrough(transfer, [...found.poles, ...next], {
    ...options,
    sweep: found.sweep ?? options.sweep,
    progress,
  });
  return {
    ...found,
    evidence: { samples, discrete: transfer.discrete, ...remainderOf(transfer, samples, found.poles) },
  };
}

/** The largest error in the band with the first 1, 2, … poles. */
function errorsInBand({ samples, errors }: Evidence, band?: readonly number[]): number[] {
  const isWanted = (k: number): boolean => isInBand({ re: 0, im: samples.frequencies[k] }, false, { band });
  return errors.map((curve) => Math.max(0, ...curve.filter((error, k) => isWanted(k) && Number.isFinite(error))));
}

/** Doubles the count until the goal is met, then keeps the fewest poles that meet it. */
function studyToGoal(
  system: RationalSystem,
  transfer: Transfer,
  options: Options,
  goal: number,
  progress: Progress,
): Study {
  if (options.points === 0)
    throw new InputError("An error goal needs the Bode plot. Raise points.", { option: "points" });
  const sweep = frequencySweep(transfer, { maxPoints: options.points, progress });
  for (let { count } = options; ; count *= 2) {
    const found = study(system, transfer, { ...options, count, sweep }, progress);
    const { samples, discrete } = found.evidence!;
    const enough = errorsInBand(found.evidence!, options.band).findIndex((error) => error <= goal) + 1;
    if (enough > 0) {
      const [poles, spare] = [found.poles.slice(0, enough), found.poles.slice(enough)];
      const remainderBound =
        found.remainderBound === undefined
          ? undefined
          : spare.reduce((sum, pole) => sum + (pole.paired ? 2 : 1) * pole.dominance, found.remainderBound);
      const evidence = { samples, discrete, ...remainderOf(transfer, samples, poles) };
      return { ...found, poles, further: [...spare, ...found.further], remainderBound, evidence };
    }
    if (found.poles.length < count || !found.converged || (!found.exhaustive && count >= MOST_FOR_GOAL)) {
      const shortfall =
        found.shortfall ??
        `they do not meet the error goal of ${formatNumber(goal)}; try reduce, which is not bound to true poles`;
      return { ...found, converged: false, shortfall };
    }
  }
}

function zeroSets(system: RationalSystem, transfer: Transfer, progress: Progress): PointSet[] {
  if (orderOf(system) * (transfer.terms.length - 1) > ORDER_WITH_ZEROS || transfer.D.rows !== transfer.D.cols)
    return [];
  try {
    const { zeros, further } = dominantZeros(system, { count: 1, method: "dense", progress });
    const points = pointsOf([...zeros, ...further].filter(({ reliable }) => reliable));
    return [{ label: "zeros", points, style: "ring" }];
  } catch (error) {
    // The map does without them if H has no inverse in double precision.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function summarize(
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

function findingsOn(found: Study, options: Options, discrete: boolean): Finding[] {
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

function remainderStatements({ remainderBound, unexplored }: Study, error: number | undefined): ErrorStatement[] {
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

const residueValue = ({ residue }: Pole): ReturnType<typeof matrixValue> | Pole["value"] =>
  residue.re.length === 1 ? residue.get(0) : matrixValue(residue);

export const poles = defineAnalysis({
  name: "poles",
  title: "Dominant Poles",
  description:
    "The few modes that make the peaks of the frequency response, with their residues and the error that they leave.",
  systems: ["linear", "polynomial", "kronecker"],
  needs: "ports",
  options: {
    count: countOption,
    near: option.complex().optional().describe("The shift at which the search starts, such as 1i."),
    method: option
      .choice(...POLE_METHODS)
      .prefault("auto")
      .describe(
        "By default dense for a small system and rational-krylov for a large one. The others are the iterations of Rommes' thesis.",
      ),
    rank: rankOption
      .prefault("dominance")
      .describe("The order: by ‖R‖/|Re λ|, by ‖R‖, rightmost, least damped, or nearest to near."),
    ...channelOptions,
    errorGoal: option
      .positive()
      .optional()
      .describe("List as many poles as bring the sampled error in the band down to this."),
    ...searchOptions,
  },
  values: {
    poles: "The poles, most dominant first; of a conjugate pair both members, positive imaginary part first.",
    residues: "The residue of each: a number, or with several ports a matrix by rows.",
    ...listValueNotes,
    further: "Poles found beyond those asked for, best first, up to 200.",
    unstable: "All poles found in the right half-plane, or outside the unit circle.",
    remainingError: "The largest sampled gain of H less D and the listed terms, within the band if there is one.",
    peakGain: "The largest sampled gain of H.",
  },
  run(given, chosenOptions, { progress }) {
    const options = { ...chosenOptions, count: checkedCount(chosenOptions) };
    const { system, transfer, findings } = portsOf(given, options);
    const { discrete } = transfer;
    const found = options.errorGoal
      ? studyToGoal(system, transfer, options, options.errorGoal, progress)
      : study(system, transfer, options, progress);
    const { poles, further, evidence, history, method } = found;
    const members = withConjugates(poles);
    const error = evidence && errorsInBand(evidence, options.band).at(-1);
    const peak = evidence && Math.max(0, ...evidence.samples.gains.filter(Number.isFinite));
    const sets: PointSet[] = [
      keyedSet(poles, "pole", "listed poles"),
      { label: "other poles", points: pointsOf(further), style: "dot" },
      ...(evidence && poles.length > 0 ? zeroSets(system, transfer, progress) : []),
      ...pathSets(history, options.near, method),
    ];
    const [bode, ...more] = evidence ? remainderCharts(evidence, poles, found.remainderBound) : [];
    return {
      status: found.converged ? "converged" : "incomplete",
      summary: summarize(found, options, error, peak),
      values: {
        poles: members.map(({ value }) => value),
        residues: members.map((pole) => residueValue(pole) ?? null),
        ...listValues(members, discrete),
        count: poles.length,
        exhaustive: found.exhaustive,
        searchFactorizations: found.factorizations,
        further: pointsOf(further).slice(0, 200),
        unstable: pointsOf([...poles, ...further].filter((pole) => pole.reliable && isUnstable(pole, discrete))),
        remainingError: error,
        peakGain: peak,
      },
      errors: [...accuracyOf(poles, "pole"), ...remainderStatements(found, error)],
      findings: [...findings, ...findingsOn(found, options, discrete)],
      charts: [
        ...(bode ? [bode] : []),
        poleZeroMap(sets, discrete),
        ...more,
        ...historyCharts(history, method, Boolean(options.innerSteps)),
      ],
      tables: [listTable(poles, "pole", discrete)],
      outputs: vectorOutputs(
        members,
        "pole",
        "The poles, their right and left eigenvectors with y* E x = 1, and their residues side by side.",
      ),
      chosen: { method, count: options.count },
    };
  },
});
