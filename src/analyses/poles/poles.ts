// Which few modes make the peaks of the frequency response?
import type { Pole } from "../../methods/poles";
import { POLE_METHODS } from "../../methods/poles/types";
import type { PointSet } from "../../report/charts";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { channelOptions, portsOf } from "../reduction/ports";
import { matrixValue } from "../vectors";
import { historyCharts, keyedSet, pathSets, poleZeroMap } from "./charts";
import { zeroSets } from "./counterparts";
import {
  accuracyOf,
  isUnstable,
  listTable,
  listValueNotes,
  listValues,
  pointsOf,
  vectorOutputs,
  withConjugates,
} from "./listing";
import { findingsOn, remainderStatements, summarize } from "./poleVerdict";
import { remainderCharts } from "./remainderCharts";
import { checkedCount, countOption, rankOption, searchOptions } from "./searchOptions";
import { errorsInBand, study, studyToGoal } from "./study";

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
        further: pointsOf(further).slice(0, 200),
        unstable: pointsOf([...poles, ...further].filter((pole) => pole.reliable && isUnstable(pole, discrete))),
        remainingError: error,
        peakGain: peak,
        searchFactorizations: found.factorizations,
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
