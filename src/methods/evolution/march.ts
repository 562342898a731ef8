// The choice of steps, shared by the adaptive integrators. The interval is cut at the snapshots and where the forcing
// switches, and each stretch is halved as often as the stepper asks. So few lengths occur, and what a propagator sets up
// for one serves many steps.
import type { Dense } from "../../linalg/dense/dense";
import { formatNumber } from "../../report/numbers";
import type { Ending, MarchOptions, Trajectory } from "./problem";

const TRACE_POINTS = 800;
/** A step is no shorter than this share of the time at which it starts. */
const SHORTEST = 16 * Number.EPSILON;
const SHORTEST_FIRST = 1e-290;
const LONGEST_WAIT = 32;
/** After each so many steps, a run at a steady pace that would need ten times the steps allowed is given up. */
const REVIEW = 2000;

export interface Verdict {
  accepted: boolean;
  /** The next step may be this many times as long. */
  factor: number;
  ending?: Ending;
}

export interface Stepper {
  /** The length to try first; by default a whole stretch. */
  firstLength?: number;
  /** Takes the step, or declines it. With `isShortest` it is not asked again, and should say why it declines. */
  attempt(start: number, length: number, isShortest: boolean): Verdict;
  state(): Dense;
  norm(): number;
}

/** Keeps the steps evenly thinned to a bounded number. */
export class Trace {
  readonly points: Trajectory["trace"] = [];
  count = 0;
  private stride = 1;

  add(time: number, length: number, norm: () => number): void {
    if (this.count++ % this.stride !== 0) return;
    if (this.points.push({ time, length, norm: norm() }) <= TRACE_POINTS) return;
    this.points.splice(0, Infinity, ...this.points.filter((_, k) => k % 2 === 0));
    this.stride *= 2;
  }
}

interface Stretch {
  start: number;
  length: number;
  /** The time at its end, if a snapshot is due there. */
  snapshot?: number;
}

function stretchesOf(end: number, snapshots: number, switches: readonly number[]): Stretch[] {
  const [stretches, pending]: [Stretch[], number[]] = [[], switches.toSorted((a, b) => b - a)];
  const interval = end / (snapshots - 1);
  for (let k = 1; k < snapshots; k++) {
    const [first, snapshot] = [(k - 1) * interval, k === snapshots - 1 ? end : k * interval];
    let start = first;
    while (pending.at(-1)! < snapshot * (1 - SHORTEST)) {
      const cut = pending.pop()!;
      if (cut - start <= SHORTEST * Math.max(cut, 1e-10 * end)) continue;
      stretches.push({ start, length: cut - start });
      start = cut;
    }
    stretches.push({ start, length: start === first ? interval : snapshot - start, snapshot });
  }
  return stretches;
}

/** The length to try next. A doubling that fails is tried again ever more rarely. */
class Pace {
  private isTrial = false;
  private patience = 0;
  private wait = 0;

  constructor(public wanted = Infinity) {}

  update(length: number, { accepted, factor }: Verdict): void {
    if (this.isTrial && length >= 0.99 * this.wanted) {
      this.wait = this.patience = accepted ? 0 : Math.min(LONGEST_WAIT, 2 * this.patience + 1);
      this.isTrial = false;
    }
    if (!accepted) this.wanted = length * Math.min(0.5, factor);
    else if (factor >= 2 && 2 * length > this.wanted && this.wait-- <= 0)
      [this.wanted, this.isTrial] = [2 * length, true];
  }
}

export function march(stepper: Stepper, end: number, switches: readonly number[], options: MarchOptions): Trajectory {
  const [times, states, trace, pace] = [[0], [stepper.state()], new Trace(), new Pace(stepper.firstLength)];
  let [now, rejected] = [0, 0];
  let reviewed = { time: 0, advance: 0 };

  function isHopeless(): boolean {
    if ((trace.count + rejected) % REVIEW !== 0) return false;
    const advance = now - reviewed.time;
    const isSteady = advance < 1.2 * reviewed.advance && reviewed.advance < 1.2 * advance;
    reviewed = { time: now, advance };
    return isSteady && REVIEW * (end - now) > 10 * options.maxSteps * advance;
  }

  function cross({ start, length }: Stretch): Ending | undefined {
    for (let done = 0; done < 1;) {
      const shortest = Math.max(SHORTEST * now, SHORTEST_FIRST);
      let share = Math.min(1, 2 ** Math.floor(Math.log2(Math.max(pace.wanted, shortest) / length) + 1e-9));
      while (done % share !== 0) share /= 2;
      const isShortest = share * length < 2 * shortest;
      options.progress?.(`Integrating: t = ${formatNumber(now, 4)}`, now / end);
      const verdict = stepper.attempt(now, share * length, isShortest);
      pace.update(share * length, verdict);
      if (verdict.accepted) {
        done += share;
        now = start + done * length;
        trace.add(now, share * length, stepper.norm);
      } else rejected++;
      if (verdict.ending) return verdict.ending;
      if (isShortest && !verdict.accepted) return "stalled";
      if (trace.count + rejected > options.maxSteps || isHopeless()) return "exhausted";
    }
    return undefined;
  }

  let ending: Ending | undefined;
  for (const stretch of stretchesOf(end, options.snapshots, switches)) {
    ending = cross(stretch);
    const time = ending ? now : stretch.snapshot;
    if (time !== undefined && time > times.at(-1)!) {
      times.push((now = time));
      states.push(stepper.state());
    }
    if (ending) break;
  }
  return { ending: ending ?? "reached", times, states, trace: trace.points, steps: trace.count, rejected };
}
