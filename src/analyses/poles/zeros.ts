// Which zeros make the dips of the frequency response, and are any in the right half-plane?
import { singularValues } from "../../linalg/dense/svd";
import { type DominantZeros, dominantZeros, type Pole } from "../../methods/poles";
import { ZERO_METHODS } from "../../methods/poles/zeros";
import type { Samples } from "../../methods/response";
import type { CurvesChart, PointSet } from "../../report/charts";
import { noteWriter } from "../../report/findings";
import { counted, formatComplex } from "../../report/numbers";
import type { Finding } from "../../report/types";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { bodeChart } from "../reduction/bodeChart";
import { channelOptions, portsOf } from "../reduction/ports";
import { unstableRegion } from "../stabilityEdge";
import { historyCharts, keyedSet, marksOn, pathSets, poleZeroMap, responseThrough } from "./charts";
import { poleSets } from "./counterparts";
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
  vectorOutputs,
  withConjugates,
} from "./listing";
import { checkedCount, countOption, rankOption, searchOptions } from "./searchOptions";

function dipChart(
  { frequencies: x, values, gains }: Samples,
  { zeros, normalRank }: DominantZeros,
  discrete: boolean,
): CurvesChart {
  const y = values.map((H, k) => (gains[k] < Infinity ? singularValues(H)[normalRank - 1] : NaN));
  const label = normalRank > 1 ? "σ_min of H" : "H";
  const curves = [{ label, x, y }, ...(zeros.length > 0 ? [marksOn(x, y, zeros, "zero", discrete)] : [])];
  return bodeChart(curves, discrete, { caption: "A lightly damped zero makes a dip, of depth about 1/dominance." });
}

function summarize(
  { zeros, exhaustive, shortfall }: DominantZeros,
  unstable: Pole[],
  where: string,
  discrete: boolean,
): string {
  if (zeros.length === 0)
    return shortfall
      ? `No zero was found: ${shortfall}.`
      : exhaustive
        ? `The transfer function has no finite zeros${where}.`
        : `The search found no zeros${where}.`;
  if (shortfall)
    return `Incomplete: ${counted(zeros.length, "zero")} found, led by ${describe(zeros[0])}, but ${shortfall}.`;
  const lead =
    zeros.length === 1 && !exhaustive
      ? `The zero found${where}`
      : `The leading zero${exhaustive ? "" : " found"}${where}`;
  const region = unstableRegion(discrete);
  const phase =
    unstable.length > 0
      ? `the system is not minimum phase, with ${pointsOf(unstable).length === 1 ? "a zero" : "zeros"} ${region} at ${enumerate(unstable)}`
      : `none${exhaustive ? "" : " of those found"} lies ${region}`;
  return `${lead} is ${describe(zeros[0])}; ${phase}.`;
}

function findingsOn(found: DominantZeros, unstable: Pole[], fullRank: number, discrete: boolean): Finding[] {
  const findings = defectiveFindings(found.zeros, "zero");
  const note = noteWriter(findings);
  if (unstable.length > 0)
    note(
      `H loses rank ${unstableRegion(discrete)} at ${enumerate(unstable)}. Such zeros limit what feedback can achieve, and attract closed-loop poles at high gain.`,
      { severity: "warning" },
    );
  if (found.normalRank < fullRank)
    note(
      `H has rank ${found.normalRank} nearly everywhere; its zeros are the points at which the rank is lower still.`,
    );
  if (found.hidden.length > 0)
    note(
      `${counted(found.hidden.length, "invariant zero")} left out that ${found.hidden.length === 1 ? "cancels" : "cancel"} against a pole, and so leave no mark on H.`,
    );
  if (!found.exhaustive) note("Not all zeros were computed: better ones, or unstable ones, may have been missed.");
  return findings;
}

export const zeros = defineAnalysis({
  name: "zeros",
  title: "Dominant Zeros",
  description:
    "The transmission zeros that make the dips of the frequency response, and those in the right half-plane.",
  systems: ["linear", "polynomial", "kronecker"],
  needs: "ports",
  options: {
    count: countOption,
    near: option
      .complex()
      .optional()
      .describe("Take the zeros nearest to this point. Without it the most dominant often lie far out."),
    method: option
      .choice(...ZERO_METHODS)
      .prefault("auto")
      .describe("dza and mdza iterate on H itself; the others are those of poles, run on the inverse system."),
    rank: rankOption.describe(
      "The order, with R the residue of H⁻¹. By default the most dominant, or those nearest to near, most dominant first.",
    ),
    ...channelOptions,
    ...searchOptions,
  },
  values: {
    zeros: "The zeros, most dominant first; of a conjugate pair both members, positive imaginary part first.",
    unstable: "All zeros found in the right half-plane, or outside the unit circle, whether listed or not.",
    minimumPhase: "Whether there is no such zero; null if not all zeros are known.",
    ...listValueNotes,
    further: "Zeros found beyond those asked for, best first, up to 200.",
  },
  run(given, chosenOptions, { progress }) {
    const options = { ...chosenOptions, count: checkedCount(chosenOptions) };
    const { system, transfer, findings } = portsOf(given, options);
    const { discrete, D } = transfer;
    const found = dominantZeros(system, { ...options, progress });
    if (!options.rank) found.zeros.sort((a, b) => b.dominance - a.dominance || 0);
    const { zeros, further, history, method, exhaustive } = found;
    const members = withConjugates(zeros);
    const all = [...zeros, ...further];
    const unstable = all.filter((zero) => zero.reliable && isUnstable(zero, discrete));
    const isCertain = exhaustive && all.every(({ reliable }) => reliable);
    const samples =
      options.points > 0 ? responseThrough(transfer, zeros, { points: options.points, progress }) : undefined;
    const sets: PointSet[] = [
      keyedSet(zeros, "zero", "listed zeros"),
      { label: "other zeros", points: pointsOf(further), style: "dot" },
      ...(samples ? poleSets(system, transfer, progress) : []),
      ...pathSets(history, options.near, method),
    ];
    const where = `${options.near && !options.rank && zeros.length > 0 ? ` near ${formatComplex(options.near)}` : ""}${options.band ? " in the band" : ""}`;
    return {
      status: found.converged ? "converged" : "incomplete",
      summary: summarize({ ...found, exhaustive: isCertain }, unstable, where, discrete),
      values: {
        zeros: members.map(({ value }) => value),
        unstable: pointsOf(unstable),
        minimumPhase: unstable.length > 0 ? false : isCertain || null,
        ...listValues(members, discrete),
        count: zeros.length,
        exhaustive,
        searchFactorizations: found.factorizations,
        further: pointsOf(further).slice(0, 200),
      },
      errors: accuracyOf(zeros, "zero"),
      findings: [...findings, ...findingsOn(found, unstable, Math.min(D.rows, D.cols), discrete)],
      charts: [
        ...(samples ? [dipChart(samples, found, discrete)] : []),
        poleZeroMap(sets, discrete),
        ...historyCharts(history, method, Boolean(options.innerSteps)),
      ],
      tables: [listTable(zeros, "zero", discrete)],
      outputs: vectorOutputs(
        members,
        "zero",
        "The zeros, their right and left directions (states over ports), and the residues of H⁻¹ side by side.",
      ),
      chosen: { method, count: options.count },
    };
  },
});
