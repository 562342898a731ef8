// A complex number in one register: the real part in lane 0, the imaginary part in lane 1.
// In memory the imaginary part lies `gap` bytes after the real part (modulo 2³²); a gap of 0 means real data.

export function complex(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

export function realOf(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function imagOf(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

export function read(address: usize, gap: usize): v128 {
  return complex(load<f64>(address), gap ? load<f64>(address + gap) : 0);
}

export function write(address: usize, gap: usize, z: v128): void {
  store<f64>(address, realOf(z));
  if (gap) store<f64>(address + gap, imagOf(z));
}

export function conjugate(z: v128): v128 {
  return complex(realOf(z), -imagOf(z));
}

export function scaled(factor: f64, z: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), z);
}

export function times(a: v128, b: v128): v128 {
  return f64x2.add(scaled(realOf(a), b), scaled(imagOf(a), complex(-imagOf(b), realOf(b))));
}

/** |Re z| + |Im z|. */
export function magnitude(z: v128): f64 {
  return abs(realOf(z)) + abs(imagOf(z));
}

/** Smith's division, which avoids needless overflow. */
export function quotient(a: v128, b: v128): v128 {
  const x = realOf(b);
  const y = imagOf(b);
  if (y === 0) return f64x2.div(a, f64x2.splat(x));
  if (abs(x) >= abs(y)) return f64x2.div(times(a, complex(1, -y / x)), f64x2.splat(x + y * (y / x)));
  return f64x2.div(times(a, complex(x / y, -1)), f64x2.splat(x * (x / y) + y));
}

/** |z|, safe from overflow and underflow. */
export function modulus(z: v128): f64 {
  const squares = realOf(z) * realOf(z) + imagOf(z) * imagOf(z);
  if (squares > 1e-290 && squares < 1e290) return sqrt(squares);
  const larger = max(abs(realOf(z)), abs(imagOf(z)));
  const ratio = larger === 0 ? 0 : min(abs(realOf(z)), abs(imagOf(z))) / larger;
  return larger * sqrt(1 + ratio * ratio);
}

/** z/|z|, and 1 at zero. For z = f + i g these are the cosine and sine of the rotation that clears g. */
export function direction(z: v128): v128 {
  if (magnitude(z) === 0) return complex(1, 0);
  // Subnormal numbers have too few digits to give a result of modulus 1.
  if (magnitude(z) < 1e-290) z = scaled(1e100, z);
  return f64x2.div(z, f64x2.splat(modulus(z)));
}
