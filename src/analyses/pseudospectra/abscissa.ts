// Is the system stable under every perturbation of size ε, and how far out can its eigenvalues get?
import type { Complex } from "../../linalg/complex";
import type { Abscissa, Portrait } from "../../methods/pseudospectra";
import { abscissaOf, type Run } from "../../methods/pseudospectra/abscissa";
import { defaultEpsilon } from "../../methods/pseudospectra/defaultEpsilon";
import { Study } from "../../methods/pseudospectra/study";
import type { PlaneChart } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { extentName, historyChart, pathSets, runsTable, sweepChart, sweepTable } from "./abscissaCharts";
import { errorStatements, globalityFindings, sweepErrorStatements, verdict } from "./abscissaVerdict";
import { frame } from "./frame";
import { accompanyingContours, planeChart } from "./planeChart";
import * as shared from "./shared";

interface Scene {
  epsilon: number;
  runs: readonly Run[];
  point?: Complex;
  region: readonly number[];
  portrait?: Portrait;
}

function picture({ problem, spectrum }: Study, { epsilon, runs, point, region, portrait }: Scene): PlaneChart {
  const [name, size] = [extentName(problem), formatNumber(epsilon)];
  const out = point && problem.frontier.out(point);
  const label = problem.frontier.isDiscrete ? "outermost point" : "rightmost point";
  return planeChart(problem, {
    title: `Pseudospectra and the ${name}`,
    region,
    portrait,
    emphasis: epsilon,
    eigenvalues: spectrum.values,
    caption: `Perturbations up to ε = ${size} can put an eigenvalue anywhere within the bold contour. The paths are the iterates.`,
    mark: out === undefined ? undefined : { out, label: `${name} ${formatNumber(out, 4)}` },
    sets: [...pathSets(problem, runs), ...(point ? [{ label, style: "star" as const, points: [point] }] : [])],
  });
}

/** A lower bound past the limit settles the question; below it, the global test must have run. */
function isRobust({ value, converged, obstacle, evidence, point }: Abscissa, limit: number): boolean | null {
  if (value >= limit) return obstacle === "rounding" ? null : false;
  return converged && (evidence !== "none" || !point) ? true : null;
}

/** For a sweep: the first failure, or else where stability is lost. */
function summarize(study: Study, epsilons: readonly number[], results: readonly Abscissa[], shown: number): string {
  const failed = results.findIndex(({ converged }) => !converged);
  const isStable = (k: number): boolean => isRobust(results[k], study.problem.frontier.limit) === true;
  const ascending = epsilons.map((_, k) => k).sort((a, b) => epsilons[a] - epsilons[b]);
  const [last, next] = [
    ascending.findLast(isStable),
    ascending.find((k) => results[k].value >= study.problem.frontier.limit),
  ];
  if (failed >= 0) return verdict(study, epsilons[failed], results[failed]);
  if (last === undefined || next === undefined) return verdict(study, epsilons[shown], results[shown]);
  const [sizes, values] = [(k: number) => epsilons[k], (k: number) => results[k].value].map((of) =>
    [last, next].map((k) => formatNumber(of(k))),
  );
  const name = extentName(study.problem);
  return `Stable under every perturbation up to ${sizes[0]}, but not up to ${sizes[1]}: the ${name} rises from ${values[0]} to ${values[1]}.`;
}

/** The greatest ε with a finite result, which gets the picture. */
function indexToShow(epsilons: readonly number[], results: readonly Abscissa[]): number {
  const ascending = epsilons.map((_, k) => k).sort((a, b) => epsilons[a] - epsilons[b]);
  return ascending.findLast((k) => results[k].point) ?? ascending[0];
}

export const abscissa = defineAnalysis({
  name: "abscissa",
  title: "Pseudospectral Abscissa",
  description:
    "How far right perturbations of size ε can move an eigenvalue; in discrete time, how far from the origin.",
  systems: shared.allSystems,
  options: {
    epsilon: option
      .list(option.positive(), 1, 200)
      .optional()
      .describe(
        "The size of the perturbations, or a list of sizes. By default a power of ten, at most 1% of the matrices.",
      ),
    weights: shared.weights,
    method: option
      .choice("auto", "accelerated", "backtracking", "fixed-point", "criss-cross")
      .prefault("auto")
      .describe(
        "The fixed-point iteration: plain, with backtracking, or also accelerated (auto). Or criss-cross, for a linear system.",
      ),
    measure: shared.measure,
    starts: option
      .integer(1, 40)
      .optional()
      .describe("From how many eigenvalues to start. By default 4, or 1 for a costly system."),
    maxSteps: option.integer(1, 100_000).prefault(500).describe("The most fixed-point steps from one start."),
    global: option.flag().prefault(true).describe("Whether to test for points further out, and restart from them."),
    points: shared.contourPoints,
    region: shared.region,
  },
  values: {
    abscissa:
      "The pseudospectral abscissa, or in discrete time the radius; Infinity if unbounded. A list for a list of ε.",
    point: "Where it is attained.",
    spectralAbscissa: "The same without perturbation.",
    epsilon: "The size of the perturbations.",
    robust: "Whether the system is stable under every such perturbation; null if that is open.",
    proved: "Whether a theorem shows that the maximum is global, rather than a search.",
    radius: "In discrete time, the pseudospectral radius.",
    spectralRadius: "In discrete time, the spectral radius.",
  },
  run(system, options, context) {
    const problem = shared.problemOf(system, options, context);
    using study = new Study(problem);
    const { values: eigenvalues, isSingular } = study.spectrum;
    const { frontier } = problem;
    const epsilons = options.epsilon ?? [defaultEpsilon(study)];
    const method = options.method === "auto" ? "accelerated" : options.method;
    const show =
      context.preview &&
      ((scene: Scene, summary = "Searching…") => context.preview!({ summary, charts: [picture(study, scene)] }));
    const results = epsilons.map((epsilon) => {
      const onRun = (runs: readonly Run[]): void =>
        show?.({ epsilon, runs, region: options.region ?? frame(problem, eigenvalues, runs[0].end?.z) });
      return abscissaOf(study, epsilon, { ...options, method, onRun: epsilons.length === 1 ? onRun : undefined });
    });

    const shown = indexToShow(epsilons, results);
    const [result, isSweep] = [results[shown], epsilons.length > 1];
    const summary = summarize(study, epsilons, results, shown);
    const scene = {
      ...result,
      epsilon: epsilons[shown],
      region: options.region ?? frame(problem, eigenvalues, result.point),
    };
    const onCoarse = show && ((portrait: Portrait) => show({ ...scene, portrait }, summary));
    const portrait = accompanyingContours(study, scene.region, options.points, onCoarse);

    const each = <Value>(of: (result: Abscissa, k: number) => Value): Value | Value[] =>
      isSweep ? results.map(of) : of(result, 0);
    const nominal = isSingular ? Infinity : eigenvalues.length ? frontier.out(eigenvalues[0]) : -Infinity;
    const what = `The perturbation of size ${formatNumber(scene.epsilon)} that attains the ${extentName(problem)}`;
    return {
      status: results.every(({ converged }) => converged) ? "converged" : "incomplete",
      summary,
      values: {
        abscissa: each(({ value }) => value),
        point: each(({ point }) => point ?? null),
        spectralAbscissa: nominal,
        epsilon: each((_, k) => epsilons[k]),
        robust: each((one) => isRobust(one, frontier.limit)),
        proved: each(({ proved }) => proved),
        radius: frontier.isDiscrete ? each(({ value }) => value) : undefined,
        spectralRadius: frontier.isDiscrete ? Math.max(0, nominal) : undefined,
      },
      errors: isSweep ? sweepErrorStatements(results) : errorStatements(study, scene.epsilon, result),
      findings: [...shared.spectrumFindings(study), ...globalityFindings(study, results)],
      charts: [
        picture(study, { ...scene, portrait }),
        ...(isSweep ? [sweepChart(problem, epsilons, results)] : []),
        ...(result.point ? [historyChart(problem, result)] : []),
      ],
      tables: [
        ...(isSweep ? [sweepTable(problem, epsilons, results)] : []),
        ...(result.point ? [runsTable(problem, result.runs)] : []),
      ],
      outputs: result.perturbation ? [shared.perturbationOutput(problem, result.perturbation, what)] : [],
      chosen: { epsilon: isSweep ? epsilons : epsilons[0], weights: shared.givenWeights(problem), method },
      counts: {
        steps: results.flatMap(({ runs }) => runs).reduce((sum, { iterates }) => sum + iterates.length - 1, 0),
      },
    };
  },
});
