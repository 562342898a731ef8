// f(A) b ≈ Σ wₖ (zₖ I − A)⁻¹ b from Cauchy's integral, each term a Sylvester equation (Benzi and Simoncini, section 6).
// The contour is an ellipse round the spectrum, drawn in z or in the logarithm of ±(z − c), which suits a branch cut or
// a long spectrum (Hale, Higham and Trefethen 2008). Of several, the one that first gives f at the eigenvalues is used.
import * as cx from "../../../linalg/complex";
import { axpy, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { largest, smallest } from "../../../linalg/extremes";
import { InputError } from "../../../report/inputError";
import { type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import type { SmallProblem } from "../krylov/projection";
import type { ScalarFunction } from "../scalar/scalarFunction";
import { allSums } from "./diagonalization";
import { SumResolvents } from "./sum";

const [FEWEST_NODES, MOST_NODES] = [16, 2048];
/** A rule is tried on so many eigenvalues, and on the extreme ones. */
const SAMPLED = 60;

/** The point and dz/dθ at an angle θ. */
type Contour = (angle: number) => { point: cx.Complex; tangent: cx.Complex };

function range(values: number[]): [number, number] {
  return [smallest(values), largest(values)];
}

/** An ellipse, symmetric about the real axis, that passes the points at about the margin. */
function ellipse(points: cx.Complex[], margin: number): Contour {
  const [left, right] = range(points.map(cx.re));
  const [centre, focus] = [(left + right) / 2, (right - left) / 2];
  const reach = range(points.map((z) => (cx.distance(z, left) + cx.distance(z, right)) / 2))[1];
  const height = Math.sqrt(Math.max(0, reach ** 2 - focus ** 2)) + margin;
  const width = Math.hypot(focus, height);
  return (angle) => ({
    point: cx.complex(centre + width * Math.cos(angle), height * Math.sin(angle)),
    tangent: cx.complex(-width * Math.sin(angle), height * Math.cos(angle)),
  });
}

function logarithmicEllipse(points: cx.Complex[], origin: number, sign: number, margin: number): Contour {
  const inner = ellipse(
    points.map((z) => cx.log(cx.mul(sign, cx.sub(z, origin)))),
    margin,
  );
  return (angle) => {
    const { point, tangent } = inner(angle);
    const offset = cx.mul(sign, cx.exp(point));
    return { point: cx.add(origin, offset), tangent: cx.mul(offset, tangent) };
  };
}

function candidates(points: cx.Complex[]): Contour[] {
  const [left, right] = range(points.map(cx.re));
  const radius = range(points.map(cx.abs))[1];
  const origins = [
    [0, 1],
    [0, -1],
    [left - 2, 1],
    [right + 2, -1],
  ];
  return [
    ...[radius / 2, radius / 16, 4, 1, 0.25].map((margin) => ellipse(points, margin)),
    ...origins.flatMap(([origin, sign]) =>
      [2, 1, 0.4].map((margin) => logarithmicEllipse(points, origin, sign, margin)),
    ),
  ];
}

/** Nodes first, first + stride, … of the trapezoidal rule with `count` of them; the weights lack the factor 1/count. */
function rule(
  f: ScalarFunction,
  contour: Contour,
  count: number,
  first = 0,
  stride = 1,
): { point: cx.Complex; weight: cx.Complex }[] {
  return Array.from({ length: count / stride }, (_, k) => {
    const { point, tangent } = contour((2 * Math.PI * (first + k * stride)) / count);
    return { point, weight: cx.div(cx.mul(f.value(point), tangent), cx.I) };
  });
}

function chooseContour(
  f: ScalarFunction,
  spectrum: cx.Complex[],
  tolerance: number,
): { contour: Contour; count: number } {
  const sorted = [...spectrum].sort((a, b) => a.re - b.re);
  const stride = Math.ceil(sorted.length / SAMPLED);
  const samples = sorted.filter((_, k) => k % stride === 0 || k < 4 || k >= sorted.length - 4);
  const values = samples.map((z) => f.value(z));
  const allowed = Math.max(1e-13, tolerance) * Math.max(...values.map(cx.abs));
  const contours = candidates(spectrum);
  for (let count = FEWEST_NODES; count < MOST_NODES; count *= 2) {
    const contour = contours.find((candidate) => {
      const nodes = rule(f, candidate, count);
      const sumAt = (z: cx.Complex): cx.Complex =>
        nodes.reduce((sum, { point, weight }) => cx.add(sum, cx.div(weight, cx.sub(point, z))), cx.ZERO);
      return samples.every((z, k) => cx.distance(cx.div(sumAt(z), count), values[k]) <= allowed);
    });
    if (contour) return { contour, count };
  }
  throw new InputError(
    `No contour was found that parts the spectrum from the singularities of ${f.name}. Choose another method.`,
  );
}

function contourSum(
  f: ScalarFunction,
  factors: Dense[],
  b: Dense,
  options: ActionOptions,
): { value: Dense; error: number } {
  const { tolerance = DEFAULT_TOLERANCE, progress } = options;
  const matrix = new SumResolvents(factors);
  const { contour, count: needed } = chooseContour(f, allSums(matrix.spectra).entries(), tolerance);
  const sum = Dense.zeros(b.rows);
  let [count, previous, magnitude] = [needed, sum.clone(), 0];
  for (; ; count *= 2) {
    for (const { point, weight } of count === needed ? rule(f, contour, count) : rule(f, contour, count, 1, 2)) {
      progress?.(`Contour quadrature with ${count} nodes`);
      const term = matrix.solve(point, b);
      axpy(cx.neg(weight), term, sum);
      magnitude += cx.abs(weight) * norm(term);
    }
    const value = scale(1 / count, sum);
    const [difference, rounding] = [norm(subtract(value, previous)), (4 * Number.EPSILON * magnitude) / count];
    previous = value;
    if (difference > tolerance * norm(value) + rounding && count < MOST_NODES) continue;
    const mayBeReal = f.isReal && !b.isComplex && !matrix.operator.isComplex;
    return {
      value: mayBeReal && norm(value.imaginaryPart()) <= difference + 100 * rounding ? value.realPart() : value,
      error: difference + rounding,
    };
  }
}

export function contourQuadrature(f: ScalarFunction, times: readonly number[], options: ActionOptions): SmallProblem {
  return (factors, b) => {
    const sums = times.map((t) =>
      contourSum(
        f,
        factors.map((M) => scale(t, M)),
        b,
        options,
      ),
    );
    return { values: sums.map(({ value }) => value), errors: sums.map(({ error }) => error) };
  };
}
