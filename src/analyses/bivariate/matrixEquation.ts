// Sylvester, Lyapunov and Stein equations, limited Gramians, and any f{A, B}(C).
import * as cx from "../../linalg/complex";
import { dot, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { isIdentity } from "../../linalg/structure";
import {
  BIVARIATE_VARIABLES,
  type BivariateFunction,
  equationFunction,
  type Factored,
  formulaFunction,
  frequencyLimited,
  outerProduct,
  phiApproximationBound,
  sylvester,
  timeLimited,
} from "../../methods/bivariate";
import { gramianFactor } from "../../methods/bivariate/factored";
import { STEIN, SYLVESTER } from "../../methods/bivariate/polynomialEquation";
import { enclosure } from "../../methods/functions/krylov/enclosure";
import { INFINITE } from "../../methods/functions/krylov/poles";
import { numericalRange } from "../../methods/pseudospectra";
import type { Chart } from "../../report/charts";
import { InputError } from "../../report/inputError";
import type { Field } from "../../systems/fields";
import { asLinear } from "../../systems/splitForm";
import type { LinearSystem } from "../../systems/types";
import { defineAnalysis, type OptionsOf } from "../analysis";
import * as option from "../options";
import type { ExtraBound } from "./charts";
import { factorOf } from "./factors";
import { bivariateOutcome, bivariateValues } from "./outcome";
import { type Coefficient, formed, methodOptions, type Problem, solveProblem, solveWithMass } from "./problem";

const SUBJECTS = {
  lyapunov: "The solution of A X + X A* + C = 0",
  stein: "The solution of X − A X Bᵀ = C",
  sylvester: "The solution of A X + X Bᵀ = C",
  "time-limited": "The time-limited Gramian",
  "frequency-limited": "The frequency-limited Gramian",
  formula: "f{A, B}(C)",
};
type Kind = keyof typeof SUBJECTS;

/** A Gramian with a negative eigenvalue above this share of its norm is not one. */
const INDEFINITE = 1e-5;

const interval = (): Field<number[]> => option.list(option.nonnegativeOrInfinite(), 2, 2);
const { method, ...otherMethodOptions } = methodOptions;
const options = {
  equation: option
    .choice("auto", "lyapunov", "stein", "sylvester", "time-limited", "frequency-limited", "formula")
    .prefault("auto")
    .describe(
      "lyapunov: A X + X A* + C = 0; stein: X − A X Bᵀ = C; sylvester: A X + X Bᵀ = C. auto goes by the other options, else gives the Gramian.",
    ),
  method,
  times: interval().optional().describe("The start and the end of a time-limited Gramian."),
  frequencies: interval().optional().describe("The band of a frequency-limited Gramian, in rad/s."),
  f: option
    .formula(...BIVARIATE_VARIABLES)
    .optional()
    .describe("Any function of x, for A, and y, for B; z stands for x + y."),
  second: option
    .matrix()
    .optional()
    .describe("The second matrix B, which acts transposed; by default the conjugate of A."),
  c: option
    .vector()
    .optional()
    .describe("The left factor of C = c dᵀ, a vector or a thin matrix; by default the system's inputs, or ones."),
  d: option.vector().optional().describe("The right factor; by default the conjugate of c."),
  rhs: option.matrix().optional().describe("C as a whole matrix, in place of c and d."),
  side: option
    .choice("input", "output")
    .prefault("input")
    .describe("output takes A* for A, and the system's outputs: the observability Gramian."),
  ...otherMethodOptions,
};
type Options = OptionsOf<typeof options>;

function kindOf({ equation, f, times, frequencies, second }: Options, discrete?: boolean): Kind {
  const implied = Object.entries({ formula: f, "time-limited": times, "frequency-limited": frequencies })
    .filter(([, value]) => value)
    .map(([name]) => name as Kind);
  if (new Set([...implied, ...(equation === "auto" ? [] : [equation])]).size > 1) {
    throw new InputError("f, times and frequencies each belong to one equation. Give only the one that is meant.", {
      option: "equation",
    });
  }
  const kind =
    equation !== "auto" ? equation : (implied[0] ?? (second ? "sylvester" : discrete ? "stein" : "lyapunov"));
  if (discrete && kind.endsWith("limited"))
    throw new InputError("Limited Gramians are for continuous time. Use stein, or a formula.", { option: "equation" });
  if (kind === "lyapunov" && second)
    throw new InputError("A Lyapunov equation has no second matrix. Use sylvester.", { option: "second" });
  return kind;
}

function functionOf(kind: Kind, given: Options): BivariateFunction {
  if (kind === "lyapunov" || kind === "sylvester") return sylvester(kind === "lyapunov" ? -1 : 1);
  if (kind === "stein") return equationFunction({ coefficients: STEIN, sources: [{ sign: 1 }] });
  if (kind === "formula" && given.f) return formulaFunction(given.f);
  const name = kind === "formula" ? "f" : kind === "time-limited" ? "times" : "frequencies";
  const range = name === "f" ? undefined : given[name];
  if (!range) throw new InputError(`This equation needs ${name}. Give it.`, { option: name });
  if (!(range[0] < range[1])) throw new InputError("The start must lie below the end.", { option: name });
  return (name === "times" ? timeLimited : frequencyLimited)(range[0], range[1]);
}

function rightHandSide(
  system: LinearSystem,
  first: Coefficient,
  cols: number,
  { c, d, rhs, side }: Options,
): Problem["C"] {
  const rows = first.A.rows;
  if (rhs && (c || d)) throw new InputError("Give either rhs, or c and d.", { option: "rhs" });
  if (rhs) return rhs.matrix(rows, cols);
  const ports = (side === "input" ? system.B : system.C?.adjoint())?.toDense();
  const left = c
    ? factorOf(c, rows, system)
    : ports && first.E
      ? solveWithMass(first.E, ports)
      : (ports ?? Dense.from(rows, 1, () => 1));
  const right = d
    ? factorOf(d, cols, cols === rows ? system : undefined)
    : cols === rows
      ? left.conjugate()
      : Dense.from(cols, left.cols, () => 1);
  if (right.cols !== left.cols)
    d!.refuse(`It has ${right.cols} columns, and c has ${left.cols}. Give them the same number.`);
  return outerProduct(left, right);
}

function phiBound({ A, E }: Coefficient, [start, end]: number[]): ExtraBound | undefined {
  const { lowest, highest, isHermitian } = enclosure(A);
  if (E || start !== 0 || end === Infinity || !isHermitian || highest > 0) return undefined;
  return {
    label: "Lemma A.1",
    after: (steps) => 2 * end * phiApproximationBound((-end * lowest) / 2, Math.min(...steps)),
  };
}

function rangeChart([G, H]: Dense[]): Chart {
  return {
    kind: "plane",
    id: "ranges",
    title: "Numerical ranges on the Krylov spaces",
    freeAspect: true,
    caption:
      "The equation is singular where the two meet; the further apart they are, the faster the method converges.",
    sets: [
      { label: "of A", points: numericalRange(G), style: "outline" },
      { label: "of −B", points: numericalRange(H).map(cx.neg), style: "outline" },
    ],
  };
}

/** In the SVD of a Hermitian matrix, a negative eigenvalue shows as left and right vectors of opposite sign. */
function isIndefinite({ left, core, right }: Required<Factored>): boolean {
  const negative = core
    .diagonalEntries()
    .map(({ re }, k) => re * (1 - dot(left.column(k), right.column(k).conjugate()).re));
  return Math.hypot(...negative) > INDEFINITE * norm(core);
}

export const matrixEquation = defineAnalysis({
  name: "matrix-equation",
  title: "Gramians and Matrix Equations",
  description:
    "Solves Lyapunov, Sylvester and Stein equations, and gives time- and frequency-limited Gramians and any f{A, B}(C). With a mass matrix, A means E⁻¹A.",
  systems: ["linear", "kronecker"],
  options,
  values: bivariateValues,
  run(given, settings, { progress }) {
    const system = asLinear(given);
    const kind = kindOf(settings, system.discrete);
    const mass = system.E && !isIdentity(system.E) ? system.E : undefined;
    if (mass) solveWithMass(mass, Dense.zeros(mass.rows));
    const first = settings.side === "input" ? { A: system.A, E: mass } : { A: system.A.adjoint(), E: mass?.adjoint() };
    const size = settings.second?.loaded?.rows ?? first.A.rows;
    const second = settings.second
      ? { A: settings.second.matrix(size, size) }
      : { A: first.A.conjugate(), E: first.E?.conjugate() };
    const isMirrored = !settings.second && !settings.d && !settings.rhs;
    const problem: Problem = {
      f: functionOf(kind, settings),
      first,
      second,
      C: rightHandSide(system, first, size, settings),
      isMirrored,
      poles: kind === "stein" ? [cx.ONE, cx.neg(1), INFINITE] : undefined,
      singular: `The equation is singular at a pair of eigenvalues of its two matrices, so it has no unique solution. Shift A, or use a finite range of times.`,
    };
    const solution = solveProblem(problem, settings, progress);
    const needsStability = kind === "frequency-limited" || settings.times?.[1] === Infinity;
    if (
      needsStability &&
      !solution.projections &&
      [first, second].some((M) => eigenvalues(formed(M)).some(({ re }) => re >= 0))
    ) {
      throw new InputError(
        "This Gramian exists only for a stable system, and this one is not. Use a finite range of times.",
        { field: "A" },
      );
    }
    const { compressed, ...outcome } = bivariateOutcome(problem, solution, {
      subject: kind === "stein" && !settings.second ? "The solution of X − A X A* = C" : SUBJECTS[kind],
      boundName: "Theorem 4.3",
      extraBound: settings.times && !settings.second ? phiBound(first, settings.times) : undefined,
    });
    if (solution.projections && problem.f.equation?.coefficients === SYLVESTER)
      outcome.charts!.push(rangeChart(solution.projections));
    if (isMirrored && kind !== "sylvester" && kind !== "formula" && solution.converged) {
      if (!isIndefinite(compressed))
        outcome.outputs!.push({
          name: "factor",
          description: "Z, with X = Z Z*.",
          matrices: { Z: gramianFactor(compressed) },
        });
      else if (needsStability)
        Object.assign(outcome, {
          status: "incomplete",
          summary: "Incomplete: the result is indefinite, so the system is not stable and has no such Gramian.",
        });
      else
        outcome.findings!.push({
          severity: "warning",
          message: "The solution is indefinite: the system is not stable, and this is not its Gramian.",
          field: "A",
        });
    }
    return { ...outcome, chosen: { ...outcome.chosen, equation: kind } };
  },
});
