// JDQZ, and JDQR when there is no E (Fokkema, Sleijpen and van der Vorst 1998; Rommes 2007, §7.4 and chapter 8). It
// builds a partial Schur form A Q = Z S, E Q = Z T, one eigenvalue or conjugate pair at a time, without exact solves.
// For real data, "deflated" keeps Q and Z real, and "real" the search space too. Eigenvalues come in no sure order.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, dot, multiply, norm, normalize, scale, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { qr } from "../../linalg/dense/qr";
import { diagonalPairs, qz, type QzForm, realQz, reorderQz } from "../../linalg/dense/qz";
import { startsBlock } from "../../linalg/dense/schur";
import { svd } from "../../linalg/dense/svd";
import { type Preconditioner, preconditionerAt, type Problem, solveCorrection } from "./correction";
import { harmonicTarget } from "./krylovVariants";
import type { Pencil } from "./pencil";
import { wholeBlocks } from "./restart";
import { nearestIndex, type Rank, rankOf, targetOf } from "./selection";
import { type Candidate, type Found, residualTrace, type Settings } from "./types";

export type Variant = "complex" | "deflated" | "real";

const [BASIS_SIZE, INNER_STEPS, RESTARTS_EACH] = [20, 20, 40];

const outside = (Q: Dense, X: Dense): Dense => (Q.cols ? subtract(X, multiply(Q, adjointTimes(Q, X))) : X);

interface Approximation {
  form: QzForm;
  value: cx.Complex;
  vector: Dense;
  /** E q and A q − θ E q, without their parts in Z. */
  image: Dense;
  residual: Dense;
}

class Iteration {
  readonly history: { steps: number; residual: number }[] = [];
  Q: Dense;
  Z: Dense;
  iterations = 0;
  /** Products with A or solves in their place; one with a complex vector counts twice. */
  realProducts = 0;
  private found = 0;
  private sinceLock = 0;
  private Y: Dense;
  private space: Record<"V" | "AV" | "EV", Dense>;
  private readonly basisSize: number;

  constructor(
    private readonly pencil: Pencil,
    private readonly problem: Problem,
    private readonly settings: Settings,
    private readonly variant: Variant,
    private readonly aim: { rank: Rank; target?: cx.Complex },
  ) {
    this.Q = this.Z = this.Y = Dense.zeros(problem.size, 0);
    this.space = { V: this.Q, AV: this.Q, EV: this.Q };
    this.basisSize = Math.max(8, settings.basisSize ?? BASIS_SIZE);
  }

  /** Conjugates are equally wanted, so only the upper one is followed. */
  private get isSymmetric(): boolean {
    const { rank } = this.aim;
    return this.pencil.isReal && rank(cx.complex(0.3, 0.7)) === rank(cx.complex(0.3, -0.7));
  }

  private expand(direction: Dense): boolean {
    const before = this.space.V.cols;
    const isSplit = this.variant === "real" && direction.isComplex;
    for (const part of isSplit ? [direction.realPart(), direction.imaginaryPart()] : [direction]) {
      const { V, AV, EV } = this.space;
      const once = outside(V, outside(this.Q, part));
      if (!(norm(once) > 1e-13 * norm(direction))) continue;
      const v = normalize(outside(V, outside(this.Q, normalize(once))));
      this.space = {
        V: sideBySide([V, v]),
        AV: sideBySide([AV, this.problem.timesA(v)]),
        EV: sideBySide([EV, this.problem.timesE(v)]),
      };
      this.realProducts += v.parts.length;
    }
    return this.space.V.cols > before;
  }

  private keep(coordinates: Dense): void {
    const { V, AV, EV } = this.space;
    this.space = { V: multiply(V, coordinates), AV: multiply(AV, coordinates), EV: multiply(EV, coordinates) };
  }

  /** Harmonic for a target. A real space with a complex target, or none, is tested against E V, or A V if E is singular. */
  private testSpace(AV: Dense, EV: Dense): Dense {
    const { target } = this.aim;
    if (target && (target.im === 0 || this.variant !== "real")) return add(AV, EV, cx.neg(target));
    return this.pencil.hasSingularE() ? AV : EV;
  }

  private extract(): Approximation {
    const [AV, EV] = [outside(this.Z, this.space.AV), outside(this.Z, this.space.EV)];
    const W = qr(this.testSpace(AV, EV)).Q;
    const { isSymmetric } = this;
    const rank = (alpha: cx.Complex, beta: cx.Complex): number => {
      const value = cx.div(alpha, beta);
      if (!(cx.abs(value) < this.pencil.horizon().radius)) return Infinity;
      const isLower = isSymmetric && value.im < -1e-3 * cx.abs(value);
      return this.aim.rank(value) + (isLower ? -10 * value.im : 0);
    };
    const form = reorderQz((this.variant === "real" ? realQz : qz)(adjointTimes(W, AV), adjointTimes(W, EV)), rank);
    const size = startsBlock(form.S, 0) ? 2 : 1;
    const corner = reorderQz(qz(form.S.block(0, 0, size, size), form.T.block(0, 0, size, size)), rank);
    const coordinates = multiply(form.Z.columns(0, size), corner.Z.column(0));
    const [Aq, image] = [multiply(AV, coordinates), multiply(EV, coordinates)];
    // The value that minimizes the residual; unlike a harmonic one, it is good even beside the target.
    const value = norm(image) > 0 ? cx.div(dot(normalize(image), Aq), norm(image)) : cx.ZERO;
    return { form, value, vector: multiply(this.space.V, coordinates), image, residual: add(Aq, image, cx.neg(value)) };
  }

  /** The vector with its conjugate, where that belongs to another eigenvalue and is wanted or implied. */
  private schurVectors({ value, vector }: Approximation): Dense {
    if (!vector.isComplex || !this.pencil.isReal || (this.variant === "complex" && !this.isSymmetric)) return vector;
    const { U, values } = svd(outside(this.Q, sideBySide([vector.realPart(), vector.imaginaryPart()])));
    const isPair = values.length > 1 && values[1] > 1e-6 && Math.abs(value.im) > 1e-8 * cx.abs(value);
    if (!isPair) return U.column(0);
    return this.variant === "complex" ? qr(outside(this.Q, sideBySide([vector, vector.conjugate()]))).Q : U;
  }

  private lock(approximation: Approximation): void {
    const { pencil, problem } = this;
    const block = qr(outside(this.Q, this.schurVectors(approximation))).Q;
    const images = [
      scale(1 / (pencil.normA || 1), problem.timesA(block)),
      scale(1 / pencil.normE, problem.timesE(block)),
    ];
    const left = pencil.E
      ? qr(outside(this.Z, svd(outside(this.Z, sideBySide(images))).U.columns(0, block.cols))).Q
      : block;
    [this.Q, this.Z] = [sideBySide([this.Q, block]), sideBySide([this.Z, left])];
    this.Y = sideBySide([this.Y, problem.precondition(left)]);
    this.found += this.isSymmetric ? block.cols : 1;
    this.sinceLock = 0;
    const { Z: order } = approximation.form;
    const taken = this.variant === "real" ? Math.min(block.cols, order.cols) : 1;
    this.keep(order.columns(taken, order.cols));
    if (this.variant === "real" || block.cols === 1) return;
    const { V } = this.space;
    this.keep(Dense.zeros(V.cols, 0));
    for (let k = 0; k < V.cols; k++) this.expand(V.column(k));
  }

  private correct({ value, vector, image, residual }: Approximation): Dense {
    const { problem, settings } = this;
    const { target } = this.aim;
    // Without a target, a few Arnoldi steps show where the wanted end of the spectrum is.
    if (!target && this.iterations < this.basisSize / 2 && !this.pencil.E) return residual;
    // Far from convergence the target is a better shift than the Petrov value, which would lead to any eigenvalue near it.
    const isEarly = target && norm(residual) > 0.1 * cx.distance(value, target) * norm(image);
    const precondition = (x: Dense): Dense => {
      this.realProducts += x.parts.length;
      return problem.precondition(x);
    };
    return solveCorrection(
      { ...problem, precondition },
      {
        shift: isEarly ? target : value,
        residual,
        steps: settings.innerSteps ?? INNER_STEPS,
        Q: sideBySide([this.Q, vector]),
        Y: sideBySide([this.Y, problem.precondition(normalize(image))]),
        tolerance: Math.max(2 ** -this.sinceLock, 1e-10),
      },
    );
  }

  /** A random direction; with exact factors it is purified, which keeps the whole search so (Theorem 7.4.6). */
  private restartRandomly(start = this.settings.random.matrix(this.problem.size)): boolean {
    const { precondition, timesE, exactAt } = this.problem;
    const purify = (x: Dense): Dense => normalize(precondition(timesE(x)));
    return this.expand(exactAt && this.pencil.hasSingularE() ? purify(purify(start)) : start);
  }

  /** Whether it found `count` eigenvalues, or all that there are. */
  run(): boolean {
    const { count, tolerance, maxRestarts, progress, start } = this.settings;
    const kept = Math.floor(0.75 * this.basisSize);
    const limit = kept + (this.basisSize - kept) * ((maxRestarts ?? RESTARTS_EACH * count) + 1);
    if (start) this.restartRandomly(start);
    while (this.found < count && this.iterations < limit) {
      progress(`Jacobi–Davidson: ${this.found} of ${count} found`, this.found / count);
      if (this.space.V.cols === 0 && !this.restartRandomly()) return true;
      const approximation = this.extract();
      const { value, form } = approximation;
      const residual = this.pencil.backwardError(value, norm(approximation.residual));
      this.history.push({ steps: this.realProducts, residual });
      const { alpha, beta } = diagonalPairs(form)[0];
      if (residual <= tolerance / 10 && cx.abs(cx.div(alpha, beta)) < this.pencil.horizon().radius) {
        this.lock(approximation);
        continue;
      }
      this.iterations++;
      this.sinceLock++;
      if (this.space.V.cols >= this.basisSize) this.keep(form.Z.columns(0, wholeBlocks(form.S, kept, -1)));
      const grew =
        this.expand(this.correct(approximation)) || this.expand(approximation.residual) || this.restartRandomly();
      if (!grew) return cx.abs(cx.div(alpha, beta)) >= this.pencil.horizon().radius;
    }
    return this.found >= count;
  }

  result(): { candidates: Candidate[]; schurForm?: Found["schurForm"] } {
    const { Q, Z, problem } = this;
    if (Q.cols === 0) return { candidates: [] };
    const [S, T] = [adjointTimes(Z, problem.timesA(Q)), adjointTimes(Z, problem.timesE(Q))];
    const { values, right } = generalizedEigen(S, T, { right: true });
    const form = realQz(S, T);
    return {
      candidates: values
        .map((value, k) => ({ value, right: multiply(Q, right!.column(k)) }))
        .filter(({ value }) => cx.isFinite(value)),
      schurForm: { Q: multiply(Q, form.Z), Z: multiply(Z, form.Q), S: form.S, T: form.T },
    };
  }
}

function problemOf(pencil: Pencil, { solve, exactAt }: Preconditioner, adjoint: boolean): Problem {
  const product = adjoint ? "applyAdjoint" : "apply";
  return {
    size: pencil.size,
    timesA: (x) => pencil.operatorA()[product](x),
    timesE: (x) => pencil.operatorE()[product](x),
    precondition: (x) => solve(x, adjoint),
    exactAt: adjoint ? exactAt && cx.conj(exactAt) : exactAt,
  };
}

/** The left vectors come from a second run, on the adjoint pencil. */
export function jacobiDavidson(pencil: Pencil, settings: Settings, asked: Variant, rank = rankOf(settings)): Found {
  const variant = pencil.isReal ? asked : "complex";
  const target = targetOf(settings) && harmonicTarget(pencil, settings);
  const kind = settings.preconditioner ?? (target ? "ilu" : "none");
  using preconditioner = preconditionerAt(pencil, target ?? cx.complex(1e-8 * pencil.scale), kind);
  const forward = new Iteration(pencil, problemOf(pencil, preconditioner, false), settings, variant, { rank, target });
  const converged = forward.run();
  const { candidates, schurForm } = forward.result();
  const traces = [residualTrace("right vectors", forward.history)];
  if (converged && candidates.length && !pencil.isDefinite()) {
    const mirrored = { rank: (value: cx.Complex) => rank(cx.conj(value)), target: target && cx.conj(target) };
    const backward = new Iteration(pencil, problemOf(pencil, preconditioner, true), settings, variant, mirrored);
    backward.run();
    traces.push(residualTrace("left vectors", backward.history));
    const lefts = backward.result().candidates;
    for (const candidate of candidates) {
      if (lefts.length)
        candidate.left =
          lefts[
            nearestIndex(
              lefts.map(({ value }) => cx.conj(value)),
              candidate.value,
            )
          ].right;
    }
  }
  const counts = { iterations: forward.iterations, realProducts: forward.realProducts };
  return { candidates, converged, verified: false, traces, schurForm, counts };
}
