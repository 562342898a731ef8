// Where an operator S has no eigenvalue. The latest Arnoldi vector is p(S) v for the start v and a known polynomial p.
// If y* S = θ y* with ‖y‖ = 1, then |p(θ)| |y* v| ≤ 1. A random unit v of order n has |y* v| < δ/√n with probability
// below δ, so |p(θ)| > √n/δ rules θ out with that risk, however nonnormal S is. Rounding errors move the eigenvalues
// that this speaks of as they move the computed ones.
import * as cx from "../../linalg/complex";

/** The chance δ that a given eigenvalue goes unseen. */
export const MISS_PROBABILITY = 1e-4;
const ROUNDING = 100 * Number.EPSILON;

/** p(θ) = Π (θ − root) / exp(logLength). */
export class Exclusion {
  private readonly threshold: number;
  private readonly largestRoot: number;

  constructor(
    readonly roots: readonly cx.Complex[],
    logLength: number,
    size: number,
  ) {
    this.threshold = logLength + Math.log(Math.sqrt(size) / MISS_PROBABILITY);
    this.largestRoot = roots.reduce((largest, root) => Math.max(largest, cx.abs(root)), 0);
  }

  private exceeds(leastDistance: (root: cx.Complex) => number): boolean {
    let sum = 0;
    for (const root of this.roots) {
      const distance = leastDistance(root) - ROUNDING * this.largestRoot;
      if (!(distance > 0)) return false;
      sum += Math.log(distance);
    }
    return sum > this.threshold;
  }

  clearsDisc(centre: cx.Complex, radius: number): boolean {
    return this.exceeds((root) => cx.distance(root, centre) - radius);
  }

  clearsOutside(centre: cx.Complex, radius: number): boolean {
    return this.exceeds((root) => radius - cx.distance(root, centre));
  }

  /** A radius about the origin that holds the spectrum. */
  outerRadius(): number {
    let radius = Math.max(this.largestRoot, Math.exp(this.threshold / this.roots.length), 1e-300);
    while (radius < Infinity && !this.clearsOutside(cx.ZERO, radius)) radius *= 1.1;
    return radius;
  }
}
