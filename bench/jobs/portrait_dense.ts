import { multiply } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import type { Job } from "../job";
import { grcar, meanLogarithm, ORDER } from "../portrait";

export const job: Job = {
  name: "portrait_dense",
  description: "Pseudospectra of a full matrix of order 400, on 100 × 100 points",
  peer: { name: "portrait_dense", tolerance: 2e-4, target: 2 },
  async prepare() {
    // A reflection in (1, 2, …, n) fills Grcar's matrix in and keeps its pseudospectra.
    const squaredLength = (ORDER * (ORDER + 1) * (2 * ORDER + 1)) / 6;
    const P = Dense.from(ORDER, ORDER, (i, j) => Number(i === j) - (2 * (i + 1) * (j + 1)) / squaredLength);
    const A = multiply(P, grcar(), P);
    return () => meanLogarithm(A);
  },
};
