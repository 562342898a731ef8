import { Dense } from "./dense/dense";

/** A seeded generator (mulberry32): the only source of randomness, so that every run repeats. */
export class Random {
  private state: number;

  constructor(seed = 1) {
    this.state = seed >>> 0;
  }

  /** In [0, 1). */
  uniform(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  /** One of 0 … count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Standard normal entries. */
  matrix(rows: number, cols = 1, isComplex = false): Dense {
    const result = Dense.zeros(rows, cols, isComplex);
    for (const part of result.parts) for (let k = 0; k < part.length; k++) part[k] = this.normal();
    return result;
  }
}
