// The dominant poles of a transfer function: the choice of a method, and the verdict on what it finds. Residues always
// come from the original B and C, never from deflated ones.
import { isIdentity } from "../../linalg/structure";
import { InputError } from "../../report/inputError";
import { formatComplex } from "../../report/numbers";
import { accelerated } from "./accelerated";
import { allTriplets } from "./allModes";
import { blockNewton } from "./blockNewton";
import { Model, type Plant, plantOf, type RationalSystem } from "./model";
import { oneAtATime } from "./newton";
import { isInBand, ranked } from "./ranking";
import { rationalKrylov } from "./rationalKrylov";
import { refined } from "./refinement";
import { polesOf } from "./residues";
import type { DominantPoles, Pole, PoleMethod, PoleOptions, Search, Settings } from "./types";

/** Orders of the linearization, for a real monic polynomial; the QZ algorithm and complex data count for more. */
const DENSE_ORDER = { preferred: 1100, fallback: 2600, limit: 4500 };

/** The order of a real standard eigenproblem that takes as long. */
function denseEffort({ order, degree, plant }: Model): number {
  const isMonic = isIdentity(plant.coefficients.at(-1)!);
  return order * degree * (isMonic ? 1 : 1.7) * (plant.coefficients.some((A) => A.isComplex) ? 1.4 : 1);
}

export const isSmall = (model: Model): boolean => denseEffort(model) <= DENSE_ORDER.preferred;

function prefersDense(model: Model): boolean {
  const effort = denseEffort(model);
  // A search takes some hundreds of complex factorizations.
  return isSmall(model) || (effort <= DENSE_ORDER.limit && 1500 * model.family.cost > 25 * effort ** 3);
}

function denseSearch(model: Model, { progress }: Settings): Search {
  if (denseEffort(model) > DENSE_ORDER.limit) {
    throw new InputError(`Order ${model.order} is too large for the dense method. Use auto.`, { option: "method" });
  }
  progress("Computing all eigenvalues");
  const triplets = allTriplets(model.plant.coefficients, model.plant.isReal);
  progress("Checking the eigenvectors");
  return { modes: model.assess(triplets), history: [] };
}

function search(model: Model, method: PoleMethod, settings: Settings): Search {
  switch (method) {
    case "auto":
    case "rational-krylov":
      return rationalKrylov(model, settings);
    case "dense":
      return denseSearch(model, settings);
    case "sadpa":
    case "samdp":
    case "saqdpa":
      return accelerated(model, "dpa", settings);
    case "sarqi":
      return accelerated(model, "rqi", settings);
    case "jacobi-davidson":
      return accelerated(model, method, settings);
    case "dpse":
      return blockNewton(model, settings);
    case "rqi":
      return oneAtATime(model, method, settings);
    case "mdp":
      return oneAtATime(model, "dpa", { directions: "eigen", ...settings });
    case "dpa":
    case "qdpa":
      return oneAtATime(model, "dpa", settings);
  }
}

/** What is wrong with the first pole that cannot be trusted, as a clause. */
export function doubtAbout(poles: readonly Pole[], tolerance: number): string | undefined {
  const unreliable = poles.find(({ reliable }) => !reliable);
  if (unreliable)
    return `${formatComplex(unreliable.value, 4)} is too ill-conditioned for double precision, and its residue means little`;
  const rough = poles.find(({ residual }) => !(residual <= Math.max(tolerance, 1e-14)));
  return rough && `${formatComplex(rough.value, 4)} did not reach the tolerance`;
}

function solve(model: Model, method: PoleMethod, settings: Settings): DominantPoles {
  const found = search(model, method, settings);
  const exhaustive = method === "dense";
  const { D, discrete } = model.plant;
  // With one input or one output, the vectors of the other methods come from the ports already.
  const afresh = method === "rational-krylov" || (!exhaustive && !settings.innerSteps && Math.min(D.rows, D.cols) > 1);
  const { modes, others } = refined(model, found, afresh, settings);
  const { poles: all, hidden } = polesOf(model, modes, others, settings);
  const poles = ranked(all, model.plant, settings).slice(0, settings.count);
  const listed = new Set(poles);
  const further = ranked(all, model.plant, { ...settings, band: undefined }).filter((pole) => !listed.has(pole));
  const isShort = found.hasMore && poles.length < settings.count;
  const merged = isShort ? "some of those found were copies of others; ask for more" : undefined;
  const measure = (pole: Pole): number => (settings.rank === "residue" ? pole.magnitude : pole.dominance);
  const bar = settings.rank === "dominance" || settings.rank === "residue" ? Math.min(...poles.map(measure)) : Infinity;
  const rivals = further.filter(
    (pole) => !pole.reliable && measure(pole) > 1e-3 * bar && isInBand(pole.value, discrete, settings),
  );
  const shortfall = found.shortfall ?? doubtAbout([...poles, ...rivals], settings.tolerance) ?? merged;
  const eigenvalues = found.modes.reduce((sum, { value }) => sum + (model.plant.isReal && value.im ? 2 : 1), 0);
  const isProper = exhaustive && eigenvalues === model.order * model.degree && all.every(({ reliable }) => reliable);
  const remainder = further.reduce((sum, { dominance, paired }) => sum + (paired ? 2 : 1) * dominance, 0);
  const { history, sweep, unexplored } = found;
  return {
    poles,
    further,
    shortfall,
    exhaustive,
    method,
    history,
    sweep,
    unexplored,
    converged: !shortfall,
    factorizations: model.factorizations,
    hidden: exhaustive ? hidden : [],
    remainderBound: isProper ? remainder : undefined,
  };
}

export function polesOfPlant(plant: Plant, options: PoleOptions): DominantPoles {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const settings: Settings = { count: options.count, rank: "dominance", tolerance: 1e-10, progress() {}, ...given };
  using model = new Model(plant);
  model.requireRegular();
  model.factorizations = 0;
  const { method = "auto" } = settings;
  if (method !== "auto") return solve(model, method, settings);
  const isLong = settings.count > (model.order * model.degree) / 20;
  const isAffordable = denseEffort(model) <= DENSE_ORDER.fallback;
  if (prefersDense(model) || (isLong && isAffordable)) return solve(model, "dense", settings);
  const result = solve(model, "rational-krylov", settings);
  return result.converged || !isAffordable ? result : { ...solve(model, "dense", settings), sweep: result.sweep };
}

/** A small system has all its poles computed; in a large one nothing guarantees that none better was missed. */
export const dominantPoles = (system: RationalSystem, options: PoleOptions): DominantPoles =>
  polesOfPlant(plantOf(system), options);
