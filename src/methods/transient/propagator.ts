// ‖exp(tA)‖₂ and ‖Aᵏ‖₂ at any time, approached from below by the Lanczos process.
import { axpy, largestPart, multiply, norm, scale, scaleInPlace } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import { largestSingularTriplet, type SingularTriplet } from "../../linalg/krylov/norms";
import type { Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { adjointOperator, composeOperators, type Operator } from "../../linalg/operator";
import { norm2Bound } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { expm, phiCombination } from "../functions";

const SVD_ORDER = 24;
const MAX_TERMS = 20;
/** Multiplications that the norm at one time may take, at about two a product and unit of t ‖A‖. */
const AFFORDABLE = 1e8;

export interface Gain extends SingularTriplet {
  /** At least ‖(unit · A)² exp(tA)‖, where that is known to be less than the gain. */
  bending?: number;
}

export interface Propagator extends Disposable {
  /** A time over which not much happens; times are this, times numbers with few binary digits. */
  unit: number;
  /** The longest time that is affordable. */
  reach: number;
  /** How many times are affordable in each doubling. */
  density: number;
  /** Whether a gain is the norm itself, to rounding, rather than a Lanczos estimate. */
  isExact: boolean;
  /** With `start`, the estimate that ended there is taken further. */
  gain(time: number, start?: Dense): Gain;
}

const unitOf = (A: Matrix, discrete: boolean): number =>
  discrete ? 1 : 2 ** -Math.ceil(Math.log2(norm2Bound(A) || 1));

/** The exponents of the powers of two that add up to a positive number. */
function binaryDigits(value: number): number[] {
  const exponents: number[] = [];
  for (let exponent = Math.ceil(Math.log2(value)), rest = value; rest > 0; exponent--) {
    if (rest < 2 ** exponent) continue;
    rest -= 2 ** exponent;
    exponents.push(exponent);
  }
  return exponents;
}

/** exp(tA) for ‖tA‖ ≤ 1, by its series, which is cheaper than forming it. */
function briefFlow(A: Operator, time: number): Operator {
  const series =
    (M: Operator) =>
    (x: Dense): Dense => {
      const sum = x.clone();
      for (let [k, term] = [1, x]; k < MAX_TERMS && norm(term) > Number.EPSILON * norm(sum); k++)
        axpy(1, (term = scaleInPlace(time / k, M.apply(term))), sum);
      return sum;
    };
  return { size: A.size, isComplex: A.isComplex, apply: series(A), applyAdjoint: series(adjointOperator(A)) };
}

/** Any time is a sum of powers of two, whose propagators come by squaring. */
export function densePropagator(matrix: Matrix, discrete: boolean): Propagator {
  const [A, generator] = [matrix.toDense(), matrixOperator(matrix)];
  const unit = unitOf(A, discrete);
  const [matrices, operators] = [new Map<number, Dense>(), new Map<number, Operator & Disposable>()];
  function power(level: number): Dense {
    if (!matrices.has(level))
      matrices.set(
        level,
        level > 0 ? multiply(power(level - 1), power(level - 1)) : discrete ? A : expm(scale(unit * 2 ** level, A)),
      );
    return matrices.get(level)!;
  }
  const operatorOf = (level: number): Operator =>
    operators.get(level) ?? operators.set(level, matrixOperator(power(level))).get(level)!;
  return {
    unit,
    isExact: A.rows <= SVD_ORDER,
    reach: unit * 2 ** 50,
    density: A.rows <= SVD_ORDER ? 128 : A.rows <= 300 ? 16 : 4,
    gain(time, start) {
      if (A.rows > SVD_ORDER) {
        const whole = Math.floor(time / unit);
        const factors = [
          ...binaryDigits(whole).map(operatorOf),
          ...(time > whole * unit ? [briefFlow(generator, time - whole * unit)] : []),
        ];
        return largestSingularTriplet(factors.reduce(composeOperators), {
          tolerance: 1e-5,
          maxSteps: start ? 400 : 40,
          start,
        });
      }
      const levels = binaryDigits(time / unit);
      const product = multiply(Dense.identity(A.rows), ...levels.map(power));
      if (!Number.isFinite(largestPart(product)))
        return { value: Infinity, left: Dense.unit(A.rows, 0), right: Dense.unit(A.rows, 0), converged: true };
      const { U, values, V } = svd(product);
      const bending = norm(multiply(scale(unit, A), scale(unit, A), product));
      return { value: values[0], left: U.column(0), right: V.column(0), converged: true, bending };
    },
    [Symbol.dispose]: () => [generator, ...operators.values()].forEach((operator) => operator[Symbol.dispose]()),
  };
}

/** By products with A alone, so the cost grows with t ‖A‖. */
export function sparsePropagator(A: Matrix, discrete: boolean, progress?: Progress): Propagator {
  const unit = unitOf(A, discrete);
  const operator = matrixOperator(A);
  return {
    unit,
    reach: unit * Math.max(16, AFFORDABLE / (A.re.length + 20 * A.rows)),
    density: 2,
    isExact: false,
    gain(time, start) {
      let converged = true;
      const evolve =
        (M: Operator) =>
        (x: Dense): Dense => {
          progress?.("Following the growth");
          if (discrete) return Array.from({ length: time }).reduce<Dense>((state) => M.apply(state), x);
          const action = phiCombination(M, [x], [time], { tolerance: 1e-7 });
          converged &&= action.converged;
          return action.results[0];
        };
      const flow = {
        size: A.rows,
        isComplex: A.isComplex,
        apply: evolve(operator),
        applyAdjoint: evolve(adjointOperator(operator)),
      };
      const triplet = largestSingularTriplet(flow, { tolerance: 3e-3, maxSteps: start ? 60 : 20, start });
      return { ...triplet, converged: converged && triplet.converged };
    },
    [Symbol.dispose]: () => operator[Symbol.dispose](),
  };
}
