// How a system answers its inputs: the frequency response, the time responses and the norms.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { Study } from "../../methods/reduction";
import { affordableSamples, DENSE_STATES, sampleCost, statesOf } from "../../methods/reduction/study";
import {
  frequencySweep,
  type PortSystem,
  samplerOf,
  type Samples,
  samplesAt,
  type Sweep,
  type Transfer,
} from "../../methods/response";
import { mergeSamples } from "../../methods/response/grid";
import { highest, sharpened } from "../../methods/response/peak";
import type { Guide } from "../../report/charts";
import { counted } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { type Context, defineAnalysis, type OptionsOf } from "../analysis";
import * as option from "../options";
import { delayFacts } from "./delayFacts";
import { channelOptions, checkedRange, portsOf } from "./ports";
import { frequencyCharts, magnitudeChart } from "./responseCharts";
import { describePeak, type Facts, systemFacts, tabulated, unknownFacts } from "./systemFacts";

const MAX_LISTED_ENTRIES = 20_000;

const options = {
  frequencies: option
    .list(option.real())
    .optional()
    .describe("The frequencies ω, in rad/s or rad/sample. By default a grid that follows the resonances."),
  range: option
    .list(option.positive(), 2, 2)
    .optional()
    .describe(
      "The lowest and highest frequency of that grid. By default the band in which the response does anything.",
    ),
  ...channelOptions,
  norms: option
    .flag()
    .optional()
    .describe(
      "Also find stability, the norms, the Hankel values and the time responses. By default yes, unless the system is large and frequencies or a range are given.",
    ),
  time: option.positive().optional().describe("The length of the time responses. By default until they settle."),
  ramp: option.flag().prefault(false).describe("Add the response to a ramp."),
  method: option
    .choice("auto", "dense", "projection")
    .prefault("auto")
    .describe("Where the norms come from: the whole system in dense form, or a rational Krylov model of it."),
};

type Options = OptionsOf<typeof options>;

function curveFacts(samples: Samples, isGiven: boolean): Facts {
  const peak = highest(samples);
  const where = isGiven ? `Over ${counted(samples.gains.length, "frequency", "frequencies")}` : "On the grid";
  const summary = `${where} the largest gain is ${describePeak(peak)}; stability and the norms were not examined.`;
  return { values: unknownFacts, peak, samples, converged: true, summary, errors: [], findings: [] };
}

/** The curve that was asked for, if any, and the facts about the system. */
function examine(
  system: PortSystem,
  transfer: Transfer,
  given: Options,
  norms: boolean,
  context: Context,
): { asked?: Samples; sweep?: Sweep; study?: Study; facts: Facts } {
  const { progress, preview } = context;
  const show = (samples: Samples): void =>
    preview?.({ summary: "The frequency response so far.", charts: [magnitudeChart(samples, transfer.discrete)] });
  const sample = samplerOf(transfer, progress);
  const sweepOver = (range?: number[]): Sweep =>
    frequencySweep(transfer, {
      range,
      sample,
      maxPoints: affordableSamples(sampleCost(transfer)),
      onCoarse: show,
      progress,
    });
  const range = checkedRange(given.range, transfer.discrete);
  const listed = given.frequencies && samplesAt(sample, given.frequencies);
  const sweep = !listed && (range || !norms || system.type === "delay") ? sweepOver(range) : undefined;
  const asked = listed ?? (sweep && sharpened(sweep, sample, 1e-10));
  if (!norms) return { asked, sweep, facts: curveFacts(asked!, listed !== undefined) };
  if (asked) show(ascending(asked));
  if (system.type === "delay") {
    const whole = sweep && !range ? sweep : sweepOver();
    return { asked, sweep, facts: delayFacts(system, transfer, whole, given.seed, progress) };
  }
  const study = new Study(system, transfer, { method: given.method, onSamples: asked ? undefined : show, progress });
  return { asked, sweep: asked ? sweep : study.sweep, study, facts: systemFacts(study, given, progress) };
}

const ascending = (samples: Samples): Samples => mergeSamples(samples, { frequencies: [], values: [], gains: [] });

export const response = defineAnalysis({
  name: "response",
  title: "Frequency and Time Response",
  description:
    "Bode and singular-value plots of H(s) = C (sE − A)⁻¹ B + D, step and impulse responses, the H∞ and H₂ norms, and the Hankel singular values.",
  systems: ["linear", "polynomial", "delay", "kronecker"],
  needs: "ports",
  options,
  values: {
    hInfinity: "The H∞ norm; infinite if H is unstable or improper. A lower bound unless `proved`.",
    h2: "The H₂ norm; infinite if H is unstable, improper or, in continuous time, not zero at infinity.",
    peakGain: "The largest gain found, stable or not.",
    peakFrequency: "The frequency of that gain.",
    stable: "Whether every pole of H is stable; null if that is not known.",
    hankel:
      "The Hankel singular values of the stable part, descending. Of a large system, those above their uncertainty.",
    frequencies: "The frequencies, as given or ascending.",
    gains: "The largest singular value of H at each frequency.",
    magnitudes: "With given frequencies, a row for each: the moduli of all entries of H, the output varying fastest.",
    phases: "With one input and one output, the phase at each frequency, from −180 to 180 degrees.",
    proper: "Whether H stays bounded at infinity.",
    proved: "Whether level sets showed that `hInfinity` is the norm itself.",
    h2Stable: "The H₂ norm of the stable part without its constant term.",
    unstablePoles: "The poles of H on or beyond the stability boundary.",
    minimalOrder: "Of a small system, the states that H needs, to rounding.",
    controllable: "Of a small system, whether the inputs reach every finite mode.",
    observable: "Of a small system, whether the outputs see every finite mode.",
    passive: "Of a square system, whether no pole grows and H + H* is positive semidefinite on the grid.",
  },
  run(given, chosenOptions, context) {
    const { system, transfer, findings: portFindings } = portsOf(given, chosenOptions);
    const { frequencies: listed, range, time, ramp, method } = chosenOptions;
    const isAsked = (!listed && !range) || time !== undefined || ramp || method !== "auto";
    const states = system.type === "delay" ? 10 * transfer.B.rows : statesOf(transfer);
    const norms = chosenOptions.norms ?? (isAsked || states <= DENSE_STATES);
    const { asked, sweep, study, facts } = examine(system, transfer, chosenOptions, norms, context);
    const { frequencies, values, gains } = asked ?? facts.samples;
    const channels = transfer.D.re.length;
    const top = Math.abs(facts.peak.frequency);
    const drawn = ascending({ frequencies, values, gains });
    const isInside = top > Math.min(...frequencies.map(Math.abs)) && top < drawn.frequencies.at(-1)!;
    const guides: Guide[] | undefined = isInside ? [{ axis: "x", value: top, label: "peak" }] : undefined;
    const coarse: Finding = {
      severity: "note",
      message: "The response has more detail than the grid holds. Give a narrower range to see it all.",
      option: "range",
    };
    const note =
      "The curves come from a triangular form; this is their largest relative difference from direct solves, at spot checks.";
    const spotError = asked ? undefined : study?.sweepError;
    const errors: ErrorStatement[] =
      spotError === undefined ? [] : [{ of: "gains", kind: "estimate", value: spotError, note }];
    const matrices = { w: Dense.vector(frequencies), H: tabulated(values) };
    return {
      status: facts.converged ? "converged" : "incomplete",
      summary: facts.summary,
      values: {
        hInfinity: facts.values.hInfinity,
        h2: facts.values.h2,
        peakGain: facts.peak.gain,
        peakFrequency: facts.peak.frequency,
        ...(facts.values as Omit<typeof unknownFacts, "hInfinity" | "h2">),
        frequencies,
        gains,
        magnitudes:
          listed && channels * gains.length <= MAX_LISTED_ENTRIES
            ? values.map((H) => H.entries().map(cx.abs))
            : undefined,
        phases: channels === 1 ? values.map((H) => (cx.arg(H.get(0, 0)) * 180) / Math.PI) : undefined,
      },
      errors: [...facts.errors, ...errors],
      findings: [...portFindings, ...facts.findings, ...(sweep?.resolved === false ? [coarse] : [])],
      charts: [...frequencyCharts(drawn, transfer.discrete, guides), ...(facts.charts ?? [])],
      outputs: [
        {
          name: "response",
          description: "H at each frequency w: a row for each, the output varying fastest",
          matrices,
        },
        ...(facts.outputs ?? []),
      ],
      chosen: { norms, method: study ? (study.dense ? "dense" : "projection") : method },
    };
  },
});
