// The default search in a large system: subspace-accelerated DPA with several shifts a round, without restarts.
// The spaces start from shifts all over the frequency response, so the projected system imitates all of H. Each of its
// Ritz values stands for one pole or for a crowd, and becomes a shift until it converges or its dominance falls well
// below that of the last pole wanted. Last, the imitation is compared with H. This is evidence, not proof: poles with
// cancelling residues far from the axis leave no trace in either.
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, norm, subtract } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import { isHermitian } from "../../linalg/structure";
import { frequencySweep, type Sweep } from "../response";
import { fastestScale } from "../response/range";
import { pointAt } from "../response/transfer";
import type { Model } from "./model";
import { inverseStep, shiftBeside } from "./polish";
import { Projection, type Ritz } from "./projection";
import { dampingRatio, isInBand, naturalFrequency, ranked, weightOf } from "./ranking";
import { addTerm, type ModalTerm } from "./remainder";
import { distanceToNearest } from "./residues";
import type { Mode, Search, Settings, Step } from "./types";

/** A Ritz value is pursued while it claims this share of the dominance of the last pole wanted, or more as the spaces fill. */
const MARGIN = 0.1;
const SWEEP_POINTS = 240;
const FIRST_SHIFTS = 12;
const MAX_ROUNDS = 80;
const MAX_BASIS_ENTRIES = 6e7;
/** Beyond this multiple of the band of the response, and beyond the scale of any row, a Ritz value stands for the eigenvalue at infinity. */
const HORIZON = 1e3;
/** A Ritz value has converged once it is sure to this share of the distance to its neighbour. */
const SEPARATED = 1e-4;
const UNDAMPED = 1e-11;

interface Candidate extends Ritz {
  gap: number;
  resolved: boolean;
  /** Within this distance another Ritz value is a copy of the same pole. */
  blur: number;
}

class Survey implements Disposable {
  readonly history: Step[] = [];
  readonly space: Projection;
  readonly capacity: number;
  candidates: Candidate[] = [];
  /** All finite Ritz values, conjugates included. */
  values: cx.Complex[] = [];
  private readonly converged: { value: cx.Complex; blur: number }[] = [];
  private readonly fastest: number;
  private terms: ModalTerm[] = [];
  private readonly shifts: cx.Complex[] = [];
  private readonly probed = new Map<number, number>();

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly sweep: Sweep,
  ) {
    const { isReal, coefficients } = model.plant;
    const oneSided = coefficients.every((A) => isHermitian(A));
    this.space = new Projection(model, { isReal, oneSided });
    this.fastest = fastestScale(model.plant);
    const wanted = (320 + 14 * settings.count) / Math.sqrt(model.degree) / (isReal ? 1 : 1.5);
    this.capacity =
      settings.basisSize ?? Math.min(wanted, Math.max(60, MAX_BASIS_ENTRIES / model.order / (isReal ? 2 : 4)));
  }

  /** Expands at s along the leading singular vectors of H(s), or of `error`, and then by Arnoldi steps there. */
  probe(s: cx.Complex, error?: Dense, moments = 0): void {
    const { B, C } = this.model.plant;
    this.settings.progress("Surveying the response", this.space.size / this.capacity);
    using factors = this.model.factorize(s);
    const H = error ?? multiply(C, factors.solve(B));
    if (!Number.isFinite(norm(H))) return;
    const { U, V } = svd(H);
    this.space.expand({
      right: factors.solve(multiply(B, V.column(0))),
      left: factors.solveAdjoint(adjointTimes(C, U.column(0))),
    });
    for (let k = 0; k < moments && this.space.size > 0 && this.space.size < this.capacity / 2; k++)
      this.space.expand(inverseStep(this.model, factors, s, { value: s, ...this.space.newest() }));
  }

  /** Shifts spread over the band, then at the highest peaks. */
  start(): void {
    const { settings, model } = this;
    const { frequencies, gains } = this.sweep;
    const { discrete } = model.plant;
    const inBand = [...frequencies.keys()].filter((k) =>
      isInBand(pointAt(frequencies[k], discrete), discrete, settings),
    );
    const spread = inBand.filter((k, j) => {
      const cell = (index: number): number =>
        Math.sign(frequencies[index]) * (Math.floor(1.5 * Math.log10(Math.abs(frequencies[index]))) + 1e3);
      return j === 0 || cell(k) !== cell(inBand[j - 1]);
    });
    const peaks = inBand
      .filter((k) => gains[k] > gains[k - 1] && gains[k] >= gains[k + 1])
      .sort((a, b) => gains[b] - gains[a]);
    const stride = Math.ceil(spread.length / FIRST_SHIFTS);
    const chosen = new Set([
      ...spread.filter((_, j) => j % stride === 0),
      ...peaks.slice(0, Math.min(settings.count, FIRST_SHIFTS)),
    ]);
    // A shift right on a pole would show nothing else.
    if (settings.near)
      this.probe(cx.mul(settings.near, 1 + 1e-5), undefined, settings.rank === "nearest" ? 2 * settings.count + 10 : 0);
    const edges = (settings.band ?? []).filter((edge) => edge > 0).map((edge) => pointAt(edge, discrete));
    for (const s of [...(settings.shifts ?? []), ...edges]) this.probe(s);
    for (const k of chosen) if (this.space.size < this.capacity / 2) this.probe(pointAt(frequencies[k], discrete));
  }

  /** Solves the projected problem, and ranks its Ritz values. */
  extract(): void {
    const { model, settings } = this;
    const { B, C, isReal, discrete } = model.plant;
    settings.progress("Solving the projected problem", this.space.size / this.capacity);
    const all = this.space.ritz({ inputs: [B], outputs: [C.adjoint()] });
    this.terms = all.map(({ value, residue }) => ({ value, residue, higher: [], paired: isReal && value.im !== 0 }));
    this.values = all.flatMap(({ value }) => (isReal && value.im ? [value, cx.conj(value)] : [value]));
    const top = Math.max(this.sweep.frequencies.at(-1)!, cx.abs(settings.near ?? 0), settings.band?.[1] ?? 0);
    const finite = all.filter(({ value }) => cx.abs(value) < (discrete ? 1e6 : Math.max(HORIZON * top, this.fastest)));
    const faintest = 1e-13 * Math.max(0, ...finite.map(({ product }) => product));
    const visible = finite.filter(({ product }) => product > faintest);
    const candidates = visible.map((ritz) => {
      const gap = Math.min(distanceToNearest(ritz.value, this.values), Math.max(cx.abs(ritz.value), 1e-9 * top));
      const reach = SEPARATED * gap + 1e-10 * cx.abs(ritz.value);
      const known = this.converged.find(({ value, blur }) => cx.distance(value, ritz.value) <= reach + blur);
      return { ...ritz, gap, resolved: known !== undefined, blur: 1e-7 * cx.abs(ritz.value) + (known?.blur ?? 0) };
    });
    this.candidates = this.nearBand(candidates);
    this.discountDamping();
  }

  /** Those in the band, and the unconverged ones whose crowds may reach into it. */
  private nearBand(candidates: Candidate[]): Candidate[] {
    const { band } = this.settings;
    if (!band) return candidates;
    const { discrete } = this.model.plant;
    const frequencies = candidates.map(({ value }) => naturalFrequency(value, discrete));
    const below = Math.max(...frequencies.filter((frequency) => frequency < band[0]));
    const above = Math.min(...frequencies.filter((frequency) => frequency > band[1]));
    return candidates.filter(({ value, gap, resolved }, k) => {
      const reach = resolved ? 0 : (2 * gap) / (discrete ? cx.abs(value) : 1);
      const isNext = !resolved && (frequencies[k] === below || frequencies[k] === above);
      return isNext || (frequencies[k] >= band[0] - reach && frequencies[k] <= band[1] + reach);
    });
  }

  /** The real part of an unconverged Ritz value is no guide: it is taken to be damped no more than the pole next to it. */
  private discountDamping(): void {
    const { plant } = this.model;
    const known = this.candidates.filter(({ resolved }) => resolved).map(({ value }) => value);
    const dampingOf = (value: cx.Complex): number => {
      const ratio = Math.abs(dampingRatio(value, plant.discrete));
      return ratio > UNDAMPED ? ratio : 0;
    };
    const oscillating = known.filter((value) => value.im !== 0);
    for (const candidate of this.candidates) {
      const { value, resolved } = candidate;
      const own = dampingOf(value);
      if (own === 0) candidate.dominance = Infinity;
      if (own === 0 || own > Math.SQRT1_2 || resolved || oscillating.length === 0) continue;
      const next = oscillating.reduce((a, b) => (cx.distance(b, value) < cx.distance(a, value) ? b : a));
      candidate.dominance *= Math.max(1, own / dampingOf(next));
    }
    this.candidates = ranked(this.candidates, plant, { ...this.settings, band: undefined });
  }

  /** The last of the converged poles that are wanted, once there are enough. */
  lastWanted(): Candidate | undefined {
    const distinct = this.candidates.filter(({ resolved, value, blur }, k, all) => {
      const isCopy = (other: Candidate): boolean => cx.distance(other.value, value) <= blur;
      return resolved && !all.slice(0, k).some(isCopy);
    });
    return distinct[this.settings.count - 1];
  }

  /** The candidates that claim `share` of the weight of the last pole wanted, or rank close behind it. */
  contenders(share: number): Candidate[] {
    const { candidates, settings, model } = this;
    const last = this.lastWanted();
    if (!last) return candidates;
    const bar = weightOf(last, model.plant, settings);
    if (settings.rank !== "dominance" && settings.rank !== "residue")
      return candidates.slice(0, candidates.indexOf(last) + 1 + Math.round(0.5 / share - 0.5));
    return candidates.filter((candidate) => {
      const weight = weightOf(candidate, model.plant, settings);
      return bar === Infinity ? weight === bar && candidate.magnitude >= share * last.magnitude : weight >= share * bar;
    });
  }

  /** Accepts those that have converged, and expands at the others. */
  pursue(pending: Candidate[]): void {
    const { model, space } = this;
    model.assess(space.lift(pending)).forEach((mode, k) => {
      this.settings.progress("Following Ritz values", space.size / this.capacity);
      const { value, residual, uncertainty, rounding } = mode;
      const bar = SEPARATED * pending[k].gap;
      const isStill = distanceToNearest(value, this.shifts) <= bar && uncertainty <= 0.1 * pending[k].gap;
      const isDone =
        uncertainty <= Math.max(bar, 100 * rounding, 1e-10 * cx.abs(value)) || residual <= 1e-13 || isStill;
      const step: Step = { work: model.factorizations, shift: value, residual };
      this.history.push(isDone ? { ...step, event: "converged" } : step);
      // Rounding scatters the copies of a defective pole anew in each projection.
      const blur = 10 * rounding > pending[k].gap ? Math.min(30 * rounding, 30 * pending[k].gap) : 0;
      if (isDone) return void this.converged.push({ value, blur });
      if (space.size >= this.capacity) return;
      this.shifts.push({ ...value });
      const shift = shiftBeside(mode);
      using factors = model.factorize(shift);
      const [next, before] = [inverseStep(model, factors, shift, mode), space.size];
      space.expand(next);
      // Spaces that are complete can still make W* P V singular; each then needs the other's vectors.
      if (space.size === before) space.expand({ right: next.left, left: next.right });
    });
  }

  /** The samples of H from which the projected system strays by more than `share` of the last dominance wanted. */
  mismatches(share: number): { index: number; error: Dense }[] {
    const { frequencies, values, gains } = this.sweep;
    const { D, discrete } = this.model.plant;
    const imitation = this.space.transfer();
    const last = this.lastWanted();
    const least = last
      ? Math.min(...this.candidates.slice(0, this.candidates.indexOf(last) + 1).map((c) => c.dominance))
      : 0;
    // A pole at zero makes the highest gain meaningless.
    const typical = gains.toSorted((a, b) => a - b)[Math.floor(0.75 * gains.length)];
    const bar = (k: number): number => Math.max(share * least, 1e-6 * gains[k], 1e-10 * typical);
    const errors = frequencies.map((frequency, k) => {
      this.settings.progress("Comparing with the response", k / frequencies.length);
      const point = pointAt(frequency, discrete);
      if (!Number.isFinite(gains[k]) || !isInBand(point, discrete, this.settings)) return undefined;
      // The sum over the Ritz values is quick, but lacks the infinite ones.
      const quick = subtract(
        values[k],
        this.terms.reduce((sum, term) => addTerm(term, point, sum), D.clone()),
      );
      return norm(quick) <= bar(k) ? quick : subtract(values[k], imitation(point));
    });
    const sizes = errors.map((error) => (error ? norm(error) : 0));
    return [...sizes.keys()]
      .filter((k) => sizes[k] > bar(k) && !(sizes[k] < sizes[k - 1]) && !(sizes[k] < sizes[k + 1]))
      .filter((k) => Number.isFinite(sizes[k]) && (this.probed.get(k) ?? 0) < Math.min(values[k].rows, values[k].cols))
      .sort((a, b) => sizes[b] - sizes[a])
      .map((index) => ({ index, error: errors[index]! }));
  }

  repair(mismatches: { index: number; error: Dense }[]): void {
    for (const { index, error } of mismatches) {
      this.probed.set(index, (this.probed.get(index) ?? 0) + 1);
      this.probe(pointAt(this.sweep.frequencies[index], this.model.plant.discrete), error);
    }
  }

  [Symbol.dispose](): void {
    this.space[Symbol.dispose]();
  }
}

const unresolved = (candidates: Candidate[]): Candidate[] => candidates.filter(({ resolved }) => !resolved);

export function rationalKrylov(model: Model, settings: Settings): Search {
  const { count, rank, progress, maxSteps = MAX_ROUNDS } = settings;
  const followsResponse = rank === "dominance" || rank === "residue";
  const sweep =
    settings.sweep ?? frequencySweep(model.plant, { maxPoints: SWEEP_POINTS / (followsResponse ? 1 : 6), progress });
  using survey = new Survey(model, settings, sweep);
  survey.start();
  survey.extract();
  let isMatched = false;
  for (let round = 0; round < maxSteps && !isMatched; round++) {
    const { size } = survey.space;
    const batch = Math.ceil(Math.min(24, 4 + count / 3 + size / 24));
    const margin = MARGIN * (1 + 5 * (size / survey.capacity) ** 2);
    const pending = unresolved(survey.contenders(Math.min(margin, 1))).slice(0, batch);
    if (pending.length > 0) survey.pursue(pending);
    else {
      const mismatches = followsResponse || !survey.lastWanted() ? survey.mismatches(Math.min(margin, 1)) : [];
      isMatched = mismatches.length === 0;
      if (size < survey.capacity) survey.repair(mismatches.slice(0, batch));
    }
    const before = unresolved(survey.candidates).length;
    if (!isMatched) survey.extract();
    const isStuck = survey.space.size === size && unresolved(survey.candidates).length === before;
    if (isStuck && (pending.length > 0 || size >= survey.capacity)) break;
  }
  const open = unresolved(survey.contenders(1));
  const isSettled = isMatched || (open.length === 0 && (!followsResponse || survey.mismatches(1).length === 0));
  const kept = survey.contenders(MARGIN).filter(({ resolved }) => resolved);
  const modes: Mode[] = model.assess(survey.space.lift(kept));
  const isKept = (value: cx.Complex): boolean =>
    kept.some((ritz) => ritz.value.re === value.re && Math.abs(ritz.value.im) === Math.abs(value.im));
  const rest = unresolved(survey.candidates);
  return {
    modes,
    others: survey.values.filter((value) => !isKept(value)),
    history: survey.history,
    hasMore: survey.lastWanted() !== undefined,
    sweep: followsResponse ? sweep : undefined,
    unexplored: followsResponse && rest.length > 0 ? weightOf(rest[0], model.plant, settings) : undefined,
    shortfall: isSettled
      ? undefined
      : `a search space of ${survey.space.size} vectors did not rule out better ones; raise basisSize, or give a band`,
  };
}
