// Seeded random systems, and their levels by a dense SVD, apart from all that is under test.
import * as cx from "../../../src/linalg/complex";
import { addIdentity, axpy, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { singularValues } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import { coefficientsAt, splitForm } from "../../../src/systems/splitForm";

export const KINDS = ["matrix", "pencil", "discrete", "polynomial", "delay"];

export function matrixAt(terms, z) {
  const n = terms[0].matrix.rows;
  return coefficientsAt(terms, z).reduce((sum, p, k) => axpy(p, terms[k].matrix.toDense(), sum), Dense.zeros(n, n));
}

export function levelFunction(system, { weights = [], measure = "each" } = {}) {
  const terms = splitForm(system);
  return (z) => {
    const sizes = coefficientsAt(terms, z).map((p, k) => cx.abs(p) / (weights[k] ?? terms[k].defaultWeight));
    const weight = measure === "each" ? sizes.reduce((a, b) => a + b) : Math.hypot(...sizes);
    return singularValues(matrixAt(terms, z)).at(-1) / weight;
  };
}

/** The least level on a vertical line or a circle: a scan, with each valley narrowed by golden sections. */
export function leastLevel(level, out, isDiscrete, count = 300) {
  const at = (t) => level(isDiscrete ? cx.polar(out, Math.PI * t) : cx.complex(out, 0.3 * Math.sinh(7 * t)));
  const values = Array.from({ length: count + 1 }, (_, k) => at((2 * k) / count - 1));
  let least = Math.min(...values);
  values.forEach((value, k) => {
    if (!(value <= (values[k - 1] ?? Infinity) && value <= (values[k + 1] ?? Infinity) && value < 3 * least)) return;
    let [low, high] = [(2 * k - 2) / count - 1, (2 * k + 2) / count - 1];
    for (let step = 0; step < 25; step++) {
      const [left, right] = [0.618 * low + 0.382 * high, 0.382 * low + 0.618 * high];
      const [a, b] = [at(left), at(right)];
      least = Math.min(least, a, b);
      if (a < b) high = right;
      else low = left;
    }
  });
  return least;
}

/** Mostly stable, often far from normal, with options to match. */
export function randomCase(kind, seed, order) {
  const random = new Random(seed);
  const n = order ?? 1 + random.integer(6);
  const isComplex = random.uniform() < 0.35;
  const skew = 1 + 3 * random.integer(2);
  const draw = (size) => {
    const G = random.matrix(n, n, isComplex);
    return Dense.from(n, n, (i, j) =>
      cx.mul(G.get(i, j), (size / Math.sqrt(n)) * (j > i ? skew : j < i ? 1 / skew : 1)),
    );
  };
  const weight = () => (random.uniform() < 0.3 ? Infinity : 0.5 + 2 * random.uniform());
  const E = () => addIdentity(draw(0.1), 1);
  const system = {
    matrix: () => ({ type: "linear", A: addIdentity(draw(1), -2) }),
    pencil: () => ({ type: "linear", A: addIdentity(draw(1), -2), E: E() }),
    discrete: () => ({ type: "linear", A: draw(0.45), E: seed % 2 ? E() : undefined, discrete: true }),
    polynomial: () => ({
      type: "polynomial",
      coefficients: [
        addIdentity(draw(2), 9),
        addIdentity(draw(0.3), 1.5),
        ...(seed % 3 ? [E()] : [E(), scale(0.05, E())]),
      ],
    }),
    delay: () => ({
      type: "delay",
      A: addIdentity(draw(1), -3),
      delays: Array.from({ length: 1 + (seed % 2) }, () => ({ tau: 0.2 + 2 * random.uniform(), A: draw(0.8) })),
    }),
  }[kind]();
  const weights = splitForm(system)
    .filter(({ field }) => field)
    .map((_, k) => (k === 0 ? 1 : kind === "matrix" ? Infinity : weight()));
  const measure = ["each", "column", "row"][random.integer(3)];
  return { system, options: { weights, measure }, epsilon: 10 ** (-2.5 * random.uniform()) };
}
