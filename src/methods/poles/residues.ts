// From eigentriplets to the terms of H. A simple eigenvalue has R = (C x)(y* B)/(y* P′(λ) x). Eigenvalues that cannot be
// told apart make one pole, with R = C X (Y* P′(λ) X)⁻¹ Y* B, or with a Laurent series if their vectors are dependent.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, normalize, scale, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { DenseLU } from "../../linalg/dense/lu";
import { norm2, singularValues, svd } from "../../linalg/dense/svd";
import { absolute } from "../../linalg/matrix";
import { type Circle, principalPart, valueAt } from "./laurent";
import { conjugateMode, type Model } from "./model";
import { folded, realDirection } from "./polish";
import { resolvedDistance } from "./ranking";
import type { Mode, Pole, Settings } from "./types";

/** C x or y* B is zero if it is this small beside the sum that it came from. */
const CANCELLED = 1e-12;
const INDEPENDENT = 1e-5;
/** The highest order looked for at a pole of which an iteration found only some copies. */
const SUSPECTED_ORDER = 6;

interface Cluster {
  members: Mode[];
  centre: cx.Complex;
  spread: number;
  /** The distance to the nearest other eigenvalue. */
  gap: number;
}

export const distanceToNearest = (value: cx.Complex, others: readonly cx.Complex[]): number =>
  others.reduce((least, other) => (other === value ? least : Math.min(least, cx.distance(value, other))), Infinity);

/** Joins modes whose discs of uncertainty overlap, and then whatever lies among them. */
function clustersOf(modes: Mode[], others: readonly cx.Complex[], isReal: boolean): Cluster[] {
  const values = modes.map(({ value }) => ({ ...value }));
  // First-order estimates overshoot wildly at an exactly defective eigenvalue.
  const reach = modes.map((mode, k) => 10 * Math.min(mode.uncertainty, distanceToNearest(values[k], values)));
  const free = new Set(modes.keys());
  const take = (accepts: (k: number) => boolean): number[] => [...free].filter((k) => accepts(k) && free.delete(k));
  const clusters: Cluster[] = [];
  for (const first of [...free].sort((a, b) => reach[b] - reach[a])) {
    if (!free.delete(first)) continue;
    const group = [first];
    for (const j of group) {
      const floor = 1e-14 * cx.abs(values[j]);
      group.push(...take((k) => cx.distance(values[j], values[k]) <= Math.min(reach[j], reach[k]) + floor));
    }
    const centre = cx.div(group.map((k) => values[k]).reduce(cx.add), group.length);
    const spread = Math.max(...group.map((k) => cx.distance(values[k], centre)));
    if (spread > 0) group.push(...take((k) => cx.distance(values[k], centre) <= 2 * spread));
    if (isReal && Math.abs(centre.im) <= spread) centre.im = 0;
    if (Math.abs(centre.re) <= 1e-3 * spread) centre.re = 0;
    const outside = [...values.filter((_, k) => !group.includes(k)), ...others];
    clusters.push({ members: group.map((k) => modes[k]), centre, spread, gap: distanceToNearest(centre, outside) });
  }
  return clusters;
}

/** A pole, with how far its mode is from being unseen: by cancellation, and beside the lengths of the vectors. */
interface Term extends Pole {
  componentwise: number;
  normwise: number;
  /** The error of its unit vectors. */
  noise: number;
}

class TermBuilder {
  private readonly sizes: { B: Dense; C: Dense };
  private readonly norms: { B: number; C: number };

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    /** Whether the modes are all that there are, so that a defective one shows as a cluster. */
    private readonly exhaustive: boolean,
  ) {
    const { B, C } = model.plant;
    this.sizes = { B: absolute(B), C: absolute(C) };
    this.norms = { B: norm(B), C: norm(C) };
  }

  private simple({ value: computed, right, left, slope, backwardError, uncertainty }: Mode, gap: number): Term {
    const { B, C, discrete, isReal } = this.model.plant;
    // Rounding must not decide on which side of the axis an integrator lies.
    const value =
      cx.abs(computed) <= 2 * uncertainty && uncertainty <= 1e-9 * Math.min(gap, this.model.scale) ? cx.ZERO : computed;
    const [seen, driven] = [multiply(C, right), adjointTimes(left, B)];
    const [output, input] = [norm(seen), norm(driven)];
    const divisor = cx.isZero(slope) ? cx.complex(Number.EPSILON) : slope;
    const magnitude = (output / cx.abs(divisor)) * input;
    return {
      value,
      magnitude,
      uncertainty,
      left,
      higher: [],
      right: scale(cx.div(1, divisor), right),
      paired: isReal && computed.im !== 0,
      residue: multiply(scale(cx.div(1, divisor), seen), driven),
      dominance: magnitude && magnitude / resolvedDistance(value, uncertainty, discrete),
      residual: backwardError,
      reliable: uncertainty <= Math.min(0.05 * gap, 1e-3 * Math.max(cx.abs(value), Math.min(gap, this.model.scale))),
      componentwise: Math.min(
        output && output / norm(multiply(this.sizes.C, absolute(right))),
        input && input / norm(adjointTimes(absolute(left), this.sizes.B)),
      ),
      noise: Math.max(10 * CANCELLED, Math.min((100 * uncertainty) / gap || 0, 1e-9)),
      normwise: Math.min(output && output / this.norms.C, input && input / this.norms.B),
    };
  }

  /** One term for each singular value of the summed residue; undefined if the vectors are dependent. */
  private repeated({ members, centre, gap, spread }: Cluster): Term[] | undefined {
    const { model } = this;
    const { B, C, isReal } = model.plant;
    const [X, Y] = [sideBySide(members.map(({ right }) => right)), sideBySide(members.map(({ left }) => left))];
    const isDependent = (M: Dense): boolean => !(singularValues(M).at(-1)! > INDEPENDENT) || M.cols > M.rows;
    if (isDependent(X) || isDependent(Y)) return undefined;
    const G = adjointTimes(Y, model.times(model.divided(centre), X));
    const sizes = singularValues(G);
    if (!(sizes.at(-1)! > 1e-10 * sizes[0])) return undefined;
    using factors = new DenseLU(G);
    const real = (M: Dense): Dense => (isReal && centre.im === 0 ? M.realPart() : M);
    const states = real(multiply(X, factors.solve(adjointTimes(Y, B))));
    const costates = real(multiply(Y, factors.solveAdjoint(multiply(C, X).adjoint())));
    const { U, values, V } = svd(multiply(C, states));
    const shares = members.map((mode) => this.simple(mode, gap).magnitude);
    const rank = values.filter((value) => value > 1e-9 * Math.max(values[0], ...shares)).length;
    const triplets = Array.from({ length: Math.min(rank, members.length) }, (_, k) => ({
      value: centre,
      right: normalize(multiply(states, V.column(k))),
      left: normalize(multiply(costates, U.column(k))),
    }));
    const normwise = Math.max(...members.map((mode) => this.simple(mode, gap).normwise));
    return model.assess(triplets).map((mode) => {
      const term = this.simple({ ...mode, uncertainty: Math.max(mode.uncertainty, spread) }, gap);
      return { ...term, normwise: Math.min(term.normwise, normwise) };
    });
  }

  /** Undefined if H has no series that ends at the centre. */
  private expanded(cluster: Cluster, circle: Omit<Circle, "centre" | "spread">): Term[] | undefined {
    const { centre, spread, members } = cluster;
    const { discrete, isReal } = this.model.plant;
    const series = principalPart(this.model, { centre, spread, ...circle }, this.settings.progress);
    if (!series?.length) return series && [];
    const best = members.reduce((a, b) => (b.backwardError < a.backwardError ? b : a));
    const isRealPole = isReal && centre.im === 0;
    const [right, left] = [best.right, best.left].map((x) => (isRealPole ? realDirection(x) : x));
    const uncertainty = Math.max(spread, circle.offset);
    const distance = resolvedDistance(centre, uncertainty, discrete);
    const dominance = series.reduce((sum, R, k) => sum + (norm2(R) && norm2(R) / distance ** (k + 1)), 0);
    const term = series.length === 1 ? this.semisimple(centre, series[0], circle.radius) : { right, left };
    return [
      {
        value: centre,
        dominance,
        uncertainty,
        ...term,
        paired: isReal && !isRealPole,
        residue: series[0],
        higher: series.slice(1),
        magnitude: norm2(series[0]),
        residual: best.backwardError,
        reliable: true,
        componentwise: 1,
        normwise: 1,
        noise: 0,
      },
    ];
  }

  /** The vectors of a simple pole of H inside a larger eigenspace: the residues of P⁻¹ B and C P⁻¹ themselves. */
  private semisimple(centre: cx.Complex, residue: Dense, radius: number): Pick<Pole, "right" | "left"> {
    const { B, C, isReal } = this.model.plant;
    const { U, values, V } = svd(residue);
    const [input, output] = [multiply(B, V.column(0)), adjointTimes(C, U.column(0))];
    let [right, left] = [Dense.zeros(B.rows), Dense.zeros(B.rows)];
    const points = 16;
    for (let j = 0; j < points; j++) {
      const step = cx.polar(radius / 4, (2 * Math.PI * (j + 0.5)) / points);
      using factors = this.model.factorize(cx.add(centre, step));
      right = subtract(right, scale(cx.div(step, -points * values[0]), factors.solve(input)));
      left = subtract(left, scale(cx.div(cx.conj(step), -points), factors.solveAdjoint(output)));
    }
    return isReal && centre.im === 0 ? { right: right.realPart(), left: left.realPart() } : { right, left };
  }

  /** Whether (H(λ + δ) − H(λ − δ)) δ/2 is near R, as it is unless a defective pole passes for a simple one. */
  private isConfirmed({ value, residue, uncertainty }: Term, gap: number): boolean {
    const step = Math.min(1e3 * uncertainty, gap / 10, this.model.scale);
    const [after, before] = [step, -step].map((side) => valueAt(this.model, cx.add(value, side)));
    return norm(subtract(scale(step / 2, subtract(after, before)), residue)) <= 0.1 * norm(residue);
  }

  termsOf(cluster: Cluster): Term[] {
    const { members, centre, spread, gap } = cluster;
    const { model, exhaustive } = this;
    const isAtZero = cx.abs(centre) <= 10 * (spread || Math.min(members[0].uncertainty, gap / 100));
    const length = model.plant.discrete ? 1 : isAtZero ? 0 : cx.abs(centre);
    const radius = Math.min(gap / 2, exhaustive ? Math.max(length, model.scale) : length / 4 || model.scale);
    if (members.length === 1) {
      const term = this.simple(members[0], gap);
      const isDoubtful = !exhaustive && term.uncertainty > 1e-9 * length && term.normwise > CANCELLED;
      if (!isDoubtful || this.settings.innerSteps || this.isConfirmed(term, gap)) return [term];
      const circle = { radius, maxOrder: SUSPECTED_ORDER, offset: Math.min(term.uncertainty, 1e-4 * radius) };
      return this.expanded(cluster, circle) ?? [{ ...term, reliable: false }];
    }
    const maxOrder = exhaustive ? members.length : members.length + 2;
    const offset = exhaustive ? 0 : spread / 10;
    const terms =
      this.repeated(cluster) ??
      (spread <= radius / 20 ? this.expanded(cluster, { radius, maxOrder, offset }) : undefined);
    const upper = members.filter(({ value }) => !(model.plant.isReal && value.im < 0));
    return terms ?? upper.map((mode) => ({ ...this.simple(mode, gap), reliable: false }));
  }
}

/** The terms that the modes make, and the eigenvalues that make none. `others` are further eigenvalues nearby. */
export function polesOf(
  model: Model,
  found: readonly Mode[],
  others: readonly cx.Complex[] | undefined,
  settings: Settings,
): { poles: Pole[]; hidden: cx.Complex[] } {
  const { isReal } = model.plant;
  const modes = found.flatMap((given) => {
    const mode = given.value.im === 0 ? folded(model, given) : given;
    return isReal && mode.value.im !== 0 ? [mode, conjugateMode(mode)] : [mode];
  });
  const builder = new TermBuilder(model, settings, others === undefined);
  const groups = clustersOf(modes, others ?? [], isReal)
    .filter(({ centre }) => !isReal || centre.im >= 0)
    .map((cluster, k, all) => {
      settings.progress("Computing residues", k / all.length);
      return { centre: cluster.centre, terms: builder.termsOf(cluster) };
    });
  const reliable = groups.flatMap(({ terms }) => terms.filter((term) => term.reliable));
  const largest = Math.max(0, ...reliable.map(({ magnitude }) => magnitude));
  const highest = Math.max(0, ...reliable.map(({ dominance }) => dominance).filter(Number.isFinite));
  // Bad scaling can make a true pole look faint, so its term must also be lost beside the others.
  const isLost = ({ magnitude, dominance, noise }: Term): boolean =>
    magnitude <= noise * largest && (dominance === Infinity || dominance <= noise * highest);
  const isSeen = (term: Term): boolean =>
    term.componentwise > CANCELLED && (term.normwise > term.noise || !isLost(term));
  return {
    poles: groups
      .flatMap(({ terms }) => terms.filter(isSeen))
      .map(({ componentwise, normwise, noise, ...pole }) => pole),
    hidden: groups.filter(({ terms }) => !terms.some(isSeen)).map(({ centre }) => centre),
  };
}
