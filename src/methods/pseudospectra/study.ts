// What the abscissa and the stability radius share: the eigenvalues, the level function, the far field, the choice of
// starting points (Michiels and Guglielmi 2012, §5.2), and the test for points beyond a line.
import * as cx from "../../linalg/complex";
import { singularitiesOf } from "../../systems/formula/singularities";
import { coefficientsAt } from "../../systems/splitForm";
import { coverLine } from "./cover";
import { type FarField, farField, heightBound } from "./farField";
import { hamiltonianSeconds, stretchesInside } from "./hamiltonian";
import { Levels, type Sample } from "./levels";
import { lengthScale, safeDistance } from "./localSearch";
import type { Perturbation } from "./perturbation";
import { type Problem, worstShares } from "./problem";
import { type Spectrum, spectrumOf } from "./spectrum";

/** Budgets in nominal seconds, which come from operation counts, so that runs repeat. */
const QUICK_TEST = 0.05;
const LONGEST_TEST = 8;
const SEARCH = 4;
const STARTS = 0.5;
const MAX_SAMPLES = 3000;
const MAX_CANDIDATES = 20;
const MIN_SAMPLES = 6;

/** How it is known that a line is clear: by theorem (`hamiltonian`, `cover`), or by a thorough or a sparse search. */
export type Evidence = "hamiltonian" | "cover" | "search" | "sparse search" | "none";

export interface LineTest {
  inside?: Sample;
  evidence: Evidence;
}

export class Study implements Disposable {
  readonly spectrum: Spectrum;
  readonly levels: Levels;
  readonly far: FarField;

  constructor(readonly problem: Problem) {
    this.spectrum = spectrumOf(problem);
    this.far = farField(problem, this.spectrum.values);
    this.levels = new Levels(problem);
  }

  /** The tilt at which local searches stop; the error of their value is its square. */
  get tolerance(): number {
    return this.levels.isCostly ? 1e-4 : 1e-8;
  }

  /** The outermost distinct eigenvalues that `seconds` allow a look at, one of each conjugate pair. */
  candidates(seconds = STARTS, least = 3): cx.Complex[] {
    const count = Math.max(least, Math.min(MAX_CANDIDATES, seconds / this.levels.seconds));
    const chosen: cx.Complex[] = [];
    for (const z of this.spectrum.values) {
      if (chosen.length >= count) break;
      const isNew = chosen.every((other) => cx.distance(z, other) > 1e-6 * cx.abs(z));
      if (isNew && !(this.problem.isReal && z.im < 0)) chosen.push(z);
    }
    return chosen;
  }

  /** A sample just outwards of an eigenvalue, where the vectors are its eigenvectors and the gradient its sensitivity. */
  beside(z: cx.Complex, epsilon: number): Sample {
    const { frontier } = this.problem;
    const nudge = Math.max(1e-7 * safeDistance(this.problem, z, epsilon), 8 * Number.EPSILON * cx.abs(z));
    return this.levels.at(frontier.out(z) + nudge, frontier.along(z));
  }

  /** Samples beside the poles of the formulas beyond `out`. A perturbation can make an eigenvalue emerge from a pole. */
  besidePoles(out: number): Sample[] {
    const { problem, far, levels } = this;
    if (problem.system.type !== "nonlinear") return [];
    return problem.terms
      .flatMap(({ f }) => singularitiesOf(f, cx.ZERO, 1000 * far.radius))
      .filter(({ kind, point }) => kind === "pole" && point.re >= out)
      .map(({ point }) => levels.at(point.re + 1e-9 * (cx.abs(point) || far.radius), point.im));
  }

  /** The outermost eigenvalue, then those that get furthest to first order. */
  starts(epsilon: number, count: number): Sample[] {
    const pool = this.candidates(STARTS, count).slice(0, count === 1 ? 1 : undefined);
    const [first, ...others] = pool.map((z) => this.beside(z, epsilon));
    // First-order theory overrates a very sensitive eigenvalue, so the next outermost get their turn too.
    const reach = ({ out, gradient }: Sample): number => out + epsilon / cx.abs(gradient);
    const furthest = [...others].sort((a, b) => reach(b) - reach(a) || 0);
    // Close neighbours that ε merges would take the same path.
    const extent = Math.max(0, ...others.map(({ z }) => cx.distance(z, first.z)));
    const isTwin = (a: Sample, b: Sample): boolean =>
      cx.distance(a.z, b.z) <= Math.min(extent / 4, reach(a) - a.out, reach(b) - b.out);
    const chosen = [first];
    for (const sample of furthest.flatMap((sample, k) => [sample, others[k]])) {
      if (chosen.length < count && !chosen.some((other) => isTwin(sample, other))) chosen.push(sample);
    }
    return chosen;
  }

  /** Looks on the line or circle `out` for a point of level below ε. `contacts` are where it comes closest. */
  test(out: number, epsilon: number, contacts: readonly number[]): LineTest {
    const { problem, levels, far } = this;
    const exactSeconds = hamiltonianSeconds(problem);
    const exactly = (): LineTest => ({ inside: stretchesInside(levels, out, epsilon)[0], evidence: "hamiltonian" });
    const seconds = exactSeconds <= LONGEST_TEST ? exactSeconds / 2 : SEARCH;
    const maxSamples = Math.max(MIN_SAMPLES, Math.min(MAX_SAMPLES, Math.floor(seconds / levels.seconds)));
    const bound = problem.frontier.isDiscrete ? Math.PI : heightBound(problem, far, out, epsilon);
    const height = bound ?? (problem.system.type === "nonlinear" ? 8 : 1000) * (far.radius + Math.abs(out));
    const likely = this.candidates((maxSamples * levels.seconds) / 3).map(problem.frontier.along);
    const seeds = [...contacts, ...likely].map((along) => (problem.isReal ? Math.abs(along) : along));
    // Even before an exact test the seeds are tried: rounding can hide a crossing of a badly scaled matrix.
    const { inside, covered, resolved } = coverLine(levels, {
      out,
      epsilon,
      seeds: exactSeconds <= QUICK_TEST ? seeds.slice(0, 8) : seeds,
      range: [problem.isReal ? 0 : -height, height],
      maxSamples: exactSeconds <= QUICK_TEST ? 0 : maxSamples,
    });
    if (inside) return { inside, evidence: "none" };
    if (covered && bound !== undefined) return { evidence: "cover" };
    return exactSeconds <= LONGEST_TEST ? exactly() : { evidence: resolved ? "search" : "sparse search" };
  }

  /** Whether a clear line proves that nothing lies beyond: each bounded part of a pseudospectrum holds an eigenvalue. */
  proves(evidence: Evidence): boolean {
    return this.spectrum.isSure && (evidence === "hamiltonian" || evidence === "cover");
  }

  /** By symmetry, an extremum of a real system that close to the real axis is on it. */
  private ontoRealAxis(sample: Sample): Sample {
    const { isReal, frontier } = this.problem;
    const isClose = sample.z.im !== 0 && Math.abs(sample.z.im) < 1e-4 * (lengthScale(sample) + cx.abs(sample.z));
    if (!isReal || !isClose) return sample;
    const real = this.levels.at(sample.out, frontier.along(cx.complex(sample.z.re)), { near: sample });
    return real.level <= (1 + 1e-13) * sample.level + this.levels.noise(sample) ? real : sample;
  }

  /** The sample again, from the original matrices, and from a random start as well as from its own vectors. */
  recheck(given: Sample): Sample {
    const sample = this.ontoRealAxis(given);
    if (this.levels.isCostly && !this.levels.reduced) return sample;
    using original = this.levels.reduced ? new Levels(this.problem, false) : undefined;
    const levels = original ?? this.levels;
    const warm = levels.at(sample.out, sample.along, { near: sample });
    const cold = levels.at(sample.out, sample.along);
    return cold.level < (1 - 1e-6) * warm.level ? levels.at(sample.out, sample.along, { near: cold }) : warm;
  }

  [Symbol.dispose](): void {
    this.levels[Symbol.dispose]();
  }
}

/** The least perturbation that makes the sample's point an eigenvalue (Proposition 3.1). */
export function perturbationAt(problem: Problem, { z, level, left, right }: Sample): Perturbation {
  return { size: level, shares: worstShares(problem, coefficientsAt(problem.terms, z)), left, right };
}
