// Complex scalars. Import as `import * as cx`; every function also takes a plain number.
import type { Complex } from "../report/types";

export type { Complex };
export type Scalar = number | Complex;

export const ZERO: Complex = Object.freeze({ re: 0, im: 0 });
export const ONE: Complex = Object.freeze({ re: 1, im: 0 });
export const I: Complex = Object.freeze({ re: 0, im: 1 });

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const from = (z: Scalar): Complex => (typeof z === "number" ? { re: z, im: 0 } : z);
export const re = (z: Scalar): number => (typeof z === "number" ? z : z.re);
export const im = (z: Scalar): number => (typeof z === "number" ? 0 : z.im);
export const polar = (radius: number, angle: number): Complex =>
  angle === 0 ? complex(radius) : complex(radius * Math.cos(angle), radius * Math.sin(angle));

export const abs = (z: Scalar): number => Math.hypot(re(z), im(z));
/** |re + i im| for inner loops: Math.hypot is slow, and needed only where a square leaves the range. */
export function modulus(re: number, im: number): number {
  if (im === 0) return Math.abs(re);
  const squares = re * re + im * im;
  return squares > 1e-290 && squares < 1e290 ? Math.sqrt(squares) : Math.hypot(re, im);
}
/** In (−π, π]: a negative zero does not flip the branch. */
export const arg = (z: Scalar): number => Math.atan2(im(z) + 0, re(z));
export const conj = (z: Scalar): Complex => complex(re(z), 0 - im(z));
export const neg = (z: Scalar): Complex => complex(0 - re(z), 0 - im(z));
export const isFinite = (z: Scalar): boolean => Number.isFinite(re(z)) && Number.isFinite(im(z));
export const isZero = (z: Scalar): boolean => re(z) === 0 && im(z) === 0;
export const distance = (a: Scalar, b: Scalar): number => Math.hypot(re(a) - re(b), im(a) - im(b));
/** z/|z|, and 1 at zero. */
export const phase = (z: Scalar): Complex => (isZero(z) ? ONE : div(z, abs(z)));

export const add = (a: Scalar, b: Scalar): Complex => complex(re(a) + re(b), im(a) + im(b));
export const sub = (a: Scalar, b: Scalar): Complex => complex(re(a) - re(b), im(a) - im(b));

export function mul(a: Scalar, b: Scalar): Complex {
  if (im(a) === 0 && im(b) === 0) return complex(re(a) * re(b));
  return complex(re(a) * re(b) - im(a) * im(b), re(a) * im(b) + im(a) * re(b));
}

/** Smith's division, which avoids needless overflow. */
export function div(a: Scalar, b: Scalar): Complex {
  const [x, y] = [re(b), im(b)];
  if (y === 0) return complex(re(a) / x, im(a) === 0 ? 0 : im(a) / x);
  if (Math.abs(x) >= Math.abs(y)) {
    const ratio = y / x;
    return complex((re(a) + im(a) * ratio) / (x + y * ratio), (im(a) - re(a) * ratio) / (x + y * ratio));
  }
  const ratio = x / y;
  return complex((re(a) * ratio + im(a)) / (x * ratio + y), (im(a) * ratio - re(a)) / (x * ratio + y));
}

export const exp = (z: Scalar): Complex => polar(Math.exp(re(z)), im(z));
export const log = (z: Scalar): Complex => complex(Math.log(abs(z)), arg(z));

/** The principal root. */
export function sqrt(z: Scalar): Complex {
  if (isZero(z)) return ZERO;
  const larger = Math.sqrt(abs(z) / 2 + Math.abs(re(z)) / 2);
  const smaller = Math.abs(im(z)) / (2 * larger);
  const sign = im(z) < 0 ? -1 : 1;
  return re(z) >= 0 ? complex(larger, sign * smaller) : complex(smaller, sign * larger);
}

/** The principal power; whole exponents go by repeated squaring. */
export function pow(z: Scalar, exponent: Scalar): Complex {
  const p = re(exponent);
  if (im(exponent) === 0 && im(z) === 0 && (re(z) >= 0 || Number.isInteger(p))) return complex(re(z) ** p);
  if (isZero(z) && p > 0) return ZERO;
  if (im(exponent) !== 0 || !Number.isInteger(p) || Math.abs(p) > 1024) return exp(mul(exponent, log(z)));
  let result = ONE;
  for (let bits = Math.abs(p), square = from(z); bits > 0; bits >>= 1, square = mul(square, square)) {
    if (bits & 1) result = mul(result, square);
  }
  return p < 0 ? div(1, result) : result;
}

export function sin(z: Scalar): Complex {
  return complex(Math.sin(re(z)) * Math.cosh(im(z)), Math.cos(re(z)) * Math.sinh(im(z)));
}

export function cos(z: Scalar): Complex {
  return complex(Math.cos(re(z)) * Math.cosh(im(z)), -Math.sin(re(z)) * Math.sinh(im(z)));
}

export const sinh = (z: Scalar): Complex => mul(neg(I), sin(mul(I, z)));
export const cosh = (z: Scalar): Complex => cos(mul(I, z));
