// Scalar functions that lose their digits when they are computed from the defining formula.
import * as cx from "../../../linalg/complex";

export const factorial = (k: number): number => (k < 2 ? 1 : k * factorial(k - 1));

/** eᶻ − 1. */
export function expm1({ re, im }: cx.Complex): cx.Complex {
  if (im === 0) return cx.complex(Math.expm1(re));
  return cx.complex(Math.expm1(re) * Math.cos(im) - 2 * Math.sin(im / 2) ** 2, Math.exp(re) * Math.sin(im));
}

/** log(1 + z). */
export function log1p(z: cx.Complex): cx.Complex {
  if (cx.abs(z) > 0.5) return cx.log(cx.add(1, z));
  return cx.complex(Math.log1p(z.re * (2 + z.re) + z.im * z.im) / 2, Math.atan2(z.im, 1 + z.re));
}

/** φₚ(z) = Σ zᵏ/(k + p)!: by the series while its terms fall, and beyond that by φₖ₊₁ = (φₖ − 1/k!)/z. */
export function phi(order: number, z: cx.Scalar): cx.Complex {
  if (order === 0) return cx.exp(z);
  if (cx.abs(z) <= order) {
    let sum = cx.ONE;
    for (let k = 24 + 2 * order; k > 0; k--) sum = cx.add(1, cx.div(cx.mul(z, sum), k + order));
    return cx.div(sum, factorial(order));
  }
  let value = cx.div(expm1(cx.from(z)), z);
  for (let k = 1; k < order; k++) value = cx.div(cx.sub(value, 1 / factorial(k)), z);
  return value;
}
