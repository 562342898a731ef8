// The distance to instability: the least ε whose pseudospectrum reaches the imaginary axis or the unit circle, or
// becomes unbounded. The level is minimized along that curve from beside the eigenvalues; a test just below the best
// value then finds a deeper valley or shows that there is none (Boyd and Balakrishnan 1990).
import * as cx from "../../linalg/complex";
import type { System } from "../../systems/types";
import type { Sample } from "./levels";
import { descendAlong } from "./localSearch";
import type { Perturbation } from "./perturbation";
import { defineProblem, type ProblemOptions } from "./problem";
import { type Evidence, perturbationAt, Study } from "./study";

const MAX_RESTARTS = 30;

export interface StabilityRadius {
  /** Zero for a system that is not asymptotically stable. */
  radius: number;
  /** Where an eigenvalue crosses, in rad/s or rad/sample; Infinity if it arrives from infinity. */
  frequency: number;
  /** False also when rounding errors could hide an instability. */
  stable: boolean;
  /** Whether it is on the edge of stability, as far as double precision can tell. */
  marginal: boolean;
  converged: boolean;
  /** Whether no perturbation smaller than radius − margin destabilises, by a theorem. */
  proved: boolean;
  evidence: Evidence;
  margin: number;
  /** How far rounding errors may move the radius. */
  noise: number;
  /** The point of crossing, evaluated afresh from the original matrices, and the perturbation that causes it. */
  check?: Sample;
  perturbation?: Perturbation;
}

function unstable({ problem, spectrum, levels }: Study): StabilityRadius {
  const { frontier } = problem;
  const [z] = spectrum.values;
  const frequency = z ? frontier.along(z) : 0;
  // An eigenvalue is no further across than rounding explains if the level stays negligible all the way.
  const isNegligible = (share: number): boolean => {
    const sample = levels.at(frontier.limit + share * (frontier.out(z) - frontier.limit), frequency);
    return sample.level <= 4 * levels.noise(sample);
  };
  const isClose =
    z && frontier.out(z) - frontier.limit <= 1e-6 * Math.max(cx.abs(z), ...spectrum.values.map(cx.abs), 1);
  // Only the iteration for a linear system may hand over values that are not eigenvalues.
  const isSettled = spectrum.converged || problem.system.type !== "linear";
  return {
    radius: 0,
    frequency,
    stable: false,
    marginal: isClose && isNegligible(0) && isNegligible(0.5),
    converged: isSettled,
    proved: isSettled,
    evidence: "none",
    margin: 0,
    noise: 0,
  };
}

export function stabilityRadiusOf(study: Study): StabilityRadius {
  const { problem, spectrum, levels, far } = study;
  const { frontier } = problem;
  const [outermost] = spectrum.values;
  if (spectrum.isSingular || (outermost && frontier.out(outermost) >= frontier.limit)) return unstable(study);
  const heights = new Set([0, ...study.candidates().map(frontier.along)]);
  let inside: Sample | undefined = Array.from(heights, (along) => levels.at(frontier.limit, along)).reduce((a, b) =>
    b.level < a.level ? b : a,
  );
  const minima: Sample[] = [];
  let [evidence, margin, noise, radius]: [Evidence, number, number, number] = ["none", 0, 0, far.level];
  while (inside && minima.length < MAX_RESTARTS) {
    const best = descendAlong(levels, levels.at(inside.out, inside.along, { near: inside }), study.tolerance);
    minima.push(best);
    radius = Math.min(best.level, far.level);
    noise = best.level <= far.level ? levels.noise(best) : 0;
    margin = (best.level < far.level ? 1e-8 : 1e-6) * radius + 10 * noise;
    const contacts = minima.map(({ z }) => frontier.along(z));
    ({ inside, evidence } =
      radius > margin
        ? study.test(frontier.limit, radius - margin, contacts)
        : { inside: undefined, evidence: "none" });
  }
  const best = minima.at(-1)!;
  const settled = { converged: !inside && spectrum.converged, evidence, margin, noise };
  const proved = settled.converged && study.proves(evidence);
  const atPoles = Math.min(...study.besidePoles(frontier.limit).map(({ level }) => level));
  if (atPoles < radius)
    return {
      ...settled,
      converged: false,
      proved: false,
      radius: atPoles,
      frequency: 0,
      stable: true,
      marginal: false,
    };
  if (far.level < best.level) return { ...settled, radius, proved, frequency: Infinity, stable: true, marginal: false };
  const check = study.recheck(best);
  const marginal = check.level <= 2 * noise;
  const along = frontier.along(check.z);
  return {
    ...settled,
    proved,
    marginal,
    stable: !marginal,
    check,
    converged: settled.converged && check.converged,
    radius: marginal ? 0 : check.level,
    frequency: problem.isReal ? Math.abs(along) : along,
    perturbation: marginal ? undefined : perturbationAt(problem, check),
  };
}

/** The size of the least complex perturbation that destroys asymptotic stability. */
export function stabilityRadius(system: System, options: ProblemOptions = {}): StabilityRadius {
  using study = new Study(defineProblem(system, options));
  return stabilityRadiusOf(study);
}
