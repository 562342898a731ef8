// exp(tA) b for a Kronecker sum by exp(M₁ ⊕ M₂) = exp(M₂) ⊗ exp(M₁), with each factor's exponential applied to the basis
// of b by substeps (Benzi and Simoncini, (4.2)). The factors' errors add up as in their (4.6).
import * as cx from "../../../linalg/complex";
import { norm, scale } from "../../../linalg/dense/arithmetic";
import { sideBySide } from "../../../linalg/dense/blocks";
import { Dense } from "../../../linalg/dense/dense";
import { qr } from "../../../linalg/dense/qr";
import type { Matrix } from "../../../linalg/matrix";
import { type Action, type ActionOptions, DEFAULT_TOLERANCE } from "../action";
import { checkedSubsteps } from "../krylov/checkedSubsteps";
import { MatrixResolvents } from "../krylov/resolvents";
import type { StandardForm } from "../scalar/standardForm";
import { modeProducts, type Tucker } from "./tensor";

export function tensorSubsteps(
  form: StandardForm,
  factors: readonly Matrix[],
  b: Tucker,
  times: readonly number[],
  options: ActionOptions,
): Action<Tucker> {
  const strict = { ...options, tolerance: (options.tolerance ?? DEFAULT_TOLERANCE) / (2 * factors.length) };
  const runs = factors.map((M, mode) => {
    using matrix = new MatrixResolvents(M);
    const U = b.bases[mode] ?? Dense.identity(M.rows);
    return Array.from({ length: U.cols }, (_, j) =>
      checkedSubsteps({ ...form, weight: cx.ONE }, matrix, U.column(j), times, strict),
    );
  });
  const factored = times.map((_, k) => runs.map((columns) => qr(sideBySide(columns.map(({ results }) => results[k])))));
  const core = (k: number, without = -1): Dense =>
    scale(
      form.weight,
      modeProducts(
        factored[k].map(({ R }, mode) => (mode === without ? undefined : R)),
        b.core.shape,
        b.core.entries,
      ),
    );
  const errors = (kind: "truncation" | "rounding"): number[] =>
    times.map((_, k) =>
      runs.reduce(
        (sum, columns, mode) => sum + Math.hypot(...columns.map((run) => run[kind][k])) * norm(core(k, mode)),
        0,
      ),
    );
  return {
    results: factored.map((parts, k) => ({
      bases: parts.map(({ Q }) => Q),
      core: { shape: b.core.shape, entries: core(k) },
    })),
    converged: runs.flat().every(({ converged }) => converged),
    truncation: errors("truncation"),
    rounding: errors("rounding"),
    history: [],
    storage: Math.max(...runs.flat().map(({ storage }) => storage)),
  };
}
