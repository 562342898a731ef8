// A pencil in kernel memory, scaled to entries of about 1 and laid out for the QZ kernels.
import { panel } from "../kernels/gemm";
import { qzKernels } from "../kernels/generated/qz";
import type { Workspace } from "../kernels/workspace";
import { NoConvergenceError } from "../operator";
import { scaleInPlace } from "./arithmetic";
import { gapOf, zerosWithCommonGap } from "./blocks";
import type { Dense } from "./dense";
import { scaleToUnit } from "./range";

/** A = Q S Z* and B = Q T Z*. Without Q and Z, only the diagonal blocks of S and T are kept right. */
export interface Equivalence {
  S: Dense;
  T: Dense;
  Q?: Dense;
  Z?: Dense;
}

export class Pencil {
  /** Of the record that the kernels read: see kernels/assembly/shared/qz/pencil.ts. */
  readonly address: number;
  private readonly order: number;
  private readonly stored: Equivalence;
  private readonly units: [number, number];

  constructor(space: Workspace, { S, T, Q, Z }: Equivalence, forceComplex = false) {
    const n = (this.order = S.rows);
    // Columns a multiple of 256 bytes apart would compete for a few cache sets.
    const stride = n % 32 === 0 ? n + 2 : n;
    const sources = [S, T, Q, Z];
    const isComplex = forceComplex || sources.some((A) => A?.isComplex);
    const room = zerosWithCommonGap(
      space,
      isComplex,
      sources.map((A) => [stride, A ? n : 0]),
    );
    const copies = sources.map((A, k) => A && room[k].setBlock(0, 0, A));
    this.stored = { S: room[0], T: room[1], Q: copies[2], Z: copies[3] };
    this.units = [scaleToUnit(room[0]), scaleToUnit(room[1])];
    const record = space.integers(12);
    const log = space.doubles(4 * (n + 80)).byteOffset;
    record.set([n, stride, ...copies.map((A) => A?.re.byteOffset ?? 0), gapOf(panel(room[0])), log]);
    this.address = record.byteOffset;
  }

  /** From Hessenberg-triangular to generalized Schur form. */
  triangularize(negligible = Number.EPSILON): this {
    if (qzKernels().triangularize(this.address, negligible)) return this;
    throw new NoConvergenceError("The QZ iteration did not converge.");
  }

  /** Copies on the ordinary heap, at the original scale. */
  form(): Equivalence {
    const { S, T, Q, Z } = this.stored;
    const copy = (A: Dense): Dense => A.block(0, 0, this.order, this.order);
    const [sUnit, tUnit] = this.units;
    return { S: scaleInPlace(sUnit, copy(S)), T: scaleInPlace(tUnit, copy(T)), Q: Q && copy(Q), Z: Z && copy(Z) };
  }
}
