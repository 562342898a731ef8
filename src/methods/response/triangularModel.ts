// A small model with its pencil in triangular form, so that each value of H costs O(n²) (Laub, IEEE Trans. Automat.
// Control 26, 1981). The change of state is unitary; gains far below the peak lose relative accuracy.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, axpy, multiply, norm } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { qz } from "../../linalg/dense/qz";
import { complexSchur } from "../../linalg/dense/schur";
import { solveTriangularInPlace } from "../../linalg/dense/triangular";
import { panel } from "../../linalg/kernels/gemm";
import { Workspace } from "../../linalg/kernels/workspace";
import type { Progress } from "../../report/types";
import type { StateSpace } from "./stateSpace";
import { pointAt, type Sampler } from "./transfer";

export class TriangularModel {
  /** The eigenvalues of the pencil; some may be infinite or NaN. */
  readonly poles: cx.Complex[];
  private readonly form: StateSpace & { E?: Dense };

  constructor(model: StateSpace & { E?: Dense }) {
    const standard = model.E ? undefined : complexSchur(model.A);
    const { S, T, Q, Z } = standard
      ? { S: standard.T, T: undefined, Q: standard.Q, Z: standard.Q }
      : qz(model.A, model.E!);
    this.form = { ...model, A: S, E: T, B: adjointTimes(Q, model.B), C: multiply(model.C, Z) };
    this.poles = S.diagonalEntries().map((entry, k) => (T ? cx.div(entry, T.get(k, k)) : entry));
  }

  /** What `read` makes of the states (sE − A)⁻¹B at each point. At a pole they are not finite. */
  mapStates<Result>(points: readonly cx.Complex[], read: (states: Dense) => Result, progress?: Progress): Result[] {
    const { A, B, E } = this.form;
    using space = new Workspace();
    const negated = axpy(-1, A, space.zeros(A.rows, A.cols, true));
    const [shifted, mass, states] = [space.copy(negated), E && space.resident(E), space.copy(B, true)];
    return points.map((s, index) => {
      if (index % 32 === 0) progress?.("Evaluating the model", index / points.length);
      if (mass) axpy(s, mass, shifted.setBlock(0, 0, negated));
      else this.poles.forEach((pole, k) => shifted.set(k, k, cx.sub(s, pole)));
      states.setBlock(0, 0, B);
      if (A.rows > 0) solveTriangularInPlace(panel(shifted), panel(states), {});
      return read(states);
    });
  }

  values(points: readonly cx.Complex[], progress?: Progress): Dense[] {
    const { C, D } = this.form;
    const output = (states: Dense): Dense => {
      const H = add(multiply(C, states), D);
      return Number.isFinite(norm(H)) ? H : Dense.from(D.rows, D.cols, () => Infinity);
    };
    return this.mapStates(points, output, progress);
  }

  sampler(progress?: Progress): Sampler {
    return (frequencies) =>
      this.values(
        frequencies.map((frequency) => pointAt(frequency, this.form.discrete)),
        progress,
      );
  }
}
