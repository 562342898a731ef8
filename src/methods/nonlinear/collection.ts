// The eigenpairs found so far. Each guess is refined by Newton's method, and entered once, with its conjugate and as
// many copies as its multiplicity: the dimension of its eigenspace, or a winding number if it looks defective.
import * as cx from "../../linalg/complex";
import { adjointTimes, norm } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Progress } from "../../report/types";
import { Counter } from "./counter";
import { type AssessedPair, conjugatePair, type Eigenpair, mayBeDefective } from "./eigenpair";
import { eigenspace } from "./eigenspace";
import { type Guess, newton } from "./newton";
import type { SplitProblem } from "./problem";

/** Values this many uncertainties apart are distinct. */
const SEPARATION = 4;
const MAX_CIRCLES = 12;

export class Collection {
  readonly pairs: Eigenpair[] = [];
  readonly counter: Counter;

  constructor(
    readonly problem: SplitProblem,
    readonly progress?: Progress,
    /** Once it is, no more multiplicities are counted, and values that need one are left out. */
    private readonly isSpent = (): boolean => false,
  ) {
    this.counter = new Counter(problem, progress);
  }

  private has(value: cx.Complex, uncertainty: number): boolean {
    return this.pairs.some((pair) => cx.distance(pair.value, value) <= SEPARATION * (pair.uncertainty + uncertainty));
  }

  /** Whether a guess, whose value is good to `accuracy`, repeats what is known in value and in direction. */
  repeats({ value, right }: Guess, accuracy: number): boolean {
    const near = this.pairs.filter((pair) => cx.distance(pair.value, value) <= accuracy);
    if (near.length === 0 || !right) return false;
    return norm(adjointTimes(sideBySide(near.map((pair) => pair.right)), right)) > 0.999 * norm(right);
  }

  /** The multiplicity, from the smallest circle on which rounding errors allow a count. */
  private enclose(pair: AssessedPair, length: number): { multiplicity: number; radius: number } | undefined {
    const size = cx.abs(pair.value);
    let radius = Math.max(10 * Math.min(pair.uncertainty, 1e-8 * length), 1e-12 * size, 1e-15 * length);
    for (let circle = 0; circle < MAX_CIRCLES && radius < 0.01 * Math.max(length, size); circle++, radius *= 10) {
      if (this.isSpent()) break;
      const multiplicity = this.counter.aroundPoint(pair.value, radius, this.pairs);
      if (multiplicity) return multiplicity > 0 ? { multiplicity, radius } : undefined;
      if (multiplicity === 0 && this.has(pair.value, radius / SEPARATION)) break;
    }
    return undefined;
  }

  private copiesOf(pair: AssessedPair): Eigenpair[] {
    const { problem } = this;
    const length = problem.lengthScale(pair.value);
    const isSuspect = mayBeDefective(problem, pair);
    const circle = isSuspect ? this.enclose(pair, length) : undefined;
    if (isSuspect && !circle) return [];
    const uncertainty =
      circle && (circle.multiplicity > 1 || circle.radius < pair.uncertainty) ? circle.radius : pair.uncertainty;
    const size = circle?.multiplicity ?? 1;
    const mean = size > 1 ? this.counter.clusterMean(pair.value, 100 * uncertainty, size, this.pairs) : pair.value;
    const isReal = problem.isReal && Math.abs(mean.im) <= (circle ? 1 : SEPARATION) * uncertainty;
    const value = isReal ? cx.complex(mean.re) : mean;
    const space = eigenspace(problem, value, 2 * SEPARATION * uncertainty);
    const multiplicity = circle?.multiplicity ?? Math.max(1, space.length);
    return Array.from({ length: multiplicity }, (_, k) => {
      const copy = multiplicity > 1 || isReal ? (space[k] ?? space[0] ?? pair) : pair;
      return { ...copy, value, uncertainty, multiplicity, isDefective: multiplicity > Math.max(1, space.length) };
    });
  }

  /** Returns whether the guess led to a new eigenvalue. */
  add(guess: Guess): boolean {
    const pair = newton(this.problem, guess, { progress: this.progress });
    if (!pair.converged) return false;
    const firstOrder = Math.min(
      pair.uncertainty,
      1e-8 * cx.abs(pair.value) + 1e-12 * this.problem.lengthScale(pair.value),
    );
    if (this.has(pair.value, firstOrder)) return false;
    const copies = this.copiesOf(pair);
    const mirrored = this.problem.isReal ? copies.filter(({ value }) => value.im !== 0).map(conjugatePair) : [];
    this.pairs.push(...copies, ...mirrored);
    return copies.length > 0;
  }
}
