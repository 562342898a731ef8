// The generalized Schur form of a pencil, its reordering and its eigenvectors. `pencil` is the address of a Pencil.
import { addColumnMultiple, imagAt } from "./shared/columns";
import { scaleVector } from "./shared/complexVectors";
import { exchangeBlocks } from "./shared/qz/exchange";
import { iterate } from "./shared/qz/iteration";
import { catchUp, clearBelow, clearInT, entry, get, Pencil, reach } from "./shared/qz/pencil";
import {
  complex,
  direction,
  imagOf,
  magnitude,
  modulus,
  quotient,
  read,
  realOf,
  scaled,
  times,
  write,
} from "./shared/scalars";
import { at } from "./shared/simd";

/** Makes S upper Hessenberg and keeps T triangular. The columns before `start` are triangular already. */
export function reduceToHessenberg(pencil: usize, start: i32): void {
  const p = changetype<Pencil>(pencil);
  const n = p.order;
  reach(p, 0, n);
  for (let col = start; col < n - 2; col++) {
    catchUp(p, col + 1);
    for (let row = n - 2; row > col; row--) clearBelow(p, row, col);
    catchUp(p, n);
    for (let row = n - 2; row > col; row--) clearInT(p, row + 1, row, n);
  }
}

function scaleColumn(p: Pencil, matrix: usize, col: i32, rows: i32, factor: v128): void {
  const column = entry(p, matrix, 0, col);
  scaleVector(rows, realOf(factor), imagOf(factor), column, imagAt(column, p.gap));
}

/** Runs the QZ iteration and leaves the diagonal of T real and not negative. The result is 0 without convergence. */
export function triangularize(pencil: usize, negligible: f64): i32 {
  const p = changetype<Pencil>(pencil);
  if (!iterate(p, negligible)) return 0;
  for (let k = 0; k < p.order; k++) {
    const diagonal = get(p, p.t, k, k);
    if (imagOf(diagonal) === 0 && realOf(diagonal) >= 0) continue;
    const factor = direction(complex(realOf(diagonal), -imagOf(diagonal)));
    scaleColumn(p, p.s, k, min(k + 2, p.order), factor);
    scaleColumn(p, p.t, k, k, factor);
    write(entry(p, p.t, k, k), p.gap, complex(modulus(diagonal), 0));
    if (p.z) scaleColumn(p, p.z, k, p.order, factor);
  }
  return 1;
}

export function exchange(pencil: usize, k: i32, upper: i32, lower: i32): i32 {
  return exchangeBlocks(changetype<Pencil>(pencil), k, upper, lower) ? 1 : 0;
}

/**
 * Solves (β S − α T) x = 0 for the k-th eigenvalue of a triangular pencil, in a vector that is zero at first. Pivots
 * are raised to rounding size, and the vector is scaled down as it grows.
 */
export function eigenvector(pencil: usize, k: i32, x: usize, gap: usize): void {
  const p = changetype<Pencil>(pencil);
  const size = max(magnitude(get(p, p.s, k, k)), magnitude(get(p, p.t, k, k)));
  const alpha = size === 0 ? complex(1, 0) : quotient(get(p, p.s, k, k), complex(size, 0));
  const beta = size === 0 ? complex(0, 0) : quotient(get(p, p.t, k, k), complex(size, 0));
  const floor = f64.EPSILON;
  store<f64>(at(x, k), 1);
  for (let j = k; j >= 0; j--) {
    if (j < k) {
      const pivot = f64x2.sub(times(beta, get(p, p.s, j, j)), times(alpha, get(p, p.t, j, j)));
      write(at(x, j), gap, quotient(read(at(x, j), gap), magnitude(pivot) < floor ? complex(floor, 0) : pivot));
      const growth = magnitude(read(at(x, j), gap));
      if (growth > 1e30) scaleVector(k + 1, 1 / growth, 0, x, imagAt(x, gap));
    }
    const value = read(at(x, j), gap);
    addColumnMultiple(j, scaled(-1, times(beta, value)), entry(p, p.s, 0, j), p.gap, x, gap);
    addColumnMultiple(j, times(alpha, value), entry(p, p.t, 0, j), p.gap, x, gap);
  }
}
