// The zeros that a map of poles shows beside them, and the reverse, where all can be had cheaply.
import { dominantPoles, dominantZeros, type RationalSystem } from "../../methods/poles";
import type { Transfer } from "../../methods/response";
import type { PointSet } from "../../report/charts";
import { InputError } from "../../report/inputError";
import type { Progress } from "../../report/types";
import { pointsOf } from "./listing";

/** Limits on the order times the degree. */
const ORDER_WITH_ZEROS = 300;
const ORDER_WITH_POLES = 600;

/** The map does without the set if it is too costly, or out of reach in double precision. */
function optionalSet({ terms }: Transfer, largestOrder: number, compute: () => PointSet): PointSet[] {
  if (terms[0].matrix.rows * (terms.length - 1) > largestOrder) return [];
  try {
    return [compute()];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

export function zeroSets(system: RationalSystem, transfer: Transfer, progress: Progress): PointSet[] {
  if (transfer.D.rows !== transfer.D.cols) return [];
  return optionalSet(transfer, ORDER_WITH_ZEROS, () => {
    const { zeros, further } = dominantZeros(system, { count: 1, method: "dense", progress });
    return {
      label: "zeros",
      points: pointsOf([...zeros, ...further].filter(({ reliable }) => reliable)),
      style: "ring",
    };
  });
}

export function poleSets(system: RationalSystem, transfer: Transfer, progress: Progress): PointSet[] {
  return optionalSet(transfer, ORDER_WITH_POLES, () => {
    const { poles, further } = dominantPoles(system, { count: 1, method: "dense", progress });
    return { label: "poles", points: pointsOf([...poles, ...further]), style: "cross" };
  });
}
