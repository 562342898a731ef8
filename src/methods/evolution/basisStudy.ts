// The infinite Arnoldi integrator as Koskela and Jarlebring print it: one step from t = 0, no scaling, and the start
// vector [u₀; 1]. For each basis it gives the error against the Krylov steps N, the truncation bound of their Lemma 7,
// and the indicator of their Remark 16. It is for study: too many steps can destroy its answer.
import * as cx from "../../linalg/complex";
import { largestPart, multiply, norm, scale, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { norm2 } from "../../linalg/dense/svd";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import type { Operator } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import type { Progress } from "../../report/types";
import { evaluate } from "../../systems/formula/evaluate";
import { taylor } from "../../systems/formula/taylor";
import { expm, MatrixResolvents } from "../functions";
import { BASES, basisGenerator, type BasisName, expansionCoefficients, krylovMatrix } from "./forcing/bases";
import { cauchyRemainder, isAnalyticAsWritten } from "./forcing/expansion";
import { Generator } from "./generator";
import { integrate } from "./integrate";
import type { EvolutionProblem, ForcingTerm } from "./problem";
import { type Border, borderedOperator, borderedStart, derivativesOf, entriesOf } from "./propagators/border";

const KRYLOV_STEPS = 50;
/** The step is shortened until its length × ‖A‖ is below this. */
const LONGEST = 40;
/** The basis functions run in the problem's own time while the step is within these lengths. */
const NATURAL = [1e-2, 30];
const QUADRATURE_PANELS = 32;
const LARGEST_DENSE = 200;

export interface BasisRecord {
  basis: BasisName;
  /** wₖ, a row for each forcing term. */
  coefficients: Dense;
  /** Errors and bounds are relative to ‖u‖ at the end of the step. */
  points: { steps: number; error: number; truncation: number; indicator: number }[];
}

export interface BasisStudy {
  length: number;
  /** The basis functions are φₖ(t/timeUnit). */
  timeUnit: number;
  records: BasisRecord[];
  /** The rate at which the derivatives of g grow, which Theorem 13 compares with ‖A‖. */
  derivativeGrowth: number;
  matrixNorm: number;
}

/** The longest of T, T/2, … on which one step can converge. */
function studiedLength({ time, forcing }: EvolutionProblem, radius: number): number | undefined {
  for (let length = time, halvings = 0; halvings < 60; length /= 2, halvings++) {
    const converges = ({ f }: ForcingTerm): boolean => {
      const size = Math.max(...[0.37, 0.71, 1].map((s) => cx.abs(evaluate(f, s * length))));
      return cauchyRemainder(f, 0, length, KRYLOV_STEPS) <= 1e4 * size && size < 1e100;
    };
    if (length * radius <= LONGEST && forcing.every(converges)) return length;
  }
  return undefined;
}

function spectralRadius(generator: Generator, operator: Operator): number {
  const largest = (M: Dense): number => Math.max(...eigenvalues(M).map(cx.abs));
  if (generator.size <= LARGEST_DENSE) return largest(generator.dense());
  using arnoldi = new Arnoldi(operator, new Random().matrix(operator.size), { capacity: KRYLOV_STEPS });
  arnoldi.expand(KRYLOV_STEPS);
  return largest(arnoldi.squareMatrix());
}

/** ‖Fᴺ‖^(1/N), scaled on the way. */
function powerNorm(F: Dense): number {
  let [power, logarithm] = [F, 0];
  for (const bit of F.rows.toString(2).slice(1)) {
    const size = largestPart(power) || 1;
    power = scale(1 / size, power);
    power = bit === "1" ? multiply(power, power, F) : multiply(power, power);
    logarithm = 2 * (logarithm + Math.log(size));
  }
  return Math.exp((logarithm + Math.log(norm2(power))) / F.rows);
}

/** ∫ exp(μ (t − s)) ‖g(s) − W_N exp(s H_N) e₁‖ ds by Simpson's rule. */
function truncationBound(
  forcing: ForcingTerm[],
  border: Border,
  order: number,
  length: number,
  growth: number,
): number {
  const advance = expm(scale(1 / QUADRATURE_PANELS, border.generator.block(0, 0, order, order)));
  const [W, sizes] = [border.weights.columns(0, order), forcing.map(({ vector }) => norm(vector))];
  let sum = 0;
  for (let k = 0, y = Dense.unit(order, 0); k <= QUADRATURE_PANELS; k++, y = multiply(advance, y)) {
    const [s, values] = [k / QUADRATURE_PANELS, multiply(W, y)];
    const gaps = forcing.map(
      ({ f }, j) => sizes[j] * cx.distance(cx.mul(length, evaluate(f, s * length)), values.get(j)),
    );
    const weight = k % QUADRATURE_PANELS === 0 ? 1 : k % 2 ? 4 : 2;
    sum += weight * Math.exp(growth * length * (1 - s)) * gaps.reduce((total, gap) => total + gap);
  }
  return sum / (3 * QUADRATURE_PANELS);
}

/** Nothing unless there is a forcing that is analytic at t = 0, and data of ordinary size. */
export function studyBases(problem: EvolutionProblem, progress?: Progress): BasisStudy | undefined {
  if (problem.forcing.length === 0 || !problem.forcing.every(({ f }) => isAnalyticAsWritten(f))) return undefined;
  using generator = new Generator(problem.linear);
  const length = studiedLength(problem, generator.radius);
  if (!length || length < 1e-30 || length > 1e30) return undefined;
  const exact = integrate({ ...problem, time: length }, { tolerance: 1e-13, progress }).states.at(-1)!;
  const forcing = problem.forcing.map(({ vector, f }) => ({ vector: generator.solveMass(vector), f }));
  const span = length >= NATURAL[0] && length <= NATURAL[1] ? length : 1;
  const [timeUnit, order, size] = [length / span, KRYLOV_STEPS + 1, norm(exact)];
  const series = forcing.map(({ vector, f }) => ({ vector, coefficients: taylor(f, 0, order, timeUnit) }));
  const derivatives = derivativesOf(series, order);
  const vectors = forcing.map(({ vector }) => vector);
  if (!(size > 1e-50 && size < 1e50 && largestPart(derivatives) * Math.max(...vectors.map(norm)) < 1e100))
    return undefined;
  using matrix = new MatrixResolvents(generator.A, generator.E);
  const radius = spectralRadius(generator, matrix.operator);

  function record(basis: BasisName): BasisRecord {
    const H = basisGenerator(basis, order);
    const coefficients = expansionCoefficients(krylovMatrix(H), derivatives);
    const border = { vectors, weights: scale(length!, coefficients), generator: scale(span, H), unit: 1 };
    const operator = borderedOperator(matrix.operator, length!, border);
    using arnoldi = new Arnoldi(operator, borderedStart(problem.initial, border), { capacity: KRYLOV_STEPS });
    const points: BasisRecord["points"] = [];
    for (let steps = 2; steps <= KRYLOV_STEPS && !arnoldi.isInvariant; steps += 2) {
      progress?.("Comparing the bases");
      arnoldi.expand(steps);
      const F = arnoldi.squareMatrix();
      const y = scale(arnoldi.startLength, expm(scale(length!, F)).column(0));
      points.push({
        steps: arnoldi.steps,
        error: norm(subtract(entriesOf(arnoldi.combine(y), 0, exact.rows), exact)) / size,
        truncation: truncationBound(forcing, border, steps, length!, generator.enclosure.highest) / size,
        indicator: Math.abs(powerNorm(F) / radius - 1),
      });
    }
    return { basis, coefficients, points };
  }

  const largestOf = (first: number): number => largestPart(derivatives.columns(first, first + 4));
  const derivativeGrowth = (largestOf(order - 4) / largestOf(order - 24) || 0) ** (1 / 20) / timeUnit;
  return { length, timeUnit, records: BASES.map(record), derivativeGrowth, matrixNorm: generator.radius };
}
