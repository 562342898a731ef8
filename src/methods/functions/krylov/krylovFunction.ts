// f(tA) b for any f, by projection on a polynomial, extended or rational Krylov space.
import type * as cx from "../../../linalg/complex";
import { multiply, norm, normalize, scale } from "../../../linalg/dense/arithmetic";
import { sideBySide } from "../../../linalg/dense/blocks";
import { Dense } from "../../../linalg/dense/dense";
import type { Operator } from "../../../linalg/operator";
import type { Action, ActionOptions } from "../action";
import { phiColumns } from "../dense/exponential";
import { evaluateFunction, overflowError } from "../dense/matrixFunction";
import { type FunctionSource, type ScalarFunction, scalarFunction } from "../scalar/scalarFunction";
import { isHermitian } from "../../../linalg/structure";
import { Diagonalization } from "../kronecker/diagonalization";
import type { Enclosure } from "./enclosure";
import { poleRule } from "./poles";
import { PolynomialSpace } from "./polynomialSpace";
import { project, type SmallProblem } from "./projection";
import { RationalSpace } from "./rationalSpace";
import type { Resolvents } from "./resolvents";
import { nullSpace, type Space } from "./space";

/** f(T) c with the estimated error of the algorithm. */
function smallAction(f: ScalarFunction, T: Dense, c: Dense): [Dense, number] {
  if (f.form?.kind !== "phi") {
    const { value, instability } = evaluateFunction(f, T);
    return [multiply(value, c), instability * norm(c)];
  }
  const { order, rate, weight } = f.form;
  const value = scale(weight, phiColumns(scale(rate, T), c, order).column(order));
  if (!Number.isFinite(norm(value))) throw overflowError(f);
  return [value, 0];
}

function singleMatrix(f: ScalarFunction, times: readonly number[]): SmallProblem {
  return ([T], c) => {
    if (isHermitian(T)) return Diagonalization.of([T])!.evaluate(f, times, c);
    const actions = times.map((t) => smallAction(f, scale(t, T), c));
    return { values: actions.map(([value]) => value), errors: actions.map(([, error]) => error) };
  };
}

export function zeroAction(size: number, times: readonly number[]): Action {
  const zeros = times.map(() => 0);
  return {
    results: times.map(() => Dense.zeros(size)),
    converged: true,
    truncation: zeros,
    rounding: zeros,
    history: [],
    storage: 0,
  };
}

function actionOn(
  open: (start: Dense) => Space,
  f: ScalarFunction,
  b: Dense,
  times: readonly number[],
  options: ActionOptions,
): Action {
  if (norm(b) === 0) return zeroAction(b.rows, times);
  using space = open(normalize(b));
  const start = { shape: [1], entries: Dense.vector([norm(b)]) };
  const action = project({ f, times, spaces: [space], start, evaluate: singleMatrix(f, times) }, options);
  const vectors = space.combine(sideBySide(action.results.map(({ entries }) => entries)));
  return { ...action, results: times.map((_, k) => vectors.column(k)) };
}

/** By Arnoldi, or by Lanczos if the enclosure says that A is Hermitian, in bounded memory. It needs products only. */
export function polynomialKrylov(
  source: FunctionSource,
  A: Operator,
  b: Dense,
  times: readonly number[],
  options: ActionOptions & { enclosure?: Enclosure } = {},
): Action {
  const open = (start: Dense): Space =>
    nullSpace(A, start) ?? new PolynomialSpace(A, start, options.enclosure?.isHermitian ?? false, options);
  return actionOn(open, scalarFunction(source), b, times, options);
}

/** On the extended space, or on a rational one with the given poles in turn or with poles that suit f. */
export function rationalKrylov(
  source: FunctionSource,
  A: Resolvents,
  b: Dense,
  times: readonly number[],
  options: ActionOptions & { extended?: boolean; poles?: cx.Complex[] } = {},
): Action {
  const f = scalarFunction(source);
  const rule = poleRule(options.extended ? "extended" : "rational", A, {
    f,
    times,
    poles: options.poles,
    isAlone: true,
  });
  return actionOn(
    (start) => nullSpace(A.operator, start) ?? new RationalSpace(A, start, rule, options),
    f,
    b,
    times,
    options,
  );
}
