// Arithmetic for the entry-by-entry factorizations. An entry of type f64 is real; one of type v128 is complex, its
// parts side by side. A v128 that meets real entries may as well be two real right-hand sides.
import { at, msub } from "./simd";

export function integer(base: usize, index: i32): i32 {
  return load<i32>(base + ((index as usize) << 2));
}

export function setInteger(base: usize, index: i32, value: i32): void {
  store<i32>(base + ((index as usize) << 2), value);
}

export function place<Entry>(base: usize, index: i32): usize {
  return base + ((index as usize) << alignof<Entry>());
}

export function zero<Entry>(): Entry {
  if (isFloat<Entry>()) return 0 as Entry;
  else return f64x2.splat(0) as Entry;
}

/** |re| + |im|. */
export function magnitude<Entry>(x: Entry): f64 {
  if (isFloat<Entry>()) return abs(x as f64);
  else return abs(f64x2.extract_lane(x as v128, 0)) + abs(f64x2.extract_lane(x as v128, 1));
}

export function scaled<Entry>(x: Entry, factor: f64): Entry {
  if (isFloat<Entry>()) return ((x as f64) * factor) as Entry;
  else return f64x2.mul(x as v128, f64x2.splat(factor)) as Entry;
}

/** i x, which a product with a complex entry needs beside x. */
export function turned<Value>(x: Value): Value {
  if (isFloat<Value>()) return x;
  else return v128.xor(f64x2.shuffle(x as v128, x as v128, 1, 0), f64x2(-0.0, 0.0)) as Value;
}

/** c − a x, for the entry a at an address. */
export function minusProduct<Entry, Value>(c: Value, a: usize, x: Value, turnedX: Value): Value {
  if (isFloat<Value>()) return ((c as f64) - load<f64>(a) * (x as f64)) as Value;
  else if (isFloat<Entry>()) return msub(v128.load64_splat(a), x as v128, c as v128) as Value;
  else return msub(v128.load64_splat(a, 8), turnedX as v128, msub(v128.load64_splat(a), x as v128, c as v128)) as Value;
}

/** a x, for the entry a at an address. */
export function times<Entry, Value>(a: usize, x: Value): Value {
  if (isFloat<Entry>()) return scaled<Value>(x, load<f64>(a));
  else {
    const imaginary = f64x2.mul(v128.load64_splat(a, 8), turned<v128>(x as v128));
    return f64x2.add(f64x2.mul(v128.load64_splat(a), x as v128), imaginary) as Value;
  }
}

/** Pivots below this count as zero: their reciprocals would overflow. */
export const SMALLEST_PIVOT: f64 = 1e-307;

export function reciprocal<Entry>(x: Entry): Entry {
  if (isFloat<Entry>()) return (1 / (x as f64)) as Entry;
  else {
    const scale = 1 / magnitude<Entry>(x);
    const re = f64x2.extract_lane(x as v128, 0) * scale;
    const im = f64x2.extract_lane(x as v128, 1) * scale;
    return f64x2.mul(f64x2(re, -im), f64x2.splat(scale / (re * re + im * im))) as Entry;
  }
}

/** x / pivot. A real pivot is not inverted first, so that equal rows cancel exactly. */
export function divided<Entry>(x: Entry, pivot: Entry, inverse: Entry): Entry {
  if (isFloat<Entry>()) return ((x as f64) / (pivot as f64)) as Entry;
  else {
    const imaginary = f64x2.mul(f64x2.shuffle(x as v128, x as v128, 1, 1), turned<v128>(inverse as v128));
    return f64x2.add(f64x2.mul(f64x2.shuffle(x as v128, x as v128, 0, 0), inverse as v128), imaginary) as Entry;
  }
}

/** Entry `index` of a vector whose parts are stored apart; `sign` is −1 to conjugate it. */
export function loadParts<Value>(re: usize, im: usize, index: i32, sign: f64): Value {
  if (isFloat<Value>()) return load<f64>(at(re, index)) as Value;
  else return f64x2(load<f64>(at(re, index)), sign * load<f64>(at(im, index))) as Value;
}

export function storeParts<Value>(re: usize, im: usize, index: i32, sign: f64, x: Value): void {
  if (isFloat<Value>()) store<f64>(at(re, index), x as f64);
  else {
    store<f64>(at(re, index), f64x2.extract_lane(x as v128, 0));
    store<f64>(at(im, index), sign * f64x2.extract_lane(x as v128, 1));
  }
}
