// S X + sign X T = C for real blocks of order one or two, by elimination with complete pivoting on the Kronecker form.
import { at } from "../simd";

/** Entry (i, j) of the system, which has four rows; column 4 is the right-hand side, column 5 names the unknowns. */
function cell(system: usize, row: i32, col: i32): usize {
  return at(system, row + 4 * col);
}

function exchange(x: usize, y: usize): void {
  const kept = load<f64>(x);
  store<f64>(x, load<f64>(y));
  store<f64>(y, kept);
}

function bringPivot(system: usize, size: i32, k: i32): void {
  let largest: f64 = -1;
  let row = k;
  let col = k;
  for (let j = k; j < size; j++) {
    for (let i = k; i < size; i++) {
      const candidate = abs(load<f64>(cell(system, i, j)));
      row = select(i, row, candidate > largest);
      col = select(j, col, candidate > largest);
      largest = select(candidate, largest, candidate > largest);
    }
  }
  for (let j = k; j <= 4; j++) exchange(cell(system, k, j), cell(system, row, j));
  for (let i = 0; i < size; i++) exchange(cell(system, i, k), cell(system, i, col));
  exchange(cell(system, k, 5), cell(system, col, 5));
}

function eliminate(system: usize, size: i32, smallestPivot: f64): void {
  for (let k = 0; k < size; k++) {
    if (k < size - 1) bringPivot(system, size, k);
    if (abs(load<f64>(cell(system, k, k))) < smallestPivot) store<f64>(cell(system, k, k), smallestPivot);
    for (let i = k + 1; i < size; i++) {
      const factor = load<f64>(cell(system, i, k)) / load<f64>(cell(system, k, k));
      for (let j = k + 1; j <= 4; j++) {
        store<f64>(cell(system, i, j), load<f64>(cell(system, i, j)) - factor * load<f64>(cell(system, k, j)));
      }
    }
  }
}

/** Overwrites the m × n block C by X, with 24 doubles of scratch. Pivots are raised to `smallestPivot`. */
// prettier-ignore
export function solveBlock(
  m: i32, n: i32, s: usize, lds: i32, sign: f64, t: usize, ldt: i32, c: usize, ldc: i32, smallestPivot: f64, system: usize,
): void {
  for (let k = 0; k < 20; k += 2) v128.store(at(system, k), f64x2.splat(0));
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < m; i++) {
      const row = i + m * j;
      for (let k = 0; k < m; k++) store<f64>(cell(system, row, k + m * j), load<f64>(at(s, i + k * lds)));
      for (let k = 0; k < n; k++) {
        const target = cell(system, row, i + m * k);
        store<f64>(target, load<f64>(target) + sign * load<f64>(at(t, k + j * ldt)));
      }
      store<f64>(cell(system, row, 4), load<f64>(at(c, i + j * ldc)));
      store<f64>(cell(system, row, 5), (i + j * ldc) as f64);
    }
  }
  eliminate(system, m * n, smallestPivot);
  for (let k = m * n - 1; k >= 0; k--) {
    let sum = load<f64>(cell(system, k, 4));
    for (let j = k + 1; j < m * n; j++) sum -= load<f64>(cell(system, k, j)) * load<f64>(cell(system, j, 4));
    sum /= load<f64>(cell(system, k, k));
    store<f64>(cell(system, k, 4), sum);
    store<f64>(at(c, load<f64>(cell(system, k, 5)) as i32), sum);
  }
}
