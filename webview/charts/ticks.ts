// Tick positions and their labels.
import { formatNumber } from "../../src/report/numbers";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function powerOfTen(exponent: number): string {
  if (!Number.isInteger(exponent)) return formatNumber(10 ** exponent, 2);
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  return `10${exponent < 0 ? "⁻" : ""}${[...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]).join("")}`;
}

/** Multiples of 1, 2 or 5 times a power of ten, at most about `most` of them. */
export function linearTicks(low: number, high: number, most: number, leastStep = 0): number[] {
  const rough = Math.max((high - low) / Math.max(1, most), leastStep);
  if (!(rough > 0 && rough < Infinity)) return [low];
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((multiple) => multiple * unit >= rough * 0.999)!;
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.min(50, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length: count }, (_, k) => Number(((first + k) * step).toPrecision(15)));
}

/** Powers of ten; where there are too few, 1, 2 and 5 times them, or plain ticks. */
export function logTicks(low: number, high: number, most: number): number[] {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  if (to - from < 1) return linearTicks(low, high, most).filter((tick) => tick > 0);
  const powers = linearTicks(from, to, most, 1).map((exponent) => Number(`1e${exponent}`));
  if (to - from > Math.min(2.5, most / 3) && powers.length > 1) return powers;
  if (to - from > 2.5) return linearTicks(from, to, 2 * most, 1).map((exponent) => Number(`1e${exponent}`));
  const finer = [powers[0] / 10, ...powers].flatMap((power) => [power, 2 * power, 5 * power]);
  return finer.filter((tick) => tick >= low && tick <= high);
}

/** With enough digits to tell neighbours apart. */
export function tickLabel(value: number, ticks: number[], isLog = false): string {
  if (isLog && ticks.every((tick) => Math.abs(Math.log10(tick) - Math.round(Math.log10(tick))) < 1e-9)) {
    return powerOfTen(Math.round(Math.log10(value)));
  }
  const step = Math.abs(ticks[1] - ticks[0]) || Math.abs(value);
  const digits = Math.ceil(Math.log10(Math.abs(value) / step)) + 2;
  const text = formatNumber(value, Math.max(2, Math.min(15, digits || 2)));
  // 0.0005 beside 0.001, rather than 5e-4.
  const isPlain = Math.abs(value) >= 1e-4 && Math.abs(value) < 1e-3 && ticks.some((tick) => Math.abs(tick) >= 1e-3);
  return isPlain ? String(Number(text.replace("−", "-"))).replace("-", "−") : text;
}

/** The least and the greatest finite value. */
export function extent(
  lists: Iterable<Iterable<number>>,
  accepts: (value: number) => boolean = Number.isFinite,
): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!accepts(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

export const isPositive = (value: number): boolean => value > 0 && value < Infinity;

/** A range with some air about it, and never empty. */
export function padded([low, high]: [number, number], share: number, isLog = false): [number, number] {
  if (!(low <= high)) return isLog ? [0.1, 10] : [-1, 1];
  if (isLog) {
    const [from, to] = padded([Math.log10(low), Math.log10(high)], share);
    return to - from < 1e-9 || low === high ? [low / 3, high * 3] : [Math.max(1e-320, 10 ** from), 10 ** to];
  }
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-13 * size ? share * (high - low) : 0.1 * size || 1;
  return [low - margin, high + margin];
}
