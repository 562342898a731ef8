// Arnoldi with purification, for a singular E (Rommes 2007, §7.3). A restart with shift zero before each extraction
// applies S = (A − σE)⁻¹ E to the whole basis at no cost, which removes what rounding has let in from infinity.
// Algorithm 7.1 works in the inner product of a semidefinite E. Algorithms 7.2 and 7.3 need no such thing: S is zero
// in the columns where E is, so Arnoldi runs on the block S₁ of the other coordinates, and one solve restores the rest.
import * as cx from "../../linalg/complex";
import { add, norm, normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { isPositiveDefinite } from "../../linalg/factorize";
import { combine } from "../../linalg/matrix";
import type { Operator } from "../../linalg/operator";
import { Sparse } from "../../linalg/sparse/sparse";
import { InputError } from "../../report/inputError";
import type { ErrorStatement } from "../../report/types";
import { activeColumns } from "./denseSpectrum";
import { krylovSchur, type KrylovSchurOptions, type KrylovSchurResult } from "./krylovSchur";
import type { Pencil } from "./pencil";
import { targetOf } from "./selection";
import { foundBy, type Inverted, krylovOptions, purifier, withSafeShift } from "./shiftInvert";
import type { Found, Settings } from "./types";

/** Vectors cut down to the coordinates on which E acts, and padded again with zeros. */
export class ActivePart {
  private readonly indices: number[];

  constructor(private readonly pencil: Pencil) {
    this.indices = activeColumns(pencil);
  }

  restrict(x: Dense): Dense {
    const pick = (part: Float64Array): Float64Array => Float64Array.from(this.indices, (k) => part[k]);
    return new Dense(this.indices.length, 1, pick(x.re), x.im && pick(x.im));
  }

  extend(u: Dense): Dense {
    const x = Dense.zeros(this.pencil.size, 1, u.isComplex);
    u.parts.forEach((part, which) => this.indices.forEach((index, k) => (x.parts[which][index] = part[k])));
    return x;
  }

  /** The block of a map, for single vectors; Krylov–Schur needs no adjoint. */
  block(map: (x: Dense) => Dense, isComplex: boolean): Operator {
    const apply = (u: Dense): Dense => this.restrict(map(this.extend(u)));
    const applyAdjoint = (): never => {
      throw new RangeError("The block has no adjoint");
    };
    return { size: this.indices.length, isComplex, apply, applyAdjoint };
  }
}

function withConditioning(found: Found, { purifications }: KrylovSchurResult): Found {
  const [steps, values] = [purifications.map((each) => each.steps), purifications.map((each) => each.inverseNorm)];
  return {
    ...found,
    traces: [...found.traces!, { label: "‖R⁻¹‖ of the purifying restart", kind: "condition", steps, values }],
  };
}

function onActivePart(pencil: Pencil, inverted: Inverted, options: KrylovSchurOptions): Found {
  const part = new ActivePart(pencil);
  const S = inverted.operator;
  const block = part.block(S.apply, S.isComplex);
  if (block.size === 0) return { candidates: [], converged: true, verified: true };
  const [start, filter] = [
    options.start && part.restrict(options.start),
    (u: Dense): Dense => normalize(block.apply(u)),
  ];
  const run = krylovSchur(block, { ...options, start, filter, zeroShift: true });
  const found = withConditioning(foundBy(inverted, run), run);
  const impurities = found.candidates.map((candidate, k) => {
    const [u, image] = [run.vectors.column(k), S.apply(part.extend(run.vectors.column(k)))];
    candidate.right = normalize(image);
    return norm(add(part.restrict(image), u, cx.neg(run.values[k]))) / cx.abs(run.values[k]);
  });
  const note =
    "‖S₁u − θu‖/|θ| bounds the part of each Ritz vector u that belongs to infinite eigenvalues, if its projector has norm one.";
  const bounds: ErrorStatement[] = [{ of: "impurity", kind: "estimate", value: Math.max(0, ...impurities), note }];
  return { ...found, bounds };
}

function requireTarget(settings: Settings): cx.Complex {
  const target = targetOf(settings);
  if (target) return target;
  throw new InputError("This method finds the eigenvalues nearest a target. Give near, or use the method cayley.", {
    option: "method",
  });
}

export function byPurifiedArnoldi(pencil: Pencil, settings: Settings): Found {
  return withSafeShift(pencil, requireTarget(settings), settings, (inverted, rank) =>
    onActivePart(pencil, inverted, { ...krylovOptions(settings), rank }),
  );
}

export function bySemidefiniteArnoldi(pencil: Pencil, settings: Settings): Found {
  const { E, size, normE } = pencil;
  if (E && !isPositiveDefinite(combine([1, 1e-10 * normE], [E, Sparse.identity(size)]))) {
    throw new InputError("This method needs a Hermitian positive semidefinite E. Use the method purified.", {
      option: "method",
    });
  }
  return withSafeShift(pencil, requireTarget(settings), settings, (inverted, rank) => {
    const { operator } = inverted;
    const purification = { inner: E && pencil.operatorE(), filter: purifier(operator), zeroShift: true };
    const run = krylovSchur(operator, { ...krylovOptions(settings), ...purification, rank });
    const found = withConditioning(foundBy(inverted, run), run);
    // The inner product is blind to the null space of E, so that part of a Ritz vector can be of any size.
    for (const candidate of found.candidates) candidate.right = normalize(operator.apply(candidate.right!));
    return found;
  });
}
