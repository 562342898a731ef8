// The error figures and charts of a recovered source.
import * as cx from "../../linalg/complex";
import { norm } from "../../linalg/dense/arithmetic";
import type { FoundSource, SourceProblem } from "../../methods/evolution";
import {
  exponentialBound,
  hybridBound,
  inverseBound,
  shootingContraction,
} from "../../methods/evolution/source/bounds";
import type { Chart, Series } from "../../report/charts";
import { formatNumber } from "../../report/numbers";
import type { ErrorStatement } from "../../report/types";
import { evaluate } from "../../systems/formula/evaluate";

const FORCING_SAMPLES = 200;

/** The factor by which each iteration reduces the error: Theorem 1 or Lemma 1. */
export function contractionOf({ method, spectrum, steps }: FoundSource, time: number): number | undefined {
  if (method === "shooting") return shootingContraction(spectrum!, time, steps!);
  return method === "hybrid" ? Math.exp(-time * spectrum!.least) : undefined;
}

function largestForcing({ forcing, time }: SourceProblem): number {
  const times = Array.from({ length: FORCING_SAMPLES + 1 }, (_, k) => (time * k) / FORCING_SAMPLES);
  return forcing.reduce(
    (sum, { vector, f }) => sum + norm(vector) * Math.max(...times.map((t) => cx.abs(evaluate(f, t)))),
    0,
  );
}

/** The theorems concern v(0), from which p = A v(0) follows. */
export function sourceBounds(found: FoundSource, problem: SourceProblem): ErrorStatement[] {
  const { method, spectrum, spaces, changes, start } = found;
  if (!spectrum || !start) return [];
  const [{ time }, kind] = [problem, spectrum.isProved ? "bound" : "estimate"] as const;
  const statements: ErrorStatement[] = [];
  const state = (of: string, statementKind: ErrorStatement["kind"], value: number | undefined, note: string): void => {
    if (value !== undefined && Number.isFinite(value)) statements.push({ of, kind: statementKind, value, note });
  };
  const q = contractionOf(found, time);
  if (q !== undefined && q < 1 && changes?.length) {
    const note = `What further iterations could change, as each contracts by ${formatNumber(q, 3)}. Discretization errors are apart.`;
    state("v(0)", kind, (q / (1 - q)) * changes.at(-1)! * norm(start), note);
  }
  const last = spaces?.at(-1);
  if (!last || last.steps === 0 || last.steps >= start.rows) return statements;
  const k = last.steps;
  state(
    "exp(TA) g",
    "bound",
    last.startLength * exponentialBound(time * spectrum.greatest, k),
    `A priori, for ${k} Arnoldi steps in exact arithmetic (Hochbruck and Lubich).`,
  );
  state(
    "v(0)",
    kind,
    last.startLength * inverseBound(spectrum, time, k),
    "A priori, for the Arnoldi steps on g in exact arithmetic (Arjmand and Ashyraliyev, Theorem 3). Usually far too large.",
  );
  if (method === "hybrid") {
    const run = {
      time,
      k: Math.min(...spaces!.map(({ steps }) => steps)),
      iterations: changes!.length + 1,
      startNorm: norm(start),
      forcingNorm: largestForcing(problem),
    };
    state(
      "v(0)",
      "estimate",
      hybridBound(spectrum, run),
      "A priori, by Lemma 2 of the same paper, with the computed ‖v(0)‖ and a sampled ‖f‖.",
    );
  }
  return statements;
}

export function convergenceCharts(found: FoundSource, time: number): Chart[] {
  const { spaces = [], changes = [], spectrum, method } = found;
  const [charts, size]: [Chart[], number] = [[], norm(found.source)];
  const series = spaces.flatMap(({ history }, k): Series[] => {
    const label = k === spaces.length - 1 ? "space of the target" : `space of forcing ${k + 1}`;
    return history.length > 1
      ? [{ label, x: history.map(({ steps }) => steps), y: history.map(({ distance }) => distance / size) }]
      : [];
  });
  if (series.length > 0) {
    const { x } = series.at(-1)!;
    const y = x.map((k) => exponentialBound(time * spectrum!.greatest, k));
    charts.push({
      kind: "history",
      id: "krylov",
      title: "Convergence of the Arnoldi method",
      caption:
        "The distance of the source from its final value, relative to it. Dashed: the a priori bound for exp(TA) b, relative to b.",
      x: { label: "Arnoldi steps" },
      y: { label: "relative error", log: true },
      series: [...series, { label: "bound", x, y, style: "dashed" }],
    });
  }
  if (changes.length > 1) {
    const stride = Math.ceil(changes.length / 500);
    const x = changes.map((_, k) => k + 1).filter((k) => (k - 1) % stride === 0);
    const q = contractionOf(found, time);
    const guide: Series[] = q
      ? [
          {
            label: `contraction by ${formatNumber(q, 3)}`,
            x,
            y: x.map((k) => changes[0] * q ** (k - 1)),
            style: "dashed",
          },
        ]
      : [];
    charts.push({
      kind: "history",
      id: "iterations",
      title: "Convergence of the iteration",
      x: { label: "iteration" },
      y: { label: method === "gmres" ? "relative residual" : "relative change", log: true },
      series: [{ label: method, x, y: x.map((k) => changes[k - 1]) }, ...guide],
    });
  }
  return charts;
}
