// Rational Krylov projection at given shifts (Rommes 2007, §1.5 and §6.4). A shift that is taken k times matches k
// Taylor coefficients of H there from each side; at infinity they are the Markov parameters. For higher order the
// recurrence T₀ xᵢ = −Σ Tⱼ xᵢ₋ⱼ runs on stacked vectors that are kept orthonormal, as in second-order Arnoldi (SOAR).
import * as cx from "../../linalg/complex";
import { axpy, norm, normalize } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { Basis } from "../../linalg/krylov/basis";
import { apply, applyAdjoint } from "../../linalg/matrix";
import { SingularMatrixError } from "../../linalg/operator";
import { InputError } from "../../report/inputError";
import { formatComplex } from "../../report/numbers";
import { taylor } from "../../systems/formula/taylor";
import { highest } from "../response/peak";
import { pointAt } from "../response/transfer";
import { adaptiveStages, realStandIn } from "./adaptive";
import { type Family, interpolating, nestedFamily, type Problem, type Reduction } from "./family";
import { constantReduction } from "./modalModel";
import { Projector } from "./projector";

const isSame = (a: cx.Complex, b: cx.Complex): boolean => a.re === b.re && a.im === b.im;

/** For a real model a complex shift brings its conjugate, so a conjugate in the list stands for nothing more. */
export function withoutConjugates(shifts: readonly cx.Complex[]): cx.Complex[] {
  const waiting: cx.Complex[] = [];
  return shifts.filter((shift) => {
    const partner = waiting.findIndex((other) => other.im !== 0 && isSame(other, cx.conj(shift)));
    if (partner < 0) waiting.push(shift);
    else waiting.splice(partner, 1);
    return partner < 0;
  });
}

/** The shift of each vector. The list is run through again and again, `width` vectors at a time, until `order` is full. */
function allot({ real, study }: Problem, given: readonly cx.Complex[], width: number, order: number): cx.Complex[] {
  const shifts = real ? withoutConjugates(given) : given;
  const allotted: cx.Complex[] = [];
  for (let turn = 0, room = order; room > 0; turn++) {
    const shift = shifts[Math.floor(turn / width) % shifts.length];
    const isPair = real && shift.im !== 0;
    allotted.push(isPair && room === 1 ? realStandIn(shift, study.transfer.discrete) : shift);
    room -= isPair ? 2 : 1;
  }
  return allotted;
}

/** An orthonormal basis of the first `count` Taylor coefficients of T⁻¹B, or of T⁻*C*, about the shift. */
function krylovVectors(projector: Projector, shift: cx.Complex, count: number, isLeft: boolean, rate: number): Dense {
  const { terms, B, C } = projector.transfer;
  const [size, degree] = [B.rows, Math.max(1, terms.length - 1)];
  const isFinite = cx.isFinite(shift);
  const series = terms.map(({ f }) =>
    isFinite ? taylor(f, shift, degree + 1, Math.max(rate, cx.abs(shift))) : taylor(f, 0, degree + 1, rate).reverse(),
  );
  using factors = projector.evaluator.family.factorize(series.map(([first]) => first));
  using stacked = new Basis(degree * size, count + B.cols + C.rows);
  using tops = new Basis(size, count + 1);
  const offer = (source: Dense, previous?: Dense): void => {
    const top = isLeft ? factors.solveAdjoint(source) : factors.solve(source);
    if (!Number.isFinite(norm(top))) throw new SingularMatrixError();
    const vector = Dense.zeros(degree * size).setBlock(0, 0, top);
    if (previous) vector.setBlock(size, 0, previous.block(0, 0, (degree - 1) * size, 1));
    if (stacked.append(normalize(vector)).length > 0)
      tops.append(stacked.column(stacked.count - 1).block(0, 0, size, 1));
  };
  const ports = isLeft ? C.adjoint() : B;
  for (let j = 0; j < ports.cols && tops.count < count; j++) offer(ports.column(j));
  for (let j = 0; j < stacked.count && j < (degree + 1) * count && tops.count < count; j++) {
    const previous = stacked.column(j).clone();
    const source = Dense.zeros(size);
    terms.forEach(({ matrix }, k) =>
      series[k].slice(1).forEach((weight, lag) => {
        if (cx.isZero(weight)) return;
        const x = previous.block(lag * size, 0, size, 1);
        axpy(cx.neg(isLeft ? cx.conj(weight) : weight), isLeft ? applyAdjoint(matrix, x) : apply(matrix, x), source);
      }),
    );
    offer(source, previous);
  }
  return tops.columns().clone();
}

/** Fills the projector with Krylov vectors, and returns the shifts of each side, conjugates included. */
export function matchMoments(
  problem: Problem,
  projector: Projector,
  shifts: { right: readonly cx.Complex[]; left?: readonly cx.Complex[] },
): [cx.Complex[], cx.Complex[]] {
  const { B, C } = projector.transfer;
  const rate = Math.sqrt(problem.band[0] * problem.band[1]);
  const [right, left] = [shifts.right, shifts.left].map((given, side) => {
    if (!given || projector.room === 0) return undefined;
    const allotted = allot(problem, given, side ? C.rows : B.cols, projector.room);
    const distinct = allotted.filter((shift, k) => allotted.findIndex((other) => isSame(other, shift)) === k);
    const blocks = distinct.map((shift) => {
      problem.progress?.("Building the Krylov spaces");
      const count = allotted.filter((other) => isSame(other, shift)).length;
      try {
        return krylovVectors(projector, shift, count, side === 1, rate);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        const fault = cx.isFinite(shift)
          ? `${formatComplex(shift)} is an eigenvalue`
          : "A shift at infinity needs an invertible E";
        throw new InputError(`${fault}. Choose another shift.`, {
          option: side && problem.leftShifts ? "leftShifts" : "shifts",
        });
      }
    });
    const used = allotted.flatMap((shift) => (problem.real && shift.im !== 0 ? [shift, cx.conj(shift)] : [shift]));
    return { vectors: sideBySide(blocks), used };
  });
  if (right) projector.extend(right.vectors, left?.vectors);
  return [right?.used ?? [], left?.used ?? []];
}

function atShifts(problem: Problem, shifts: readonly cx.Complex[], oneSided: boolean): Family {
  const { transfer } = problem.study;
  return {
    at(order): Reduction {
      using projector = new Projector(transfer, { oneSided, real: problem.real, maxOrder: order });
      const sides = { right: shifts, left: oneSided ? undefined : (problem.leftShifts ?? shifts) };
      const [right, left] = matchMoments(problem, projector, sides);
      if (projector.order === 0) return constantReduction(transfer);
      const system = projector.model();
      return { system, order: system.B!.rows, interpolation: { transfer, right, left, projected: system } };
    },
  };
}

/** At the given shifts, or else at those where the sampled error is largest. */
export function rationalKrylov(problem: Problem, oneSided: boolean): Family {
  const { study, samples, shifts, real, maxOrder, progress } = problem;
  const { transfer } = study;
  if (shifts) return atShifts(problem, shifts, oneSided);
  function* stages(): Generator<Reduction> {
    using projector = new Projector(transfer, { oneSided, real: real || transfer.isReal, maxOrder });
    for (const stage of adaptiveStages(projector, samples, { bothSides: !oneSided, progress })) {
      yield interpolating(stage, transfer, stage.shifts, oneSided ? [] : stage.shifts);
    }
  }
  return { ...nestedFamily(stages(), constantReduction(transfer)), sampled: true };
}

/** All moments at one real shift, by default level with the highest peak: Padé if two-sided, PRIMA if one-sided. */
export function singleShift(problem: Problem, oneSided: boolean): Family {
  const { discrete } = problem.study.transfer;
  const frequency = Math.max(Math.abs(highest(problem.study.sweep).frequency), 10 * problem.band[0]);
  const shift = realStandIn(pointAt(Math.min(frequency, problem.band[1] / 10), discrete), discrete);
  return atShifts(problem, problem.shifts ?? [shift], oneSided);
}
