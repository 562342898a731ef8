// How many eigenvalues a polygon holds beyond the known ones: the winding number of det T(z) / Π (z − λⱼ), with the
// poles of det T cancelled. Dividing out known values smooths the function, and cannot bias the count: each factor
// takes exactly one turn away if its λⱼ is inside, whether or not that is a true eigenvalue.
import * as cx from "../../linalg/complex";
import type { Progress } from "../../report/types";
import { evaluate } from "../../systems/formula/evaluate";
import { branchArgumentsOf } from "../../systems/formula/singularities";
import { degreeOf } from "../../systems/formula/structure";
import { taylor } from "../../systems/formula/taylor";
import type { Formula } from "../../systems/formula/parse";
import type { SplitProblem } from "./problem";
import { avoidRay, between, discAbout, edgesOf, outlineOf, type Polygon, polygonContains } from "./regions";
import { type Logarithm, type Winding, windingNumber } from "./winding";

export interface KnownValue {
  value: cx.Complex;
  uncertainty: number;
}

/** The strip about a branch cut that is not searched, relative to the region. */
const CUT_GAP = 1e-9;
const [CUT_SAMPLES, MEAN_POINTS] = [1024, 12];
const SMALL_CIRCLE_EVALUATIONS = 150;

function crossesCut(argument: Formula, polygon: Polygon): boolean {
  const perEdge = Math.ceil(CUT_SAMPLES / polygon.length);
  const values = edgesOf(polygon).flatMap(([from, to]) =>
    Array.from({ length: perEdge }, (_, k) => evaluate(argument, between(from, to, k / perEdge))),
  );
  return edgesOf(values).some(([from, to]) => !(Math.abs(cx.arg(to) - cx.arg(from)) < Math.PI));
}

export class Counter {
  private readonly branchArguments: Formula[];
  private readonly poles: { point: cx.Complex; order?: number }[] = [];

  constructor(
    private readonly problem: SplitProblem,
    private readonly progress?: Progress,
  ) {
    this.branchArguments = problem.terms.flatMap(({ f }) => branchArgumentsOf(f));
  }

  private logarithm(known: readonly KnownValue[], radius: number, poles: typeof this.poles): Logarithm {
    const factors = [
      ...known.map(({ value, uncertainty }) => ({ point: value, order: -1, berth: 100 * uncertainty })),
      ...poles.map(({ point, order = 0 }) => ({ point, order, berth: 1e-6 * radius })),
    ];
    return (wanted) => {
      this.progress?.("Counting eigenvalues");
      // The quotient is smooth at a known value, but cannot be computed there.
      const berthOf = (berth: number): number => Math.min(Math.max(berth, 1e-10 * radius), 1e-2 * radius);
      const near = factors.find(({ point, berth }) => cx.distance(point, wanted) < berthOf(berth));
      const z = near ? cx.add(wanted, cx.polar(2 * berthOf(near.berth), 1)) : wanted;
      let value = this.problem.factors(z)?.logDeterminant();
      for (const { point, order } of factors) value &&= cx.add(value, cx.mul(order, cx.log(cx.sub(z, point))));
      return value && cx.isFinite(value) ? { z, value } : undefined;
    };
  }

  /** Zeros less poles of det T in a small disc, beyond the known values. */
  aroundPoint(centre: cx.Complex, radius: number, known: readonly KnownValue[]): number | undefined {
    const polygon = outlineOf({ centre, radius }, 32);
    return windingNumber(this.logarithm(known, radius, []), polygon, { maxEvaluations: SMALL_CIRCLE_EVALUATIONS })
      .count;
  }

  /**
   * The mean of a cluster of `size` eigenvalues, which is well conditioned though its members are not. Outside the cluster,
   * log det T − size · log(z − centre) has the term −size (mean − centre)/(z − centre), which the trapezoidal rule picks out.
   */
  clusterMean(centre: cx.Complex, radius: number, size: number, known: readonly KnownValue[]): cx.Complex {
    const logarithm = this.logarithm(known, radius, []);
    let [sum, first]: [cx.Complex, cx.Complex?] = [cx.ZERO];
    for (const z of outlineOf({ centre, radius }, MEAN_POINTS)) {
      const sample = logarithm(z);
      if (sample?.z !== z) return centre;
      const value = cx.sub(sample.value, cx.mul(size, cx.log(cx.sub(z, centre))));
      const change = cx.sub(value, (first ??= value));
      const principal = cx.complex(change.re, cx.arg(cx.polar(1, change.im)));
      // A large change betrays another eigenvalue near the circle.
      if (cx.abs(principal) > 0.3) return centre;
      sum = cx.add(sum, cx.mul(principal, cx.sub(z, centre)));
    }
    return cx.sub(centre, cx.div(sum, size * MEAN_POINTS));
  }

  /** The pole of det T at a pole of some fᵢ has an order that depends on the rank of Aᵢ, so it is measured. */
  private poleAt(point: cx.Complex, radius: number): (typeof this.poles)[number] {
    const size = cx.abs(point) || radius;
    let pole = this.poles.find((known) => cx.distance(known.point, point) <= 1e-7 * size);
    if (pole) return pole;
    this.poles.push((pole = { point }));
    for (const share of [1e-8, 1e-6, 1e-4]) {
      const turns = this.aroundPoint(point, share * size, []);
      if (turns !== undefined) return Object.assign(pole, { order: -turns });
    }
    return pole;
  }

  /** Convex pieces of the polygon that the straight branch cuts, those of √(az + b) and the like, do not meet. */
  piecesOf(polygon: Polygon): Polygon[] {
    const { centre, radius } = discAbout(polygon);
    let pieces = [polygon];
    for (const argument of this.branchArguments.filter(({ root }) => degreeOf(root) === 1)) {
      const [offset, slope] = taylor(argument, 0, 2);
      const [origin, direction] = [cx.neg(cx.div(offset, slope)), cx.phase(cx.div(-1, slope))];
      pieces = pieces.flatMap((piece) => avoidRay(piece, origin, direction, CUT_GAP * (radius + cx.abs(centre))));
    }
    return pieces;
  }

  /** No count where T is not meromorphic. */
  missing(polygon: Polygon, known: readonly KnownValue[], maxEvaluations: number): Winding {
    const { centre, radius } = discAbout(polygon);
    const nearby = this.problem
      .singularities(centre, 1.5 * radius)
      .filter(({ point }) => cx.distance(point, centre) < 1.5 * radius);
    const obstacles = nearby.filter(({ kind }) => kind === "branch point").map(({ point }) => point);
    if (obstacles.some((point) => polygonContains(polygon, point))) return {};
    if (this.branchArguments.some((argument) => crossesCut(argument, polygon))) return {};
    const poles = [
      ...new Set(nearby.filter(({ kind }) => kind === "pole").map(({ point }) => this.poleAt(point, radius))),
    ];
    if (poles.some(({ point, order }) => order === undefined && polygonContains(polygon, point))) return {};
    const isReal =
      this.problem.isReal && this.branchArguments.length === 0 && poles.every(({ point }) => point.im === 0);
    return windingNumber(this.logarithm(known, radius, poles), polygon, { maxEvaluations, obstacles, isReal });
  }
}
