// Scales the rows and columns of a pencil by powers of two. Rounds of equilibration of |A|/‖A‖ + |B|/‖B‖ (Lemonnier
// and Van Dooren, SIAM J. Matrix Anal. Appl. 28, 2006) alternate with a diagonal similarity. The latter finds what
// a dominant diagonal of B hides from the former, as in the companion form of a stiff structure.
import { largestPart } from "./arithmetic";
import { balance } from "./balance";
import { Dense } from "./dense";
import { powerOfTwoNear } from "./range";

const ROUNDS = 12;
const SWEEPS = 20;
const SCALE_LIMIT = 2 ** 500;
/** Scalings that all lie within this ratio are not worth their effect on the residuals. */
const WORTHWHILE = 16;

/** A and B are diag(rowScales) A₀ diag(colScales), and likewise for B₀. */
export interface BalancedPencil {
  A: Dense;
  B: Dense;
  rowScales: Float64Array;
  colScales: Float64Array;
}

function magnitudes({ A, B }: BalancedPencil, withDiagonalOfB: boolean): Dense {
  const sum = Dense.zeros(A.rows, A.rows);
  const addMagnitudes = (M: Dense): void => {
    const weight = 1 / powerOfTwoNear(largestPart(M));
    for (const part of M.parts) for (let k = 0; k < part.length; k++) sum.re[k] += weight * Math.abs(part[k]);
  };
  addMagnitudes(B);
  if (!withDiagonalOfB) for (let k = 0; k < sum.re.length; k += A.rows + 1) sum.re[k] = 0;
  addMagnitudes(A);
  return sum;
}

const limited = (scale: number): number => Math.max(1 / SCALE_LIMIT, Math.min(SCALE_LIMIT, scale));

/** Sinkhorn's iteration, until the sums of all rows and columns are within a factor of two of 1. */
function equilibrate({ rows: n, re }: Dense): [Float64Array, Float64Array] {
  const [rows, cols, sums] = [new Float64Array(n).fill(1), new Float64Array(n).fill(1), new Float64Array(n)];
  for (let sweep = 0, settled = false; sweep < SWEEPS && !settled; sweep++) {
    settled = true;
    sums.fill(0);
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) sums[i] += re[i + j * n] * cols[j];
    for (let i = 0; i < n; i++) if (sums[i] > 0) rows[i] = limited(1 / sums[i]);
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let i = 0; i < n; i++) sum += rows[i] * re[i + j * n];
      if (sum === 0) continue;
      settled &&= sum * cols[j] > 0.5 && sum * cols[j] < 2;
      cols[j] = limited(1 / sum);
    }
  }
  return [rows, cols];
}

const spread = (scales: Float64Array): number => Math.max(...scales) / Math.min(...scales);

/** Applies the scalings if they are worthwhile, and says whether they were. */
function rescale(pencil: BalancedPencil, rows: Float64Array, cols: Float64Array): boolean {
  if (!(spread(rows) * spread(cols) > WORTHWHILE)) return false;
  const [rowFactors, colFactors] = [rows, cols].map((wanted, side) => {
    const scales = side === 0 ? pencil.rowScales : pencil.colScales;
    const factors = wanted.map((factor, k) => limited(scales[k] * powerOfTwoNear(factor)) / scales[k]);
    factors.forEach((factor, k) => (scales[k] *= factor));
    return factors;
  });
  const n = rows.length;
  for (const part of [...pencil.A.parts, ...pencil.B.parts]) {
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) part[i + j * n] *= rowFactors[i] * colFactors[j];
  }
  return true;
}

/** Works in place, on matrices whose largest entries are near 1. */
export function balancePencil(A: Dense, B: Dense): BalancedPencil {
  const [rowScales, colScales] = [0, 1].map(() => new Float64Array(A.rows).fill(1));
  const pencil = { A, B, rowScales, colScales };
  for (let round = 0, changed = true; round < ROUNDS && changed; round++) {
    changed = rescale(pencil, ...equilibrate(magnitudes(pencil, true)));
    const { scales } = balance(magnitudes(pencil, false));
    if (
      rescale(
        pencil,
        scales.map((scale) => 1 / scale),
        scales,
      )
    )
      changed = true;
  }
  return pencil;
}
