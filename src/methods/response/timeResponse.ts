// Impulse, step and ramp responses of a small model, exact at the sampled times: the inputs join the states, and one
// matrix exponential advances both (Van Loan, IEEE Trans. Automat. Control 23, 1978).
import * as cx from "../../linalg/complex";
import { addIdentity, multiply, norm, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { solve } from "../../linalg/dense/lu";
import { expm } from "../functions";
import type { Decomposition } from "./decomposition";
import { accurateTo } from "./gramians";
import { inHalfPlane, scaleRows, type StateSpace } from "./stateSpace";

const STEPS = 1000;
const SETTLED = 0.02;
const MAX_DOUBLINGS = 120;
const SAMPLES_A_PERIOD = 8;

export type Signal = "impulse" | "step" | "ramp";

export interface TimeResponse {
  times: number[];
  /** Outputs × inputs at each time. In continuous time the impulse response lacks its term D δ(t). */
  values: Dense[];
}

function matrixPower(A: Dense, exponent: number): Dense {
  if (exponent <= 1) return A;
  const half = matrixPower(A, Math.floor(exponent / 2));
  return exponent % 2 ? multiply(half, half, A) : multiply(half, half);
}

/** C Φᵏ X for k = 0 … count − 1, by about 2 √count products with Φ or a power of it. */
function outputsAlong(C: Dense, advance: Dense, X: Dense, count: number): Dense[] {
  const stride = Math.ceil(Math.sqrt(count));
  const states = [X];
  while (states.length < stride) states.push(multiply(advance, states.at(-1)!));
  const [near, leap] = [sideBySide(states), matrixPower(advance, stride)];
  const values: Dense[] = [];
  for (let left = C; values.length < count; left = multiply(left, leap)) {
    const block = multiply(left, near);
    values.push(...states.map((_, k) => block.columns(k * X.cols, (k + 1) * X.cols)));
  }
  return values.slice(0, count);
}

export function timeResponse(model: StateSpace, signal: Signal, duration: number): TimeResponse {
  const { A, B, C, D, discrete } = model;
  const step = discrete ? Math.ceil(duration / STEPS) : duration / STEPS;
  const count = discrete ? Math.floor(duration / step) + 1 : STEPS + 1;
  const [size, inputs] = [A.rows, B.cols];
  const total = size + (signal === "ramp" ? 2 : 1) * inputs;
  const unit = norm(B) * (discrete ? 1 : step) || 1;
  const generator = Dense.zeros(total, total)
    .setBlock(0, 0, A)
    .setBlock(0, size, scale(1 / unit, B));
  if (signal === "ramp") generator.setBlock(size, size + inputs, Dense.identity(inputs));
  if (discrete && signal !== "impulse") for (let k = size; k < total; k++) generator.set(k, k, 1);
  const isKick = signal === "impulse" && !discrete;
  const start = Dense.zeros(total, inputs);
  if (isKick) start.setBlock(0, 0, B);
  else start.setBlock(total - inputs, 0, scale(unit, Dense.identity(inputs)));
  const outputs = Dense.zeros(C.rows, total)
    .setBlock(0, 0, C)
    .setBlock(0, size, scale(1 / unit, D));
  const advance = discrete ? matrixPower(generator, step) : expm(scale(step, generator));
  return {
    times: Array.from({ length: count }, (_, k) => k * step),
    values: outputsAlong(outputs, advance, start, count),
  };
}

/** The time, to a factor of two, after which little of the output's energy is still to come. */
function settlingTime({ balanced }: Decomposition, signal: Signal): number {
  const { A, B, discrete } = accurateTo(balanced, 1e-5);
  if (A.rows === 0) return 0;
  const weights = balanced.hankel.slice(0, A.rows).map((value) => Math.sqrt(value / balanced.hankel[0]));
  const start = signal === "impulse" ? B : solve(discrete ? addIdentity(A, -1) : A, B);
  const energy = (X: Dense): number => norm(scaleRows(X, weights));
  let time = discrete ? 1 : 1 / norm(A);
  let advance = discrete ? A : expm(scale(time, A));
  for (let k = 0; k < MAX_DOUBLINGS && energy(multiply(advance, start)) > SETTLED * energy(start); k++) {
    [time, advance] = [2 * time, multiply(advance, advance)];
  }
  return time;
}

/** Long enough to show the response settle or grow, and short enough to resolve the oscillation at `resonance`. */
export function naturalDuration(parts: Decomposition, signal: Signal, resonance: number): number {
  const { discrete } = parts.stable;
  const poles = parts.unstablePoles.map((pole) => inHalfPlane(pole, discrete));
  const rate = Math.max(0, ...poles.map(cx.abs));
  const periods = poles.flatMap(({ im }) => (Math.abs(im) > 1e-6 * rate ? [(10 * Math.PI) / Math.abs(im)] : []));
  const growth = Math.max(0, ...poles.map(({ re }) => re));
  const settled = Math.max(settlingTime(parts, signal), ...periods) || (growth > 1e-7 ? Infinity : 10);
  const resolved =
    resonance && resonance < Infinity ? (2 * Math.PI * STEPS) / (SAMPLES_A_PERIOD * Math.abs(resonance)) : Infinity;
  const duration = Number(Math.min(settled, resolved, 5 / growth).toPrecision(2));
  return discrete ? Math.max(20, Math.ceil(duration)) : duration;
}
