// How much a solution can grow before it decays.
import { isIdentity } from "../../linalg/structure";
import { densePropagator, type Growth, sparsePropagator } from "../../methods/transient";
import { type Rates, ratesOf } from "../../methods/transient/bounds";
import { peakOf } from "../../methods/transient/peak";
import type { Chart } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { asLinear } from "../../systems/splitForm";
import { defineAnalysis } from "../analysis";
import { solveWithMass } from "../bivariate/problem";
import { fieldChart, spread } from "../fieldCharts";
import * as option from "../options";

const [DENSE_FIRST, DENSE_AT_MOST] = [1300, 2000];
const MAX_DRAWN = 1500;

function growthChart(
  growth: Growth,
  { spectral, numerical, factor }: Rates,
  discrete: boolean,
  kreiss?: number,
): Chart {
  const kept = [...new Set([...spread(growth.times.length, MAX_DRAWN), growth.times.indexOf(growth.time)])].sort(
    (a, b) => a - b,
  );
  const [x, y] = [kept.map((k) => growth.times[k]), kept.map((k) => growth.gains[k])];
  const name = discrete ? "‖Aᵏ‖" : "‖exp(tA)‖";
  const top = 10 * Math.min(1e250, growth.peak);
  return {
    kind: "curves",
    id: "growth",
    title: "Growth over time",
    x: { label: discrete ? "k" : "t", log: growth.time > 0 && growth.time < x.at(-1)! / 100 },
    y: { label: name, log: true, max: top, min: Math.max(1e-8, Math.min(...y)) / 2 },
    caption: "The numerical range governs the start and the eigenvalues the end; the peak lies above the Kreiss bound.",
    series: [
      { label: name, x, y },
      {
        label: "upper bound: numerical range",
        x,
        y: x.map((t) => Math.min(1e3 * top, t ? factor * Math.exp(numerical * t) : 1)),
        style: "dashed",
      },
      { label: "lower bound: eigenvalues", x, y: x.map((t) => (t ? Math.exp(spectral * t) : 1)), style: "dashed" },
    ],
    guides:
      kreiss && kreiss > 1 ? [{ axis: "y", value: kreiss, label: `Kreiss bound ${formatNumber(kreiss, 3)}` }] : [],
  };
}

/** Why the true peak may be higher. */
function doubtsAbout({ resolvesOscillation, hasRivals }: Growth): Finding[] {
  const messages = [
    ...(resolvesOscillation
      ? []
      : ["The samples do not follow the fastest oscillation to the end, so a narrow peak may be higher."]),
    ...(hasRivals
      ? ["Many states grow almost equally, so the samples may be a little low, and the peak at another time."]
      : []),
  ];
  return messages.map((message) => ({ severity: "note", message }));
}

export const transient = defineAnalysis({
  name: "transient",
  title: "Transient Growth",
  description:
    "The peak of ‖exp(tA)‖₂, or of ‖Aᵏ‖₂ in discrete time, between its lower and upper bounds. With a mass matrix, A means E⁻¹A.",
  systems: ["linear", "kronecker"],
  options: {
    until: option.positive().optional().describe("Find the peak up to this time only; by default over all time."),
    method: option
      .choice("auto", "dense", "krylov")
      .prefault("auto")
      .describe("dense squares the exponential; krylov needs only products with A."),
    kreiss: option.flag().prefault(true).describe("Compute the Kreiss lower bound from the pseudospectral abscissa."),
  },
  values: {
    peak: "The greatest norm; Infinity for an unstable system, unless until is given.",
    time: "When it is reached.",
    kreiss: "The Kreiss lower bound on the peak over all time.",
    upperBound: "The upper bound on the peak, from the samples and the numerical range.",
    spectralAbscissa: "The rate of growth in the long run; the spectral radius in discrete time.",
    numericalAbscissa: "The rate of growth at the start; the numerical radius in discrete time.",
  },
  run(given, options, { progress }) {
    const system = asLinear(given);
    const discrete = Boolean(system.discrete);
    const mass = system.E && !isIdentity(system.E) ? system.E : undefined;
    const method =
      options.method !== "auto" ? options.method : mass || system.A.rows <= DENSE_FIRST ? "dense" : "krylov";
    if ((mass || method === "dense") && system.A.rows > DENSE_AT_MOST) {
      throw new InputError(
        `${mass ? "With a mass matrix this analysis is dense, and" : "The dense method"} goes up to order ${DENSE_AT_MOST}. ${mass ? "Reduce the system first" : "Use krylov"}.`,
        mass ? { field: "E" } : { option: "method" },
      );
    }
    if (discrete && options.until !== undefined && !Number.isInteger(options.until))
      throw new InputError("In discrete time, give a whole number of steps.", { option: "until" });
    const A = mass ? solveWithMass(mass, system.A.toDense()) : method === "dense" ? system.A.toDense() : system.A;
    const rates = ratesOf(A, discrete, progress);
    using propagator =
      method === "dense" ? densePropagator(mass ? A : system.A, discrete) : sparsePropagator(A, discrete, progress);
    const { growth, peak, time, upperBound, kreiss, neverGrows, isUnbounded, isSettled } = peakOf(
      A,
      propagator,
      rates,
      { ...options, discrete, progress },
    );
    const findings = isUnbounded || neverGrows ? [] : doubtsAbout(growth);
    const where = `${formatNumber(peak)}, at ${discrete ? "k" : "t"} = ${formatNumber(time, 4)}`;
    const errors: ErrorStatement[] =
      peak < Infinity
        ? [
            {
              of: "peak",
              kind: propagator.isExact || neverGrows ? "bound" : "estimate",
              value: Math.max(0, upperBound - peak),
              note: "The peak is attained by an initial state; between the samples, it may be this much higher.",
            },
          ]
        : [];
    const asRadius = (rate: number): number => (discrete ? Math.exp(rate) : rate);
    const states = time > 0 && peak < Infinity ? growth.states : undefined;
    return {
      status: isSettled ? "converged" : "incomplete",
      summary: isUnbounded
        ? `Unstable: solutions grow without bound, ${discrete ? "by the factor" : "at the rate"} ${formatNumber(asRadius(rates.spectral))}${discrete ? " a step" : ""}.`
        : neverGrows
          ? "No transient growth: no solution ever grows in norm."
          : isSettled
            ? `Solutions can grow by a factor of ${findings.length > 0 ? "at least " : ""}${where}${options.until === undefined ? ", before they decay" : ""}.`
            : `Incomplete: solutions grow by a factor of at least ${where}; the search ended at ${formatNumber(growth.times.at(-1)!, 3)} without settling the peak.`,
      values: {
        peak,
        time,
        kreiss,
        upperBound,
        spectralAbscissa: asRadius(rates.spectral),
        numericalAbscissa: asRadius(rates.numerical),
      },
      errors,
      findings,
      charts: [
        growthChart(growth, rates, discrete, kreiss),
        ...(states
          ? [
              fieldChart({ id: "state", title: "The initial state that grows most", valueLabel: "state" }, given, [
                { label: "start", vector: states.right },
              ]),
            ]
          : []),
      ],
      outputs: states
        ? [
            {
              name: "states",
              description: "The initial state that grows most, and its direction at the peak.",
              matrices: { initial: states.right, final: states.left },
            },
          ]
        : [],
      chosen: { method },
    };
  },
});
