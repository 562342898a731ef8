// Householder reductions to triangular, tridiagonal and bidiagonal form. All matrices of one call share their `gap`
// (see shared/scalars.ts), and each τ is stored as two doubles. The panels follow Dongarra, Hammarling and Sorensen,
// J. Comput. Appl. Math. 27, 1989: they gather the updates that the caller then applies by matrix products.
import {
  addAdjointProduct,
  addColumnMultiple,
  addProduct,
  clearColumn,
  columnDot,
  exchange,
  imagAt,
  largestIndex,
} from "./shared/columns";
import { scaleVector } from "./shared/complexVectors";
import { makeReflector, reflectLeft } from "./shared/reflectors";
import { complex, conjugate, imagOf, modulus, read, realOf, scaled, times, write } from "./shared/scalars";
import { at } from "./shared/simd";

/** Clears the first column of an m × n block below its first entry. */
function eliminateColumn(m: i32, n: i32, a: usize, gap: usize, lda: i32, tauAddress: usize): void {
  const tau = makeReflector(m, a, imagAt(a, gap));
  const rest = at(a, lda);
  v128.store(tauAddress, tau);
  reflectLeft(m, n - 1, a, imagAt(a, gap), realOf(tau), -imagOf(tau), rest, imagAt(rest, gap), lda);
}

export function triangularize(m: i32, n: i32, a: usize, gap: usize, lda: i32, taus: usize): void {
  for (let k = 0; k < min(m, n); k++) eliminateColumn(m - k, n - k, at(a, k + k * lda), gap, lda, at(taus, 2 * k));
}

function columnNorm(n: i32, x: usize, gap: usize): f64 {
  const squares = realOf(columnDot(n, x, gap, x, gap));
  if (squares > 1e-280) return sqrt(squares);
  let length: f64 = 0;
  for (let i = 0; i < n; i++) length = modulus(complex(length, modulus(read(at(x, i), gap))));
  return length;
}

/**
 * QR with column pivoting of a matrix with entries up to about 1. `norms` has room for 2 n doubles: the running
 * column norms, then their values when last computed afresh (Drmač and Bujanović, ACM TOMS 35, 2008).
 */
export function triangularizePivoted(
  m: i32,
  n: i32,
  a: usize,
  gap: usize,
  taus: usize,
  order: usize,
  norms: usize,
): void {
  for (let j = 0; j < n; j++) {
    store<i32>(order + 4 * j, j);
    store<f64>(at(norms, j), columnNorm(m, at(a, j * m), gap));
    store<f64>(at(norms, n + j), load<f64>(at(norms, j)));
  }
  for (let k = 0; k < min(m, n); k++) {
    const pivot = k + largestIndex(n - k, at(norms, k), 0);
    const original = load<i32>(order + 4 * pivot);
    store<i32>(order + 4 * pivot, load<i32>(order + 4 * k));
    store<i32>(order + 4 * k, original);
    exchange(2, at(norms, k), at(norms, pivot), n);
    exchange(m, at(a, k * m), at(a, pivot * m), 1);
    if (gap) exchange(m, at(a, k * m) + gap, at(a, pivot * m) + gap, 1);
    eliminateColumn(m - k, n - k, at(a, k + k * m), gap, m, at(taus, 2 * k));
    for (let j = k + 1; j < n; j++) {
      let length = load<f64>(at(norms, j));
      if (length === 0) continue;
      const ratio = modulus(read(at(a, k + j * m), gap)) / length;
      length *= sqrt(max(0, (1 + ratio) * (1 - ratio)));
      if (length <= 1e-3 * load<f64>(at(norms, n + j))) {
        length = columnNorm(m - k - 1, at(a, k + 1 + j * m), gap);
        store<f64>(at(norms, n + j), length);
      }
      store<f64>(at(norms, j), length);
    }
  }
}

function copyConjugateRow(n: i32, row: usize, stride: i32, target: usize, gap: usize): void {
  for (let j = 0; j < n; j++) write(at(target, j), gap, conjugate(read(at(row, j * stride), gap)));
}

/** y −= L r* for an m × count matrix L and a row r. */
// prettier-ignore
function subtractOuter(
  m: i32, count: i32, left: usize, ldl: i32, row: usize, ldr: i32, y: usize, gap: usize, scratch: usize,
): void {
  copyConjugateRow(count, row, ldr, scratch, gap);
  addProduct(m, count, -1, left, ldl, scratch, y, gap);
}

/** y −= L R* x, where L is m × count and R is n × count. */
// prettier-ignore
function subtractLowRank(
  m: i32, n: i32, count: i32, left: usize, ldl: i32, right: usize, ldr: i32,
  x: usize, y: usize, gap: usize, scratch: usize,
): void {
  clearColumn(count, scratch, gap);
  addAdjointProduct(n, count, right, ldr, x, scratch, gap);
  addProduct(m, count, -1, left, ldl, scratch, y, gap);
}

/** Turns x into a reflector with its leading 1 in place, and stores β and τ. */
function storeReflector(n: i32, x: usize, gap: usize, beta: usize, tauAddress: usize): v128 {
  const tau = makeReflector(n, x, imagAt(x, gap));
  v128.store(tauAddress, tau);
  store<f64>(beta, load<f64>(x));
  store<f64>(x, 1);
  return tau;
}

/** y += A x on indices first … n − 1, reading the lower triangle and the aligned 8 × 8 diagonal blocks. */
function addHermitianProduct(n: i32, first: i32, a: usize, x: usize, y: usize, gap: usize): void {
  for (let j = first; j < n; j = (j | 7) + 1) {
    const end = min(n, (j | 7) + 1);
    addProduct(n - j, end - j, 1, at(a, j + j * n), n, at(x, j), at(y, j), gap);
    addAdjointProduct(n - end, end - j, at(a, end + j * n), n, at(x, end), at(y, j), gap);
  }
}

/** Reduces columns start … end − 1 of a Hermitian A. The rest of A still needs A −= V W* + W V*. */
// prettier-ignore
export function tridiagonalPanel(
  n: i32, start: i32, end: i32, a: usize, w: usize, scratch: usize, gap: usize,
  diagonal: usize, offDiagonal: usize, taus: usize,
): void {
  const v = at(a, start * n);
  for (let k = start; k < end; k++) {
    const done = k - start;
    const column = at(a, k + k * n);
    subtractOuter(n - k, done, at(v, k), n, at(w, k), n, column, gap, scratch);
    subtractOuter(n - k, done, at(w, k), n, at(v, k), n, column, gap, scratch);
    store<f64>(at(diagonal, k), load<f64>(column));
    const rest = n - k - 1;
    if (rest === 0) return;
    const x = column + 8;
    const y = at(w, k + 1 + done * n);
    const tau = storeReflector(rest, x, gap, at(offDiagonal, k), at(taus, 2 * k));
    clearColumn(rest, y, gap);
    if (modulus(tau) === 0) continue;
    addHermitianProduct(n, k + 1, a, at(a, k * n), at(w, done * n), gap);
    subtractLowRank(rest, rest, done, at(v, k + 1), n, at(w, k + 1), n, x, y, gap, scratch);
    subtractLowRank(rest, rest, done, at(w, k + 1), n, at(v, k + 1), n, x, y, gap, scratch);
    scaleVector(rest, realOf(tau), imagOf(tau), y, imagAt(y, gap));
    addColumnMultiple(rest, scaled(-0.5, times(tau, columnDot(rest, y, gap, x, gap))), x, gap, y, gap);
  }
}

/**
 * Reduces rows and columns start … end − 1 of an m × n matrix, m ≥ n. The left reflectors U stay in A, the right ones V
 * go to the columns of the n × n matrix `right`. The rest of A still needs A −= U Y* + X V*.
 */
// prettier-ignore
export function bidiagonalPanel(
  m: i32, n: i32, start: i32, end: i32, a: usize, right: usize, x: usize, y: usize, scratch: usize, gap: usize,
  diagonal: usize, offDiagonal: usize, leftTaus: usize, rightTaus: usize,
): void {
  const u = at(a, start * m);
  const v = at(right, start * n);
  for (let k = start; k < end; k++) {
    const done = k - start;
    const rows = m - k;
    const rest = n - k - 1;
    const column = at(a, k + k * m);
    subtractOuter(rows, done, at(u, k), m, at(y, k), n, column, gap, scratch);
    subtractOuter(rows, done, at(x, k), m, at(v, k), n, column, gap, scratch);
    const leftTau = storeReflector(rows, column, gap, at(diagonal, k), at(leftTaus, 2 * k));
    if (rest === 0) return;

    const newY = at(y, k + 1 + done * n);
    clearColumn(rest, newY, gap);
    addAdjointProduct(rows, rest, at(column, m), m, column, newY, gap);
    subtractLowRank(rest, rows, done, at(y, k + 1), n, at(u, k), m, column, newY, gap, scratch);
    subtractLowRank(rest, rows, done, at(v, k + 1), n, at(x, k), m, column, newY, gap, scratch);
    scaleVector(rest, realOf(leftTau), imagOf(leftTau), newY, imagAt(newY, gap));

    const row = at(right, k + 1 + k * n);
    copyConjugateRow(rest, at(column, m), m, row, gap);
    subtractOuter(rest, done + 1, at(y, k + 1), n, at(u, k), m, row, gap, scratch);
    subtractOuter(rest, done, at(v, k + 1), n, at(x, k), m, row, gap, scratch);
    const rightTau = storeReflector(rest, row, gap, at(offDiagonal, k), at(rightTaus, 2 * k));

    const newX = at(x, k + 1 + done * m);
    clearColumn(rows - 1, newX, gap);
    addProduct(rows - 1, rest, 1, at(column, m + 1), m, row, newX, gap);
    subtractLowRank(rows - 1, rest, done + 1, at(u, k + 1), m, at(y, k + 1), n, row, newX, gap, scratch);
    subtractLowRank(rows - 1, rest, done, at(x, k + 1), m, at(v, k + 1), n, row, newX, gap, scratch);
    scaleVector(rows - 1, realOf(rightTau), imagOf(rightTau), newX, imagAt(newX, gap));
  }
}
