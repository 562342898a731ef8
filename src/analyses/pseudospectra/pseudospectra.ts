// Where can perturbations of each size put the eigenvalues?
import * as cx from "../../linalg/complex";
import { inBackground } from "../../linalg/parallel/tasks";
import type { Portrait } from "../../methods/pseudospectra";
import { defaultEpsilon } from "../../methods/pseudospectra/defaultEpsilon";
import { pushOut } from "../../methods/pseudospectra/localSearch";
import { numericalRangeTask } from "../../methods/pseudospectra/numericalRange";
import { portraitOf, PROJECTION_TOLERANCE } from "../../methods/pseudospectra/portrait";
import type { Problem } from "../../methods/pseudospectra/problem";
import { type Spectrum, spectrumAround } from "../../methods/pseudospectra/spectrum";
import { Study } from "../../methods/pseudospectra/study";
import type { HeatMapChart, PlaneChart } from "../../report/charts";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { frame } from "./frame";
import { planeChart } from "./planeChart";
import { errorStatements, summarize } from "./portraitVerdict";
import * as shared from "./shared";

/** Beyond this many stored entries the numerical range is left out unless asked for. */
const MAX_RANGE_ENTRIES = 3e5;
const QUICK_SECONDS = 2.5;

interface Survey {
  spectrum: Pick<Spectrum, "values" | "vectors">;
  region: number[];
}

/** The spectrum, and a region that holds the right part of it with a typical pseudospectrum. */
function survey(problem: Problem): Survey {
  using study = new Study(problem);
  const { spectrum, levels, far } = study;
  const epsilon = defaultEpsilon(study);
  const isBounded = spectrum.values.length > 0 && epsilon < far.level && !study.levels.isCostly;
  const edge = isBounded ? pushOut(levels, study.starts(epsilon, 1)[0], epsilon) : undefined;
  return { spectrum, region: frame(problem, spectrum.values, edge?.z) };
}

const errorChart = ({ x, y }: Portrait, errors: number[][]): HeatMapChart => ({
  kind: "heatmap",
  id: "projection-error",
  title: "Error of the projection",
  x,
  y,
  log: true,
  xLabel: "Re z",
  yLabel: "Im z",
  valueLabel: "relative error",
  frames: [{ label: "relative error", values: errors }],
});

export const pseudospectra = defineAnalysis({
  name: "pseudospectra",
  title: "Pseudospectra",
  description: "Contours of the least perturbation that makes each point an eigenvalue, with the numerical range.",
  systems: shared.allSystems,
  options: {
    region: shared.region,
    points: option
      .integer(2, 1000)
      .optional()
      .describe("Grid points a side. By default 100, or fewer for a costly system."),
    weights: shared.weights,
    method: option
      .choice("auto", "schur", "banded", "sparse", "invariant", "subspace", "one-sided", "two-sided")
      .prefault("auto")
      .describe(
        "Exact, by one Schur form or by a banded or sparse factorization at each point; or approximate, by a projection.",
      ),
    measure: shared.measure,
    quick: option
      .flag()
      .prefault(false)
      .describe("Aim at a second or two, as a zoom does, with a projection where that is accurate."),
    eigenvalues: option.flag().prefault(true).describe("Whether to compute and mark eigenvalues in a given region."),
    target: option
      .complex()
      .optional()
      .describe("For the one- and two-sided methods: the point to resolve best. By default the middle."),
    harmonic: option
      .flag()
      .prefault(false)
      .describe("For those methods: harmonic extraction, for a target inside the spectrum."),
    restarts: option.integer(0, 10_000).prefault(50).describe("For those methods: the number of restarts."),
    basisSize: option
      .integer(4, 400)
      .prefault(50)
      .describe("For those methods: the size at which a basis restarts with half."),
    numericalRange: option
      .flag()
      .optional()
      .describe("Whether to outline the numerical range of a matrix. By default yes, unless it is very large."),
  },
  values: {
    x: "The real parts of the grid points.",
    y: "Their imaginary parts.",
    sigma: "σ_min(T(z))/‖w(z)‖, which for a matrix is σ_min(z I − A); a row for each y.",
    approximate: "Whether the values come from a projection.",
    numericalAbscissa: "The rightmost point of the numerical range, for a matrix.",
    numericalRange: "Points on its boundary; for a large matrix, a little inside.",
    meanLogError:
      "For a projection chosen by name, where exact values are cheap: the mean of log₁₀ of the relative error.",
  },
  run(system, options, context) {
    const problem = shared.problemOf(system, options, context);
    const A = problem.terms[0].matrix;
    const hasRange =
      problem.isMatrix &&
      (options.numericalRange ?? A.re.length <= (A.storage === "dense" ? 10 : 1) * MAX_RANGE_ENTRIES);
    const kept = context.cached("pseudospectra.range", (): { outline?: cx.Complex[] } => ({}));
    using range = hasRange && !kept.outline ? inBackground(numericalRangeTask, A) : undefined;
    const { spectrum, region }: Survey = options.region
      ? {
          spectrum: options.eigenvalues ? spectrumAround(problem, options.region) : { values: [] },
          region: options.region,
        }
      : survey(problem);
    const picture = (portrait: Portrait, outline?: cx.Complex[]): PlaneChart =>
      planeChart(problem, {
        title: "Pseudospectra",
        region,
        portrait,
        eigenvalues: spectrum.values,
        caption: "Perturbations up to a contour's level can put an eigenvalue anywhere within it.",
        sets: outline ? [{ label: "numerical range", style: "outline", points: [...outline, outline[0]] }] : [],
      });
    const portrait = portraitOf(problem, {
      ...options,
      ...(options.quick && { seconds: QUICK_SECONDS, prefersSharp: true }),
      region,
      eigenvectors: spectrum.vectors,
      method: options.method === "auto" ? undefined : options.method,
      onCoarse:
        context.preview && ((coarse) => context.preview!({ summary: "Refining the grid…", charts: [picture(coarse)] })),
    });
    const outline = hasRange ? (kept.outline ??= range!.result()) : undefined;
    const { x, y, sigma, method, projection, exact } = portrait;
    const errors = exact?.map((row, j) =>
      row.map((level, i) => Math.max(Number.EPSILON, Math.abs(sigma[j][i] / level - 1) || 0)),
    );
    return {
      status: projection && projection.miss > PROJECTION_TOLERANCE ? "incomplete" : "converged",
      summary: summarize(problem, portrait, spectrum.values),
      values: {
        x,
        y,
        sigma,
        approximate: projection !== undefined,
        numericalAbscissa: outline?.[0].re,
        numericalRange: outline,
        meanLogError: errors && errors.flat().reduce((sum, error) => sum + Math.log10(error), 0) / x.length ** 2,
      },
      errors: errorStatements(problem, portrait),
      charts: [picture(portrait, outline), ...(errors ? [errorChart(portrait, errors)] : [])],
      chosen: { region, points: x.length, method, weights: shared.givenWeights(problem) },
    };
  },
});
