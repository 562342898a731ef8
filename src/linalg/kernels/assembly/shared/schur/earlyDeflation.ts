// Aggressive early deflation (Braman, Byers and Mathias 2002). The Schur form of a trailing window turns the entry
// left of it into a spike; eigenvalues with a negligible part of the spike have converged, and the rest are good shifts.
import { imaginaryAt } from "../complexVectors";
import { makeReflector } from "../reflectors";
import { complex, conjugate, magnitude, read, times, write } from "../scalars";
import { at } from "../simd";
import { iterateDoubleShift } from "./doubleShift";
import { reduceLeadingBlock, reflectBothSides } from "./reduction";
import { EPSILON, NEGLIGIBLE } from "./scaling";
import { Similarity } from "./similarity";
import { moveBlockUp } from "./swaps";

function loadWindow(form: Similarity, window: Similarity, top: i32, size: i32): void {
  window.order = size;
  for (let j = 0; j <= size; j++) {
    for (let i = 0; i <= size; i++) {
      window.set(i, j, max(i, j) < size ? form.get(top + i, top + j) : f64x2.splat(0));
      write(window.basisEntry(i, j), window.qGap, complex(i === j ? 1 : 0, 0));
    }
  }
}

/** The eigenvalue in row k; for the last row of a real pair, the one in the upper half-plane. */
function eigenvalueEndingAt(window: Similarity, k: i32): v128 {
  if (window.blockEndingAt(k) === 1) return window.get(k, k);
  const height = sqrt(magnitude(window.get(k, k - 1))) * sqrt(magnitude(window.get(k - 1, k)));
  return f64x2.replace_lane(window.get(k, k), 1, height);
}

function spikeEntry(window: Similarity, coupling: v128, k: i32): v128 {
  return times(coupling, conjugate(read(window.basisEntry(0, k), window.qGap)));
}

/** Moves the eigenvalues that have not converged to the top of the window, and returns their number. */
function separateConverged(window: Similarity, coupling: v128): i32 {
  let open = window.order;
  for (let examined = 0; examined < open;) {
    const size = window.blockEndingAt(open - 1);
    const spike = max(
      magnitude(spikeEntry(window, coupling, open - 1)),
      magnitude(spikeEntry(window, coupling, open - size)),
    );
    const value = magnitude(eigenvalueEndingAt(window, open - 1));
    if (spike <= max(NEGLIGIBLE, EPSILON * (value > 0 ? value : magnitude(coupling)))) open -= size;
    else if (moveBlockUp(window, open - size, size, examined) === examined) examined += size;
    else break;
  }
  return open;
}

function listEigenvalues(window: Similarity, count: i32, values: usize): void {
  for (let k = count - 1; k >= 0; k -= window.blockEndingAt(k)) {
    const value = eigenvalueEndingAt(window, k);
    v128.store(at(values, 2 * k), value);
    if (window.blockEndingAt(k) === 2) v128.store(at(values, 2 * k - 2), conjugate(value));
  }
}

/** Folds the spike into its first entry, and restores the Hessenberg form of the open part. */
function removeSpike(window: Similarity, coupling: v128, open: i32): void {
  const v = at(window.scratch, 2 * window.stride);
  const gap: usize = window.gap ? (window.stride as usize) << 3 : 0;
  for (let k = 0; k < open; k++) write(at(v, k), gap, spikeEntry(window, coupling, k));
  reflectBothSides(window, 0, open, v, imaginaryAt(v, gap), makeReflector(open, v, imaginaryAt(v, gap)));
  reduceLeadingBlock(window, open);
}

/**
 * Examines the `size` rows from `top` on, lists the eigenvalues that stay open in `shifts`, and returns their number
 * (−1 on failure). If that is below `size` the window has changed, and the caller applies its Q to the rest.
 */
export function deflateEarly(form: Similarity, window: Similarity, top: i32, size: i32, shifts: usize): i32 {
  const coupling = top > 0 ? form.get(top, top - 1) : f64x2.splat(0);
  loadWindow(form, window, top, size);
  if (!iterateDoubleShift(window)) return -1;
  const open = separateConverged(window, coupling);
  listEigenvalues(window, open, shifts);
  if (open === size) return open;
  if (open > 1) removeSpike(window, coupling, open);
  if (top > 0) form.set(top, top - 1, open > 0 ? spikeEntry(window, coupling, 0) : f64x2.splat(0));
  for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) form.set(top + i, top + j, window.get(i, j));
  return open;
}
