// Poles and zeros as a Report lists them: both members of each pair in `values`, one row for a pair in the table.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import type { Pole } from "../../methods/poles";
import { dampingRatio, naturalFrequency, resolvedDistance } from "../../methods/poles/ranking";
import { counted, formatComplex, formatPair } from "../../report/numbers";
import type { ErrorStatement, Finding, Table } from "../../report/types";
import type { Output } from "../analysis";

export type Noun = "pole" | "zero";

export const keyOf = (noun: Noun, index: number): string => `${noun}-${index + 1}`;

export const describe = ({ value, paired }: Pole, digits = 6): string =>
  (paired ? formatPair : formatComplex)(value, digits);

export const isUnstable = ({ value, uncertainty }: Pole, discrete: boolean): boolean =>
  (discrete ? cx.abs(value) > 1 : value.re > 0) && resolvedDistance(value, uncertainty, discrete) > 0;

/** Each pole, followed by its conjugate if it has one. */
export const withConjugates = (poles: readonly Pole[]): Pole[] =>
  poles.flatMap((pole) => {
    if (!pole.paired) return [pole];
    const [right, left, residue] = [pole.right, pole.left, pole.residue].map((M) => M.conjugate());
    return [
      pole,
      { ...pole, value: cx.conj(pole.value), right, left, residue, higher: pole.higher.map((R) => R.conjugate()) },
    ];
  });

export const pointsOf = (poles: readonly Pole[]): cx.Complex[] =>
  poles.flatMap(({ value, paired }) => (paired ? [value, cx.conj(value)] : [value]));

/** The first few, as in "1, 2 ± 3i and 4 more". */
export function enumerate(poles: readonly Pole[]): string {
  const shown = poles.slice(0, 3).map((pole) => describe(pole, 5));
  return poles.length > 3 ? `${shown.join(", ")} and ${poles.length - 3} more` : shown.join(", ");
}

export const listValueNotes = {
  residueNorms: "‖R‖₂ for each.",
  dominance: "‖R‖₂ over the distance to the imaginary axis or unit circle: the peak of that term.",
  frequencies: "The natural frequency of each, in radians per second or per sample.",
  dampingRatios: "The damping ratio of each.",
  orders: "The order of each: 1 unless it is defective.",
  count: "How many are listed, a conjugate pair counting once.",
  exhaustive: "Whether all were computed, so that the ranking is certain.",
  searchFactorizations: "The factorizations of the search itself, without those of the Bode plot.",
};

export function listValues(
  members: readonly Pole[],
  discrete: boolean,
): Record<"residueNorms" | "dominance" | "frequencies" | "dampingRatios" | "orders", number[]> {
  return {
    residueNorms: members.map(({ magnitude }) => magnitude),
    dominance: members.map(({ dominance }) => dominance),
    frequencies: members.map(({ value }) => naturalFrequency(value, discrete)),
    dampingRatios: members.map(({ value }) => dampingRatio(value, discrete)),
    orders: members.map(({ higher }) => higher.length + 1),
  };
}

function remarkOn(pole: Pole, noun: Noun, discrete: boolean): string {
  const remarks = [
    isUnstable(pole, discrete) && (noun === "pole" ? "unstable" : "non-minimum phase"),
    pole.dominance === Infinity && "undamped",
    pole.higher.length > 0 && `order ${pole.higher.length + 1}`,
    !pole.reliable && "ill-conditioned",
  ];
  return remarks.filter(Boolean).join(", ");
}

export function listTable(poles: readonly Pole[], noun: Noun, discrete: boolean): Table {
  const isScalar = poles.every(({ residue }) => residue.re.length === 1);
  const remarks = poles.map((pole) => remarkOn(pole, noun, discrete));
  const hasRemarks = remarks.some(Boolean);
  return {
    id: `${noun}s`,
    title: `Dominant ${noun}s${poles.some(({ paired }) => paired) ? ", one row for each conjugate pair" : ""}`,
    columns: [
      "#",
      noun,
      discrete ? "frequency (rad/sample)" : "frequency (rad/s)",
      "damping ratio",
      ...(isScalar ? ["residue |R|", "phase (°)"] : ["residue ‖R‖"]),
      "dominance",
      "residual",
      ...(hasRemarks ? ["remark"] : []),
    ],
    rows: poles.map(({ value, magnitude, residue, dominance, residual }, k) => [
      k + 1,
      value,
      naturalFrequency(value, discrete),
      dampingRatio(value, discrete),
      magnitude,
      ...(isScalar ? [(180 / Math.PI) * cx.arg(residue.get(0))] : []),
      dominance,
      Number(residual.toPrecision(2)),
      ...(hasRemarks ? [remarks[k]] : []),
    ]),
    keys: poles.map((_, k) => keyOf(noun, k)),
  };
}

export function accuracyOf(poles: readonly Pole[], noun: Noun): ErrorStatement[] {
  if (poles.length === 0) return [];
  const largest = (figure: (pole: Pole) => number): number => Math.max(...poles.map(figure));
  return [
    {
      of: `${noun}s`,
      kind: "residual",
      value: largest(({ residual }) => residual),
      note: "The largest backward error of a right or left vector, relative to the norms of the matrices.",
    },
    {
      of: `${noun}s`,
      kind: "estimate",
      value: largest(({ uncertainty }) => uncertainty),
      note: `The largest absolute error of a ${noun}, to first order in its residual and in rounding.`,
    },
  ];
}

export function defectiveFindings(poles: readonly Pole[], noun: Noun): Finding[] {
  const defective = poles.filter(({ higher }) => higher.length > 0);
  if (defective.length === 0) return [];
  const message = `${counted(defective.length, noun)} of higher order: ${enumerate(defective)}. The residue is the coefficient of 1/(s − λ) alone; the dominance counts the higher powers too.`;
  return [{ severity: "note", message }];
}

export function vectorOutputs(members: readonly Pole[], noun: Noun, description: string): Output[] {
  if (members.length === 0) return [];
  const matrices = {
    values: Dense.vector(members.map(({ value }) => value)),
    right: sideBySide(members.map(({ right }) => right)),
    left: sideBySide(members.map(({ left }) => left)),
    residues: sideBySide(members.map(({ residue }) => residue)),
  };
  return [{ name: `${noun}s`, description, matrices }];
}
