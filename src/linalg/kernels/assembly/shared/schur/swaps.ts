// Exchanges of adjacent diagonal blocks of a Schur form, after Bai and Demmel (1993).
import { read } from "../scalars";
import { at } from "../simd";
import { rotatePlane, standardizeBlock } from "./blocks";
import { solveBlock } from "./blockSylvester";
import { EPSILON, NEGLIGIBLE } from "./scaling";
import { makeShortReflector, reflectColumns, REFLECTOR_BYTES, reflectRows, ShortReflector } from "./shortReflectors";
import { Similarity } from "./similarity";

/** The stride of the small matrices in scratch space: four rows and two spare ones. */
const STRIDE: i32 = 6;
const STEP: usize = 48;

function swapScalars(form: Similarity, k: i32): void {
  const first = form.get(k, k);
  const second = form.get(k + 1, k + 1);
  rotatePlane(form, k, form.get(k, k + 1), f64x2.sub(second, first));
  form.set(k, k, second);
  form.set(k + 1, k + 1, first);
  form.clear(k + 1, k);
}

function reflectorAt(form: Similarity, index: i32): ShortReflector {
  return changetype<ShortReflector>(form.scratch + index * REFLECTOR_BYTES);
}

/** Reflectors that triangularize [X; −I], the invariant subspace of the lower block: T₁₁ X − X T₂₂ = T₁₂. */
function findReflectors(form: Similarity, local: usize, upper: i32, lower: i32, smallestPivot: f64): void {
  const basis = at(local, 5 * STRIDE);
  for (let j = 0; j < lower; j++) {
    for (let i = 0; i < upper; i++)
      store<f64>(at(basis, i + j * STRIDE), load<f64>(at(local, i + (upper + j) * STRIDE)));
    store<f64>(at(basis, upper + j + j * STRIDE), -1);
  }
  const second = at(local, upper * (STRIDE + 1));
  solveBlock(upper, lower, local, STRIDE, -1, second, STRIDE, basis, STRIDE, smallestPivot, at(basis, 2 * STRIDE));
  for (let j = 0; j < lower; j++) {
    const x = at(basis, j * (STRIDE + 1));
    makeShortReflector(reflectorAt(form, j), read(x, 0), read(x + 8, 0), read(x + 16, 0));
    if (j + 1 < lower) reflectRows(reflectorAt(form, j), 1, x + STEP, STEP, 0);
  }
}

/** Tries the exchange on a copy of the two blocks: true if what it leaves below the diagonal is rounding error. */
function prepareSwap(form: Similarity, k: i32, upper: i32, lower: i32): bool {
  const size = upper + lower;
  const local = form.scratch + 2 * REFLECTOR_BYTES;
  for (let i = 0; i < 7 * STRIDE; i += 2) v128.store(at(local, i), f64x2.splat(0));
  let largest: f64 = 0;
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      const value = load<f64>(form.entry(k + i, k + j));
      store<f64>(at(local, i + j * STRIDE), value);
      largest = max(largest, abs(value));
    }
  }
  findReflectors(form, local, upper, lower, max(1e-100 * largest, NEGLIGIBLE));
  for (let j = 0; j < lower; j++) {
    reflectRows(reflectorAt(form, j), size, at(local, j), STEP, 0);
    reflectColumns(reflectorAt(form, j), size, at(local, j * STRIDE), STEP, 0);
  }
  let left: f64 = 0;
  for (let j = 0; j < lower; j++) {
    for (let i = lower; i < size; i++) left = max(left, abs(load<f64>(at(local, i + j * STRIDE))));
  }
  return left <= max(20 * EPSILON * largest, NEGLIGIBLE);
}

function swapRealBlocks(form: Similarity, k: i32, upper: i32, lower: i32): bool {
  if (!prepareSwap(form, k, upper, lower)) return false;
  const last = k + upper + lower - 1;
  const firstValue = form.get(k, k);
  const lastValue = form.get(last, last);
  const step = (form.stride as usize) << 3;
  for (let j = 0; j < lower; j++) {
    reflectRows(reflectorAt(form, j), form.order - k, form.entry(k + j, k), step, 0);
    reflectColumns(reflectorAt(form, j), last + 1, form.entry(0, k + j), step, 0);
    reflectColumns(reflectorAt(form, j), form.order, form.basisEntry(0, k + j), step, 0);
  }
  for (let j = k; j < k + lower; j++) for (let i = k + lower; i <= last; i++) form.clear(i, j);
  if (lower === 1) form.set(k, k, lastValue);
  else standardizeBlock(form, k);
  if (upper === 1) form.set(last, last, firstValue);
  else standardizeBlock(form, last - 1);
  return true;
}

/** Moves the `size` rows at `from` up to `to`. Returns where they came to rest: lower, if an exchange was unstable. */
export function moveBlockUp(form: Similarity, from: i32, size: i32, to: i32): i32 {
  while (from > to) {
    const upper = form.blockEndingAt(from - 1);
    if (upper + size === 2) swapScalars(form, from - 1);
    else if (!swapRealBlocks(form, from - upper, upper, size)) break;
    from -= upper;
  }
  return from;
}
