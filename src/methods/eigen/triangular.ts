// A triangular pencil shows its eigenvalues on the diagonal, and its eigenvectors come by substitution.
import * as cx from "../../linalg/complex";
import { normalize } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { combine, toSparse } from "../../linalg/matrix";
import { Sparse } from "../../linalg/sparse/sparse";
import { bandwidths } from "../../linalg/structure";
import type { Pencil } from "./pencil";
import { bestFirst, rankOf } from "./selection";
import type { Candidate, Found, Settings } from "./types";

const LARGE = 1e100;

/** Which triangle holds the entries, if one does. */
export function triangleOf({ A, E }: Pencil): "upper" | "lower" | undefined {
  const bands = (E ? [A, E] : [A]).map(bandwidths);
  if (bands.every(({ lower }) => lower === 0)) return "upper";
  return bands.every(({ upper }) => upper === 0) ? "lower" : undefined;
}

/** The null vector of a triangular M that starts at its zero pivot `first`. Further zero pivots count as `tiny`. */
function nullVector(M: Sparse, first: number, step: 1 | -1, tiny: number): Dense {
  const x = Dense.unit(M.rows, first);
  let live = new Set([first]);
  for (let j = first; j >= 0 && j < M.rows; j += step) {
    if (cx.isZero(x.get(j))) continue;
    const pivot = M.get(j, j);
    if (j !== first) x.set(j, 0, cx.div(x.get(j), cx.isZero(pivot) ? tiny : pivot));
    const size = cx.abs(x.get(j));
    if (size > LARGE) {
      for (const i of live) x.set(i, 0, cx.div(x.get(i), size));
      live = new Set([...live].filter((i) => !cx.isZero(x.get(i))));
    }
    for (let k = M.colStart[j]; k < M.colStart[j + 1]; k++) {
      const i = M.rowIndex[k];
      if (i === j) continue;
      x.set(i, 0, cx.sub(x.get(i), cx.mul(cx.complex(M.re[k], M.im?.[k]), x.get(j))));
      live.add(i);
    }
  }
  return normalize(x);
}

export function triangularSpectrum(pencil: Pencil, settings: Settings): Found {
  const { A, E, size } = pencil;
  const step = triangleOf(pencil) === "upper" ? -1 : 1;
  const all = Array.from({ length: size }, (_, k) => (E ? cx.div(A.get(k, k), E.get(k, k)) : A.get(k, k)));
  const places = Array.from(all.keys()).filter((k) => cx.isFinite(all[k]));
  const spectrum = places.map((k) => all[k]);
  const candidates: Candidate[] = spectrum.map((value) => ({ value, isExact: !E }));
  for (const k of bestFirst(spectrum, rankOf(settings)).slice(0, settings.count)) {
    settings.progress("Eigenvectors by substitution");
    const M = toSparse(combine([1, cx.neg(spectrum[k])], [A, E ?? Sparse.identity(size)]));
    const tiny = Number.EPSILON * (pencil.normA || 1);
    candidates[k].right = nullVector(M, places[k], step, tiny);
    candidates[k].left = nullVector(M.adjoint(), places[k], step === 1 ? -1 : 1, tiny);
  }
  return { candidates, spectrum, converged: true, verified: true };
}
