import * as cx from "../../src/linalg/complex";
import { Dense } from "../../src/linalg/dense/dense";
import { complexSchur } from "../../src/linalg/dense/schur";
import type { Job } from "../job";

const ORDER = 500;

/** The stream of NumPy's `default_rng(0).uniform(-1, 1)` (PCG64), so that both sides factorize the same matrix. */
function peerUniforms(): () => number {
  const [multiplier, increment] = [0x2360ed051fc65da44385df649fccf645n, 0x418ddadb3af71a82588133bc447873a9n];
  let state = 0x1aa1b5345996452d09585eb7a69561e3n;
  return () => {
    state = BigInt.asUintN(128, state * multiplier + increment);
    const [folded, turn] = [BigInt.asUintN(64, (state >> 64n) ^ state), state >> 122n];
    const bits = BigInt.asUintN(64, (folded >> turn) | (folded << (64n - turn)));
    return Number(bits >> 11n) / 2 ** 52 - 1;
  };
}

export const job: Job = {
  name: "schur",
  description: "The complex Schur form, with vectors, of a random matrix of order 500",
  peer: { name: "schur", tolerance: 1e-10, target: 0.5 },
  async prepare() {
    const uniform = peerUniforms();
    const A = Dense.from(ORDER, ORDER, () => cx.complex(uniform(), uniform())).transpose();
    return async () => Math.max(...complexSchur(A).values.map(cx.abs));
  },
};
