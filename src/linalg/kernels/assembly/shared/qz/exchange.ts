// Exchanges of adjacent diagonal blocks of a generalized Schur form (Kågström and Poromaa, Numer. Algorithms 12, 1996).
// An infinite eigenvalue stays exactly infinite.
import { exchangeRows, factorPanel, substitute } from "../../elimination";
import { complex, magnitude, realOf, scaled, times } from "../scalars";
import { at } from "../simd";
import { aim, clear, clearInT, entry, get, Pencil, reach, rotateColumns, rotateRows } from "./pencil";

/** What an exchange may leave below the blocks, relative to their size. */
const TOLERANCE: f64 = 100 * f64.EPSILON;

/** The largest entry of the diagonal block of order `size` at k, but not zero. */
function blockSize(p: Pencil, matrix: usize, k: i32, size: i32): f64 {
  let largest: f64 = 1e-300;
  for (let j = k; j < k + size; j++) {
    for (let i = k; i < k + size; i++) largest = max(largest, magnitude(get(p, matrix, i, j)));
  }
  return largest;
}

function exchangeEntries(p: Pencil, k: i32): void {
  const sUnit = 1 / blockSize(p, p.s, k, 2);
  const tUnit = 1 / blockSize(p, p.t, k, 2);
  const s11 = scaled(sUnit, get(p, p.s, k, k));
  const t11 = scaled(tUnit, get(p, p.t, k, k));
  const s22 = scaled(sUnit, get(p, p.s, k + 1, k + 1));
  const t22 = scaled(tUnit, get(p, p.t, k + 1, k + 1));
  const coupling = f64x2.sub(
    times(s22, scaled(tUnit, get(p, p.t, k, k + 1))),
    times(t22, scaled(sUnit, get(p, p.s, k, k + 1))),
  );
  const difference = f64x2.sub(times(s22, t11), times(t22, s11));
  if (magnitude(difference) === 0) return;
  aim(coupling, difference);
  rotateColumns(p, k, k + 2, k + 2);
  const leader = magnitude(s22) * magnitude(t11) >= magnitude(s11) * magnitude(t22) ? p.s : p.t;
  aim(get(p, leader, k, k), get(p, leader, k + 1, k));
  rotateRows(p, k, k, k);
  clear(p, p.s, k + 1, k);
  clear(p, p.t, k + 1, k);
  if (magnitude(t11) === 0) clear(p, p.t, k + 1, k + 1);
  if (magnitude(t22) === 0) clear(p, p.t, k, k);
}

/** Solves S₁₁ R − L S₂₂ = S₁₂, T₁₁ R − L T₂₂ = T₁₂ in Kronecker form. R, then L, goes to `solution`. */
function solveCoupling(p: Pencil, upper: i32, lower: i32, solution: usize, system: usize): void {
  const count = upper * lower;
  for (let k = 0; k < 64; k++) store<f64>(at(system, k), 0);
  for (let row = 0; row < 2 * count; row++) {
    const matrix = row < count ? p.s : p.t;
    const i = row % upper;
    const j = (row % count) / upper;
    store<f64>(at(solution, row), realOf(get(p, matrix, i, upper + j)));
    for (let k = 0; k < upper; k++) store<f64>(at(system, row + 8 * (k + j * upper)), realOf(get(p, matrix, i, k)));
    for (let k = 0; k < lower; k++) {
      store<f64>(at(system, row + 8 * (count + i + k * upper)), -realOf(get(p, matrix, upper + k, upper + j)));
    }
  }
  const pivots = at(system, 64);
  factorPanel(2 * count, 2 * count, system, 0, 8, 0, pivots, f64.EPSILON);
  exchangeRows(1, solution, 8, 0, 2 * count, pivots);
  substitute(2 * count, 1, system, 0, 8, solution, 0, 8, 1, 0, 1);
  substitute(2 * count, 1, system, 0, 8, solution, 0, 8, 0, 0, 0);
}

/** Rotates the rows or the columns at k so that the range of [−X; I] comes first. */
function bringForward(p: Pencil, k: i32, upper: i32, lower: i32, x: usize, rows: bool, basis: usize): void {
  const size = upper + lower;
  for (let j = 0; j < lower; j++) {
    for (let i = 0; i < size; i++) {
      store<f64>(at(basis, i + 4 * j), i < upper ? -load<f64>(at(x, i + j * upper)) : i - upper === j ? 1 : 0);
    }
  }
  for (let j = 0; j < lower; j++) {
    for (let i = upper + j - 1; i >= j; i--) {
      const f = load<f64>(at(basis, i + 4 * j));
      const g = load<f64>(at(basis, i + 1 + 4 * j));
      const length = realOf(aim(complex(f, 0), complex(rows ? g : -g, 0)));
      if (rows) rotateRows(p, k + i, k, k);
      else rotateColumns(p, k + i, k + size, k + size);
      for (let col = j, pair = at(basis, i + 4 * j); col < lower; col++, pair += 32) {
        const top = load<f64>(pair);
        store<f64>(pair, (f / length) * top + (g / length) * load<f64>(pair, 8));
        store<f64>(pair, (f / length) * load<f64>(pair, 8) - (g / length) * top, 8);
      }
    }
  }
}

/** Clears the block below the exchanged ones, and returns the size of what was there. */
function applyExchange(p: Pencil, k: i32, upper: i32, lower: i32, solution: usize, scratch: usize): f64 {
  const size = upper + lower;
  const infiniteAbove = upper === 1 && magnitude(get(p, p.t, k, k)) === 0;
  const infiniteBelow = lower === 1 && magnitude(get(p, p.t, k + upper, k + upper)) === 0;
  bringForward(p, k, upper, lower, solution, false, scratch);
  bringForward(p, k, upper, lower, at(solution, upper * lower), true, scratch);
  let dropped: f64 = 0;
  for (let j = k; j < k + lower; j++) {
    for (let i = k + lower; i < k + size; i++) {
      dropped = max(dropped, max(magnitude(get(p, p.s, i, j)), magnitude(get(p, p.t, i, j))));
      clear(p, p.s, i, j);
      clear(p, p.t, i, j);
    }
  }
  if (lower === 2) clearInT(p, k + 1, k, k + 2);
  if (upper === 2) clearInT(p, k + size - 1, k + lower, k + size);
  if (infiniteAbove || infiniteBelow) {
    const position = infiniteBelow ? k : k + lower;
    dropped = max(dropped, magnitude(get(p, p.t, position, position)));
    clear(p, p.t, position, position);
  }
  return dropped;
}

/** A scaled copy of the real diagonal block of order `size` at k, in the first 40 doubles of the log. */
function trialCopy(p: Pencil, k: i32, size: i32): Pencil {
  const trial = changetype<Pencil>(p.log);
  trial.stride = 4;
  trial.s = at(p.log, 8);
  trial.t = at(p.log, 24);
  trial.q = trial.z = trial.gap = 0;
  reach(trial, 0, size);
  const sSize = blockSize(p, p.s, k, size);
  const tSize = blockSize(p, p.t, k, size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      store<f64>(entry(trial, trial.s, i, j), realOf(get(p, p.s, k + i, k + j)) / sSize);
      store<f64>(entry(trial, trial.t, i, j), realOf(get(p, p.t, k + i, k + j)) / tSize);
    }
  }
  return trial;
}

/** Exchanges the blocks of orders `upper` and `lower` at k. If that would be unstable, does nothing and is false. */
export function exchangeBlocks(p: Pencil, k: i32, upper: i32, lower: i32): bool {
  reach(p, 0, p.order);
  if (upper + lower === 2) {
    exchangeEntries(p, k);
    return true;
  }
  const trial = trialCopy(p, k, upper + lower);
  const solution = at(p.log, 40);
  const scratch = at(p.log, 48);
  solveCoupling(trial, upper, lower, solution, scratch);
  if (!(applyExchange(trial, 0, upper, lower, solution, scratch) <= TOLERANCE)) return false;
  applyExchange(p, k, upper, lower, solution, scratch);
  return true;
}
