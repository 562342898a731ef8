// What is said of a reduced model: its warnings and its measured errors.
import { type Reduced, type ReductionMethod, Study } from "../../methods/reduction";
import { isDissipative } from "../../methods/response/properties";
import { counted, formatNumber } from "../../report/numbers";
import type { ErrorStatement, Finding } from "../../report/types";
import { NOTABLE_MISMATCH } from "./systemFacts";

export function stabilityFinding(result: Reduced, study: Study, count: number): Finding {
  const { reduction, trials } = result;
  const poles = `The model has ${counted(count, "pole")} on or beyond the stability boundary`;
  const isSystemStable = study.dense
    ? study.parts.unstablePoles.length === 0
    : isDissipative(study.system) || undefined;
  if (reduction.keepsUnstable || isSystemStable === false) {
    return {
      severity: "warning",
      message: `${poles}, and the system is not stable either. The error is that along the frequency axis, where it is unbounded at any pole that the two do not share.`,
    };
  }
  const distance = ({ order }: { order: number }): number => Math.abs(order - reduction.order);
  const [nearest] = trials.filter(({ stable }) => stable).sort((a, b) => distance(a) - distance(b));
  const offer = nearest ? `Order ${nearest.order} is stable, with error ${formatNumber(nearest.error, 3)}; the` : "The";
  return {
    severity: "warning",
    message: `${poles}${isSystemStable ? ", though the system has none" : ""}, so its error is no H∞ norm. ${offer} method balanced keeps stability.`,
    option: "method",
  };
}

export function remarks(result: Reduced, study: Study, method: ReductionMethod, wanted: number | undefined): Finding[] {
  const { order, system, iteration } = result.reduction;
  const extra = system.B!.rows - order;
  const isShort = wanted !== undefined && order < wanted;
  const all: [boolean, Finding["severity"], string, string?][] = [
    [
      isShort && result.exact,
      "note",
      `Order ${order} is already exact, to rounding; more states would add only false poles.`,
      "order",
    ],
    [
      isShort && !result.exact,
      "note",
      `The method gave ${counted(order, "state")}, not ${wanted}: it found no more that fit and add anything.`,
      "order",
    ],
    [
      wanted !== undefined && order > wanted,
      "warning",
      `The method needs at least ${order} states here. Choose krylov for fewer.`,
      "order",
    ],
    [
      extra > 0 && order > 0,
      "note",
      `H is improper: ${extra} further states, with a singular E, carry its polynomial part.`,
    ],
    [
      iteration?.settled === false,
      "warning",
      "IRKA did not settle, so this is its best sweep and not an H₂-optimal model.",
      "maxSweeps",
    ],
    [
      method === "greedy" && study.transfer.D.re.length > 1,
      "note",
      "The two estimates hold for one input and one output, so the shifts follow the sampled error here. Give input and output to use them.",
      "method",
    ],
    [
      method === "balanced" && study.mismatch > NOTABLE_MISMATCH,
      "note",
      `The truncation starts from a model that differs from H by ${formatNumber(study.mismatch, 2)} of the peak; no order does better.`,
    ],
  ];
  return all.flatMap(([applies, severity, message, option]) => (applies ? [{ severity, message, option }] : []));
}

export function residualStatements(result: Reduced, error: number, remainderResidual?: number): ErrorStatement[] {
  const measured: ErrorStatement = {
    of: "error",
    kind: "residual",
    value: error,
    note: `The largest difference from H at ${result.error.gains.length} frequencies, the resonances of both included.`,
  };
  const identity: ErrorStatement[] =
    remainderResidual !== undefined
      ? [
          {
            of: "remainder formula",
            kind: "residual",
            value: remainderResidual,
            note: "Its distance from the measured error, relative to the largest error. Rounding spoils the formula at high orders of a stiff system, and near rounding level it describes the ideal model.",
          },
        ]
      : [];
  return [measured, ...identity];
}
