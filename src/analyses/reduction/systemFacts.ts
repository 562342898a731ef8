// What a response says beyond its curves: stability, norms, Hankel values, time responses, and their errors.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { type Norms, normsOf, type Study } from "../../methods/reduction";
import { type Samples, type Signal, timeResponse } from "../../methods/response";
import { instabilityTest } from "../../methods/response/decomposition";
import type { Peak } from "../../methods/response/peak";
import { activeFrequency, hiddenModes } from "../../methods/response/properties";
import { inHalfPlane, sumOf } from "../../methods/response/stateSpace";
import { naturalDuration } from "../../methods/response/timeResponse";
import type { Chart } from "../../report/charts";
import { counted, formatNumber, formatComplex, formatPair } from "../../report/numbers";
import type { ErrorStatement, Finding, Progress } from "../../report/types";
import type { Output } from "../analysis";
import { hankelChart, strongestChannels, timeChart } from "./responseCharts";

/** Beyond these shares of the peak, a difference between H and the model behind the norms is mentioned, or is a failure. */
export const NOTABLE_MISMATCH = 1e-6;
const FAILING_MISMATCH = { dense: 0.02, projection: 1e-4 };

export const unknownFacts = {
  hInfinity: null as number | null,
  h2: null as number | null,
  hankel: null as number[] | null,
  stable: null as boolean | null,
  proper: null as boolean | null,
  proved: false,
  h2Stable: null as number | null,
  unstablePoles: [] as cx.Complex[],
  minimalOrder: null as number | null,
  controllable: null as boolean | null,
  observable: null as boolean | null,
  passive: null as boolean | null,
};

export interface Facts {
  values: typeof unknownFacts;
  peak: Peak;
  samples: Samples;
  converged: boolean;
  summary: string;
  errors: ErrorStatement[];
  findings: Finding[];
  charts?: Chart[];
  outputs?: Output[];
}

export function describePeak({ gain, frequency }: Peak): string {
  if (frequency === Infinity) return `${formatNumber(gain)}, at high frequencies`;
  return `${formatNumber(gain)}, at ω = ${formatNumber(frequency, 5)}`;
}

/** Such as "Unstable, with a pole at 0.3 ± 2i". */
export function describeInstability(poles: readonly cx.Complex[], discrete: boolean, isReal: boolean): string {
  const { re, im } = inHalfPlane(poles[0], discrete);
  const place = isReal ? formatPair(poles[0], 4) : formatComplex(poles[0], 4);
  const noun = isReal && poles[0].im !== 0 ? "poles" : "a pole";
  return `${re > 1e-7 * Math.max(1, Math.abs(im)) ? "Unstable" : "Not stable"}, with ${noun} at ${place}`;
}

function summarize(study: Study, norms: Norms): string {
  const { unstablePoles, polynomial } = study.parts;
  const { discrete, isReal } = study.transfer;
  if (unstablePoles.length) {
    const isOnAxis = unstablePoles.some((pole) => Math.abs(inHalfPlane(pole, discrete).re) < study.band[0] / 1000);
    const peak = isOnAxis ? "" : `; the gain peaks at ${describePeak(norms.peak)}`;
    return `${describeInstability(unstablePoles, discrete, isReal)}, so the H∞ and H₂ norms are infinite${peak}.`;
  }
  if (polynomial.length) {
    const growth = discrete
      ? "the output depends on later inputs"
      : `the gain grows like ω${polynomial.length > 1 ? `^${polynomial.length}` : ""}`;
    return `Improper: ${growth}, so the H∞ and H₂ norms are infinite; the poles are stable.`;
  }
  if (norms.hInfinity === 0) return "The response is zero: no input reaches an output.";
  const h2 = norms.h2 < Infinity ? formatNumber(norms.h2) : "infinite, as the inputs feed straight through";
  return `Stable: the H∞ norm is ${norms.proved ? "" : "at least "}${describePeak(norms.peak)}, and the H₂ norm is ${h2}.`;
}

function errorsOf(study: Study, norms: Norms, hankelError: number): ErrorStatement[] {
  const { balanced } = study.parts;
  const source = study.dense ? "the dense model" : `a projected model of order ${balanced.hankel.length}`;
  const search = norms.proved ? "Level sets found no higher peak" : `Its frequency comes from ${source}`;
  const statements: ErrorStatement[] = [
    {
      of: "hInfinity",
      kind: "estimate",
      value: norms.hInfinityError,
      note: `The value is a gain of the system itself, so a lower bound. ${search}; this is how much higher the norm may be.`,
    },
    {
      of: "h2",
      kind: "estimate",
      value: norms.h2Error,
      note: "From the two Gramians, and from the residual of the model.",
    },
    {
      of: "hankel",
      kind: "estimate",
      value: hankelError,
      note: "Absolute, for each value: smaller ones may have no correct digits.",
    },
    {
      of: "model",
      kind: "residual",
      value: study.mismatch,
      note: `The largest sampled difference between H and ${source} behind the norms and time responses, relative to the peak.`,
    },
    {
      of: "Gramians",
      kind: "residual",
      value: balanced.residual,
      note: "Of the model's two Lyapunov equations, relative.",
    },
  ];
  return statements.filter(
    ({ of }) => (of !== "hInfinity" || norms.hInfinity < Infinity) && (of !== "h2" || norms.h2 < Infinity),
  );
}

function findingsOf(study: Study, norms: Norms): Finding[] {
  const { unstablePoles, polynomial } = study.parts;
  const { dense, transfer, mismatch } = study;
  const field = transfer.terms[0].field;
  const hidden = dense ? dense.poles.filter(instabilityTest(dense, dense.poles)).length - unstablePoles.length : 0;
  const all: [boolean, Finding["severity"], string][] = [
    [
      unstablePoles.length > 0,
      "warning",
      `H has ${counted(unstablePoles.length, "pole")} on or beyond the stability boundary, so the Bode plot is not a steady state that the system reaches. The Hankel values and h2Stable are those of the stable part.`,
    ],
    [
      hidden > 0,
      "warning",
      `The system has ${counted(hidden, "unstable mode")} that the inputs do not reach or the outputs do not see. H leaves them out, but the state can still grow.`,
    ],
    [
      polynomial.length > 0,
      "warning",
      "H has a polynomial part. The Hankel values, h2Stable and the time responses leave it out.",
    ],
    [
      norms.h2 === Infinity && norms.hInfinity < Infinity,
      "note",
      `H tends to a nonzero constant. Without it the H₂ norm is ${formatNumber(norms.h2Stable)}.`,
    ],
    [
      !dense && unstablePoles.length === 0,
      "note",
      "Stability is judged from the response. Modes that the ports barely show are not examined; the eigenvalues analysis does that.",
    ],
    [
      mismatch > NOTABLE_MISMATCH,
      "warning",
      `The model behind the norms and time responses differs from H by ${formatNumber(mismatch, 2)} of the peak${dense ? ", as the system is ill conditioned" : `. Choose one input and output, or the dense method`}.`,
    ],
  ];
  return all.flatMap(([applies, severity, message]) => (applies ? [{ severity, message, field }] : []));
}

/** A row for each time or frequency, and a column for each channel, the output varying fastest. */
export const tabulated = (values: readonly Dense[]): Dense =>
  sideBySide(values.map((H) => H.reshape(H.rows * H.cols, 1))).transpose();

function timeResponses(
  study: Study,
  norms: Norms,
  signals: readonly Signal[],
  time?: number,
  progress?: Progress,
): { chart: Chart; output: Output }[] {
  const { parts, transfer } = study;
  const model = sumOf([parts.stable, parts.unstable]);
  const channels = strongestChannels(study.sweep);
  return signals.map((signal) => {
    progress?.(`Computing the ${signal} response`);
    const response = timeResponse(model, signal, time ?? naturalDuration(parts, signal, norms.peak.frequency));
    const hasKick = signal === "impulse" && !transfer.discrete && norm(model.D) > 0;
    const chart = timeChart(
      signal,
      response,
      channels,
      transfer.discrete,
      hasKick ? "The impulse that passes straight through is not drawn." : "",
    );
    const matrices = { t: Dense.vector(response.times), y: tabulated(response.values) };
    return {
      chart,
      output: { name: signal, description: `The ${signal} response: a row of y for each time t`, matrices },
    };
  });
}

export function systemFacts(study: Study, options: { time?: number; ramp: boolean }, progress: Progress): Facts {
  const { balanced, unstable, unstablePoles, polynomial } = study.parts;
  const { dense, transfer, mismatch } = study;
  const norms = normsOf(study, progress);
  const hankelError = balanced.noise + mismatch * study.peak;
  const padding = dense ? dense.poles.length - unstable.A.rows - balanced.hankel.length : 0;
  const significant = balanced.hankel.filter((value) => value > hankelError);
  const hankel = dense ? [...balanced.hankel, ...new Array<number>(padding).fill(0)] : significant;
  const stable = unstablePoles.length === 0;
  const hidden = dense && hiddenModes(dense.model);
  const grows = unstablePoles.some((pole) => inHalfPlane(pole, transfer.discrete).re > study.band[0] / 1000);
  const isSquare = transfer.D.rows === transfer.D.cols;
  const signals: Signal[] = options.ramp ? ["step", "impulse", "ramp"] : ["step", "impulse"];
  const inTime = timeResponses(study, norms, signals, options.time, progress);
  const converged = mismatch <= FAILING_MISMATCH[dense ? "dense" : "projection"];
  const rough = `Incomplete: the norms rest on a model that is off by ${formatNumber(mismatch, 2)} of the peak. `;
  const ofWhat = stable && polynomial.length === 0 ? "" : " of the stable part";
  return {
    values: {
      hInfinity: norms.hInfinity,
      h2: norms.h2,
      hankel,
      stable: stable && !converged ? null : stable,
      proper: polynomial.length === 0,
      proved: norms.proved,
      h2Stable: norms.h2Stable,
      unstablePoles,
      minimalOrder: dense ? unstable.A.rows + balanced.model.A.rows : null,
      controllable: hidden ? hidden.uncontrollable === 0 : null,
      observable: hidden ? hidden.unobservable === 0 : null,
      passive: isSquare ? !grows && activeFrequency(study.awayFrom(unstablePoles, study.sweep)) === undefined : null,
    },
    peak: norms.peak,
    samples: norms.samples,
    converged,
    summary: converged
      ? summarize(study, norms)
      : rough + (stable ? `The gain reaches ${describePeak(norms.peak)}.` : summarize(study, norms)),
    errors: errorsOf(study, norms, hankelError),
    findings: findingsOf(study, norms),
    charts: [...inTime.map(({ chart }) => chart), ...(hankel[0] > 0 ? [hankelChart(hankel, hankelError, ofWhat)] : [])],
    outputs: inTime.map(({ output }) => output),
  };
}
