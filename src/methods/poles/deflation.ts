// Deflation of found poles (Rommes 2007, Theorems 3.3.1 and 4.6.1, §6.3.2). With y* P′(λ) x = 1, the input
// B − P[s, λ] x (y* B) takes the term x y* B/(s − λ) out of P(s)⁻¹ B and leaves the others. For a pencil this is
// B − E x (y* B). For higher degrees it equals deflating the linearization, but needs neither K⁻¹ nor s ≠ 0.
import * as cx from "../../linalg/complex";
import {
  adjointTimes,
  axpy,
  dot,
  multiply,
  norm,
  normalize,
  scale,
  timesAdjoint,
  weightedSum,
} from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { svd } from "../../linalg/dense/svd";
import type { Factorization } from "../../linalg/operator";
import { conjugateMode, type Model } from "./model";
import { folded } from "./polish";
import { evaluated, type Ports } from "./projection";
import type { Mode, Settings, Triplet } from "./types";

/** A mode with y* P′(λ) x = 1, and the Aᵢ x and Aᵢ* y for i ≥ 1. */
export interface Deflated extends Triplet {
  images: Dense[];
  coimages: Dense[];
  magnitude: number;
}

/** The input and output directions u and z for which z* H u is the largest or smallest singular value or eigenvalue. */
export function directionsOf(H: Dense, kind: Settings["directions"], largest = true): { input: Dense; output: Dense } {
  if (H.re.length === 1 || !Number.isFinite(norm(H)))
    return { input: Dense.unit(H.cols, 0), output: Dense.unit(H.rows, 0) };
  if (kind === "eigen" && H.rows === H.cols) {
    const { values, right, left } = eigen(H, { left: true });
    const sizes = values.map(cx.abs);
    const k = sizes.indexOf(largest ? Math.max(...sizes) : Math.min(...sizes));
    return { input: right.column(k), output: left!.column(k) };
  }
  const { U, V } = svd(H);
  const k = largest ? 0 : V.cols - 1;
  return { input: V.column(k), output: U.column(k) };
}

export class Deflation implements Ports {
  readonly modes: Mode[] = [];
  /** Conjugates included. */
  readonly deflated: Deflated[] = [];
  readonly inputs: Dense[];
  readonly outputs: Dense[];

  constructor(
    private readonly model: Model,
    private readonly settings: Pick<Settings, "directions" | "deflation">,
  ) {
    const padded = (M: Dense): Dense[] => Array.from({ length: model.degree }, (_, k) => scale(k ? 0 : 1, M));
    this.inputs = padded(model.plant.B);
    this.outputs = padded(model.plant.C.adjoint());
  }

  private remove({ value, right: unit, left, slope }: Mode): void {
    const { model, inputs, outputs } = this;
    const right = scale(cx.div(1, slope), unit);
    const images = inputs.map((_, k) => model.product(k + 1, right));
    const coimages = inputs.map((_, k) => model.product(k + 1, left, true));
    const driven = adjointTimes(left, evaluated(inputs, value));
    const seen = adjointTimes(evaluated(outputs, cx.conj(value)), right);
    inputs.forEach((_, k) => {
      axpy(-1, multiply(evaluated(images.slice(k), value), driven), inputs[k]);
      axpy(-1, timesAdjoint(evaluated(coimages.slice(k), cx.conj(value)), seen), outputs[k]);
    });
    this.deflated.push({ value, right, left, images, coimages, magnitude: norm(driven) * norm(seen) });
  }

  /** Deflates the mode and its conjugate. False if it is one that was deflated before. */
  add(given: Mode): boolean {
    const { model } = this;
    const mode = folded(model, given);
    if (cx.isZero(mode.slope)) return false;
    const isNear = ({ value }: Triplet): boolean =>
      cx.distance(value, mode.value) <= 1e-7 * cx.abs(value) + 4 * mode.uncertainty;
    const share =
      norm(adjointTimes(mode.left, evaluated(this.inputs, mode.value))) / norm(adjointTimes(mode.left, model.plant.B));
    if (this.deflated.some(isNear) && !(share > 1e-4 && Math.min(model.plant.D.rows, model.plant.D.cols) > 1))
      return false;
    this.modes.push(mode);
    this.remove(mode);
    if (model.plant.isReal && mode.value.im !== 0) this.remove(conjugateMode(mode));
    return true;
  }

  /** The triplet without its components along the found modes, (I − X Y* E) x for a pencil. Not normalized. */
  project(triplet: Triplet): Triplet {
    const [right, left] = [triplet.right.clone(), triplet.left.clone()];
    for (const found of this.deflated) {
      const weights = this.model.divided(triplet.value, found.value).slice(1);
      const along = (images: Dense[], x: Dense, adjoint: boolean): cx.Complex =>
        images.reduce(
          (sum, z, k) => cx.sub(sum, cx.mul(adjoint ? cx.conj(weights[k]) : weights[k], dot(z, x))),
          cx.ZERO,
        );
      axpy(along(found.coimages, right, false), found.right, right);
      axpy(along(found.images, left, true), found.left, left);
    }
    return { value: triplet.value, right, left };
  }

  /** The two solves of the dominant pole algorithm at s, as unit vectors. */
  responses(s: cx.Complex, solver: Pick<Factorization, "solve" | "solveAdjoint">): Triplet {
    const { B, C } = this.model.plant;
    const projects = this.settings.deflation === "projection";
    const [inputs, outputs] = projects
      ? [B, C.adjoint()]
      : [evaluated(this.inputs, s), evaluated(this.outputs, cx.conj(s))];
    const states = solver.solve(inputs);
    const { input, output } = directionsOf(multiply(C, states), this.settings.directions);
    const right = normalize(
      weightedSum(
        input.entries(),
        input.entries().map((_, k) => states.column(k)),
      ),
    );
    const triplet = { value: s, right, left: normalize(solver.solveAdjoint(multiply(outputs, output))) };
    if (!projects) return triplet;
    const projected = this.project(triplet);
    return { value: s, right: normalize(projected.right), left: normalize(projected.left) };
  }

  /** Whether no pole is left: H′ of the deflated system vanishes beside the terms taken out, at two points. */
  isExhausted(near: cx.Complex): boolean {
    const { model } = this;
    return [cx.complex(0.31, 1.17), cx.complex(2.3, 37.1)].every((factor) => {
      const s = cx.mul(factor, cx.abs(near) || model.scale);
      using factors = model.factorize(s);
      const states = factors.solve(evaluated(this.inputs, s));
      const costates = factors.solveAdjoint(evaluated(this.outputs, cx.conj(s)));
      const taken = this.deflated.reduce(
        (sum, { value, magnitude }) => sum + magnitude / cx.distance(s, value) ** 2,
        0,
      );
      return norm(adjointTimes(costates, model.times(model.divided(s), states))) <= 1e-13 * taken;
    });
  }
}
