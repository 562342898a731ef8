// When to stop the Lanczos process on (T* T)⁻¹. Its orthogonal polynomials pⱼ bound the weight that the start vector
// has on eigenvalues beyond x by 1/Σ pⱼ(x)² (Chebyshev–Markov–Stieltjes). A random start gives the top eigenvector a
// weight below η/n with probability η, so once the bound is smaller the top eigenvalue is below x. Unlike a test for
// stagnation, this is not fooled by a Ritz value that rests at the second eigenvalue.

/** σ_min is too large by at most this share. */
export const GRID_TOLERANCE = 0.01;
/** The chance, at the very worst, that it is not. */
export const GRID_RISK = 1e-4;

const MAX_STEPS = 200;
const REACH = (1 + GRID_TOLERANCE) ** 2;

export class RitzMonitor {
  /** Set once the iteration may stop; zero if the solves overflowed. */
  smallestSingularValue: number | undefined;
  private readonly diagonal = new Float64Array(MAX_STEPS);
  private readonly offDiagonal = new Float64Array(MAX_STEPS);
  private steps = 0;
  /** Just below the largest Ritz value. */
  private top = 0;

  constructor(private readonly order: number) {}

  reset(): void {
    this.steps = this.top = 0;
    this.smallestSingularValue = undefined;
  }

  /** Takes the entries of a step, and says whether the iteration may stop. */
  record(diagonal: number, offDiagonal: number): boolean {
    if (this.smallestSingularValue !== undefined) return true;
    if (!(diagonal + offDiagonal < Infinity)) {
      this.smallestSingularValue = 0;
      return true;
    }
    const coupling = this.steps ? this.offDiagonal[this.steps - 1] : 0;
    this.diagonal[this.steps] = diagonal;
    this.offDiagonal[this.steps++] = offDiagonal;
    this.top = Math.max(this.top, diagonal);
    const near = this.top * REACH;
    this.bisect(this.exceedsRitzValues(near) ? near : near + coupling, 5e-4);
    if (this.steps < MAX_STEPS && this.weightBeyond(this.top * REACH) > GRID_RISK / this.order) return false;
    this.bisect(this.top * 1.001, 1e-7);
    this.smallestSingularValue = 1 / Math.sqrt(this.top);
    return true;
  }

  private bisect(above: number, tolerance: number): void {
    for (let pass = 0; pass < 60 && above - this.top > tolerance * this.top; pass++) {
      const middle = (this.top + above) / 2;
      if (this.exceedsRitzValues(middle)) above = middle;
      else this.top = middle;
    }
  }

  private exceedsRitzValues(x: number): boolean {
    const { diagonal, offDiagonal, steps } = this;
    let pivot = x - diagonal[0];
    for (let k = 1; k < steps && pivot > 0; k++) {
      pivot = x - diagonal[k] - offDiagonal[k - 1] * (offDiagonal[k - 1] / pivot);
    }
    return pivot > 0;
  }

  private weightBeyond(x: number): number {
    const { diagonal, offDiagonal, steps } = this;
    let [before, value, sum] = [0, 1, 1];
    for (let k = 0; k < steps; k++) {
      const next = ((x - diagonal[k]) * value - (k ? offDiagonal[k - 1] * before : 0)) / offDiagonal[k];
      before = value;
      value = next;
      sum += next * next;
    }
    return 1 / sum;
  }
}
