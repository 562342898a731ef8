// The eigenvalues nearest a target τ, by Krylov–Schur on S = (A − σE)⁻¹ E, whose eigenvalues are θ = 1/(λ − σ).
// σ is τ, unless that is so near one eigenvalue that it would drown the others. Infinite eigenvalues have θ = 0;
// applying S to the start and to the Ritz vectors removes them (Ericsson and Ruhe 1980; Rommes 2007, §7.2).
import * as cx from "../../linalg/complex";
import { axpy, normalize, scale } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import type { Operator } from "../../linalg/operator";
import { areCopies } from "./inverseIteration";
import { krylovSchur, type KrylovSchurOptions, type KrylovSchurResult } from "./krylovSchur";
import type { Pencil, Transform } from "./pencil";
import { groupsOf } from "./quality";
import { nearestIndex, type Rank } from "./selection";
import { type Candidate, type Found, residualTrace, type Settings, type Trace } from "./types";

/** The wanted eigenvalues may be this many times further from the shift than the nearest is. */
export const WIDEST_RATIO = 1e4;
const [MAX_SHIFTS, MAX_LAYERS] = [5, 3];
/** Rounding puts the infinite eigenvalues of a system of index two about this much further out than the nearest. */
const LOST_BEYOND = 1e7;

/** S² v has no part in the Jordan blocks at infinity of a system of index up to two. */
export const purifier =
  (operator: Operator) =>
  (vector: Dense): Dense =>
    normalize(operator.apply(normalize(operator.apply(vector))));

export function krylovOptions(settings: Settings): KrylovSchurOptions {
  const { count, tolerance, basisSize, maxRestarts, start, random, progress } = settings;
  return { count, tolerance, dimension: basisSize, maxRestarts, start, random, progress };
}

/** The options that exploit, or guard against, the structure of the pencil. */
export function structureOptions(pencil: Pencil, { shift, operator }: Transform): Partial<KrylovSchurOptions> {
  const hermitian = !shift?.im && pencil.isDefinite();
  return {
    hermitian,
    inner: hermitian && pencil.E ? pencil.operatorE() : undefined,
    filter: shift && pencil.hasSingularE() ? purifier(operator) : undefined,
    purify: shift !== undefined,
  };
}

export function candidatesOf({ toValue }: Transform, { values, vectors }: KrylovSchurResult): Candidate[] {
  return values.map((image, k) => ({ value: toValue(image), right: vectors.column(k) }));
}

/** Left vectors enter the results to second order only, so they need no more than a small backward error. */
function leftTolerance(pencil: Pencil, { shift }: Transform, candidates: Candidate[], tolerance: number): number {
  if (!shift || pencil.E) return tolerance;
  const reach = Math.max(...candidates.map(({ value }) => cx.distance(value, shift)));
  return Math.max(tolerance, Math.min(1e4 * tolerance, (10 * tolerance * pencil.scale) / reach));
}

/** One run on the adjoint, for distinct eigenvalues. Starting from the right vectors makes it find their partners. */
function addLeftLayer(
  pencil: Pencil,
  transform: Transform,
  layer: Candidate[],
  settings: Settings,
  options: Partial<KrylovSchurOptions>,
): Trace {
  const { leftOperator, shift } = transform;
  const { random } = settings;
  const images = layer.map(({ value }) => cx.conj(transform.toImage(value)));
  const start = scale(1e-3, normalize(random.matrix(pencil.size)));
  for (const { right } of layer)
    axpy(cx.polar(1 + random.uniform(), right!.isComplex ? 6 * random.uniform() : 0), right!, start);
  const run = krylovSchur(leftOperator, {
    ...krylovOptions(settings),
    count: images.length,
    tolerance: leftTolerance(pencil, transform, layer, settings.tolerance),
    rank: (image) => Math.min(...images.map((known) => cx.distance(image, known) / (shift ? cx.abs(known) : 1))),
    start: leftOperator.isComplex ? start : start.realPart(),
    filter: shift && pencil.hasSingularE() ? purifier(leftOperator) : undefined,
    purify: shift !== undefined,
    multiples: false,
    ...options,
  });
  if (run.values.length)
    layer.forEach((candidate, k) => (candidate.left = run.vectors.column(nearestIndex(run.values, images[k]))));
  return residualTrace("left vectors", run.history);
}

/** Adds left vectors without a new factorization. Eigenvalues with many copies are left to inverse iteration. */
export function addLeftVectors(
  pencil: Pencil,
  transform: Transform,
  candidates: Candidate[],
  settings: Settings,
  options: Partial<KrylovSchurOptions> = {},
): Trace[] {
  if (pencil.isDefinite()) return [];
  const groups = groupsOf(candidates, (a, b) => areCopies(pencil, a.value, b.value)).filter(
    (group) => group.length <= MAX_LAYERS,
  );
  const layers = Array.from({ length: MAX_LAYERS }, (_, k) => groups.flatMap((group) => group.slice(k, k + 1)));
  return layers
    .filter((layer) => layer.length)
    .map((layer) => addLeftLayer(pencil, transform, layer, settings, options))
    .slice(0, 1);
}

/** The values that are not infinite ones in disguise. Only a value far beyond the nearest can be one. */
export function finiteTest(pencil: Pencil, shift: cx.Complex, values: cx.Complex[]): (value: cx.Complex) => boolean {
  const nearest = Math.min(...values.map((value) => cx.distance(value, shift)));
  const usual = Math.max(nearest, 1e-3 * pencil.scale);
  return (value) => {
    const distance = cx.distance(value, shift);
    if (!pencil.hasSingularE() || distance <= 1e3 * Math.min(usual, pencil.scale)) return distance < Infinity;
    const { radius, isBound } = pencil.horizon();
    return cx.abs(value) < radius && (isBound || distance < LOST_BEYOND * usual);
  };
}

/** How far to move a shift that is too near an eigenvalue; zero if it is well placed. */
function retreat(pencil: Pencil, shift: cx.Complex, values: cx.Complex[], count: number): number {
  const distances = values.map((value) => cx.distance(value, shift));
  const [nearest, farthest] = [Math.min(...distances), Math.max(...distances)];
  if (values.length < count && nearest < 1e-7 * pencil.scale) return Math.max(1e-6 * pencil.scale, farthest / 100);
  return farthest > WIDEST_RATIO * nearest && nearest < pencil.scale / 100 ? Math.min(farthest, pencil.scale) / 50 : 0;
}

export type Inverted = ReturnType<Pencil["inverted"]>;

/** Searches with a shift at the target, and again further off if the nearest eigenvalue drowned the others. */
export function withSafeShift(
  pencil: Pencil,
  target: cx.Complex,
  settings: Settings,
  search: (transform: Inverted, rank: Rank) => Found,
): Found {
  for (let attempt = 1, aim = target; ; attempt++) {
    using transform = pencil.inverted(aim);
    const { shift } = transform;
    const found = search(transform, (image) => cx.distance(transform.toValue(image), target));
    const isFinite = finiteTest(
      pencil,
      shift,
      found.candidates.map(({ value }) => value),
    );
    const candidates = found.candidates.filter(({ value }) => isFinite(value));
    const distance = retreat(
      pencil,
      shift,
      candidates.map(({ value }) => value),
      settings.count,
    );
    aim = cx.add(shift, distance);
    if (distance > 0 && attempt < MAX_SHIFTS) continue;
    const lacking = found.converged ? candidates.filter(({ left }) => !left) : [];
    const traces = [...(found.traces ?? []), ...addLeftVectors(pencil, transform, lacking, settings)];
    return { ...found, candidates, traces, shifts: [shift], others: found.others?.filter(isFinite) };
  }
}

export function foundBy(transform: Transform, run: KrylovSchurResult): Found {
  const { converged, complete: verified, restarts, history, others } = run;
  const [candidates, traces] = [candidatesOf(transform, run), [residualTrace("right vectors", history)]];
  return { candidates, converged, verified, others: others.map(transform.toValue), traces, counts: { restarts } };
}

export function nearestByInversion(pencil: Pencil, target: cx.Complex, settings: Settings): Found {
  return withSafeShift(pencil, target, settings, (transform, rank) => {
    const options = { ...krylovOptions(settings), ...structureOptions(pencil, transform), rank };
    return foundBy(transform, krylovSchur(transform.operator, options));
  });
}
