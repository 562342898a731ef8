// The eigenvalues from which the searches start.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { axpy } from "../../linalg/dense/arithmetic";
import { eigenvalues } from "../../linalg/dense/eigen";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { InputError } from "../../report/inputError";
import type { DelaySystem } from "../../systems/types";
import { paysToReduce } from "./levels";
import type { Problem } from "./problem";
import { triangularForm } from "./triangularForm";

export interface Spectrum {
  /** Finite ones, outermost first. */
  values: cx.Complex[];
  /** Right eigenvectors of the first few, where they came at no cost. */
  vectors?: Dense;
  /** Whether it is certain that none lies further out. */
  isSure: boolean;
  converged: boolean;
  /** Whether every z is an eigenvalue. */
  isSingular: boolean;
}

function collocated({ A, delays }: DelaySystem): cx.Complex[] {
  const [n, N, tau] = [A.rows, 40, Math.max(...delays.map(({ tau }) => tau))];
  const x = Array.from({ length: N + 1 }, (_, k) => (tau / 2) * (Math.cos((k * Math.PI) / N) - 1));
  const w = x.map((_, k) => (k % 2 ? -1 : 1) * (k % N ? 1 : 0.5));
  const G = Dense.zeros(n * (N + 1), n * (N + 1));
  for (let i = 1; i <= N; i++) {
    const row = x.map((_, j) => (i === j ? 0 : w[j] / w[i] / (x[i] - x[j])));
    row[i] = -row.reduce((a, b) => a + b);
    row.forEach((d, j) => {
      for (let k = 0; k < n; k++) G.set(i * n + k, j * n + k, d);
    });
  }
  for (const term of [{ tau: 0, A }, ...delays]) {
    const raw = x.map((node, j) => w[j] / (-term.tau - node || 1e-200));
    const sum = raw.reduce((a, b) => a + b);
    raw.forEach((l, j) => G.setBlock(0, j * n, axpy(l / sum, term.A.toDense(), G.block(0, j * n, n, n))));
  }
  return eigenvalues(G).filter((z) => cx.abs(z) * tau < N);
}

function denseSpectrum(problem: Problem): { values: cx.Complex[]; isSingular: boolean } {
  const { system, order, terms } = problem;
  if (order > 1600 || system.type === "nonlinear")
    throw new InputError("This system is too large for the dense methods.");
  if (system.type === "delay") return { values: collocated(system), isSingular: false };
  const matrices = terms.map(({ matrix }) => matrix.toDense());
  if (problem.isMatrix)
    return {
      values: paysToReduce(problem) ? triangularForm(problem).values! : eigenvalues(matrices[0]),
      isSingular: false,
    };
  let [A, B] = matrices;
  if (system.type === "polynomial") {
    const size = order * (matrices.length - 1);
    A = Dense.from(size, size, (i, j) => (j === i + order ? -1 : 0));
    matrices.slice(0, -1).forEach((M, k) => A.setBlock(size - order, k * order, M));
    B = axpy(-1, Dense.identity(size).setBlock(size - order, size - order, matrices.at(-1)!), Dense.zeros(size, size));
  }
  const { values, singularPencil } = generalizedEigen(A, B);
  return { values: values.filter(cx.isFinite), isSingular: singularPencil };
}

export function spectrumOf(problem: Problem): Spectrum {
  return problem.cached("pseudospectra.spectrum", () => {
    problem.progress("Computing the eigenvalues");
    const { out } = problem.frontier;
    const { values, isSingular } = denseSpectrum(problem);
    return {
      values: [...values].sort((a, b) => out(b) - out(a) || b.im - a.im),
      isSingular,
      isSure: true,
      converged: true,
    };
  });
}

export const spectrumAround = (problem: Problem, region: readonly number[]): Spectrum => region && spectrumOf(problem);

export const hasQuickSpectrum = ({ order, terms }: Problem): boolean => order * (terms.length - 1) <= 120;
