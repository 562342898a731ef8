// f(A) b ≈ Σ wₖ exp(−τₖ A) b for a Laplace–Stieltjes function and a Kronecker sum with its spectrum in the right
// half-plane, each term a Kronecker product (Benzi and Simoncini, (6.2)). The paper gives no nodes: these are the
// trapezoidal rule in u, where τ = exp(u − e⁻ᵘ)/‖A‖, with the step halved until the sum settles.
import * as cx from "../../../linalg/complex";
import { addIdentity, axpy, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { eigenvalues } from "../../../linalg/dense/eigen";
import { isHermitian, norm2Bound } from "../../../linalg/structure";
import { InputError } from "../../../report/inputError";
import { type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import { expm } from "../dense/exponential";
import type { SmallProblem } from "../krylov/projection";
import type { ScalarFunction } from "../scalar/scalarFunction";
import { laplaceDensity } from "../scalar/stieltjes";
import { allSums } from "./diagonalization";
import { modeProducts } from "./tensor";

const [FIRST_STEP, FINEST_STEP] = [1, 1 / 32];
/** The integrand is followed until it has fallen by this power of e. */
const DEPTH = 40;

interface Node {
  time: number;
  weight: number;
}

type Density = NonNullable<ReturnType<typeof laplaceDensity>>;

/** The nodes with this step; apart from the first, only those that the step before lacks. */
function nodes(density: Density, step: number, size: number, longest: number): Node[] {
  const isFirst = step === FIRST_STEP;
  const found: Node[] = [];
  const start = -Math.ceil(Math.log(DEPTH / Math.min(1, density.decay))) + (isFirst ? 0 : step);
  for (let u = start; u < Math.log(longest * size) + 1; u += isFirst ? step : 2 * step) {
    const s = u - Math.exp(-u) - Math.log(size);
    found.push({ time: Math.exp(s), weight: density.at(s) * (1 + Math.exp(-u)) });
  }
  return found;
}

interface LaplaceSum {
  value: Dense;
  estimate: number;
  /** For Hermitian factors: ‖b‖ times the largest error of the rule at an eigenvalue. */
  bound?: number;
}

/** f(t (M₁ ⊕ M₂ ⊕ …)) b. */
function laplaceSum(
  f: ScalarFunction,
  t: number,
  given: readonly Dense[],
  b: Dense,
  options: ActionOptions,
): LaplaceSum {
  const density = laplaceDensity(f);
  if (!density)
    throw new InputError("This quadrature is for z^-s with s > 0, and for log(1+1/z). Choose another method.");
  const [rate, weight] = [f.form?.rate.re ?? 1, f.form?.weight ?? cx.ONE];
  const spectra = given.map((M) => eigenvalues(scale(t * rate, M)));
  const edges = spectra.map((values) => Math.min(...values.map(cx.re)));
  const gap = edges.reduce((sum, edge) => sum + edge);
  // Sharing the gap equally makes the exponential of every factor decay.
  const factors = given.map((M, mode) => addIdentity(scale(t * rate, M), gap / given.length - edges[mode]));
  const size = factors.reduce((sum, M) => sum + norm2Bound(M), 0);
  if (!(gap > Number.EPSILON * size))
    throw new InputError("This quadrature needs all eigenvalues of tA in the right half-plane. Choose another method.");
  const [shape, isNormal] = [factors.map((M) => M.rows), factors.every((M) => isHermitian(M))];
  const longest = (DEPTH + 4 * density.decay + (isNormal ? 0 : 2 * shape.reduce((sum, n) => sum + n))) / gap;
  const [sum, used] = [Dense.zeros(b.rows), [] as Node[]];
  for (let step = FIRST_STEP, previous = sum.clone(); ; step /= 2) {
    for (const node of nodes(density, step, size, longest)) {
      options.progress?.(`Quadrature node ${used.length + 1}`);
      axpy(
        node.weight,
        modeProducts(
          factors.map((M) => expm(scale(-node.time, M))),
          shape,
          b,
        ),
        sum,
      );
      used.push(node);
    }
    const value = scale(cx.mul(step, weight), sum);
    const estimate = norm(subtract(value, previous));
    previous = value;
    if (estimate > (options.tolerance ?? DEFAULT_TOLERANCE) * norm(value) && step > FINEST_STEP) continue;
    if (!isNormal) return { value, estimate };
    const ruleError = (x: number): number =>
      cx.distance(
        cx.mul(weight, step * used.reduce((total, node) => total + node.weight * Math.exp(-node.time * x), 0)),
        f.value(cx.complex(x / rate)),
      );
    return {
      value,
      estimate,
      bound: norm(b) * allSums(spectra).re.reduce((largest, x) => Math.max(largest, ruleError(x)), 0),
    };
  }
}

/** `onBounds` hears the bounds for each problem that has them. */
export function laplaceQuadrature(
  f: ScalarFunction,
  times: readonly number[],
  options: ActionOptions,
  onBounds?: (bounds: number[]) => void,
): SmallProblem {
  return (factors, b) => {
    const sums = times.map((t) => laplaceSum(f, t, factors, b, options));
    if (sums[0].bound !== undefined) onBounds?.(sums.map(({ bound }) => bound!));
    return { values: sums.map(({ value }) => value), errors: sums.map(({ estimate, bound }) => bound ?? estimate) };
  };
}
