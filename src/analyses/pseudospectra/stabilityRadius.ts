// How large must a perturbation be to make the system unstable?
import type { Portrait, StabilityRadius } from "../../methods/pseudospectra";
import { tilt } from "../../methods/pseudospectra/localSearch";
import { stabilityRadiusOf } from "../../methods/pseudospectra/stabilityRadius";
import { Study } from "../../methods/pseudospectra/study";
import type { PlaneChart } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { defineAnalysis } from "../analysis";
import { frame } from "./frame";
import { accompanyingContours, planeChart } from "./planeChart";
import * as shared from "./shared";

function verdict(
  { problem, spectrum }: Study,
  { radius, frequency, stable, marginal, converged, proved }: StabilityRadius,
): string {
  if (spectrum.isSingular) return "Not stable, so the stability radius is 0: the system is singular.";
  if (!converged && !stable)
    return "Incomplete: the system seems unstable, but its eigenvalues could not be found with certainty.";
  if (marginal) {
    const z = problem.frontier.point(problem.frontier.limit, frequency);
    return `Not asymptotically stable, so the stability radius is 0: z = ${shared.formatPoint(problem, z)} is an eigenvalue to within rounding errors.`;
  }
  if (!stable)
    return `Unstable, so the stability radius is 0: it has the eigenvalue ${shared.formatPoint(problem, spectrum.values[0])}.`;
  const size = formatNumber(radius);
  if (!converged)
    return `Incomplete: ${spectrum.converged ? "the search did not finish" : "unstable eigenvalues could not be ruled out"}; the stability radius is at most ${size}.`;
  if (radius === 0)
    return "Stable, but the stability radius is 0: the least perturbation can bring an unstable eigenvalue from infinity.";
  const how =
    frequency === Infinity
      ? "brings an eigenvalue from infinity"
      : `destabilises it at frequency ${formatNumber(frequency, 5)}`;
  return `Stable under every perturbation smaller than ${size}${proved ? "" : ", as far as a search can tell"}; one of that size ${how}.`;
}

function errorStatements(
  study: Study,
  { radius, proved, evidence, margin, noise, check }: StabilityRadius,
): ErrorStatement[] {
  if (!(radius > 0 && radius < Infinity)) return [];
  const how = shared.describeEvidence(study, evidence);
  const main: ErrorStatement = proved
    ? {
        of: "radius",
        kind: "bound",
        value: margin,
        note: `Global, proved ${how}: no perturbation smaller by this much destabilises, rounding errors apart.`,
      }
    : {
        of: "radius",
        kind: "estimate",
        value: margin,
        note: "Of a local minimum, which is an upper bound. That none is lower is not proved.",
      };
  if (!check) return [main];
  return [
    main,
    { of: "radius", kind: "estimate", value: noise, note: "The effect of rounding errors." },
    {
      of: "frequency",
      kind: "residual",
      value: tilt(check),
      note: "The slope of σ_min/‖w‖ along the edge of stability, relative to its gradient: zero at a minimum.",
    },
  ];
}

function globalityFindings(study: Study, { radius, converged, proved, evidence }: StabilityRadius): Finding[] {
  if (proved || !converged || radius === 0) return [];
  const message = `Globality is searched for, not proved: no smaller perturbation was found ${shared.describeEvidence(study, evidence)}.`;
  return [{ severity: evidence === "sparse search" ? "warning" : "note", message }];
}

export const stabilityRadius = defineAnalysis({
  name: "stability-radius",
  title: "Stability Radius",
  description: "The size of the least complex perturbation that makes the system unstable.",
  systems: shared.allSystems,
  options: { weights: shared.weights, measure: shared.measure, points: shared.contourPoints, region: shared.region },
  values: {
    radius: "The distance to instability; 0 for a system that is not asymptotically stable.",
    frequency: "Where an eigenvalue crosses: ω of z = iω, or in discrete time of z = exp(iω).",
    stable: "Whether the system itself is asymptotically stable; null if that is open.",
    spectralAbscissa: "The greatest real part of an eigenvalue; in discrete time, the greatest modulus.",
    proved: "Whether a theorem shows that the minimum is global, rather than a search.",
  },
  run(system, options, context) {
    const problem = shared.problemOf(system, options, context);
    using study = new Study(problem);
    const { values: eigenvalues, isSingular } = study.spectrum;
    const result = stabilityRadiusOf(study);
    const { radius, frequency, stable, proved, perturbation } = result;
    const summary = verdict(study, result);
    const crossing = perturbation && problem.frontier.point(problem.frontier.limit, frequency);
    const region = options.region ?? frame(problem, eigenvalues, crossing);
    const picture = (portrait?: Portrait): PlaneChart =>
      planeChart(problem, {
        title: "Pseudospectra and the stability radius",
        region,
        eigenvalues,
        portrait,
        emphasis: crossing && radius,
        caption: crossing
          ? "The bold contour is the first to touch the edge of stability; its level is the stability radius."
          : "Perturbations up to a contour's level can put an eigenvalue anywhere within it.",
        sets: crossing ? [{ label: "crossing", style: "star", points: [crossing] }] : [],
      });
    const onCoarse =
      context.preview && ((coarse: Portrait) => context.preview!({ summary, charts: [picture(coarse)] }));
    const spectralAbscissa = isSingular
      ? Infinity
      : eigenvalues.length
        ? problem.frontier.out(eigenvalues[0])
        : -Infinity;
    return {
      status: result.converged ? "converged" : "incomplete",
      summary,
      values: { radius, frequency, stable: result.converged ? stable : null, spectralAbscissa, proved },
      errors: errorStatements(study, result),
      findings: [...(stable || isSingular ? shared.spectrumFindings(study) : []), ...globalityFindings(study, result)],
      charts: [picture(accompanyingContours(study, region, options.points, onCoarse))],
      outputs: perturbation
        ? [shared.perturbationOutput(problem, perturbation, "The least destabilising perturbation")]
        : [],
      chosen: { weights: shared.givenWeights(problem) },
    };
  },
});
