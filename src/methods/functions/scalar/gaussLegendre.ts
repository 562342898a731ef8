// The Gauss–Legendre rule on [0, 1], from the eigenvectors of its Jacobi matrix (Golub and Welsch 1969).
import { tridiagonalEigen } from "../../../linalg/dense/tridiagonal";

export function gaussLegendre(count: number): { node: number; weight: number }[] {
  const offDiagonal = Float64Array.from({ length: count }, (_, k) => (k + 1) / Math.sqrt(4 * (k + 1) ** 2 - 1));
  const { values, vectors } = tridiagonalEigen(new Float64Array(count), offDiagonal, { vectors: true });
  return Array.from(values, (x, k) => ({ node: (1 + x) / 2, weight: vectors!.re[k * count] ** 2 }));
}
