// f(tA) b for a Kronecker sum A and a vector b of low rank, on the product of one Krylov space for each factor (Benzi
// and Simoncini, (3.1)). No vector of the full length is formed: the results are in Tucker form.
import type * as cx from "../../../linalg/complex";
import { norm } from "../../../linalg/dense/arithmetic";
import { Dense } from "../../../linalg/dense/dense";
import type { Matrix } from "../../../linalg/matrix";
import type { Action, ActionOptions } from "../action";
import { zeroAction } from "../krylov/krylovFunction";
import { poleRule, type SpaceKind } from "../krylov/poles";
import { project, type SmallProblem } from "../krylov/projection";
import { RationalSpace } from "../krylov/rationalSpace";
import { MatrixResolvents } from "../krylov/resolvents";
import { nullSpace, type Space, wholeSpace } from "../krylov/space";
import { type FunctionSource, scalarFunction } from "../scalar/scalarFunction";
import { factorFunction } from "./factorFunction";
import type { Tucker } from "./tensor";

export interface TensorOptions extends ActionOptions {
  /** Polynomial by default. A factor along which b has no basis is taken whole, as a dense matrix. */
  space?: SpaceKind;
  poles?: cx.Complex[];
  /** Takes the place of the usual evaluation of the projected problem. */
  evaluate?: SmallProblem;
}

export function tensorKrylov(
  source: FunctionSource,
  factors: readonly Matrix[],
  b: Tucker,
  times: readonly number[],
  options: TensorOptions = {},
): Action<Tucker> {
  if (norm(b.core.entries) === 0) return { ...zeroAction(0, times), results: times.map(() => b) };
  const f = scalarFunction(source);
  const { space: kind = "polynomial", poles, evaluate = factorFunction(f, times, options) } = options;
  const owned: Disposable[] = [];
  try {
    const spaces = factors.map((M, mode): Space => {
      const start = b.bases[mode];
      if (!start) return wholeSpace(M.toDense());
      const matrix = new MatrixResolvents(M);
      owned.push(matrix);
      const space =
        nullSpace(matrix.operator, start) ??
        new RationalSpace(matrix, start, poleRule(kind, matrix, { f, times, poles, isAlone: false }), options);
      owned.push(space);
      return space;
    });
    const action = project({ f, times, spaces, start: b.core, evaluate }, options);
    const bases = spaces.map((space, mode) => b.bases[mode] && space.combine(Dense.identity(space.dimension)));
    return { ...action, results: action.results.map((core) => ({ bases, core })) };
  } finally {
    for (const resource of owned) resource[Symbol.dispose]();
  }
}
