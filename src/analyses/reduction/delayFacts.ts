// The norms of a delay system: stability from its rightmost roots, H∞ from samples, H₂ by quadrature.
import { adjointTimes, multiply, norm } from "../../linalg/dense/arithmetic";
import { rightmostEigenpairs } from "../../methods/nonlinear";
import { gainOf, samplerOf, samplesAt, type Sweep, type Transfer } from "../../methods/response";
import { mergeSamples } from "../../methods/response/grid";
import { highest, sharpened } from "../../methods/response/peak";
import { h2ByQuadrature } from "../../methods/response/quadrature";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding, Progress } from "../../report/types";
import type { DelaySystem } from "../../systems/types";
import { describeInstability, describePeak, type Facts, unknownFacts } from "./systemFacts";

const ROOTS = 8;
const UNSEEN = 1e-11;

export function delayFacts(
  system: DelaySystem,
  transfer: Transfer,
  sweep: Sweep,
  seed: number,
  progress: Progress,
): Facts {
  const { B, C, D, isReal } = transfer;
  const sample = samplerOf(transfer, progress);
  const samples = sharpened(sweep, sample, 1e-12);
  const attained = highest(mergeSamples(samples, samplesAt(sample, [0])));
  const peak = gainOf(D) > attained.gain ? { gain: gainOf(D), frequency: Infinity } : attained;
  const { pairs, verified } = rightmostEigenpairs(system, ROOTS, { seed, progress });
  const growing = pairs.filter(({ value, uncertainty }) => value.re >= -uncertainty);
  const unstablePoles = growing
    .filter(
      ({ right, left, multiplicity }) =>
        multiplicity > 1 ||
        (norm(multiply(C, right)) > UNSEEN * norm(C) && norm(adjointTimes(left, B)) > UNSEEN * norm(B)),
    )
    .map(({ value }) => value);
  const findings: Finding[] = [
    { severity: "note", message: "A delay system gets no Hankel values and no time responses." },
  ];
  const common = { peak, samples, findings, errors: [] };
  if (unstablePoles.length) {
    return {
      ...common,
      values: { ...unknownFacts, hInfinity: Infinity, h2: Infinity, stable: false, proper: true, unstablePoles },
      converged: true,
      summary: `${describeInstability(unstablePoles, false, isReal)}, so the H∞ and H₂ norms are infinite.`,
    };
  }
  if (growing.length)
    findings.push({ severity: "warning", message: "The system has unstable modes that its ports do not show." });
  const isSure = verified && growing.length < ROOTS;
  const positive = samples.frequencies.map(Math.abs).sort((a, b) => a - b);
  const h2 = norm(D) > 0 ? undefined : h2ByQuadrature(sample, [...new Set(positive)], isReal);
  const errors: ErrorStatement[] = h2
    ? [{ of: "h2", kind: "estimate", value: h2.error, note: "The difference of two quadrature rules." }]
    : [];
  const norms = `the H∞ norm is at least ${describePeak(peak)}, and the H₂ norm is ${h2 ? formatNumber(h2.value, 5) : "infinite"}`;
  return {
    ...common,
    values: { ...unknownFacts, hInfinity: peak.gain, h2: h2?.value ?? Infinity, stable: isSure || null, proper: true },
    converged: isSure,
    summary: isSure ? `Stable: ${norms}.` : `Incomplete: stability could not be verified; if it holds, ${norms}.`,
    errors,
  };
}
