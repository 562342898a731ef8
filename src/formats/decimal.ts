// Decimals from bytes, correctly rounded, without making a string of each. Digits below 2⁵³ and a power of ten up to
// 10²² are both exact, so one operation rounds correctly (Clinger, PLDI 1990). Longer ones are multiplied out in twice
// the precision (Dekker, Numer. Math. 18, 1971), which settles the rounding unless the value is all but a tie.

const [PLUS, MINUS, POINT, ZERO, LOWER_E] = [..."+-.0e"].map((char) => char.charCodeAt(0));
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Keeps the products and their rounding errors clear of overflow and underflow. */
const MAX_POWER = 250;
const MAX_LEADING = 9e14;
const MAX_TRAILING_DIGITS = 15;
/** Well above the relative error of the extended product, which is a few times 2⁻¹⁰⁶. */
const PRODUCT_ERROR = 2 ** -98;

/** 10ᵖ as a sum of two doubles, at index 2 (p + MAX_POWER); filled on first use. */
const extendedPowers = new Float64Array(4 * MAX_POWER + 2);

function fillPower(power: number, index: number): void {
  const shift = power < 0 ? 128 + Math.ceil(-power * Math.log2(10)) : 0;
  const scaled = power < 0 ? (1n << BigInt(shift)) / 10n ** BigInt(-power) : 10n ** BigInt(power);
  const scale = 1 / Number(1n << BigInt(shift));
  extendedPowers[index] = Number(scaled) * scale;
  extendedPowers[index + 1] = Number(scaled - BigInt(Number(scaled))) * scale;
}

function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** a b − fl(a b), exactly. */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** (leading × shift + trailing) × 10^power, or NaN if the rounding is in doubt. */
function extendedProduct(leading: number, shift: number, trailing: number, power: number): number {
  const index = 2 * (power + MAX_POWER);
  if (extendedPowers[index] === 0) fillPower(power, index);
  const digits = leading * shift + trailing;
  const digitsLow = leading * shift - digits + trailing + productError(leading, shift);
  const factor = extendedPowers[index];
  const high = digits * factor;
  const low = productError(digits, factor) + (digits * extendedPowers[index + 1] + digitsLow * factor);
  const result = high + (low + high * PRODUCT_ERROR);
  return result === high + (low - high * PRODUCT_ERROR) ? result : NaN;
}

/** The power of ten that bytes[start … end) spell, as in "e-07"; NaN if they spell none. */
function exponentOf(bytes: Buffer, start: number, end: number): number {
  if ((bytes[start] | 32) !== LOWER_E) return NaN;
  const sign = bytes[start + 1];
  let k = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  if (k >= end) return NaN;
  let exponent = 0;
  for (; k < end; k++) {
    const digit = bytes[k] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    exponent = 10 * exponent + digit;
  }
  return sign === MINUS ? 0 - exponent : exponent;
}

/** The plain decimal that fills bytes[start … end); NaN if it is anything else. */
export function plainDecimal(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let leading = 0;
  let trailing = 0;
  let trailingDigits = 0;
  let point = -1;
  let k = first;
  for (; k < end; k++) {
    const digit = bytes[k] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[k] !== POINT || point >= 0) break;
      point = k;
    } else if (leading < MAX_LEADING) leading = 10 * leading + digit;
    else {
      trailing = 10 * trailing + digit;
      trailingDigits++;
    }
  }
  const power = (point < 0 ? 0 : point + 1 - k) + (k < end ? exponentOf(bytes, k, end) : 0);
  if (k - first <= (point < 0 ? 0 : 1) || Number.isNaN(power)) return NaN;
  let size = NaN;
  if (trailingDigits === 0 && Math.abs(power) < EXACT_POWERS.length) {
    size = power < 0 ? leading / EXACT_POWERS[-power] : leading * EXACT_POWERS[power];
  } else if (trailingDigits <= MAX_TRAILING_DIGITS && Math.abs(power) <= MAX_POWER) {
    size = extendedProduct(leading, EXACT_POWERS[trailingDigits], trailing, power);
  }
  if (Number.isNaN(size)) return Number(bytes.toString("latin1", start, end));
  return negative ? -size : size;
}
