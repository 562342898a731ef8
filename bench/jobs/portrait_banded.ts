import type { Job } from "../job";
import { grcar, meanLogarithm } from "../portrait";

export const job: Job = {
  name: "portrait_banded",
  description: "Pseudospectra of Grcar's matrix of order 400, on 100 × 100 points",
  peer: { name: "portrait_banded", tolerance: 2e-4, target: 5 },
  async prepare() {
    const A = grcar();
    return () => meanLogarithm(A);
  },
};
