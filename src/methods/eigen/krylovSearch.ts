// The state of a Krylov–Schur run. Its basis holds deflated columns, then locked ones, then the active ones, among
// which Ritz values are extracted and which restarts act on.
import * as cx from "../../linalg/complex";
import { add, adjointTimes, axpy, hermitianPart, multiply, norm, normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { schurEigenvectors } from "../../linalg/dense/eigen";
import { hermitianEigen } from "../../linalg/dense/hermitian";
import { reorderSchur } from "../../linalg/dense/reorder";
import { schur, type SchurForm } from "../../linalg/dense/schur";
import { Arnoldi } from "../../linalg/krylov/arnoldi";
import type { Operator } from "../../linalg/operator";
import { Random } from "../../linalg/random";
import { Exclusion } from "./exclusion";
import type { KrylovSchurOptions, KrylovSchurResult } from "./krylovSchur";
import { decomposition, harmonicTranslation, restartWith, restartWithZeroShift, wholeBlocks } from "./restart";
import { bestFirst, type Rank } from "./selection";

/** From this order on, steps cost so much more than a test for convergence that it is made between restarts too. */
const LARGE_ORDER = 4000;
/** Ranks that differ by less than this, relatively, are tied. */
const TIE = 1e-9;

/** The sorted Schur form of the part of H + p h* that is not locked. */
export interface Extraction {
  form: SchurForm;
  H: Dense;
  row: Dense;
  translation?: Dense;
  /** ‖v − V p‖. */
  length: number;
  /** The relative residual of each Schur vector. */
  residuals: number[];
  /** How many leading vectors are wanted. */
  wanted: number;
}

function projectedSchur(H: Dense, hermitian: boolean): SchurForm {
  if (!hermitian) return schur(H);
  const { values, vectors } = hermitianEigen(hermitianPart(H));
  return { T: Dense.diagonal(values), Q: vectors, values: Array.from(values, (value) => cx.complex(value)) };
}

export class Search implements Disposable {
  readonly history: KrylovSchurResult["history"] = [];
  readonly purifications: KrylovSchurResult["purifications"] = [];
  restarts = 0;
  locked: cx.Complex[] = [];
  private readonly arnoldi: Arnoldi;
  private rank: Rank;
  private readonly random: Random;
  private readonly dimension: number;
  private readonly tolerance: number;
  /** The deflated columns, which come before the locked ones. */
  private readonly offset: number;
  private steps = 0;
  /** The terms v h* that locking dropped from the decomposition. */
  private readonly dropped: { vector: Dense; row: Dense }[] = [];
  /** The polynomial of the present start: the Ritz values discarded so far, and the lengths divided by. */
  private discarded: cx.Complex[] = [];
  private logLength = 0;

  constructor(
    operator: Operator,
    private readonly options: KrylovSchurOptions,
  ) {
    const { count, inner, filter = (vector: Dense) => vector } = options;
    this.rank = options.rank ?? ((value) => -cx.abs(value));
    this.random = options.random ?? new Random();
    this.tolerance = options.tolerance ?? 1e-12;
    this.dimension = Math.max(options.dimension ?? Math.max(30, 2 * count + 10), count + 5);
    this.offset = options.deflated?.cols ?? 0;
    const start = this.offset ? Dense.zeros(operator.size) : filter(options.start ?? this.random.matrix(operator.size));
    this.arnoldi = new Arnoldi(operator, start, { capacity: this.offset + this.dimension + count + 2, inner });
    if (!this.offset) return;
    this.arnoldi.restart(Dense.zeros(0, 0), Dense.zeros(this.offset + 1, this.offset));
    for (let k = 0; k < this.offset; k++) this.arnoldi.basis.push(options.deflated!.column(k));
  }

  /** False if the locked vectors span all that there is. */
  begin(): boolean {
    return this.arnoldi.continueRandomly(this.random, this.options.filter);
  }

  private get first(): number {
    return this.offset + this.locked.length;
  }

  private get active(): number {
    return this.arnoldi.steps - this.first;
  }

  get isInvariant(): boolean {
    return this.arnoldi.isInvariant;
  }

  get isFull(): boolean {
    return this.active >= this.dimension - (this.options.zeroShift ? 1 : 0);
  }

  expand(): void {
    const { arnoldi, options } = this;
    const stride =
      arnoldi.operator.size < LARGE_ORDER || options.zeroShift ? this.dimension : Math.ceil(this.dimension / 15);
    const least = this.locked.length ? 0 : options.count + 2;
    const [first, end] = [arnoldi.steps, Math.min(this.dimension, Math.max(least, this.active + stride))];
    while (this.active < end && !arnoldi.isInvariant) {
      this.steps++;
      options.progress?.(`Krylov–Schur: step ${this.steps}`);
      arnoldi.step();
    }
    const H = arnoldi.extendedMatrix();
    for (let j = first; j < arnoldi.steps; j++) {
      this.logLength += Math.log(H.get(j + 1, j).re || 16 * Number.EPSILON * norm(H.column(j)));
    }
    if (options.zeroShift && !arnoldi.isInvariant) this.purify();
  }

  private purify(): void {
    const { inverseNorm, leading } = restartWithZeroShift(this.arnoldi, this.first);
    this.purifications.push({ steps: this.steps, inverseNorm });
    this.discarded.push(cx.ZERO);
    this.logLength -= Math.log(leading);
  }

  extract(): Extraction {
    const { active, first, options } = this;
    const { H, row } = decomposition(this.arnoldi);
    const [block, tail] = [H.block(first, first, active, active), row.block(0, first, 1, active)];
    const shift = options.harmonic === undefined ? undefined : harmonicTranslation(block, tail, options.harmonic);
    const projected = shift ? add(block, multiply(shift, tail)) : block;
    const unsorted = projectedSchur(projected, !shift && !!options.hermitian);
    this.rank = options.rankIn?.(unsorted) ?? this.rank;
    const form = reorderSchur(unsorted, this.rank);
    const length = Math.hypot(1, shift ? norm(shift) : 0);
    const radius = shift ? norm(block) / Math.sqrt(active) : Math.max(...form.values.map(cx.abs));
    const floor = Math.max((Number.EPSILON * radius) / this.tolerance, Number.MIN_VALUE);
    const residuals = multiply(tail, form.Q)
      .entries()
      .map((entry, k) => (length * cx.abs(entry)) / Math.max(cx.abs(form.values[k]), floor));
    const translation = shift && Dense.zeros(H.rows).setBlock(first, 0, shift);
    return { form, H, row, translation, length, residuals, wanted: this.countWanted(form) };
  }

  /** The worst value that is wanted among these, or none if they are too few. */
  private lastWanted(values: cx.Complex[]): cx.Complex | undefined {
    return values[bestFirst(values, this.rank)[this.options.count - 1]];
  }

  private beats(value: cx.Complex, other: cx.Complex | undefined): boolean {
    if (!other) return true;
    const margin = Math.max(TIE, 10 * this.tolerance) * Math.max(cx.abs(other), 1e-4 * cx.abs(this.locked[0] ?? 0));
    const moved = [1, -1, cx.I, cx.neg(cx.I)].map((step) => this.rank(cx.add(other, cx.mul(step, margin))));
    return this.rank(value) < Math.min(...moved);
  }

  private countWanted({ T, values }: SchurForm): number {
    const incumbent = this.lastWanted(this.locked);
    const best = bestFirst([...this.locked, ...values], this.rank).slice(0, this.options.count);
    const fresh = best.map((k) => k - this.locked.length).filter((k) => k >= 0 && this.beats(values[k], incumbent));
    return wholeBlocks(T, Math.max(-1, ...fresh) + 1);
  }

  hasConverged({ residuals, wanted }: Extraction): boolean {
    const residual = Math.max(0, ...residuals.slice(0, wanted));
    if (wanted > 0) this.history.push({ steps: this.steps, residual });
    return residual <= this.tolerance;
  }

  pending({ form, residuals, wanted }: Extraction): { value: cx.Complex; residual: number }[] {
    const all = residuals.slice(0, wanted).map((residual, k) => ({ value: form.values[k], residual }));
    return all.filter(({ residual }) => !(residual <= this.tolerance));
  }

  exclusion({ form, length }: Extraction): Exclusion {
    const roots = [...this.discarded, ...form.values];
    return new Exclusion(roots, this.logLength + Math.log(length), this.arnoldi.operator.size);
  }

  /** The locked values of which a further copy would change the answer. */
  contested(): cx.Complex[] {
    const last = this.lastWanted(this.locked);
    return this.locked.filter((value) => this.beats(value, last));
  }

  /** The locked vectors and `kept` more, in the coordinates of the basis, with the matrix that they project to. */
  private leading({ form, H }: Extraction, kept: number): { Q: Dense; T: Dense } {
    const { first } = this;
    const Q = Dense.identity(H.rows, first + kept).setBlock(first, first, form.Q.columns(0, kept));
    const T = Dense.zeros(first + kept, first + kept)
      .setBlock(0, 0, multiply(H.block(0, 0, first, H.cols), Q))
      .setBlock(first, first, form.T.block(0, 0, kept, kept));
    return { Q, T };
  }

  restart(extraction: Extraction): void {
    const { form, row, translation, wanted } = extraction;
    const half = Math.floor((this.active + Math.max(0, wanted - 1)) / 2);
    const kept = wholeBlocks(form.T, Math.min(Math.max(half, wanted), this.active - 2));
    const { Q, T } = this.leading(extraction, kept);
    this.logLength += Math.log(restartWith(this.arnoldi, Q, T, row, translation).length);
    this.discarded.push(...form.values.slice(kept));
    this.restarts++;
  }

  private residualTerm({ row }: Extraction, Q: Dense): { vector: Dense; row: Dense }[] {
    const { arnoldi } = this;
    if (!this.options.purify || arnoldi.isInvariant) return [];
    return [{ vector: arnoldi.basis.column(arnoldi.steps).clone(), row: multiply(row, Q) }];
  }

  /** Keeps the wanted vectors, and any that have converged behind them, as an invariant subspace. */
  lock(extraction: Extraction): void {
    const kept = Math.max(extraction.wanted, Math.min(this.convergedCount(extraction), 2 * this.options.count));
    const whole = wholeBlocks(extraction.form.T, kept);
    const { Q, T } = this.leading(extraction, whole);
    this.dropped.push(...this.residualTerm(extraction, Q.columns(this.offset, Q.cols)));
    this.arnoldi.restart(Q, Dense.zeros(T.rows + 1, T.cols).setBlock(0, 0, T));
    this.arnoldi.basis.count = T.cols;
    this.locked.push(...extraction.form.values.slice(0, whole));
    [this.discarded, this.logLength] = [[], 0];
  }

  private convergedCount({ form, residuals }: Extraction): number {
    const first = residuals.findIndex((residual) => !(residual <= this.tolerance));
    return first < 0 ? residuals.length : wholeBlocks(form.T, first, -1);
  }

  /** As `leading`, without the deflated columns. */
  private own(extraction: Extraction, kept: number): { Q: Dense; T: Dense } {
    const [{ Q, T }, { offset }] = [this.leading(extraction, kept), this];
    return { Q: Q.columns(offset, Q.cols), T: T.block(offset, offset, T.rows - offset, T.rows - offset) };
  }

  /** The Ritz pairs of the locked and the wanted vectors. */
  private ritzPairs(extraction: Extraction): Pick<KrylovSchurResult, "values" | "vectors" | "residuals"> {
    const { H, row, translation, length } = extraction;
    const { Q, T } = this.own(extraction, extraction.wanted);
    const form = projectedSchur(T, !!this.options.hermitian);
    const order = bestFirst(form.values, this.rank);
    const [last, next] = [this.options.count - 1, this.options.count].map((k) => form.values[order[k]]);
    const completesPair = !T.isComplex && next && last.im > 0 && next.re === last.re && next.im === -last.im;
    const indices = order.slice(0, this.options.count + (completesPair ? 1 : 0));
    const { values, right } = schurEigenvectors(form, { indices });
    const Y = multiply(Q, right);
    const vectors = this.arnoldi.combine(Y);
    for (const term of [...this.dropped, ...this.residualTerm(extraction, Q)]) {
      const weights = multiply(term.row, right.block(0, 0, term.row.cols, right.cols)).entries();
      const factors = weights.map((weight, k) => cx.div(weight, values[k]));
      factors.forEach((factor, k) => cx.abs(factor) < 1 && axpy(factor, term.vector, vectors.column(k)));
    }
    values.forEach((_, k) => vectors.setBlock(0, k, normalize(vectors.column(k))));
    const residuals = multiply(row, Y)
      .entries()
      .map((entry) => length * cx.abs(entry));
    // The Rayleigh quotient of a harmonic Ritz vector is a better value than the harmonic one.
    const quotients = translation && adjointTimes(Y, multiply(H, Y)).diagonalEntries();
    return { values: quotients ?? values, vectors, residuals };
  }

  result(extraction: Extraction, converged: boolean, complete: boolean, wantsBasis: boolean): KrylovSchurResult {
    const { history, restarts, purifications } = this;
    const { values } = extraction.form;
    const found = this.convergedCount(extraction);
    const basis = wantsBasis ? this.arnoldi.combine(this.own(extraction, found).Q) : Dense.zeros(0, 0);
    const invariant = { basis, values: [...this.locked, ...values.slice(0, found)] };
    const [others, exclusion] = [values.slice(extraction.wanted), this.exclusion(extraction)];
    return {
      ...this.ritzPairs(extraction),
      converged,
      complete,
      others,
      history,
      restarts,
      purifications,
      exclusion,
      invariant,
    };
  }

  /** The state when nothing is active. */
  emptyExtraction(): Extraction {
    const none = Dense.zeros(0, 0);
    return {
      form: { T: none, Q: none, values: [] },
      ...decomposition(this.arnoldi),
      length: 1,
      residuals: [],
      wanted: 0,
    };
  }

  [Symbol.dispose](): void {
    this.arnoldi[Symbol.dispose]();
  }
}
