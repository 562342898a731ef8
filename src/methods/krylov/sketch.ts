// Subsampled randomized transforms: random signs, zero padding to a power of two, an orthogonal transform, some rows.
import { Dense } from "../../linalg/dense/dense";
import { fourierTransform } from "../../linalg/fourier";
import type { Random } from "../../linalg/random";

export type SketchKind = "hadamard" | "cosine" | "identity";

export interface Sketch {
  rows: number;
  apply(x: Dense): Dense;
}

/** Transforms its argument in place, and returns the way to read an entry of the result, times √length. */
type Transform = (values: Float64Array) => (index: number) => number;

const hadamard: Transform = (values) => {
  for (let half = 1; half < values.length; half *= 2) {
    for (let first = 0; first < values.length; first += 2 * half) {
      for (let k = first; k < first + half; k++) {
        const other = values[k + half];
        values[k + half] = values[k] - other;
        values[k] += other;
      }
    }
  }
  return (index) => values[index];
};

/** The DCT-II by one Fourier transform of the same length (Makhoul). */
function cosine(length: number): Transform {
  const transform = fourierTransform(length);
  const [re, im] = [new Float64Array(length), new Float64Array(length)];
  return (values) => {
    for (let k = 0; k < length; k++) re[k % 2 ? length - 1 - (k >> 1) : k >> 1] = values[k];
    transform(re, im.fill(0));
    return (index) => {
      const angle = (Math.PI * index) / (2 * length);
      return (index ? Math.SQRT2 : 1) * (re[index] * Math.cos(angle) + im[index] * Math.sin(angle));
    };
  };
}

/** A sketch with as many rows as the vectors have entries, or more, is the identity. */
export function makeSketch(kind: SketchKind, size: number, rows: number, random: Random): Sketch {
  if (kind === "identity" || rows >= size) return { rows: size, apply: (x) => x.clone() };
  const length = 2 ** Math.ceil(Math.log2(size));
  const signs = Float64Array.from({ length: size }, () => (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(rows));
  const order = new Int32Array(length).map((_, k) => k);
  for (let k = 0; k < rows; k++) {
    const other = k + random.integer(length - k);
    [order[k], order[other]] = [order[other], order[k]];
  }
  const transform = kind === "hadamard" ? hadamard : cosine(length);
  const padded = new Float64Array(length);
  const sketchPart = (part: Float64Array): Float64Array => {
    for (let k = 0; k < size; k++) padded[k] = signs[k] * part[k];
    return Float64Array.from(order.subarray(0, rows), transform(padded.fill(0, size)));
  };
  return { rows, apply: (x) => new Dense(rows, 1, sketchPart(x.re), x.im && sketchPart(x.im)) };
}
