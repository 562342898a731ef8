// The rightmost, leftmost, … eigenvalues of a large pencil, with a search for any that were missed. A rectangle that
// holds the spectrum is cut into cells. A cell is done when it cannot hold a better eigenvalue than those in hand, or
// when an Arnoldi polynomial rules one out there (exclusion.ts). Otherwise A − σE is factorized at its centre, which
// gives a new polynomial, and new eigenvalues if there are any. Those found are deflated, so none is found twice, and
// every copy of a repeated one is. The cost grows with the number of eigenvalues that are nearly as good as the wanted.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { svd } from "../../linalg/dense/svd";
import { Basis } from "../../linalg/krylov/basis";
import type { Operator } from "../../linalg/operator";
import { Cells, type Rectangle, bendixsonRectangle } from "./cells";
import { type Exclusion, MISS_PROBABILITY } from "./exclusion";
import { krylovSchur, type KrylovSchurResult } from "./krylovSchur";
import type { Pencil, Transform } from "./pencil";
import { completePairs } from "./inverseIteration";
import { isInfinite } from "./quality";
import { bestFirst, type Rank, rankOf } from "./selection";
import { addLeftVectors, candidatesOf, krylovOptions, WIDEST_RATIO } from "./shiftInvert";
import { type Candidate, type Found, residualTrace, type Settings } from "./types";

const MAX_CELLS = 100_000;
const MAX_LOCKED_ENTRIES = 4e7;
const [RESTARTS_AT_A_SHIFT, MAX_ROUNDS, MAX_BATCH] = [4, 3, 40];
/** An eigenvalue that is better than the last wanted one by less than this, relatively, may be passed over. */
const TIE = 1e-7;
/** A polynomial is trusted up to this multiple of the distance from its shift to the nearest eigenvalue. */
const REACH = 1e8;
/** Krylov steps run at a fraction of the speed of a factorization. */
const STEP_PENALTY = 5;

interface Certificate {
  exclusion: Exclusion;
  shift?: cx.Complex;
  reach: number;
}

/** Under θ = 1/(z − σ) a disc goes to a disc; one that comes near σ lies in a disc about σ, which goes to an outside. */
function clears({ exclusion, shift, reach }: Certificate, centre: cx.Complex, radius: number): boolean {
  if (!shift) return exclusion.clearsDisc(centre, radius);
  const offset = cx.sub(centre, shift);
  const distance = cx.abs(offset);
  if (distance + radius > reach || cx.abs(centre) + radius < cx.abs(shift) / REACH) return false;
  if (distance <= 1.2 * radius) return exclusion.clearsOutside(cx.ZERO, 1 / (distance + radius));
  const image = cx.div(cx.div(cx.conj(offset), distance + radius), distance - radius);
  return exclusion.clearsDisc(image, radius / (distance + radius) / (distance - radius));
}

/** The values with their conjugates, `total` in all: those that already have theirs, or are real, are made exactly so. */
function withConjugates(values: cx.Complex[], total: number): cx.Complex[] {
  const closed: cx.Complex[] = [];
  let rest = values;
  while (closed.length + 2 * rest.length > total) {
    const links = rest.flatMap((a, i) => rest.slice(i).map((b) => ({ a, b, gap: cx.distance(cx.conj(a), b) })));
    const { a, b } = links.reduce((best, link) => (link.gap < best.gap ? link : best));
    closed.push(...(a === b ? [cx.complex(a.re)] : [a, cx.conj(a)]));
    rest = rest.filter((value) => value !== a && value !== b);
  }
  return [...closed, ...rest.flatMap((value) => [value, cx.conj(value)])];
}

class Sweep implements Disposable {
  readonly found: Candidate[] = [];
  readonly shifts: cx.Complex[] = [];
  readonly history: KrylovSchurResult["history"] = [];
  /** In flops of a factorization. */
  spent = 0;
  /** The best approximations of the latest run, for when nothing converges. */
  guesses: Candidate[] = [];
  /** The shift that gave the first eigenvalues, which alone come with vectors. */
  origin?: { shift?: cx.Complex };
  /** The modulus at which the search ends. */
  horizon: number;
  private readonly locked: Basis;
  private readonly certificates: Certificate[] = [];
  private readonly rank: Rank;
  private steps = 0;

  constructor(
    private readonly pencil: Pencil,
    private readonly settings: Settings,
  ) {
    this.locked = new Basis(pencil.size, settings.count + 2, !pencil.isReal);
    this.rank = rankOf(settings);
    this.horizon = pencil.horizon().radius;
  }

  get best(): Candidate[] {
    const order = bestFirst(
      this.found.map(({ value }) => value),
      this.rank,
    );
    return order.slice(0, this.settings.count).map((k) => this.found[k]);
  }

  /** The rank that an eigenvalue must beat to matter. */
  cut = Infinity;

  /** Of a real pencil only the upper half-plane is searched. */
  readonly foldedRank = (z: cx.Complex): number =>
    this.pencil.isReal ? Math.min(this.rank(z), this.rank(cx.conj(z))) : this.rank(z);

  get isOutOfRoom(): boolean {
    return this.locked.count > 2 * this.settings.count + Math.min(500, MAX_LOCKED_ENTRIES / this.pencil.size);
  }

  isClear(centre: cx.Complex, radius: number): boolean {
    return this.certificates.some((certificate) => clears(certificate, centre, radius));
  }

  private metered(operator: Operator): Operator {
    const stepCost = STEP_PENALTY * (operator.isComplex ? 4 : 1) * this.pencil.size * (200 + 8 * this.locked.count);
    const apply = (x: Dense, into?: Dense): Dense => {
      this.spent += stepCost + STEP_PENALTY * 4 * this.pencil.A.re.length;
      this.steps++;
      return operator.apply(x, into);
    };
    return { ...operator, apply };
  }

  private distanceToFound(shift: cx.Complex): number {
    return this.found.reduce((least, { value }) => Math.min(least, cx.distance(value, shift)), Infinity);
  }

  /** Deflates the converged Ritz values that can be trusted, and returns them. */
  private lock(transform: Transform, run: KrylovSchurResult): cx.Complex[] {
    const { shift } = transform;
    const all = run.invariant.values.map(transform.toValue);
    const nearest = shift && all.length ? Math.min(cx.distance(all[0], shift), this.distanceToFound(shift)) : 0;
    const isTrusted = (value: cx.Complex): boolean =>
      cx.abs(value) < this.horizon && (!shift || cx.distance(value, shift) <= WIDEST_RATIO * nearest);
    const count = all.every(isTrusted) ? all.length : all.findIndex((value) => !isTrusted(value));
    if (count === 0) return [];
    let [values, basis] = [all.slice(0, count), run.invariant.basis.columns(0, count)];
    if (this.pencil.isReal && basis.isComplex) {
      const { U, values: sizes } = svd(sideBySide([basis.realPart(), basis.imaginaryPart()]));
      basis = U.columns(0, sizes.filter((size) => size > 1e-6).length);
      values = withConjugates(values, basis.cols);
    }
    const pairs = this.origin ? [] : candidatesOf(transform, run);
    this.origin ??= { shift };
    for (const value of values) {
      const size = shift ? cx.distance(value, shift) : cx.abs(value);
      const match = pairs.findIndex((pair) => cx.distance(pair.value, value) <= 1e-11 * size);
      this.found.push({ value, right: match < 0 ? undefined : pairs.splice(match, 1)[0].right });
    }
    for (let k = 0; k < basis.cols; k++) this.locked.append(basis.column(k));
    return values;
  }

  private updateCut(): void {
    const last = this.best[this.settings.count - 1]?.value;
    if (last) this.cut = this.rank(last) - TIE * cx.abs(last) - 100 * Number.EPSILON * this.pencil.scale;
  }

  private run(transform: Transform, maxRestarts: number): KrylovSchurResult {
    const { shift, toValue } = transform;
    const isNearing = ({ value, residual }: { value: cx.Complex; residual: number }): boolean =>
      this.foldedRank(toValue(value)) < this.cut && (!shift || residual < 1e-2);
    const before = this.steps;
    const run = krylovSchur(this.metered(transform.operator), {
      ...krylovOptions(this.settings),
      maxRestarts,
      start: undefined,
      multiples: false,
      purify: !!shift,
      deflated: this.locked.columns(),
      count: Math.min(this.settings.count, MAX_BATCH),
      rank: shift ? undefined : this.rank,
      hermitian: !this.pencil.E && !shift?.im && this.pencil.isDefinite(),
      isWorthRestart: (pending) => pending.some(isNearing),
    });
    this.history.push(...run.history.map(({ steps, residual }) => ({ steps: before + steps, residual })));
    return run;
  }

  /** Draws the horizon in if the nearest value is an infinite one in disguise: nothing so far out can be believed. */
  private meetsMirage(transform: Transform, { values }: KrylovSchurResult): boolean {
    const { pencil, settings } = this;
    const value = values.length ? transform.toValue(values[0]) : cx.ZERO;
    const isSuspect =
      cx.abs(value) > 10 * pencil.scale && cx.distance(value, transform.shift ?? 0) < 10 * cx.abs(transform.shift ?? 0);
    if (pencil.horizon().isBound || !isSuspect || !isInfinite(pencil, completePairs(pencil, [{ value }], settings)[0]))
      return false;
    this.horizon = Math.min(this.horizon, cx.abs(value), cx.abs(transform.shift!)) / 30;
    return true;
  }

  /** Runs Krylov–Schur on the deflated operator, and again while that improves the list. */
  probe(transform: Transform, maxRestarts: number): KrylovSchurResult {
    const { shift } = transform;
    for (let round = 1; ; round++) {
      const run = this.run(transform, maxRestarts);
      if (this.meetsMirage(transform, run)) return run;
      const [cut, values] = [this.cut, this.lock(transform, run)];
      const reach = shift ? REACH * this.distanceToFound(shift) : Infinity;
      this.certificates.unshift({ exclusion: run.exclusion, shift, reach });
      if (!this.found.length) this.guesses = candidatesOf(transform, run);
      this.updateCut();
      const hasImproved = values.some((value) => this.foldedRank(value) < cut);
      const isInvariant = run.others.length === 0 && this.found.length < 2 * this.settings.count;
      if (!hasImproved || this.isOutOfRoom || (round >= MAX_ROUNDS && !isInvariant)) return run;
    }
  }

  probeAt(point: cx.Complex): void {
    this.settings.progress(`Searching for missed eigenvalues: shift ${this.shifts.length + 1}`);
    using transform = this.pencil.inverted(point);
    this.shifts.push(transform.shift);
    this.spent += this.pencil.cost * (transform.operator.isComplex ? 4 : 1);
    this.probe(transform, RESTARTS_AT_A_SHIFT);
  }

  [Symbol.dispose](): void {
    this.locked[Symbol.dispose]();
  }
}

/** A first run without a shift, which bounds the spectrum and may find all that is wanted. */
function enclose(pencil: Pencil, sweep: Sweep, settings: Settings): { rectangle: Rectangle; lead?: cx.Complex } {
  let [radius, lead] = [sweep.horizon, undefined as cx.Complex | undefined];
  if (!pencil.hasSingularE()) {
    using direct = pencil.direct();
    const cycleCost = STEP_PENALTY * 15 * (4 * pencil.A.re.length + 200 * pencil.size);
    const restarts = Math.floor((4 * pencil.cost) / cycleCost) + (settings.which === "largest" ? 20 : 0);
    const run = sweep.probe(direct, Math.min(restarts, settings.maxRestarts ?? 300));
    [radius, lead] = [
      run.exclusion.roots.length ? run.exclusion.outerRadius() : 0,
      run.converged ? undefined : run.values[0],
    ];
  }
  const bound = pencil.E ? [-radius, radius, -radius, radius] : bendixsonRectangle(pencil.A);
  const [left, right, bottom, top] = bound.map((edge) => Math.max(-radius, Math.min(radius, edge)));
  const heights = pencil.isDefinite() ? [0, 0] : [pencil.isReal ? 0 : bottom, top];
  return { rectangle: [left, right, heights[0], heights[1]], lead };
}

function cover(pencil: Pencil, sweep: Sweep, cells: Cells, budget: number, { progress }: Settings): boolean {
  for (let visited = 0; visited < MAX_CELLS; visited++) {
    const cell = cells.takeBest();
    if (!cell || sweep.found.length >= pencil.size || cell.rank >= sweep.cut) return true;
    if (visited % 256 === 0) progress("Searching for missed eigenvalues");
    const { centre, radius, rectangle } = cell;
    if (cx.abs(centre) - radius > sweep.horizon || sweep.isClear(centre, radius)) continue;
    if (cx.abs(centre) > sweep.horizon && radius < sweep.horizon / 4) continue;
    // A large cell beside a shift is split first, lest its centre lie deep among unwanted eigenvalues.
    const isRipe =
      sweep.shifts.every((shift) => radius <= 2 * cx.distance(shift, cell.corner)) || radius < 1e-6 * cx.abs(centre);
    if (
      isRipe &&
      cx.abs(centre) <= sweep.horizon &&
      sweep.foldedRank(centre) < sweep.cut &&
      !sweep.isClear(centre, 0)
    ) {
      if (sweep.spent > budget || sweep.isOutOfRoom) return false;
      const onAxis = cx.complex(centre.re);
      sweep.probeAt(pencil.isReal && rectangle[2] === 0 && !sweep.isClear(onAxis, 0) ? onAxis : centre);
    }
    cells.split(rectangle);
  }
  return false;
}

/** `budget` is in flops of a factorization. */
export function extremeBySweep(pencil: Pencil, settings: Settings, budget: number): Found {
  using sweep = new Sweep(pencil, settings);
  const { rectangle, lead } = enclose(pencil, sweep, settings);
  // The wanted eigenvalues of a stiff matrix are small, and products alone do not see them.
  const centre = cx.complex(Math.max(rectangle[0], Math.min(rectangle[1], 0)));
  const start =
    lead && sweep.foldedRank(lead) < sweep.foldedRank(centre)
      ? cx.complex(lead.re, pencil.isReal ? Math.abs(lead.im) : lead.im)
      : centre;
  if (sweep.foldedRank(start) < sweep.cut && !sweep.isClear(start, 0)) sweep.probeAt(start);
  const verified = cover(pencil, sweep, new Cells(rectangle, sweep.foldedRank), budget, settings);
  const { found, best, shifts, origin } = sweep;
  const traces = [residualTrace("right vectors", sweep.history)];
  const withVectors = best.filter(({ right }) => right);
  if (origin && withVectors.length > 2 && !pencil.isDefinite()) {
    using transform = origin.shift ? pencil.inverted(origin.shift) : pencil.direct();
    traces.push(...addLeftVectors(pencil, transform, withVectors, settings, origin.shift && { maxRestarts: 10 }));
  }
  const candidates =
    found.length || verified ? found : sweep.guesses.filter(({ value }) => cx.abs(value) < sweep.horizon);
  const converged = verified || found.length >= settings.count;
  return {
    candidates,
    converged,
    verified,
    risk: MISS_PROBABILITY,
    others: found.map(({ value }) => value),
    shifts,
    traces,
    horizon: pencil.horizon().isBound ? undefined : sweep.horizon / 2,
  };
}
