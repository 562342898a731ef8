// The dominant pole spectrum eigensolver (Martins, IEEE Trans. Power Syst. 12, 1997; Rommes 2007, §3.3): the solves of
// DPA at k shifts at once, which are then replaced by the eigenvalues of W* P V. It keeps nothing from step to step, so
// it finds poles near its shifts. A pole that converges is deflated, which frees its conjugate's shift as well.
import * as cx from "../../linalg/complex";
import { isNearlyConverged, rankedRitz } from "./accelerated";
import { Deflation } from "./deflation";
import type { Model } from "./model";
import { polish } from "./polish";
import { Projection } from "./projection";
import { startingShifts } from "./shifts";
import type { Search, Settings, Step } from "./types";

const MAX_STEPS = 60;

export function blockNewton(model: Model, settings: Settings): Search {
  const { count, maxSteps = MAX_STEPS, progress } = settings;
  const deflation = new Deflation(model, settings);
  const starts = startingShifts(model, settings);
  const history: Step[] = [];
  const search = { modes: deflation.modes, others: [], history };
  using space = new Projection(model, { isReal: false, oneSided: false });
  let shifts: cx.Complex[] = [];
  for (let step = 0; step < maxSteps; step++) {
    const missing = count - deflation.modes.length;
    if (missing <= 0 || (step > 0 && shifts.length < missing && deflation.isExhausted(starts.first))) return search;
    shifts = Array.from({ length: missing }, (_, k) => shifts[k] ?? starts.next(true));
    space.clear();
    for (const shift of shifts) {
      progress(`Step ${step + 1}`, deflation.modes.length / count);
      using factors = model.factorize(shift);
      space.expand(deflation.responses(shift, factors));
    }
    const ritz = rankedRitz(model, space.ritz(deflation), false, settings).slice(0, missing);
    shifts = model.assess(space.lift(ritz)).flatMap((mode) => {
      const entry: Step = { work: model.factorizations, shift: mode.value, residual: mode.residual };
      history.push(entry);
      const polished = isNearlyConverged(mode) ? polish(model, mode, settings) : undefined;
      if (!polished?.settled) return [mode.value];
      if (deflation.add(polished.mode)) Object.assign(entry, { residual: polished.mode.residual, event: "converged" });
      return [];
    });
  }
  const isDone = deflation.modes.length >= count;
  return isDone
    ? search
    : { ...search, shortfall: `no more converged in ${maxSteps} steps; give shifts, or use the method auto` };
}
