// All Crank–Nicolson steps and the condition v⁰ = vᴹ − target as one linear system (Arjmand and Ashyraliyev, (3.1)).
// With the M + 1 values of each unknown together, its matrix is I ⊗ D + K ⊗ S. It is solved by sparse LU, or by their
// block elimination (3.2), where a block is as many unknowns as the band of K is wide.
import { axpy, multiply, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { DenseLU } from "../../../linalg/dense/lu";
import { MatrixFamily } from "../../../linalg/factorize";
import { apply, combine, countNonzeros, kroneckerProduct, type Matrix, toSparse } from "../../../linalg/matrix";
import { Sparse } from "../../../linalg/sparse/sparse";
import { Triplets } from "../../../linalg/sparse/triplets";
import { bandwidths } from "../../../linalg/structure";
import { InputError } from "../../../report/inputError";
import { addForcingAt } from "./crankNicolson";
import type { SourceResult, SteadyProblem } from "./problem";

const MOST_FLOPS = 2e11;
const MOST_ENTRIES = 2e7;

export class TooLargeError extends InputError {
  constructor(unknowns: number) {
    super(`All steps at once make ${unknowns} unknowns, too many for this method. Choose "arnoldi".`, {
      option: "method",
    });
  }
}

function wholeMatrix({ K, time }: SteadyProblem, steps: number): Sparse {
  const [D, S] = [new Triplets(steps + 1, steps + 1), new Triplets(steps + 1, steps + 1)];
  for (let m = 0; m < steps; m++) {
    for (const side of [0, 1]) {
      D.add(m, m + side, 2 * side - 1);
      S.add(m, m + side, time / steps / 2);
    }
  }
  D.add(steps, 0, 1);
  D.add(steps, steps, -1);
  return toSparse(
    combine([1, 1], [kroneckerProduct(Sparse.identity(K.rows), D.build()), kroneckerProduct(K, S.build())]),
  );
}

function rightSide(problem: SteadyProblem, steps: number): Dense {
  const [n, length] = [problem.K.rows, problem.time / steps];
  const columns = Array.from({ length: steps }, (_, m) =>
    addForcingAt(problem, (m + 0.5) * length, length, Dense.zeros(n)),
  );
  return Dense.fromBlocks([[...columns, scale(-1, problem.target)]])
    .transpose()
    .reshape(n * (steps + 1), 1);
}

function blockOf({ colStart, rowIndex, re, im }: Sparse, rows: number[], cols: number[]): Dense {
  const block = Dense.zeros(rows[1] - rows[0], cols[1] - cols[0]);
  for (let j = cols[0]; j < cols[1]; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      if (rowIndex[k] >= rows[0] && rowIndex[k] < rows[1])
        block.set(rowIndex[k] - rows[0], j - cols[0], { re: re[k], im: im ? im[k] : 0 });
    }
  }
  return block;
}

/** Vₙ = αₙ₊₁ Vₙ₊₁ + βₙ₊₁, with α and β found forwards and V backwards. */
function eliminate(M: Sparse, right: Dense, width: number, { progress }: SteadyProblem): Dense {
  const count = Math.ceil(M.rows / width);
  const span = (n: number): number[] => [n, n + 1].map((k) => Math.max(0, Math.min(M.rows, k * width)));
  const rows = [{ alpha: Dense.zeros(0, span(0)[1]), beta: Dense.zeros(0) }];
  for (let n = 0; n < count; n++) {
    progress?.("Block elimination", n / count);
    const [below, diagonal, above] = [n - 1, n, n + 1].map((k) => blockOf(M, span(n), span(k)));
    const coupling: Matrix = toSparse(below);
    using pivot = new DenseLU(axpy(1, apply(coupling, rows[n].alpha), diagonal));
    const rest = subtract(right.block(n * width, 0, diagonal.rows, 1), apply(coupling, rows[n].beta));
    rows.push({ alpha: above.cols ? scale(-1, pivot.solve(above)) : above, beta: pivot.solve(rest) });
  }
  const solution = Dense.zeros(M.rows);
  for (let n = count, next = Dense.zeros(0); n > 0; n--) {
    next = axpy(1, multiply(rows[n].alpha, next), rows[n].beta);
    solution.setBlock((n - 1) * width, 0, next);
  }
  return solution;
}

export function sourceDirectly(problem: SteadyProblem, steps: number, byBlocks: boolean): SourceResult {
  const { K } = problem;
  const [unknowns, width] = [K.rows * (steps + 1), Math.max(1, bandwidths(K).lower) * (steps + 1)];
  const entries = byBlocks ? (unknowns * width) / 4 : 4 * countNonzeros(K) * steps;
  if (entries > MOST_ENTRIES || (byBlocks && 3 * unknowns * width ** 2 > MOST_FLOPS)) throw new TooLargeError(unknowns);
  const [M, right] = [wholeMatrix(problem, steps), rightSide(problem, steps)];
  function bySparseFactors(): Dense {
    using family = new MatrixFamily([M]);
    if (family.cost > MOST_FLOPS) throw new TooLargeError(unknowns);
    using factors = family.factorize([1]);
    return factors.solve(right);
  }
  const solution = byBlocks ? eliminate(M, right, width, problem) : bySparseFactors();
  const start = solution
    .reshape(steps + 1, K.rows)
    .block(0, 0, 1, K.rows)
    .transpose();
  return { source: scale(-1, apply(K, start)), start, converged: true };
}
