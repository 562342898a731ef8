// The reduction A = Q H Q* to upper Hessenberg form, in panels of reflectors (Quintana-Ortí and van de Geijn 2006).
// A fifth of the work is matrix-vector products, whose speed is that of the memory.
import { adjointPanel, gemm, panel } from "../kernels/gemm";
import { hessenbergKernels } from "../kernels/generated/hessenberg";
import { schurKernels } from "../kernels/generated/schur";
import { Workspace } from "../kernels/workspace";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import { gapOf } from "./blocks";
import type { Dense } from "./dense";
import { applyBlockLeft, applyBlockRight, type BlockReflector } from "./householder";
import { Similarity } from "./similarity";

const PANEL_WIDTH = 32;
const BLOCKED_ORDER = 140;
/** Doubles in a matrix from which its product with a vector is worth sharing among threads. */
const THREADED_ENTRIES = 1e5;

function isZeroBelowSubdiagonal({ T, order }: Similarity, first: number, count: number): boolean {
  return T.parts.every((part) => {
    for (let j = first; j < first + count; j++) {
      for (let i = j + 2; i < order; i++) if (part[i + j * T.rows] !== 0) return false;
    }
    return true;
  });
}

/** Reduces `count` columns from `first` on, and updates the rest of T. The reflectors are kept in `keep`. */
function reducePanel(keep: Workspace, { T, order }: Similarity, first: number, count: number): BlockReflector {
  using space = new Workspace();
  const rows = order - first - 1;
  const [V, factor] = [keep.zeros(rows, count, T.isComplex), keep.zeros(count, count, T.isComplex)];
  const [Y, scratch] = [space.zeros(rows, count, T.isComplex), space.zeros(count, 2, T.isComplex)];
  const blocks = [panel(T, first + 1, first), ...[V, factor, Y, scratch].map((matrix) => panel(matrix))];
  const record = Int32Array.from(blocks.flatMap((block) => [block.re, gapOf(block), block.colStride]));
  const address = space.copyIntegers(record).byteOffset;
  const parts = rows * rows * T.parts.length < THREADED_ENTRIES ? 1 : threadCount();
  const cut = (part: number): number => Math.min(rows, 8 * Math.ceil((rows * part) / (8 * parts)));
  for (let j = 0; j < count; j++) {
    hessenbergKernels().makeColumn(address, rows, j);
    splitKernel(hessenbergKernels, "multiplyColumn", parts, (part) => [address, rows, j, cut(part), cut(part + 1)]);
    hessenbergKernels().finishColumn(address, rows, j);
  }
  const reflectors = { V, T: factor };
  const trailing = panel(T, first + 1, first + count, rows, order - first - count);
  applyBlockRight(reflectors, panel(T, 0, first + 1, first + 1, rows));
  gemm(-1, panel(Y), adjointPanel(panel(V, count - 1)), trailing);
  applyBlockLeft(reflectors, trailing, true);
  return reflectors;
}

/** Reduces T in place. Q, if it is kept, is the identity on entry. */
export function reduceToHessenberg(form: Similarity): void {
  const { order, Q } = form;
  if (order < BLOCKED_ORDER) return schurKernels().reduce(form.address);
  using keep = new Workspace();
  const panels: BlockReflector[] = [];
  for (let first = 0; first < order - 2; first += PANEL_WIDTH) {
    const count = Math.min(PANEL_WIDTH, order - 2 - first);
    if (!isZeroBelowSubdiagonal(form, first, count)) panels.unshift(reducePanel(keep, form, first, count));
  }
  if (!Q) return;
  for (const reflectors of panels) {
    const { rows } = reflectors.V;
    applyBlockLeft(reflectors, panel(Q, order - rows, order - rows, rows, rows));
  }
}

/** A = Q H Q*, with e₁ as the first column of Q. */
export function hessenberg(A: Dense): { H: Dense; Q: Dense } {
  using space = new Workspace();
  const form = Similarity.of(space, A, true);
  reduceToHessenberg(form);
  return { H: form.matrix(), Q: form.basis() };
}
