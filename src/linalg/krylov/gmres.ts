// Restarted GMRES for A x = b, preconditioned on the right (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986).
// Convergence is judged on the residual recomputed from A at the end of each cycle. Restarts can make it stagnate.
import * as cx from "../complex";
import { add, norm, subtract } from "../dense/arithmetic";
import { Dense } from "../dense/dense";
import { makeRotation, type Rotation } from "../dense/rotations";
import { solveTriangular } from "../dense/triangular";
import { composeOperators, type Operator } from "../operator";
import { Arnoldi } from "./arnoldi";
import type { Basis, Orthogonalized } from "./basis";

export interface GmresOptions {
  /** On ‖b − A x‖/‖b‖. */
  tolerance: number;
  maxSteps: number;
  /** The steps of one cycle, 100 by default. */
  restart?: number;
  /** An approximation to A⁻¹. */
  preconditioner?: Operator;
  start?: Dense;
  /** Called after each step; it may throw to cancel. */
  onStep?: (steps: number, residual: number) => void;
}

export interface GmresResult {
  x: Dense;
  converged: boolean;
  /** ‖b − A x‖/‖b‖ at the start and after each step. The last, like the last of each cycle, is recomputed. */
  residuals: number[];
}

const DEFAULT_RESTART = 100;

function rotate(entries: cx.Complex[], k: number, { cosine, sineRe, sineIm }: Rotation): void {
  const [upper, lower, sine] = [entries[k], entries[k + 1], cx.complex(sineRe, sineIm)];
  entries[k] = cx.add(cx.mul(cosine, upper), cx.mul(sine, lower));
  entries[k + 1] = cx.sub(cx.mul(cosine, lower), cx.mul(cx.conj(sine), upper));
}

/** min ‖β e₁ − H y‖ for a Hessenberg matrix that grows by columns, kept triangular by rotations. */
class GrowingLeastSquares {
  private readonly rotations: Rotation[] = [];
  private readonly columns: cx.Complex[][] = [];
  private readonly target: cx.Complex[];

  constructor(length: number) {
    this.target = [cx.complex(length)];
  }

  get residual(): number {
    return cx.abs(this.target.at(-1)!);
  }

  /** A last column that depends on the others is left out: A is then singular on the Krylov space. */
  append({ coefficients, length }: Orthogonalized): void {
    const column = [...coefficients.entries(), cx.complex(length)];
    const k = this.columns.length;
    this.rotations.forEach((rotation, row) => rotate(column, row, rotation));
    if (length === 0 && cx.abs(column[k]) <= 4 * Number.EPSILON * norm(coefficients)) return;
    const rotation = makeRotation(column[k].re, column[k].im, length, 0);
    this.target.push(cx.ZERO);
    for (const entries of [column, this.target]) rotate(entries, k, rotation);
    this.rotations.push(rotation);
    this.columns.push(column);
  }

  solve(): Dense {
    const size = this.columns.length;
    const R = Dense.from(size, size, (i, j) => (i <= j ? this.columns[j][i] : 0));
    return solveTriangular(R, Dense.vector(this.target.slice(0, size)), {});
  }
}

/** The best z in the Krylov space for A z = r. `proceed` hears each step's residual norm and says whether to go on. */
function cycle(A: Operator, r: Dense, steps: number, proceed: (residual: number) => boolean): Dense {
  let latest: Orthogonalized;
  const extend = (basis: Basis, vector: Dense): Orthogonalized => (latest = basis.append(vector));
  using arnoldi = new Arnoldi(A, r, { capacity: Math.min(steps, DEFAULT_RESTART), extend });
  const problem = new GrowingLeastSquares(arnoldi.startLength);
  while (arnoldi.steps < steps && !arnoldi.isInvariant) {
    arnoldi.step();
    problem.append(latest!);
    if (!proceed(problem.residual)) break;
  }
  return arnoldi.combine(problem.solve());
}

export function gmres(A: Operator, b: Dense, options: GmresOptions): GmresResult {
  const { tolerance, maxSteps, restart = DEFAULT_RESTART, preconditioner, start, onStep } = options;
  const scale = norm(b);
  let x = start && scale > 0 ? start.clone() : Dense.zeros(A.size);
  if (scale === 0) return { x, converged: true, residuals: [0] };
  let r = start ? subtract(b, A.apply(x)) : b;
  const residuals = [norm(r) / scale];
  const proceed = (length: number): boolean => {
    residuals.push(length / scale);
    onStep?.(residuals.length - 1, length / scale);
    return length > tolerance * scale;
  };
  const operator = preconditioner ? composeOperators(A, preconditioner) : A;
  while (residuals.at(-1)! > tolerance && residuals.length <= maxSteps) {
    const before = residuals.at(-1)!;
    const z = cycle(operator, r, Math.min(restart, maxSteps + 1 - residuals.length), proceed);
    const improved = add(x, preconditioner ? preconditioner.apply(z) : z);
    r = subtract(b, A.apply(improved));
    const after = norm(r) / scale;
    // A cycle that gains nothing would only repeat itself.
    residuals[residuals.length - 1] = after < before ? after : before;
    if (!(after < before)) break;
    x = improved;
  }
  return { x, converged: residuals.at(-1)! <= tolerance, residuals };
}
