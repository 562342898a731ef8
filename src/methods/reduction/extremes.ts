// The slowest and the fastest pole, from which the greedy algorithms start (Lin 2024, (5.2)).
import * as cx from "../../linalg/complex";
import { isPositiveDefinite } from "../../linalg/factorize";
import { selectedEigenpairs } from "../eigen";
import { fastestScale, slowestScale } from "../response/range";
import { firstOrder } from "../response/realization";
import { inHalfPlane } from "../response/stateSpace";
import type { Problem } from "./family";

/** In the s-plane. For a large system with a singular E only their sizes are estimated. */
export function extremePoles({ study, seed, progress }: Problem): { slowest: cx.Complex; fastest: cx.Complex } {
  const { transfer, band } = study;
  const known = (study.dense?.poles ?? [])
    .map((pole) => inHalfPlane(pole, transfer.discrete))
    .filter((pole) => cx.isFinite(pole) && cx.abs(pole) > band[0] / 1000)
    .sort((a, b) => cx.abs(a) - cx.abs(b) || b.im - a.im);
  if (known.length) return { slowest: known[0], fastest: known.at(-1)! };
  const slowest = cx.complex(-Math.min(band[1], Math.max(slowestScale(transfer), band[0])));
  if (transfer.discrete) return { slowest, fastest: cx.complex(-Math.PI) };
  const { A, E } = firstOrder(study.system);
  const isRegular = !study.dense && (!E || isPositiveDefinite(E));
  const found = isRegular
    ? selectedEigenpairs(A, E, { count: 1, which: "largest", tolerance: 1e-4, seed, progress })
    : undefined;
  const fastest = found?.values[0];
  return {
    slowest,
    fastest: fastest && !cx.isZero(fastest) ? fastest : cx.complex(-Math.min(band[1], fastestScale(transfer))),
  };
}
