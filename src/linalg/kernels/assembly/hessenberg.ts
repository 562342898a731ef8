// One panel of the blocked Hessenberg reduction. It builds I − V F V* and Y = A V F, a column at a time.
import { columnDot } from "./shared/columns";
import { addComplexColumns, imaginaryAt } from "./shared/complexVectors";
import { makeReflector } from "./shared/reflectors";
import { complex, conjugate, read, times, write } from "./shared/scalars";
import { at } from "./shared/simd";
import { addColumns } from "./shared/vectors";

/** A column-major matrix, as described by dense/hessenberg.ts. */
@unmanaged
class Block {
  address: usize;
  /** Bytes from a real part to its imaginary part; 0 for real data. */
  gap: usize;
  stride: i32;

  @inline entry(row: i32, col: i32): usize {
    return at(this.address, row + col * this.stride);
  }

  @inline get(row: i32, col: i32): v128 {
    return read(this.entry(row, col), this.gap);
  }

  @inline set(row: i32, col: i32, value: v128): void {
    write(this.entry(row, col), this.gap, value);
  }
}

/** Five blocks in a row. A is the matrix from the panel's first column on, below that column's diagonal entry. */
@unmanaged
class Panel {
  @inline block(index: usize): Block {
    return changetype<Block>(changetype<usize>(this) + index * offsetof<Block>());
  }
  @inline get A(): Block {
    return this.block(0);
  }
  @inline get V(): Block {
    return this.block(1);
  }
  @inline get F(): Block {
    return this.block(2);
  }
  @inline get Y(): Block {
    return this.block(3);
  }
  /** Two short columns of scratch. */
  @inline get W(): Block {
    return this.block(4);
  }
}

/** y += alpha M x, for the m × n part of M at `corner`. */
// prettier-ignore
function addProduct(m: i32, n: i32, alpha: f64, M: Block, corner: usize, x: usize, xGap: usize, y: usize, yGap: usize): void {
  if (M.gap) addComplexColumns(m, n, alpha, corner, corner + M.gap, M.stride, x, x + xGap, y, y + yGap);
  else addColumns(m, n, alpha, corner, M.stride, x, y);
}

/** Column `target` of W becomes M* x, for the leading m × n part of M. */
function project(m: i32, n: i32, M: Block, x: usize, xGap: usize, W: Block, target: i32): void {
  for (let j = 0; j < n; j++) W.set(j, target, columnDot(m, M.entry(0, j), M.gap, x, xGap));
}

/** Brings column j up to date, and turns it into the j-th reflector. */
export function makeColumn(address: usize, rows: i32, j: i32): void {
  const panel = changetype<Panel>(address);
  const A = panel.A;
  const V = panel.V;
  const W = panel.W;
  const column = A.entry(0, j);
  for (let i = 0; i < j; i++) W.set(i, 0, conjugate(V.get(j - 1, i)));
  addProduct(rows, j, -1, panel.Y, panel.Y.address, W.address, W.gap, column, A.gap);
  project(rows, j, V, column, A.gap, W, 0);
  project(j, j, panel.F, W.address, W.gap, W, 1);
  addProduct(rows, j, -1, V, V.address, W.entry(0, 1), W.gap, column, A.gap);
  panel.F.set(j, j, makeReflector(rows - j, A.entry(j, j), imaginaryAt(A.entry(j, j), A.gap)));
  V.set(j, j, complex(1, 0));
  for (let i = j + 1; i < rows; i++) {
    V.set(i, j, A.get(i, j));
    A.set(i, j, f64x2.splat(0));
  }
}

/** Rows start … end − 1 of A v into column j of Y. The direction alternates, to begin with what is still in cache. */
export function multiplyColumn(address: usize, rows: i32, j: i32, start: i32, end: i32): void {
  const panel = changetype<Panel>(address);
  const groups = (rows - j + 15) >> 4;
  for (let group = 0; group < groups; group++) {
    const first = j + 16 * (j & 1 ? groups - 1 - group : group);
    // prettier-ignore
    addProduct(
      end - start, min(16, rows - first), 1, panel.A, panel.A.entry(start, first + 1),
      panel.V.entry(first, j), panel.V.gap, panel.Y.entry(start, j), panel.Y.gap,
    );
  }
}

/** With g = V* v: column j of Y becomes τ (A v − Y g), and that of F becomes (−τ F g, τ). */
export function finishColumn(address: usize, rows: i32, j: i32): void {
  const panel = changetype<Panel>(address);
  const F = panel.F;
  const Y = panel.Y;
  const W = panel.W;
  const tau = F.get(j, j);
  project(rows, j, panel.V, panel.V.entry(0, j), panel.V.gap, W, 0);
  addProduct(rows, j, -1, Y, Y.address, W.address, W.gap, Y.entry(0, j), Y.gap);
  addProduct(j, j, -1, F, F.address, W.address, W.gap, F.entry(0, j), F.gap);
  for (let i = 0; i < rows; i++) Y.set(i, j, times(tau, Y.get(i, j)));
  for (let i = 0; i < j; i++) F.set(i, j, times(tau, F.get(i, j)));
}
