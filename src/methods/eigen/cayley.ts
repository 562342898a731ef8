// The rightmost or leftmost eigenvalues in two phases (Rommes 2007, Algorithms 7.4 and 7.5). The first finds those
// nearest the origin. The second looks beyond the line through the last of them, which the Cayley transform
// μ = (λ − α₂)/(λ − α₁) maps to the unit circle. It goes on until a converged |μ| < 1 appears, as an eigenvalue with a
// large imaginary part has |μ| barely above 1. Such values crowd the circle, so even success is only evidence.
import * as cx from "../../linalg/complex";
import { add, normalize } from "../../linalg/dense/arithmetic";
import type { Dense } from "../../linalg/dense/dense";
import { InputError } from "../../report/inputError";
import { isSaddlePoint, occupancy } from "./descriptor";
import { jacobiDavidson } from "./jacobiDavidson";
import { krylovSchur } from "./krylovSchur";
import type { Pencil } from "./pencil";
import { ActivePart, byPurifiedArnoldi } from "./purified";
import { bestFirst, rankOf, targetOf } from "./selection";
import { krylovOptions } from "./shiftInvert";
import { type Candidate, type Found, residualTrace, type Settings } from "./types";

const MARGIN = 1e-8;
const MAX_ENLARGEMENTS = 4;

interface Phases {
  nearest(settings: Settings): Found;
  /** The `count` eigenvalues of largest |μ|; only converged ones are returned. */
  outermost(pole: number, zero: number, settings: Settings): Found;
}

/** For a saddle point the transform is modified so that infinite eigenvalues go to 0, not 1. */
function outermostByArnoldi(pencil: Pencil, aim: number, zero: number, settings: Settings): Found {
  using inverted = pencil.inverted(aim);
  const [part, pole, S] = [new ActivePart(pencil), inverted.shift.re, inverted.operator];
  const rows = pencil.E && isSaddlePoint(pencil.A, pencil.E) ? occupancy(pencil.E).rows : undefined;
  const transformed = (x: Dense): Dense => {
    if (!rows) return add(x, S.apply(x), pole - zero);
    const image = pencil.residual(zero, x);
    for (const entries of image.parts) rows.forEach((isActive, i) => (entries[i] *= isActive));
    return inverted.factors.solve(image);
  };
  const toValue = (image: cx.Complex): cx.Complex => cx.div(cx.sub(cx.mul(pole, image), zero), cx.sub(image, 1));
  const rank = (image: cx.Complex): number =>
    cx.abs(image) > 1e-8 && cx.abs(toValue(image)) < pencil.horizon().radius ? -cx.abs(image) : 0;
  const purified = part.block((x) => S.apply(S.apply(x)), S.isComplex);
  const run = krylovSchur(part.block(transformed, S.isComplex), {
    ...krylovOptions(settings),
    rank,
    start: undefined,
    filter: (u: Dense) => normalize(purified.apply(u)),
    zeroShift: !!rows,
    dimension: settings.basisSize ?? Math.max(60, 3 * settings.count),
    maxRestarts: settings.maxRestarts ?? 60,
  });
  const candidates = run.values
    .map((image, k) => ({ image, k }))
    .filter(({ image, k }) => rank(image) < 0 && run.residuals[k] <= 100 * settings.tolerance * cx.abs(image))
    .map(({ image, k }) => ({ value: toValue(image), right: normalize(S.apply(part.extend(run.vectors.column(k)))) }));
  return {
    candidates,
    converged: run.converged,
    verified: run.complete,
    traces: [residualTrace("Cayley search", run.history)],
  };
}

/** α₁ is midway between the two best real parts, or level with a complex pair; α₂ mirrors it in the boundary. */
function parameters(values: cx.Complex[], outward: number): { pole: number; zero: number; boundary: number } {
  const [first, boundary] = [values[0], values.at(-1)!.re];
  const size = Math.max(...values.map(cx.abs)) || 1;
  const second = values.find(({ re }) => Math.abs(re - first.re) > 1e-6 * size);
  const isComplex = Math.abs(first.im) > 1e-6 * size;
  const pole = !second ? first.re + (outward * size) / 2 : isComplex ? first.re : (first.re + second.re) / 2;
  return { pole, zero: 2 * boundary - pole, boundary };
}

function twoPhases(settings: Settings, phases: Phases): Found {
  const { which = "rightmost" } = settings;
  if (targetOf(settings) || (which !== "rightmost" && which !== "leftmost")) {
    throw new InputError("The Cayley search finds the rightmost or the leftmost eigenvalues. Use another method.", {
      option: "method",
    });
  }
  const rank = rankOf(settings);
  const first = phases.nearest({ ...settings, near: 0, count: Math.max(2, settings.count) });
  const known = first.candidates.map(({ value }) => value);
  if (!first.converged || known.length < settings.count) return first;
  const { pole, zero, boundary } = parameters(
    bestFirst(known, rank).map((k) => known[k]),
    which === "rightmost" ? 1 : -1,
  );
  const imageOf = (value: cx.Complex): cx.Complex => cx.div(cx.sub(value, zero), cx.sub(value, pole));
  const isInside = ({ value }: Candidate): boolean => cx.abs(imageOf(value)) < 1 - MARGIN;
  for (let count = known.length + 3, enlargements = 0; ; count *= 2, enlargements++) {
    const second = phases.outermost(pole, zero, { ...settings, count });
    const verified = second.converged && (second.candidates.some(isInside) || second.candidates.length < count);
    if (!verified && second.converged && enlargements < MAX_ENLARGEMENTS) continue;
    const unmatched = [...known];
    const missed = second.candidates.filter((candidate) => {
      const match = unmatched.findIndex(
        (value) => cx.distance(value, candidate.value) <= 1e-6 * (cx.abs(value) + Math.abs(pole - zero)),
      );
      return match < 0 ? !isInside(candidate) : !unmatched.splice(match, 1);
    });
    const cayley = {
      boundary,
      images: second.candidates.map(({ value }) => imageOf(value)),
      recovered: missed.map(({ value }) => value),
    };
    return {
      ...first,
      candidates: [...first.candidates, ...missed],
      verified,
      cayley,
      schurForm: undefined,
      traces: [...first.traces!, ...second.traces!],
    };
  }
}

export const byCayley = (pencil: Pencil, settings: Settings): Found =>
  twoPhases(settings, {
    nearest: (phase) => byPurifiedArnoldi(pencil, phase),
    outermost: (pole, zero, phase) => outermostByArnoldi(pencil, pole, zero, phase),
  });

/** The correction equation does not change under the transform, so only the target and the selection do. */
export const byCayleyDavidson = (pencil: Pencil, settings: Settings): Found =>
  twoPhases(settings, {
    nearest: (phase) => jacobiDavidson(pencil, phase, "real"),
    outermost(pole, zero, phase) {
      const rank = (value: cx.Complex): number => -cx.distance(value, zero) / cx.distance(value, pole);
      const found = jacobiDavidson(pencil, { ...phase, near: pole, start: undefined }, "real", rank);
      return { ...found, traces: found.traces!.slice(0, 1).map((trace) => ({ ...trace, label: "Cayley search" })) };
    },
  });
