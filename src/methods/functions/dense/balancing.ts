// f(A) = D f(D⁻¹ A D) D⁻¹ with a diagonal D that evens out the rows and columns. Errors shrink with the norm of the
// balanced matrix but grow with the condition of D, so the result is kept only if the first effect is the larger.
import * as cx from "../../../linalg/complex";
import { largestPart } from "../../../linalg/dense/arithmetic";
import { balance } from "../../../linalg/dense/balance";
import { Dense } from "../../../linalg/dense/dense";
import { norm1 } from "../../../linalg/structure";

const [LEAST_GAIN, HARMLESS_LOSS] = [4, 100];

export interface Balancing {
  balanced: Dense;
  /** D F D⁻¹, or nothing if that would magnify the errors of F too much. */
  restore(F: Dense): Dense | undefined;
}

/** Nothing if balancing does not lower the norm much. */
export function balancing(A: Dense): Balancing | undefined {
  const { balanced, scales } = balance(A);
  if (!(norm1(balanced) < norm1(A) / LEAST_GAIN)) return undefined;
  const [gain, condition] = [norm1(A) / Math.max(1, norm1(balanced)), Math.max(...scales) / Math.min(...scales)];
  const restore = (F: Dense): Dense | undefined => {
    const restored = Dense.from(A.rows, A.cols, (i, j) => cx.mul(F.get(i, j), scales[i] / scales[j]));
    const loss = condition * (largestPart(F) / largestPart(restored));
    return loss > Math.max(gain, HARMLESS_LOSS) ? undefined : restored;
  };
  return { balanced, restore };
}
