// The iterative rational Krylov algorithm (Gugercin, Antoulas and Beattie, SIAM J. Matrix Anal. Appl. 30, 2008): the
// shifts are replaced by the mirror images of the model's poles until they settle, at a stationary point of the H₂ error.
// It starts from ARKSM. It need not converge, and the sweep with the least sampled error is then returned.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { generalizedEigen } from "../../linalg/dense/generalizedEigen";
import { pickSamples } from "../response/grid";
import { denseDescriptor } from "../response/realization";
import { inHalfPlane } from "../response/stateSpace";
import { interpolateAt, stageOf } from "./adaptive";
import { arksm, mirrored } from "./arksm";
import { type Family, interpolating, type Problem, type Reduction } from "./family";
import { Projector, type ReducedSystem } from "./projector";
import { everyNth } from "./study";

const SETTLED = 1e-6;
/** The samples by which sweeps are compared. */
const TEST_POINTS = 40;
/** The flops that the sweeps may take by default. */
const BUDGET = 6e10;

interface Tangent {
  shift: cx.Complex;
  input: Dense;
  output: Dense;
}

/** The mirrored poles with the directions of their residues. A pole beyond `limit` is brought back to it. */
function tangentsOf(system: ReducedSystem, limit: number): Tangent[] {
  const { A, E = Dense.identity(A.rows), B, C, discrete } = denseDescriptor(system);
  const { values, right, left } = generalizedEigen(A, E, { right: true, left: true });
  return values.map((value, k) => {
    const image = mirrored(inHalfPlane(value, discrete));
    const isUsable = cx.abs(image) <= limit && !cx.isZero(image);
    const s = isUsable ? image : cx.complex(limit / (1 + k));
    const shift = !discrete
      ? s
      : isUsable && value.im === 0
        ? cx.complex(Math.sign(value.re) * Math.exp(s.re))
        : cx.exp(s);
    const isScalar = B.cols * C.rows === 1;
    const [input, output] = [adjointTimes(B, left!.column(k)), multiply(C, right!.column(k))];
    return isScalar ? { shift, input: Dense.identity(1), output: Dense.identity(1) } : { shift, input, output };
  });
}

/** The largest relative distance from a shift to the nearest of the others. */
const movement = (shifts: readonly cx.Complex[], others: readonly cx.Complex[]): number =>
  Math.max(...shifts.map((s) => Math.min(...others.map((other) => cx.distance(s, other))) / cx.abs(s)));

function iterate(problem: Problem, order: number): Reduction {
  const { study, real, progress } = problem;
  const samples = pickSamples(problem.samples, everyNth([...problem.samples.gains.keys()], TEST_POINTS));
  using family = arksm({ ...problem, samples, maxOrder: order }) as Family & Disposable;
  const start = family.at(order);
  if (!start.interpolation) return { ...start, errors: undefined };
  const { transfer, right: first } = start.interpolation;
  const { maxSweeps = Math.max(10, Math.min(100, Math.floor(BUDGET / (order * study.cost)))) } = problem;
  const limit = transfer.discrete ? 20 : 1e4 * study.band[1];
  const unit = Dense.identity(1);
  let tangents =
    transfer.D.re.length === 1
      ? first.map((shift) => ({ shift, input: unit, output: unit }))
      : tangentsOf(start.system, limit);
  let best = start;
  for (let sweeps = 1; sweeps <= maxSweeps; sweeps++) {
    progress?.(`IRKA at order ${order}: sweep ${sweeps}`, sweeps / maxSweeps);
    using projector = new Projector(transfer, { real, maxOrder: order });
    for (const { shift, input, output } of tangents)
      if (!real || shift.im >= 0) interpolateAt(projector, shift, input, output);
    if (projector.order === 0) break;
    const shifts = tangents.map(({ shift }) => shift);
    const current = interpolating(stageOf(projector.model(), samples), transfer, shifts, shifts);
    tangents = tangentsOf(current.system, limit);
    const error = Math.max(...current.errors!);
    const settled =
      error <= 1e-12 * study.peak ||
      movement(
        tangents.map(({ shift }) => shift),
        shifts,
      ) < SETTLED;
    if (settled) return { ...current, errors: undefined, iteration: { sweeps, settled } };
    if (error < Math.max(...best.errors!)) best = current;
  }
  return { ...best, errors: undefined, iteration: { sweeps: maxSweeps, settled: false } };
}

export const irka = (problem: Problem): Family => ({ at: (order) => iterate(problem, order) });
