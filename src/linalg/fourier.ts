/** The discrete Fourier transform of a length that is a power of two, in place. */
export function fourierTransform(length: number): (re: Float64Array, im: Float64Array) => void {
  const angles = Float64Array.from({ length: length / 2 }, (_, k) => (-2 * Math.PI * k) / length);
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  const reversed = new Int32Array(length);
  for (let k = 1; k < length; k++) reversed[k] = (reversed[k >> 1] >> 1) + (k & 1) * (length >> 1);
  return (re, im) => {
    for (let half = length / 2, stride = 1; half >= 1; half /= 2, stride *= 2) {
      for (let first = 0; first < length; first += 2 * half) {
        for (let k = first, turn = 0; k < first + half; k++, turn += stride) {
          const x = re[k] - re[k + half];
          const y = im[k] - im[k + half];
          re[k] += re[k + half];
          im[k] += im[k + half];
          re[k + half] = x * cosines[turn] - y * sines[turn];
          im[k + half] = x * sines[turn] + y * cosines[turn];
        }
      }
    }
    for (const part of [re, im]) {
      for (let k = 0; k < length; k++) {
        if (reversed[k] <= k) continue;
        const kept = part[k];
        part[k] = part[reversed[k]];
        part[reversed[k]] = kept;
      }
    }
  };
}
