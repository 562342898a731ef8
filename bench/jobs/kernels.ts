// The matrix product against the bare register tile. Each answer is a rate in GFLOP/s.
import { panel, gemm } from "../../src/linalg/kernels/gemm";
import { blasKernels } from "../../src/linalg/kernels/generated/blas";
import { Workspace } from "../../src/linalg/kernels/workspace";
import { Random } from "../../src/linalg/random";
import type { Job } from "../job";

const [ORDER, REPEATS, DEPTH] = [1000, 10, 256];
const FLOPS = 2 * ORDER ** 3 * REPEATS;

function rateOf(action: () => void): number {
  const began = performance.now();
  action();
  return FLOPS / (performance.now() - began) / 1e6;
}

async function prepareProduct(): Promise<() => Promise<number>> {
  const space = new Workspace();
  const [A, C] = [panel(space.copy(new Random().matrix(ORDER, ORDER))), panel(space.zeros(ORDER, ORDER))];
  gemm(1, A, A, C);
  return async () =>
    rateOf(() => {
      for (let repeat = 0; repeat < REPEATS; repeat++) gemm(1, A, A, C);
    });
}

export const jobs: Job[] = [
  {
    name: "tile",
    description: "The 4 × 4 register tile on data in cache",
    async prepare() {
      const { byteOffset } = new Workspace().doubles(8 * DEPTH + 16);
      return async () =>
        rateOf(() =>
          blasKernels().repeatTile(
            FLOPS / (32 * DEPTH),
            DEPTH,
            byteOffset,
            byteOffset + 32 * DEPTH,
            byteOffset + 64 * DEPTH,
          ),
        );
    },
  },
  {
    name: "product_one_thread",
    description: "Products of order 1000 on one thread",
    threads: 1,
    beside: { name: "tile" },
    prepare: prepareProduct,
  },
  {
    name: "product",
    description: "The same on all threads",
    beside: { name: "product_one_thread" },
    prepare: prepareProduct,
  },
];
