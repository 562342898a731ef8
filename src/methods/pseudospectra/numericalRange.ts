// The numerical range {v* A v : ‖v‖ = 1}. Its support in the direction θ is the top eigenvalue of the Hermitian part of
// e^{−iθ} A, and that eigenvector gives a boundary point (Johnson 1978). Computed points always lie in the range.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, axpy, dot, largestPart, norm, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { hermitianEigen } from "../../linalg/dense/hermitian";
import { qr } from "../../linalg/dense/qr";
import { factorize, isPositiveDefinite } from "../../linalg/factorize";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import { smallestSingularTriplet } from "../../linalg/krylov/norms";
import { apply, combine, type Matrix } from "../../linalg/matrix";
import { matrixOperator } from "../../linalg/matrixOperator";
import type { Operator } from "../../linalg/operator";
import { defineTask } from "../../linalg/parallel/tasks";
import { Random } from "../../linalg/random";
import { Sparse } from "../../linalg/sparse/sparse";
import type { Progress } from "../../report/types";

const DENSE_ORDER = 60;
const LANCZOS_STEPS = 30;
const DIRECTIONS = 32;
const MAX_SHIFTS = 30;

export interface Extent {
  value: number;
  converged: boolean;
}

interface Support extends Extent {
  vector: Dense;
  residual: number;
}

function rayleigh(H: Matrix, vector: Dense): Support {
  const image = apply(H, vector);
  const value = dot(vector, image).re;
  const residual = norm(add(image, vector, -value));
  return { value, vector, residual, converged: residual <= 1e-9 * Math.abs(value) + 1e-13 * largestPart(H) };
}

/** The Ritz vectors of the least and the greatest Ritz value. */
function extremeVectors(H: Operator, start: Dense, steps: number): Dense {
  using lanczos = new Arnoldi(H, start, { capacity: steps });
  lanczos.expand(steps);
  return lanczos.combine(hermitianEigen(lanczos.squareMatrix()).vectors.selectColumns([0, lanczos.steps - 1]));
}

function roughTop(H: Matrix): Support {
  if (H.rows <= DENSE_ORDER) return rayleigh(H, hermitianEigen(H.toDense()).vectors.column(H.rows - 1));
  using operator = matrixOperator(H);
  return rayleigh(H, extremeVectors(operator, new Random().matrix(H.rows), 2 * LANCZOS_STEPS).column(1));
}

/** Where Lanczos is slow, inverts s I − H for shifts s that a Cholesky factorization shows to lie above the spectrum. */
function accurateTop(H: Matrix): Support {
  let top = roughTop(H);
  for (let [shifts, gap] = [0, top.residual]; shifts < MAX_SHIFTS && !top.converged; shifts++) {
    const shifted = combine([top.value + gap, -1], [Sparse.identity(H.rows), H]);
    if (isPositiveDefinite(shifted)) {
      using factors = factorize(shifted);
      top = rayleigh(H, smallestSingularTriplet(factors, { start: top.vector, tolerance: 1e-13, maxSteps: 30 }).right);
      gap = Math.min(gap / 8, top.residual);
    } else gap *= 4;
  }
  return top;
}

/** The support in a direction, and the point that attains it. */
function support(A: Matrix, angle: number): Support & { point: cx.Complex } {
  const top = accurateTop(combine([cx.polar(0.5, -angle), cx.polar(0.5, angle)], [A, A.adjoint()]));
  return { ...top, point: dot(top.vector, apply(A, top.vector)) };
}

/** max Re v* A v: the greatest rate at which a solution of x′ = A x can grow at first. */
export function numericalAbscissa(A: Matrix): Extent {
  const { value, converged } = support(A, 0);
  return { value, converged };
}

/** V* A V, for V spanned by rough extreme vectors in a fan of directions; for a real A, of the upper half-plane. */
function compress(A: Matrix, progress?: Progress): Dense {
  using operator = matrixOperator(A);
  const start = new Random().matrix(A.rows);
  const vectors = Array.from({ length: A.isComplex ? DIRECTIONS / 2 : DIRECTIONS / 4 + 1 }, (_, k) => {
    progress?.("Computing the numerical range");
    const turn = k ? cx.polar(0.5, (2 * Math.PI * k) / DIRECTIONS) : cx.complex(0.5);
    const product = (x: Dense): Dense => axpy(turn, operator.applyAdjoint(x), scale(cx.conj(turn), operator.apply(x)));
    const H = { size: A.rows, isComplex: A.isComplex || k > 0, apply: product, applyAdjoint: product };
    const pair = extremeVectors(H, start, LANCZOS_STEPS);
    return A.isComplex ? pair : pair.setBlock(0, 0, pair.column(0).conjugate());
  });
  const V = qr(sideBySide(vectors)).Q;
  return adjointTimes(V, operator.apply(V));
}

/** An outline, anticlockwise from the rightmost point; for a large matrix it lies a little within the boundary. */
export function numericalRange(A: Matrix, progress?: Progress): cx.Complex[] {
  const small = A.rows > DENSE_ORDER ? compress(A, progress) : A;
  const angles = Array.from(
    { length: A.isComplex ? 2 * DIRECTIONS : DIRECTIONS + 1 },
    (_, k) => (Math.PI * k) / DIRECTIONS,
  );
  const points = angles.map((angle) => support(angle === 0 ? A : small, angle).point);
  return A.isComplex ? points : [...points, ...points.slice(1).reverse().map(cx.conj)];
}

export const numericalRangeTask = defineTask("numerical-range", (A: Matrix) => ({ run: () => numericalRange(A) }));

/** max |v* A v|, by turning to the direction of the last point, from the best few of a coarse outline. */
export function numericalRadius(A: Matrix): Extent {
  const outline = numericalRange(A);
  const isPeak = (z: cx.Complex, k: number): boolean =>
    cx.abs(z) >= Math.max(cx.abs(outline.at(k - 1)!), cx.abs(outline[(k + 1) % outline.length]));
  const peaks = outline.filter((z, k) => isPeak(z, k) && (A.isComplex || k <= DIRECTIONS + 1));
  const refine = (start: cx.Complex): Extent => {
    let [angle, before, turnBefore, value] = [cx.arg(start), NaN, NaN, cx.abs(start)];
    for (let step = 0; step < 40; step++) {
      const { point, converged } = support(A, angle);
      const turn = cx.arg(cx.mul(point, cx.polar(1, -angle)));
      value = Math.max(value, cx.abs(point));
      if (Math.abs(turn) < 1e-8 || cx.isZero(point)) return { value, converged };
      // The secant method on the turn, as long as it leads the same way.
      const secant = (turn * (angle - before)) / (turnBefore - turn);
      [before, turnBefore] = [angle, turn];
      angle += secant / turn > 0 && Math.abs(secant) < 0.2 ? secant : turn;
    }
    return { value, converged: false };
  };
  const best = peaks.sort((a, b) => cx.abs(b) - cx.abs(a)).slice(0, 4);
  return best.map(refine).reduce((most, other) => (other.value > most.value ? other : most));
}
