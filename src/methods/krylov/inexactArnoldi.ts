// Shift-and-invert Arnoldi with modified Gram–Schmidt, recording the residual of every solve and testing for
// breakdown: Algorithm 1 and (23) of Schröder and Taslaman, MIMS EPrint 2014.53. Below, B = A − σI.
import * as cx from "../../linalg/complex";
import { add, axpy, dot, norm, normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { factorize } from "../../linalg/factorize";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import type { Basis, Orthogonalized } from "../../linalg/krylov/basis";
import { gmres } from "../../linalg/krylov/gmres";
import { largestSingularTriplet } from "../../linalg/krylov/norms";
import { combine, type Matrix, toSparse } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import { inverseOperator, type Operator, SingularMatrixError } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { incompleteLU } from "../../linalg/sparse/ilu";
import { Sparse } from "../../linalg/sparse/sparse";
import { norm2Bound } from "../../linalg/structure";
import type { Progress } from "../../report/types";
import { shiftedResidual } from "./accurateSum";

const MAX_GMRES_STEPS = 1000;

export interface InexactArnoldiOptions {
  shift: cx.Scalar;
  steps: number;
  start: Dense;
  /** `perturbed` solves directly, after adding a random vector of norm `tolerance` to the right-hand side. */
  solver?: "direct" | "gmres" | "gmres-ilu" | "perturbed";
  tolerance?: number;
  /** What GMRES's tolerance applies to. */
  stopOn?: "residual" | "backward-error";
  /** Of modified Gram–Schmidt. */
  passes?: 1 | 2;
  seed?: number;
  progress?: Progress;
}

export interface SolveRecord {
  /** ‖B w − v‖ and ‖w‖; v has unit length. */
  residual: number;
  solutionNorm: number;
  /** h(j + 1, j), and the value below which it means breakdown. */
  subdiagonal: number;
  threshold: number;
}

/** ‖M‖₂ lies between these. */
export interface NormRange {
  lower: number;
  upper: number;
}

export interface InexactArnoldiRun {
  /** After breakdown the last column of V may be noise, or zero. */
  V: Dense;
  H: Dense;
  records: SolveRecord[];
  brokeDown: boolean;
  solvesConverged: boolean;
  shiftedNorm: NormRange;
  /** η u for one step: orthogonalizing against k vectors errs by at most k times this, relative to ‖w‖. */
  roundingPerStep: number;
  unitRoundoff: number;
}

export function normRange(M: Matrix): NormRange {
  using operator = matrixOperator(M);
  const upper = Math.min(norm2Bound(M), norm(M));
  return { lower: Math.min(upper, largestSingularTriplet(operator, { tolerance: 1e-3, maxSteps: 30 }).value), upper };
}

function modifiedGramSchmidt(passes: number): (basis: Basis, vector: Dense) => Orthogonalized {
  return (basis, vector) => {
    const rest = vector.clone();
    const coefficients = Dense.zeros(basis.count);
    for (let pass = 0; pass < passes; pass++) {
      for (let i = 0; i < basis.count; i++) {
        const coefficient = dot(basis.column(i), rest);
        axpy(cx.neg(coefficient), basis.column(i), rest);
        coefficients.set(i, 0, cx.add(coefficients.get(i), coefficient));
      }
    }
    const length = norm(rest);
    if (length > 0) basis.push(normalize(rest));
    return { coefficients, length };
  };
}

export function inexactArnoldi(A: Matrix, options: InexactArnoldiOptions): InexactArnoldiRun {
  const { solver = "direct", tolerance = 1e-10, stopOn = "residual", passes = 2, progress } = options;
  const [shift, random] = [cx.from(options.shift), new Random(options.seed)];
  const steps = Math.min(options.steps, A.rows);
  const B = combine([1, cx.neg(shift)], [A, Sparse.identity(A.rows)]);
  const shiftedNorm = normRange(B);
  using shifted = matrixOperator(B);
  using factors = solver === "gmres" ? undefined : solver === "gmres-ilu" ? incompleteLU(toSparse(B)) : factorize(B);
  let solvesConverged = true;

  function iterate(v: Dense): Dense {
    const settings = {
      maxSteps: MAX_GMRES_STEPS,
      preconditioner: factors && inverseOperator(factors),
      onStep: () => progress?.("Solving by GMRES"),
    };
    // A rough solution gives the ‖w‖ that a backward error is measured against.
    const rough =
      stopOn === "residual" ? undefined : gmres(shifted, v, { ...settings, tolerance: Math.max(tolerance, 0.1) }).x;
    const { x, converged } = gmres(shifted, v, {
      ...settings,
      start: rough,
      tolerance: tolerance * (1 + (rough ? (shiftedNorm.lower * norm(rough)) / 2 : 0)),
    });
    solvesConverged &&= converged;
    return x;
  }

  let latest = { residual: 0, solutionNorm: 0 };
  function solve(v: Dense): Dense {
    const target = solver === "perturbed" ? add(v, normalize(random.matrix(A.rows)), tolerance) : v;
    const w = solver.startsWith("gmres") ? iterate(v) : factors!.solve(target);
    latest = { residual: norm(shiftedResidual(A, shift, w, Dense.identity(1), v)), solutionNorm: norm(w) };
    if (!Number.isFinite(latest.residual) || latest.solutionNorm === 0) throw new SingularMatrixError();
    return w;
  }

  const inverse: Operator = {
    size: A.rows,
    isComplex: B.isComplex,
    apply: solve,
    applyAdjoint: () => {
      throw new Error("The Arnoldi process takes no adjoint.");
    },
  };
  using arnoldi = new Arnoldi(inverse, options.start, { capacity: steps, extend: modifiedGramSchmidt(passes) });
  const unitRoundoff = 2 ** -53 * (arnoldi.basis.isComplex ? Math.sqrt(5) : 1);
  const roundingPerStep = (passes === 1 ? 5 : 13) * unitRoundoff;
  const records: SolveRecord[] = [];
  let brokeDown = false;
  for (let step = 1; step <= steps && !brokeDown; step++) {
    progress?.("Shift-and-invert Arnoldi", step / steps);
    arnoldi.step();
    const subdiagonal = arnoldi.extendedMatrix().get(step, step - 1).re;
    const image = arnoldi.isInvariant ? Infinity : norm(shifted.apply(arnoldi.basis.column(step)));
    const threshold = step * roundingPerStep * latest.solutionNorm + latest.residual / image;
    records.push({ ...latest, subdiagonal, threshold });
    brokeDown = subdiagonal < threshold;
  }
  const V = Dense.zeros(A.rows, records.length + 1).setBlock(0, 0, arnoldi.basis.columns());
  return {
    V,
    H: arnoldi.extendedMatrix(),
    records,
    brokeDown,
    solvesConverged,
    shiftedNorm,
    roundingPerStep,
    unitRoundoff,
  };
}
