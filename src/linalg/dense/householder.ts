// Householder reflectors H = I − τ v v* with v₀ = 1, and their products in the compact form I − V T V*
// (Schreiber and Van Loan 1989). The conventions are LAPACK's: H* x = β e₁ with β real, and v is stored below β.
// All matrices lie in kernel memory and are changed in place; those of one call are all real or all complex.
import * as cx from "../complex";
import { adjointPanel, gemm, type Panel, panel } from "../kernels/gemm";
import { unitaryKernels } from "../kernels/generated/unitary";
import { Workspace } from "../kernels/workspace";
import type { Dense } from "./dense";

/** Reflectors in one compact block. */
const BLOCK = 48;
/** Up to this many rows or columns, reflectors are applied one at a time. */
const UNBLOCKED_SIZE = 48;

/** C ← (I − τ v v*) C; pass the conjugate of τ for H*. The first entry of the column v is not read. */
function reflectLeft(v: Panel, tau: cx.Complex, C: Panel): void {
  unitaryKernels().applyLeft(C.rows, C.cols, v.re, v.im, tau.re, tau.im, C.re, C.im, C.colStride);
}

/** The product Q = H₀ H₁ … = I − V T V*, with V unit lower trapezoidal and T upper triangular. */
export interface BlockReflector {
  V: Dense;
  T: Dense;
}

/** Gathers the reflectors stored in A, the j-th from (row + j, col + j) down to the last row. */
export function blockReflector(
  space: Workspace,
  A: Dense,
  row: number,
  col: number,
  taus: cx.Complex[],
): BlockReflector {
  const [rows, count] = [A.rows - row, taus.length];
  const V = space.zeros(rows, count, A.isComplex);
  const [T, gram] = [space.zeros(count, count, A.isComplex), space.zeros(count, count, A.isComplex)];
  for (let j = 0; j < count; j++) {
    const [from, to] = [(col + j) * A.rows + row + j + 1, (col + j + 1) * A.rows];
    V.re.set(A.re.subarray(from, to), j * rows + j + 1);
    V.im?.set(A.im!.subarray(from, to), j * rows + j + 1);
    V.re[j * rows + j] = 1;
  }
  gemm(1, adjointPanel(panel(V)), panel(V), panel(gram));
  const factor = panel(T);
  taus.forEach((tau, j) => {
    const products = panel(gram, 0, j);
    unitaryKernels().extendFactor(j, tau.re, tau.im, products.re, products.im, factor.re, factor.im, count);
  });
  return { V, T };
}

/** C ← Q C, or Q* C. */
export function applyBlockLeft({ V, T }: BlockReflector, C: Panel, adjoint = false): void {
  using space = new Workspace();
  const [projected, weighted] = [0, 1].map(() => panel(space.zeros(V.cols, C.cols, C.im !== 0)));
  gemm(1, adjointPanel(panel(V)), C, projected);
  gemm(1, adjoint ? adjointPanel(panel(T)) : panel(T), projected, weighted);
  gemm(-1, panel(V), weighted, C);
}

/** C ← C Q. */
export function applyBlockRight({ V, T }: BlockReflector, C: Panel): void {
  using space = new Workspace();
  const [projected, weighted] = [0, 1].map(() => panel(space.zeros(C.rows, V.cols, C.im !== 0)));
  gemm(1, C, panel(V), projected);
  gemm(1, projected, panel(T), weighted);
  gemm(-1, weighted, adjointPanel(panel(V)), C);
}

/** Q = H₀ H₁ …, where H_j is stored in column j of `storage` from row j + offset on. */
export interface Reflectors {
  storage: Dense;
  taus: cx.Complex[];
  /** 0 after a QR factorization, 1 after a reduction to Hessenberg or tridiagonal form. */
  offset: number;
}

function applyInBlocks({ storage, taus, offset }: Reflectors, C: Dense, adjoint: boolean, isIdentity: boolean): void {
  const size = Math.min(C.rows, C.cols * 8) <= UNBLOCKED_SIZE ? 1 : BLOCK;
  const blocks = Math.ceil(taus.length / size);
  for (let step = 0; step < blocks; step++) {
    const first = size * (adjoint ? step : blocks - 1 - step);
    const row = first + offset;
    const target = panel(C, row, isIdentity ? Math.min(row, C.cols) : 0);
    if (size === 1) {
      reflectLeft(panel(storage, row, first), adjoint ? cx.conj(taus[first]) : taus[first], target);
      continue;
    }
    using space = new Workspace();
    applyBlockLeft(blockReflector(space, storage, row, first, taus.slice(first, first + size)), target, adjoint);
  }
}

/** C ← Q C, or Q* C. */
export function applyReflectors(reflectors: Reflectors, C: Dense, adjoint = false): void {
  applyInBlocks(reflectors, C, adjoint, false);
}

/** The first `cols` columns of Q, in `space`. */
export function formUnitary(space: Workspace, reflectors: Reflectors, cols = reflectors.storage.rows): Dense {
  const { rows, isComplex } = reflectors.storage;
  const Q = space.zeros(rows, cols, isComplex);
  for (let k = 0; k < Math.min(rows, cols); k++) Q.re[k + k * rows] = 1;
  applyInBlocks(reflectors, Q, false, true);
  return Q;
}
