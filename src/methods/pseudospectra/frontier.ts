// Coordinates in which continuous and discrete time look alike: `out` grows towards instability, and `along` runs
// along a curve of equal `out`. They are the real and imaginary part, or the modulus and the argument.
import * as cx from "../../linalg/complex";

export interface Frontier {
  isDiscrete: boolean;
  /** Stability ends at this value of `out`. */
  limit: number;
  point(out: number, along: number): cx.Complex;
  out(z: cx.Complex): number;
  along(z: cx.Complex): number;
  /** ∂z/∂out, of modulus one. */
  outward(along: number): cx.Complex;
  /** |∂z/∂along|. */
  speed(out: number): number;
}

export const verticalLines: Frontier = {
  isDiscrete: false,
  limit: 0,
  point: cx.complex,
  out: cx.re,
  along: cx.im,
  outward: () => cx.ONE,
  speed: () => 1,
};

const unitCircle = (angle: number): cx.Complex => (Math.abs(angle) === Math.PI ? cx.complex(-1) : cx.polar(1, angle));

export const circles: Frontier = {
  isDiscrete: true,
  limit: 1,
  point: (out, along) => cx.mul(out, unitCircle(along)),
  out: cx.abs,
  along: cx.arg,
  outward: unitCircle,
  speed: (out) => out,
};
