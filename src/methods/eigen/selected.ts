// Selected eigenvalues of a matrix or pencil of any size, each checked against the data.
import * as cx from "../../linalg/complex";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import type { Matrix } from "../../linalg/matrix";
import { Random } from "../../linalg/random";
import { type Checked, type Request, solveOn } from "./checked";
import { isAccurate } from "./inverseIteration";
import { Pencil } from "./pencil";
import { type Eigenpair, withStandardPhase } from "./quality";
import { isByCondition, rankOf } from "./selection";
import { verifiesItself } from "./solvers";
import { twoSidedBounds } from "./twoSidedBounds";
import { DEFAULT_TOLERANCE, type Settings } from "./types";

export interface EigenOptions extends Partial<Omit<Settings, "random">>, Request {
  count: number;
  seed?: number;
  /** Whether a method that makes no search for missed eigenvalues is followed by one; by default it is. */
  verify?: boolean;
}

export interface EigenSolution extends Checked {
  /** The eigenvalues that the method missed, and the search after it supplied. */
  supplied?: cx.Complex[];
  hasSingularE: boolean;
  /** A is Hermitian and E the identity, so that each residual bounds an error. */
  isHermitian: boolean;
}

/** Compares a method's list with that of the automatic search, and takes the latter if it holds better eigenvalues. */
function confirmed(
  pencil: Pencil,
  own: Checked,
  settings: Settings,
  { watch }: Request,
): Checked & Pick<EigenSolution, "supplied"> {
  const { count, which, near, tolerance, random, progress } = settings;
  const check = solveOn(pencil, { count, which, near, tolerance, random, progress }, { watch });
  const [rank, unmatched] = [rankOf(settings), [...own.pairs]];
  const last = unmatched.length < count ? undefined : unmatched.at(-1);
  const slack = (a: Eigenpair, b: Eigenpair): number => 4 * (a.error + b.error) + 1e-9 * cx.abs(a.value);
  const missed = check.pairs.filter((pair) => {
    const match = unmatched.findIndex((other) => cx.distance(other.value, pair.value) <= slack(pair, other));
    if (match >= 0) unmatched.splice(match, 1);
    return match < 0 && (!last || rank(pair.value) < rank(last.value) - slack(pair, last));
  });
  const { spectrum, risk, horizon, watched } = check;
  const verdict = { ...own, verified: check.verified && check.converged, spectrum, risk, horizon, watched };
  if (!missed.length) return verdict;
  return { ...verdict, pairs: check.pairs, schurForm: undefined, supplied: missed.map(({ value }) => value) };
}

/** Eigenvalues of A − zE with both vectors, condition numbers and error estimates. A singular pencil is refused. */
export function solveEigenproblem(A: Matrix, E: Matrix | undefined, options: EigenOptions): EigenSolution {
  const { tolerance = DEFAULT_TOLERANCE, progress = () => {}, seed, verify = true, method = "auto" } = options;
  const settings = {
    ...options,
    count: Math.min(options.count, A.rows),
    tolerance,
    progress,
    random: new Random(seed),
  };
  using pencil = new Pencil(A, E);
  pencil.requireRegular();
  const own = solveOn(pencil, settings, options);
  const needsCheck = verify && own.converged && !verifiesItself(method) && !isByCondition(settings);
  const found = needsCheck ? confirmed(pencil, own, settings, options) : own;
  const pairs = found.pairs.map((pair) => ({
    ...pair,
    value: pair.value.im !== 0 && pencil.isDefinite() ? cx.complex(pair.value.re) : pair.value,
    right: withStandardPhase(pair.right),
    left: withStandardPhase(pair.left),
  }));
  return {
    ...found,
    pairs,
    bounds: found.method.startsWith("two-sided") && !pencil.E ? twoSidedBounds(A, pairs) : found.bounds,
    converged: found.converged && pairs.every((pair) => isAccurate(pair, tolerance)),
    hasSingularE: pencil.hasSingularE(),
    isHermitian: !pencil.E && pencil.isDefinite(),
  };
}

export interface SelectedEigenpairs {
  /** Best first; at most `count`, all finite. */
  values: cx.Complex[];
  /** Unit columns. */
  right: Dense;
  left?: Dense;
  converged: boolean;
  /** The search showed that it missed no better eigenvalue. */
  verified: boolean;
  /** All finite eigenvalues, when they were computed. */
  spectrum?: cx.Complex[];
}

export function selectedEigenpairs(
  A: Matrix,
  E: Matrix | undefined,
  options: EigenOptions & { left?: boolean },
): SelectedEigenpairs {
  const { pairs, converged, verified, spectrum } = solveEigenproblem(A, E, options);
  const columns = (side: "right" | "left"): Dense =>
    pairs.length ? sideBySide(pairs.map((pair) => pair[side])) : Dense.zeros(A.rows, 0);
  const [values, left] = [pairs.map(({ value }) => value), options.left ? columns("left") : undefined];
  return { values, right: columns("right"), left, converged, verified, spectrum };
}
