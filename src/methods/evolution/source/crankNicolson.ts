// The Crank–Nicolson scheme (I + τK/2) v⁺ = (I − τK/2) v + τ f, and shooting with it: α ← v(T; α) − target
// (Arjmand and Ashyraliyev, (3.5) and (3.6)). Each iteration is a sweep through all the steps.
import * as cx from "../../../linalg/complex";
import { axpy, norm, scale, subtract } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import { factorize } from "../../../linalg/factorize";
import { apply, combine } from "../../../linalg/matrix";
import type { Factorization } from "../../../linalg/operator";
import { Sparse } from "../../../linalg/sparse/sparse";
import type { SourceResult, SteadyProblem } from "./problem";
import { forcingAt } from "./quadrature";

const MOST_SWEEPS = 2000;

/** f at a time, times a weight, added to x. */
export const addForcingAt = ({ forcing }: SteadyProblem, time: number, weight: number, x: Dense): Dense =>
  forcing.reduce((sum, { vector, f }) => axpy(cx.mul(weight, forcingAt(f, time)), vector, sum), x);

export class CrankNicolson implements Disposable {
  private readonly factors: Factorization;

  constructor(
    private readonly problem: SteadyProblem,
    private readonly steps: number,
  ) {
    const { K, time } = problem;
    this.factors = factorize(combine([0.5, time / steps / 4], [Sparse.identity(K.rows), K]));
  }

  /** v(T). `visit` sees the state after each step. */
  sweep(start: Dense, visit?: (step: number, state: Dense) => void): Dense {
    const length = this.problem.time / this.steps;
    let state = start;
    for (let k = 0; k < this.steps; k++) {
      // v⁺ + v is twice the backward Euler step of half the length, which saves the product with K.
      const right = addForcingAt(this.problem, (k + 0.5) * length, length / 2, state.clone());
      state = axpy(-1, state, this.factors.solve(right));
      this.problem.progress?.("Crank–Nicolson steps");
      visit?.(k + 1, state);
    }
    return state;
  }

  /** u = v − v(0) at about so many even times. */
  trajectory(start: Dense, snapshots: number): { times: number[]; states: Dense[] } {
    const [times, states, intervals] = [[0], [Dense.zeros(start.rows)], Math.min(this.steps, snapshots - 1)];
    this.sweep(start, (step, state) => {
      if (step < Math.round((times.length * this.steps) / intervals)) return;
      times.push((this.problem.time * step) / this.steps);
      states.push(subtract(state, start));
    });
    return { times, states };
  }

  /** From α = 0 until the relative change is within the tolerance. */
  shoot(tolerance: number): SourceResult {
    const { K, target } = this.problem;
    const changes: number[] = [];
    let start = Dense.zeros(K.rows);
    const isHopeless = (): boolean =>
      changes.length > 50 && changes.at(-1)! * (changes.at(-1)! / changes.at(-11)!) ** (MOST_SWEEPS / 5) > tolerance;
    while (changes.length < MOST_SWEEPS && !(changes.at(-1)! <= tolerance) && !isHopeless()) {
      const next = axpy(-1, target, this.sweep(start));
      const change = norm(subtract(next, start));
      changes.push(change && change / norm(next));
      start = next;
    }
    return { source: scale(-1, apply(K, start)), start, changes, converged: changes.at(-1)! <= tolerance };
  }

  [Symbol.dispose](): void {
    this.factors[Symbol.dispose]();
  }
}
