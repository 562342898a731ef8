// Which k columns of the sketched basis B to project out of the sketched vector y, and with which coefficients:
// §2 of Güttel and Simunec, A sketch-and-select Arnoldi process, arXiv:2306.03592.
import * as cx from "../../linalg/complex";
import { adjointTimes, axpy, dot, multiply, norm, normalize, subtract } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { leastSquares } from "../../linalg/dense/qr";

export interface SelectionProblem {
  B: Dense;
  y: Dense;
  /** At most B.cols. */
  k: number;
  /** B† y. */
  fit(): Dense;
}

export interface Selection {
  indices: number[];
  coefficients: Dense;
}

/** The places of the k largest entries, among those not excluded. */
function largest(values: Dense, k: number, excluded: number[] = []): number[] {
  const sizes = values.entries().map(cx.abs);
  return [...sizes.keys()]
    .filter((index) => !excluded.includes(index))
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, k);
}

const keep = (values: Dense, indices: number[]): Selection => ({
  indices,
  coefficients: Dense.vector(indices.map((index) => values.get(index))),
});
const keepLargest = (values: Dense, k: number): Selection => keep(values, largest(values, k));
const refit = ({ B, y }: SelectionProblem, indices: number[]): Selection => ({
  indices,
  coefficients: leastSquares(B.selectColumns(indices), y),
});

function remainder(problem: SelectionProblem, indices: number[]): Dense {
  return subtract(problem.y, multiply(problem.B.selectColumns(indices), refit(problem, indices).coefficients));
}

export const latestIndices = (count: number, k: number): number[] =>
  Array.from({ length: k }, (_, offset) => count - k + offset);

function matchingPursuit(problem: SelectionProblem): Selection {
  const indices: number[] = [];
  while (indices.length < problem.k) {
    const rest = indices.length > 0 ? remainder(problem, indices) : problem.y;
    indices.push(...largest(adjointTimes(problem.B, rest), 1, indices));
  }
  return refit(problem, indices);
}

function subspacePursuit(problem: SelectionProblem): Selection {
  const { B, y, k } = problem;
  const first = largest(adjointTimes(B, y), k);
  const candidates = [...new Set([...first, ...largest(adjointTimes(B, remainder(problem, first)), k)])];
  return refit(
    problem,
    largest(refit(problem, candidates).coefficients, k).map((place) => candidates[place]),
  );
}

/** Natarajan's algorithm: each chosen column is projected out of y and of the other columns. */
function greedy(problem: SelectionProblem): Selection {
  const [columns, rest] = [problem.B.clone(), problem.y.clone()];
  const indices: number[] = [];
  while (indices.length < problem.k) {
    const scores = adjointTimes(columns, rest)
      .entries()
      .map((product, j) => cx.abs(product) / (norm(columns.column(j)) || 1));
    indices.push(...largest(Dense.vector(scores), 1, indices));
    const direction = normalize(columns.column(indices.at(-1)!));
    const targets = [rest, ...scores.map((_, j) => columns.column(j))];
    for (const target of targets) axpy(cx.neg(dot(direction, target)), direction, target);
  }
  return refit(problem, indices);
}

export const selections = {
  pinv: ({ fit, k }) => keepLargest(fit(), k),
  pinv2: (problem) => refit(problem, largest(problem.fit(), problem.k)),
  corr: ({ B, y, k }) => keepLargest(adjointTimes(B, y), k),
  "corr-pinv": (problem) => refit(problem, largest(adjointTimes(problem.B, problem.y), problem.k)),
  omp: matchingPursuit,
  sp: subspacePursuit,
  greedy,
  "sketched-truncated": ({ B, y, k }) => keep(adjointTimes(B, y), latestIndices(B.cols, k)),
  "sketch-orthonormal": ({ B, fit }) => keep(fit(), latestIndices(B.cols, B.cols)),
} satisfies Record<string, (problem: SelectionProblem) => Selection>;
