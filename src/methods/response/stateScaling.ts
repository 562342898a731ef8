// Exact changes of state that make a model fit for dense methods, whatever the units of its states.
import { norm, scaleColumns } from "../../linalg/dense/arithmetic";
import { balance } from "../../linalg/dense/balance";
import { Dense } from "../../linalg/dense/dense";
import { powerOfTwoNear } from "../../linalg/dense/range";
import { keepStates, scaleRows, type StateSpace } from "./stateSpace";

const MAX_PASSES = 12;
const WORTHWHILE = 0.1;

const lengthsOf = (M: Dense): number[] => Array.from({ length: M.cols }, (_, k) => norm(M.column(k)));
const nonzeroColumns = (M: Dense): number[] => lengthsOf(M).flatMap((length, k) => (length > 0 ? [k] : []));

/** The states that a chain of nonzero entries in any of the matrices joins to `start`. */
function reachedFrom(start: readonly number[], matrices: readonly Dense[]): Set<number> {
  const reached = new Set(start);
  for (const j of reached) {
    for (const { rows, re, im } of matrices) {
      for (let i = 0, k = j * rows; i < rows; i++, k++) if (re[k] !== 0 || im?.[k]) reached.add(i);
    }
  }
  return reached;
}

/** Without the states that the zeros cut off from the inputs or from the outputs. */
export function connectedPart(model: StateSpace): StateSpace {
  const driven = reachedFrom(nonzeroColumns(model.B.transpose()), [model.A]);
  const seen = reachedFrom(nonzeroColumns(model.C), [model.A.transpose()]);
  return keepStates(
    model,
    [...driven].filter((k) => seen.has(k)).sort((a, b) => a - b),
  );
}

function scaleStates(model: StateSpace, factors: readonly number[]): StateSpace {
  const A = model.A.clone();
  for (const part of A.parts) {
    for (let j = 0; j < A.cols; j++) for (let i = 0; i < A.rows; i++) part[i + j * A.rows] *= factors[j] / factors[i];
  }
  const inverses = factors.map((factor) => 1 / factor);
  return { ...model, A, B: scaleRows(model.B, inverses), C: scaleColumns(model.C, factors) };
}

/** Gives B and C one size on each group of states that A does not couple to the others. */
function withEvenGroups(model: StateSpace): StateSpace {
  const [inputs, outputs] = [model.B.transpose(), model.C].map(lengthsOf);
  const couplings = [model.A, model.A.transpose()];
  const factors = new Array<number>(inputs.length).fill(0);
  factors.forEach((factor, first) => {
    if (factor) return;
    const group = [...reachedFrom([first], couplings)];
    const [input, output] = [inputs, outputs].map((lengths) => Math.max(...group.map((k) => lengths[k])));
    for (const k of group) factors[k] = input && output ? powerOfTwoNear(Math.sqrt(input) / Math.sqrt(output)) : 1;
  });
  return scaleStates(model, factors);
}

/** Evens out [A B; C 0], with the ports as heavy as a slow state: this mends couplings that go one way only. */
function withEvenLoops(model: StateSpace): StateSpace {
  const { A, B, C } = model;
  const size = A.rows;
  const rates = lengthsOf(A).sort((a, b) => a - b);
  const rate = rates.find((length) => length > 1e-5 * rates[size >> 1]) ?? 1;
  const weight = rate / (Math.sqrt(norm(B)) * Math.sqrt(norm(C)));
  if (!Number.isFinite(weight)) return model;
  const [inputs, outputs] = [B.transpose(), C].map(lengthsOf);
  const sizes = Dense.zeros(size + 1, size + 1).setBlock(0, 0, A);
  for (let k = 0; k < size; k++)
    sizes
      .set(k, k, 0)
      .set(k, size, weight * inputs[k])
      .set(size, k, weight * outputs[k]);
  const { scales } = balance(sizes);
  return scaleStates(
    model,
    inputs.map((_, k) => scales[k] / scales[size]),
  );
}

const portRatio = (a: StateSpace, b: StateSpace): number => (norm(a.B) / norm(b.B)) * (norm(a.C) / norm(b.C));

/** Scales the states by powers of two, to make ‖A‖ and then ‖B‖ ‖C‖ small. */
export function evenlyScaled(given: StateSpace): StateSpace {
  const [plain, even] = [given, scaleStates(given, [...balance(given.A).scales])].map(withEvenGroups);
  const limit = 2 * norm(even.A);
  // Balancing A alone can wreck B and C for no gain, as beside a pole near zero of a triangular A.
  let model = norm(plain.A) <= limit && portRatio(plain, even) < WORTHWHILE ? plain : even;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const next = withEvenGroups(withEvenLoops(model));
    if (!(portRatio(next, model) < WORTHWHILE && norm(next.A) <= limit)) break;
    model = next;
  }
  return model;
}
