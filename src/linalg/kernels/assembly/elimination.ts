// The unblocked steps of LU, Cholesky and triangular solves. See shared/scalars.ts for the meaning of `gap`.
import { addColumnMultiple, columnDot, divideColumn, exchange, largestIndex } from "./shared/columns";
import { complex, conjugate, magnitude, quotient, read, realOf, write } from "./shared/scalars";
import { at } from "./shared/simd";

/**
 * LU with partial pivoting of an m × n panel whose first row has the number `first`. A zero pivot is replaced by
 * `standIn`; if that is zero too, the result is 0 and the panel is left unfinished.
 */
// prettier-ignore
export function factorPanel(
  m: i32, n: i32, a: usize, gap: usize, lda: i32, first: i32, pivots: usize, standIn: f64,
): i32 {
  for (let k = 0; k < n; k++) {
    const diagonal = at(a, k + k * lda);
    const row = k + largestIndex(m - k, diagonal, gap);
    store<i32>(pivots + 4 * (first + k), first + row);
    if (row !== k) exchange(n, at(a, k), at(a, row), lda);
    if (row !== k && gap) exchange(n, at(a, k) + gap, at(a, row) + gap, lda);
    if (magnitude(read(diagonal, gap)) === 0) {
      if (standIn === 0) return 0;
      store<f64>(diagonal, standIn);
    }
    divideColumn(m - k - 1, read(diagonal, gap), diagonal + 8, gap);
    for (let j = k + 1; j < n; j++) {
      const top = at(a, k + j * lda);
      const factor = f64x2.neg(read(top, gap));
      if (magnitude(factor) !== 0) addColumnMultiple(m - k - 1, factor, diagonal + 8, gap, top + 8, gap);
    }
  }
  return 1;
}

/** Exchanges rows k and pivots[k] of a real matrix, for k from `from` in steps of ±1 up to but excluding `to`. */
export function exchangeRows(cols: i32, a: usize, lda: i32, from: i32, to: i32, pivots: usize): void {
  const step = from < to ? 1 : -1;
  for (let j = 0; j < cols; j++, a = at(a, lda)) {
    for (let k = from; k !== to; k += step) {
      const other = at(a, load<i32>(pivots + 4 * k));
      const kept = load<f64>(other);
      store<f64>(other, load<f64>(at(a, k)));
      store<f64>(at(a, k), kept);
    }
  }
}

/** Overwrites B with T⁻¹ B or T⁻* B; both are real or both complex. */
// prettier-ignore
export function substitute(
  n: i32, cols: i32, t: usize, tGap: usize, ldt: i32, b: usize, bGap: usize, ldb: i32,
  lower: i32, adjoint: i32, unit: i32,
): void {
  for (let step = 0; step < n; step++) {
    const k = lower !== adjoint ? step : n - 1 - step;
    const start = lower ? k + 1 : 0;
    const length = lower ? n - 1 - k : k;
    const column = at(t, start + k * ldt);
    const diagonal = read(at(t, k + k * ldt), tGap);
    for (let j = 0, x = b; j < cols; j++, x = at(x, ldb)) {
      let entry = read(at(x, k), bGap);
      if (adjoint) entry = f64x2.sub(entry, columnDot(length, column, tGap, at(x, start), bGap));
      if (!unit) entry = quotient(entry, adjoint ? conjugate(diagonal) : diagonal);
      write(at(x, k), bGap, entry);
      if (!adjoint && magnitude(entry) !== 0) {
        addColumnMultiple(length, f64x2.neg(entry), column, tGap, at(x, start), bGap);
      }
    }
  }
}

/** Overwrites the upper triangle of A = R* R with R. The result is 0 if A is not positive definite. */
export function factorDefinite(n: i32, a: usize, gap: usize, lda: i32): i32 {
  for (let j = 0; j < n; j++) {
    const column = at(a, j * lda);
    substitute(j, 1, a, gap, lda, column, gap, lda, 0, 1, 0);
    const square = load<f64>(at(column, j)) - realOf(columnDot(j, column, gap, column, gap));
    if (!(square > 0 && square <= f64.MAX_VALUE)) return 0;
    write(at(column, j), gap, complex(sqrt(square), 0));
  }
  return 1;
}
