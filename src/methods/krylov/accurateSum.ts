// Vector sums in twice the working precision (Dekker's product, Knuth's sum), for residuals at rounding level.
import * as cx from "../../linalg/complex";
import { add } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { forEachNonzero, type Matrix } from "../../linalg/matrix";

const SPLITTER = 2 ** 27 + 1;

/** high[k] + low[k] += a b. */
function accumulate(high: Float64Array, low: Float64Array, k: number, a: number, b: number): void {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const product = a * b;
  const productError =
    (a - aHigh) * (b - bHigh) - (product - aHigh * bHigh - (a - aHigh) * bHigh - aHigh * (b - bHigh));
  const sum = high[k] + product;
  const taken = sum - high[k];
  low[k] += high[k] - (sum - taken) + (product - taken) + productError;
  high[k] = sum;
}

/** A vector held as high + low. */
class AccurateSum {
  readonly high: Dense;
  readonly low: Dense;

  constructor(size: number, isComplex: boolean) {
    [this.high, this.low] = [Dense.zeros(size, 1, isComplex), Dense.zeros(size, 1, isComplex)];
  }

  /** Entry `row` += (re + i im) x[index]. */
  private addTerm(row: number, re: number, im: number, x: Dense, index: number): void {
    const { high, low } = this;
    accumulate(high.re, low.re, row, re, x.re[index]);
    if (im !== 0) accumulate(high.im!, low.im!, row, im, x.re[index]);
    if (!x.im) return;
    accumulate(high.im!, low.im!, row, re, x.im[index]);
    if (im !== 0) accumulate(high.re, low.re, row, -im, x.im[index]);
  }

  addMultiple({ re, im }: cx.Complex, x: Dense): void {
    if (re !== 0 || im !== 0) for (let row = 0; row < x.rows; row++) this.addTerm(row, re, im, x, row);
  }

  addProduct(A: Matrix, x: Dense): void {
    forEachNonzero(A, (row, col, re, im) => this.addTerm(row, re, im, x, col));
  }
}

/** (A − shift I) V H − target, rounded once at the end. */
export function shiftedResidual(A: Matrix, shift: cx.Complex, V: Dense, H: Dense, target: Dense): Dense {
  const isComplex = shift.im !== 0 || [A, V, H, target].some((M) => M.isComplex);
  const result = Dense.zeros(A.rows, H.cols, isComplex);
  for (let j = 0; j < H.cols; j++) {
    const [combination, sum] = [new AccurateSum(A.rows, isComplex), new AccurateSum(A.rows, isComplex)];
    for (let i = 0; i < H.rows; i++) combination.addMultiple(H.get(i, j), V.column(i));
    for (const part of [combination.high, combination.low]) {
      sum.addProduct(A, part);
      sum.addMultiple(cx.neg(shift), part);
    }
    sum.addMultiple(cx.complex(-1), target.column(j));
    result.setBlock(0, j, add(sum.high, sum.low));
  }
  return result;
}
