// L ψ′ = L²ψ/Re − iα U L ψ + iα U″ ψ, with L = D² − α², U = 1 − y² and ψ = Dψ = 0 at y = ±1, by a Galerkin method.
// The basis functions are Legendre polynomials integrated twice (Kirchner 2000), and all are held by their
// coefficients in the orthonormal Legendre polynomials, so that inner products are dot products.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, multiply, scale } from "../../linalg/dense/arithmetic";
import { cholesky } from "../../linalg/dense/cholesky";
import { Dense } from "../../linalg/dense/dense";
import { solveTriangular } from "../../linalg/dense/triangular";

/** The operator in coordinates whose 2-norm is the energy norm. Its eigenvalues are −iαc, for wave speeds c. */
export function orrSommerfeld(n: number, reynolds: number, wavenumber: number): Dense {
  const size = n + 6;
  const neighbours = (entry: (larger: number, isBelow: boolean) => number): Dense =>
    Dense.from(size, size, (i, j) => (Math.abs(i - j) === 1 ? entry(Math.max(i, j), i > j) : 0));
  const integral = neighbours((k, isBelow) => (isBelow ? 1 : -1) / Math.sqrt(4 * k * k - 1));
  const y = neighbours((k) => k / Math.sqrt(4 * k * k - 1));
  const second = Dense.identity(size).columns(2, n + 2);
  const first = multiply(integral, second);
  const basis = multiply(integral, first);
  const laplacian = add(second, basis, -(wavenumber ** 2));
  const advected = add(add(laplacian, multiply(y, y, laplacian), -1), basis, 2);
  const diffusion = scale(-1 / reynolds, adjointTimes(laplacian, laplacian));
  const operator = add(diffusion, adjointTimes(basis, advected), cx.complex(0, wavenumber));
  const R = cholesky(add(adjointTimes(first, first), adjointTimes(basis, basis), wavenumber ** 2))!;
  const half = solveTriangular(R, operator, { adjoint: true });
  return solveTriangular(R, half.adjoint(), { adjoint: true }).adjoint();
}
