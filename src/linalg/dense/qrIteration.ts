// The QR algorithm on a Hessenberg matrix: small-bulge multishift sweeps with aggressive early deflation
// (Braman, Byers and Mathias 2002, parts I and II). Small matrices and windows take the double-shift iteration.
import { adjointPanel, gemm, type Panel, panel } from "../kernels/gemm";
import { schurKernels } from "../kernels/generated/schur";
import { Workspace } from "../kernels/workspace";
import { NoConvergenceError } from "../operator";
import { splitKernel } from "../parallel/splitKernel";
import { threadCount } from "../parallel/threads";
import { MULTISHIFT_ORDER, Similarity } from "./similarity";

/** Bulges chased together; more shifts go in further chains. */
const CHAIN_LENGTH = 16;
/** If this share of the window converges, another deflation pays better than a sweep. */
const GOOD_DEFLATION = 0.15;
/** Counts of rounds without a deflation. */
const EXCEPTIONAL_PERIOD = 6;
const PATIENCE = 15;
const ROUND_LIMIT = 300;
/** Entries updated by a sweep from which threads pay. */
const THREADED_ENTRIES = 3e4;
/** Doubles in a logged reflector, and in a line of a strip. */
const LOG_ENTRY = 6;
const STRIP_LINE = 32;

const noConvergence = (): Error => new NoConvergenceError("The QR algorithm did not converge.");

const windowSize = (order: number): number => Math.round(2 * Math.sqrt(order));

class MultishiftIteration {
  private readonly window: Similarity;
  private readonly shifts: Float64Array;
  private readonly log: Float64Array;
  private readonly strips: Float64Array[];
  private readonly buffer: Panel;

  constructor(
    space: Workspace,
    private readonly form: Similarity,
  ) {
    const { order, T } = form;
    const largestWindow = 2 * windowSize(order);
    this.window = new Similarity(space, largestWindow, T.isComplex, true);
    this.shifts = space.doubles(2 * largestWindow);
    this.log = space.doubles(LOG_ENTRY * CHAIN_LENGTH * order);
    this.strips = Array.from({ length: threadCount() }, () => space.doubles(STRIP_LINE * (order + 2)));
    this.buffer = panel(space.zeros(order, largestWindow, T.isComplex));
  }

  run(): void {
    const { address, order, Q } = this.form;
    for (let high = order - 1, stalled = 0, tolerance = 0; high > 0;) {
      const low = schurKernels().split(address, high, tolerance);
      const active = high + 1 - low;
      const usual = windowSize(Q ? order : active);
      const size = active <= 1.5 * usual ? active : Math.min(active, stalled > 3 ? 2 * usual : usual);
      const open = active === 1 ? 0 : this.deflate(low, high, size);
      high -= size - open;
      stalled = open < size ? 0 : stalled + 1;
      if (stalled > ROUND_LIMIT) throw noConvergence();
      if (size - open <= GOOD_DEFLATION * size) this.sweep(low, high, this.chooseShifts(high, open, stalled));
      tolerance = stalled < PATIENCE ? 0 : schurKernels().rounding(address, low, high);
    }
  }

  /** Deflates what it can of the last `size` rows of the block, and returns how many of them stay open. */
  private deflate(low: number, high: number, size: number): number {
    const { address, order, T, Q } = this.form;
    const top = high + 1 - size;
    const open = schurKernels().deflate(address, this.window.address, top, size, this.shifts.byteOffset);
    if (open < 0) throw noConvergence();
    if (open === size) return open;
    const U = panel(this.window.Q!, 0, 0, size, size);
    const above = Q ? panel(T, 0, top, top, size) : panel(T, low, top, top - low, size);
    gemm(1, this.take(above), U, above);
    if (!Q) return open;
    const [after, basis] = [panel(T, top, high + 1, size, order - high - 1), panel(Q, 0, top, order, size)];
    gemm(1, adjointPanel(U), this.take(after), after);
    gemm(1, this.take(basis), U, basis);
    return open;
  }

  /** Moves a block to the buffer, leaving zeros. */
  private take({ rows, cols, re, im, colStride }: Panel): Panel {
    schurKernels().takeBlock(rows, cols, re, colStride, this.buffer.re);
    if (im) schurKernels().takeBlock(rows, cols, im, colStride, this.buffer.im);
    return { ...this.buffer, rows, cols, colStride: rows };
  }

  /** Arranges the open eigenvalues of the window in pairs, real or conjugate for a real matrix; returns their number. */
  private chooseShifts(high: number, open: number, stalled: number): number {
    const { shifts, form } = this;
    const bulges = open >> 1;
    if (stalled > 0 && stalled % EXCEPTIONAL_PERIOD === 0) {
      schurKernels().exceptionalShifts(form.address, high, bulges, stalled, shifts.byteOffset);
    } else if (!form.T.isComplex) {
      const values = Array.from({ length: open }, (_, k) => [shifts[2 * k], shifts[2 * k + 1]]);
      shifts.set([...values.filter(([, im]) => im !== 0), ...values.filter(([, im]) => im === 0)].flat());
    }
    return bulges;
  }

  private sweep(low: number, high: number, bulges: number): void {
    const { address, order, Q } = this.form;
    const [log, strips] = [this.log.byteOffset, this.strips.map((strip) => strip.byteOffset)];
    const parts = (high - low) * (Q ? order : (high - low) / 2) < THREADED_ENTRIES ? 1 : strips.length;
    const length = Math.ceil(bulges / Math.ceil(bulges / CHAIN_LENGTH));
    for (let first = 0; first < bulges; first += length) {
      const [shifts, count] = [this.shifts.byteOffset + 32 * first, Math.min(length, bulges - first)];
      const bytes = schurKernels().sweep(address, low, high, shifts, count, log, strips[0]);
      const share = (part: number): number[] => [address, low, high, log, bytes, strips[part], part, parts];
      splitKernel(schurKernels, "finishSweep", parts, share);
    }
  }
}

/** Reduces the Hessenberg T to Schur form; without Q, only its diagonal blocks are meaningful. */
export function iterateToSchur(form: Similarity): void {
  using space = new Workspace();
  if (form.order >= MULTISHIFT_ORDER) new MultishiftIteration(space, form).run();
  else if (!schurKernels().iterate(form.address)) throw noConvergence();
}
