// Products and triangular solves on small or large blocks. Entry (i, j) of A lies at a[i aRow + j aCol], where one of
// the strides is 1; the other blocks are column-major. All are real or all complex: see scalars.ts for the gaps.
import { product } from "./product";
import { quotient, read, times, write } from "./scalars";
import { at } from "./simd";
import { addColumnDots, addColumns } from "./vectors";

const SMALL_TRIANGLE: i32 = 8;

// prettier-ignore
function addRealProduct(
  m: i32, n: i32, k: i32, alpha: f64, a: usize, aRow: i32, aCol: i32, b: usize, ldb: i32, c: usize, ldc: i32,
  scratch: usize,
): void {
  if (n > 2 && k > 4 && m > 3) product(m, n, k, alpha, a, aRow, aCol, b, 1, ldb, c, ldc, scratch);
  else if (aRow === 1) for (let j = 0; j < n; j++) addColumns(m, k, alpha, a, aCol, at(b, j * ldb), at(c, j * ldc));
  else for (let j = 0; j < n; j++) addColumnDots(k, m, alpha, a, aRow, at(b, j * ldb), at(c, j * ldc));
}

/** C −= A B, for an m × k matrix A. */
// prettier-ignore
export function subtractProduct(
  m: i32, n: i32, k: i32, a: usize, aGap: usize, aRow: i32, aCol: i32, b: usize, bGap: usize, ldb: i32,
  c: usize, cGap: usize, ldc: i32, scratch: usize,
): void {
  if (m === 0 || k === 0) return;
  addRealProduct(m, n, k, -1, a, aRow, aCol, b, ldb, c, ldc, scratch);
  if (!aGap) return;
  addRealProduct(m, n, k, -1, a, aRow, aCol, b + bGap, ldb, c + cGap, ldc, scratch);
  addRealProduct(m, n, k, -1, a + aGap, aRow, aCol, b, ldb, c + cGap, ldc, scratch);
  addRealProduct(m, n, k, 1, a + aGap, aRow, aCol, b + bGap, ldb, c, ldc, scratch);
}

/** Forward substitution by steps in bytes; negative steps from the last entry make it backward. */
// prettier-ignore
function substitute(
  k: i32, unit: bool, a: usize, aGap: usize, down: isize, across: isize, x: usize, xGap: usize, along: isize,
): void {
  const end = x + k * along;
  for (let target = x; target !== end; target += along, a += down) {
    let entry = a;
    if (aGap) {
      let sum = inline.always(read(target, xGap));
      for (let known = x; known !== target; known += along, entry += across) {
        const left = inline.always(read(entry, aGap));
        const right = inline.always(read(known, xGap));
        sum = f64x2.sub(sum, inline.always(times(left, right)));
      }
      inline.always(write(target, xGap, unit ? sum : quotient(sum, read(entry, aGap))));
    } else {
      let sum = load<f64>(target);
      for (let known = x; known !== target; known += along, entry += across) sum -= load<f64>(entry) * load<f64>(known);
      store<f64>(target, unit ? sum : sum / load<f64>(entry));
    }
  }
}

/** Overwrites the k × n block X with T⁻¹ X, where T is the lower or upper triangle of A. */
// prettier-ignore
export function solveTriangle(
  k: i32, n: i32, lower: bool, unit: bool, a: usize, aGap: usize, aRow: i32, aCol: i32,
  x: usize, xGap: usize, ldx: i32, scratch: usize,
): void {
  if (k <= SMALL_TRIANGLE) {
    const along: isize = lower ? 8 : -8;
    const skip = lower ? 0 : k - 1;
    const corner = at(a, skip * (aRow + aCol));
    for (let j = 0; j < n; j++) {
      inline.always(substitute(k, unit, corner, aGap, along * aRow, along * aCol, at(x, skip + j * ldx), xGap, along));
    }
    return;
  }
  const half = ((k + 7) >> 3) << 2;
  const first = lower ? 0 : half;
  const second = half - first;
  const count = lower ? half : k - half;
  solveTriangle(count, n, lower, unit, at(a, first * (aRow + aCol)), aGap, aRow, aCol, at(x, first), xGap, ldx, scratch);
  subtractProduct(
    k - count, n, count, at(a, second * aRow + first * aCol), aGap, aRow, aCol, at(x, first), xGap, ldx,
    at(x, second), xGap, ldx, scratch,
  );
  const rest = at(a, second * (aRow + aCol));
  solveTriangle(k - count, n, lower, unit, rest, aGap, aRow, aCol, at(x, second), xGap, ldx, scratch);
}
