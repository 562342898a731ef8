// Batched solves through the QR factorization of Σ cᵢ Aᵢ, for banded, small or tall matrices. R has the singular
// values of the sum, so Q is not kept, and rotations need no pivoting, so all lanes take the same path.
import { portraitKernels } from "../../../linalg/kernels/generated/portrait";
import type { Workspace } from "../../../linalg/kernels/workspace";
import { forEachNonzero, type Matrix } from "../../../linalg/matrix";
import { work } from "../../../linalg/work";
import { type BatchSolver, LANES, QUAD, setLane } from "./batch";

interface Profile {
  /** The columns that each row spans, fill included. */
  first: Int32Array;
  last: Int32Array;
  /** Where each row of R begins. */
  starts: Int32Array;
  /** The entries of R, and the entries that the rotations touch. */
  fill: number;
  rotated: number;
}

export function profileOf(matrices: readonly Matrix[]): Profile {
  const { rows, cols } = matrices[0];
  const first = new Int32Array(rows).map((_, i) => Math.min(i, cols - 1));
  const last = first.slice();
  for (const A of matrices) {
    forEachNonzero(A, (i, j) => {
      if (j < first[i]) first[i] = j;
      if (j > last[i]) last[i] = j;
    });
  }
  const reach = new Int32Array(cols);
  let [fill, rotated] = [0, 0];
  for (let i = 0; i < rows; i++) {
    if (i > 0) last[i] = Math.max(last[i], last[i - 1]);
    reach[first[i]] = last[i];
    const [width, rotations] = [last[i] - first[i] + 1, Math.min(i, cols - 1) - first[i] + 1];
    rotated += rotations * (width - (rotations - 1) / 2);
  }
  const starts = new Int32Array(cols + 1);
  for (let j = 0, end = 0; j < cols; j++) {
    end = Math.max(end, reach[j]);
    starts[j + 1] = fill += end - j + 1;
  }
  return { first, last, starts, fill, rotated };
}

export function bandBatch(matrices: readonly Matrix[], space: Workspace): BatchSolver {
  const { rows, cols } = matrices[0];
  const terms = matrices.length;
  const profile = profileOf(matrices);
  const [first, last, starts] = [profile.first, profile.last, profile.starts].map((list) => space.copyIntegers(list));
  const rowStart = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) rowStart[i + 1] = rowStart[i] + last[i] - first[i] + 1;
  const values = space.doubles(2 * terms * rowStart[rows]);
  matrices.forEach((A, term) =>
    forEachNonzero(A, (i, j, re, im) => {
      const place = 2 * (terms * (rowStart[i] + j - first[i]) + term);
      values[place] = re;
      values[place + 1] = im;
    }),
  );
  const [factors, R, row] = [terms, profile.fill, cols].map((count) => space.doubles(QUAD * count));
  const { factorProfile, solveProfile } = portraitKernels();
  return {
    size: cols,
    load(lanes) {
      lanes.forEach((coefficients, lane) => coefficients.forEach(({ re, im }, k) => setLane(factors, k, lane, re, im)));
      work.factorizations += LANES;
      // prettier-ignore
      factorProfile(
        rows, cols, first.byteOffset, last.byteOffset, terms, values.byteOffset, factors.byteOffset,
        starts.byteOffset, R.byteOffset, row.byteOffset,
      );
    },
    solve: (x) => solveProfile(cols, starts.byteOffset, R.byteOffset, x.byteOffset),
  };
}
