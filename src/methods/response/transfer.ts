// The transfer function H(s) = C T(s)⁻¹ B + D of a system with ports, where T(s) = Σ fᵢ(s) Aᵢ.
// Each value costs one LU of T(s); all share one symbolic analysis. A frequency ω stands for s = iω, or exp(iω).
import * as cx from "../../linalg/complex";
import { add, norm, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { norm2 } from "../../linalg/dense/svd";
import { type LU, MatrixFamily } from "../../linalg/factorize";
import { applyAdjoint, type Matrix, toSparse } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { defineTask, parallelMap } from "../../linalg/parallel/tasks";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { asLinear, coefficientsAt, isRealForm, splitForm, type Term } from "../../systems/splitForm";
import type { SystemOf } from "../../systems/types";

export type PortSystem = SystemOf<"linear" | "polynomial" | "delay" | "kronecker">;

/** Plain data, so it can cross to a helper thread. */
export interface Transfer {
  terms: Term[];
  B: Dense;
  C: Dense;
  D: Dense;
  discrete: boolean;
  /** Whether H(conj s) = conj H(s), so that negative frequencies tell nothing new. */
  isReal: boolean;
}

/** H at each frequency. At a pole every entry is infinite. */
export type Sampler = (frequencies: readonly number[]) => Dense[];

/** A missing C is B*, and a missing D is zero. */
export function transferOf(given: PortSystem): Transfer {
  const system = given.type === "kronecker" ? asLinear(given) : given;
  if (!system.B) throw new InputError("The system has no B. Give B and C.", { field: "B" });
  const B = system.B.toDense();
  const C = system.C?.toDense() ?? B.adjoint();
  if (B.cols === 0) throw new InputError("B has no columns. Give at least one input.", { field: "B" });
  if (C.rows === 0) throw new InputError("C has no rows. Give at least one output.", { field: "C" });
  const D = system.D?.toDense() ?? Dense.zeros(C.rows, B.cols);
  const terms = splitForm(system);
  const isReal = isRealForm(terms) && ![B, C, D].some((M) => M.isComplex);
  return { terms, B, C, D, discrete: system.type === "linear" && system.discrete === true, isReal };
}

export function pointAt(frequency: number, discrete: boolean): cx.Complex {
  if (!discrete) return cx.complex(0, frequency);
  return Math.abs(frequency) === Math.PI ? cx.complex(-1) : cx.polar(1, frequency);
}

/** The largest singular value. */
export function gainOf(H: Dense): number {
  const size = norm(H);
  if (!Number.isFinite(size)) return Infinity;
  return H.rows === 1 || H.cols === 1 ? size : norm2(H);
}

export class TransferEvaluator implements Disposable {
  readonly family: MatrixFamily;
  private readonly solvesOutputs: boolean;
  private readonly right: Dense;
  private readonly left: Matrix;

  constructor(readonly transfer: Transfer) {
    const { terms, B, C } = transfer;
    this.solvesOutputs = C.rows < B.cols;
    [this.right, this.left] = this.solvesOutputs ? [C.adjoint(), toSparse(B)] : [B, toSparse(C.adjoint())];
    this.family = new MatrixFamily(terms.map(({ matrix }) => matrix));
  }

  /** The factors of T(s). Throws SingularMatrixError at an eigenvalue. */
  factorize(s: cx.Scalar): LU {
    return this.family.factorize(coefficientsAt(this.transfer.terms, s));
  }

  /** H(s). An eigenvalue that the ports do not see is passed over by a limit; at a pole every entry is infinite. */
  at(s: cx.Scalar): Dense {
    return this.unlessSingular(s) ?? this.limitAt(s);
  }

  private unlessSingular(s: cx.Scalar): Dense | undefined {
    try {
      using factors = this.factorize(s);
      const H = this.solvesOutputs
        ? applyAdjoint(this.left, factors.solveAdjoint(this.right)).adjoint()
        : applyAdjoint(this.left, factors.solve(this.right));
      return Number.isFinite(norm(H)) ? add(H, this.transfer.D) : undefined;
    } catch (error) {
      if (error instanceof SingularMatrixError) return undefined;
      throw error;
    }
  }

  private limitAt(s: cx.Scalar): Dense {
    const { terms, D } = this.transfer;
    const rate = (norm(terms[0].matrix) / norm(terms.at(-1)!.matrix)) ** (1 / Math.max(1, terms.length - 1));
    const offsets = [cx.abs(s), rate, 1].flatMap((size) => [1e-11, 1e-7, 1e-3].map((share) => share * size));
    for (const offset of offsets.filter((offset) => offset > 0 && offset < Infinity)) {
      const [near, far] = [1, 2].map((k) => this.unlessSingular(cx.add(s, k * offset)));
      if (!near || !far) continue;
      const change = subtract(near, far);
      const isPole = norm(change) > 0.1 * norm(near) && norm(near) > norm(far);
      return isPole ? Dense.from(D.rows, D.cols, () => Infinity) : add(near, change);
    }
    throw new InputError(
      "The system is singular at every s, so it has no transfer function. Look for a missing or repeated equation.",
      { field: terms[0].field },
    );
  }

  [Symbol.dispose](): void {
    this.family[Symbol.dispose]();
  }
}

const valuesTask = defineTask("transfer-values", (input: { transfer: Transfer; points: readonly cx.Scalar[] }) => {
  const evaluator = new TransferEvaluator(input.transfer);
  return {
    run: (index: number) => evaluator.at(input.points[index]),
    [Symbol.dispose]: () => evaluator[Symbol.dispose](),
  };
});

/** H at any points, over threads. */
export function transferValues(transfer: Transfer, points: readonly cx.Scalar[], progress?: Progress): Dense[] {
  if (points.length === 0) return [];
  return parallelMap(valuesTask, { transfer, points }, points.length, (_value, _index, finished) =>
    progress?.("Evaluating the transfer function", finished / points.length),
  );
}

export function samplerOf(transfer: Transfer, progress?: Progress): Sampler {
  return (frequencies) =>
    transferValues(
      transfer,
      frequencies.map((frequency) => pointAt(frequency, transfer.discrete)),
      progress,
    );
}
