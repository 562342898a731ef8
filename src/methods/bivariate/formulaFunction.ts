// f{A, B}(C) for any formula in x and y, or in z = x + y. Reciprocals of polynomials are equations, and functions of
// the sum are functions of a Kronecker sum. The rest go by eigenvectors (§2), as far as those are well conditioned.
import * as cx from "../../linalg/complex";
import { add, largestPart, multiply, norm, scale } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { hermitianEigen } from "../../linalg/dense/hermitian";
import { solve } from "../../linalg/dense/lu";
import { singularValues } from "../../linalg/dense/svd";
import { kroneckerProduct } from "../../linalg/matrix";
import { isHermitian } from "../../linalg/structure";
import { formatComplex } from "../../report/numbers";
import { evaluateExpression } from "../../systems/formula/evaluate";
import { contains, type Expression, type Formula, hasRealCoefficients, isConstant } from "../../systems/formula/parse";
import { evaluateFunction, matrixFunction } from "../functions/dense/matrixFunction";
import { factorFunction } from "../functions/kronecker/factorFunction";
import { type ScalarFunction, scalarFunction, UndefinedFunctionError } from "../functions/scalar/scalarFunction";
import { equationFunction } from "./namedFunctions";
import { asPolynomial } from "./polynomialEquation";
import type { BivariateFunction } from "./types";

export const BIVARIATE_VARIABLES = ["x", "y", "z"];
const WELL_CONDITIONED = 1e4;
/** Lemma 2.2 takes a matrix function for each eigenvalue, and the last resort forms matrices of order m n. */
const [MAX_LEMMA_WORK, MAX_FORMED_ORDER] = [2e8, 500];

const variable = (index: number): Expression => ({ kind: "variable", index });
const [X, Y] = [variable(0), variable(1)];

function replace(node: Expression, rule: (node: Expression) => Expression | undefined): Expression {
  const replaced = rule(node);
  if (replaced) return replaced;
  if (node.kind === "call") return { ...node, argument: replace(node.argument, rule) };
  return node.kind === "binary" ? { ...node, left: replace(node.left, rule), right: replace(node.right, rule) } : node;
}

const isVariable = (node: Expression, index: number): boolean => node.kind === "variable" && node.index === index;
const isSum = (node: Expression): boolean =>
  node.kind === "binary" &&
  node.operator === "+" &&
  [0, 1].some((k) => isVariable(node.left, k) && isVariable(node.right, 1 - k));
const ofOneVariable = (text: string, root: Expression): ScalarFunction =>
  scalarFunction({ text, variables: ["z"], root });

/** The function of the other variable, when variable `index` has this value. */
function fixing({ text, root }: Formula, index: number, { re, im }: cx.Complex): ScalarFunction {
  return ofOneVariable(
    text,
    replace(root, (node) =>
      node.kind !== "variable" ? undefined : node.index === index ? { kind: "number", re, im } : X,
    ),
  );
}

function diagonalize(A: Dense): { values: cx.Complex[]; vectors: Dense; condition: number } {
  if (isHermitian(A)) {
    const { values, vectors } = hermitianEigen(A);
    return { values: Array.from(values, cx.from), vectors, condition: 1 };
  }
  const { values, right } = eigen(A);
  const sizes = singularValues(right);
  return { values, vectors: right, condition: sizes[0] / sizes.at(-1)! };
}

type Modes = ReturnType<typeof diagonalize>;
type Result = ReturnType<BivariateFunction["dense"]>;

/** P (F ∘ P⁻¹ C Q⁻ᵀ) Qᵀ, with F the values of f at the pairs of eigenvalues. */
function byHadamard(formula: Formula, first: Modes, second: Modes, C: Dense): Result {
  const columns = second.values.map((y) => fixing(formula, 1, y));
  const F = Dense.from(C.rows, C.cols, (i, j) => {
    const value = columns[j].value(first.values[i]);
    if (cx.isFinite(value)) return value;
    const pair = `x = ${formatComplex(first.values[i])}, y = ${formatComplex(second.values[j])}`;
    throw new UndefinedFunctionError(
      `${formula.text} has no finite value at the eigenvalues ${pair}. Shift a matrix, or choose another function.`,
    );
  });
  const rotated = solve(second.vectors, solve(first.vectors, C).transpose()).transpose();
  const product = Dense.from(C.rows, C.cols, (i, j) => cx.mul(F.get(i, j), rotated.get(i, j)));
  return {
    X: multiply(first.vectors, product, second.vectors.transpose()),
    error: Number.EPSILON * first.condition * second.condition * largestPart(F) * norm(C),
  };
}

/** Lemma 2.2, where only the matrix of variable `index` is diagonalized; it acts on the rows of C. */
function byColumns(formula: Formula, index: number, A: Dense, { values, vectors, condition }: Modes, C: Dense): Result {
  const rotated = solve(vectors, C.transpose()).transpose();
  const evaluated = values.map((value) => evaluateFunction(fixing(formula, index, value), A));
  const columns = evaluated.map(({ value }, j) => multiply(value, rotated.column(j)));
  const error =
    condition *
    norm(C) *
    Math.max(...evaluated.map(({ value, instability }) => instability + Number.EPSILON * norm(value)));
  return { X: multiply(sideBySide(columns), vectors.transpose()), error };
}

/** The formula in the commuting matrices I ⊗ A and B ⊗ I, which needs no eigenvectors. */
function byArithmetic(node: Expression, variables: Dense[]): Dense {
  const inner = (part: Expression): Dense => byArithmetic(part, variables);
  if (node.kind === "variable") return variables[node.index];
  if (node.kind === "number" || isConstant(node))
    return scale(evaluateExpression(node, []), Dense.identity(variables[0].rows));
  if (node.kind === "call")
    return matrixFunction(ofOneVariable(node.name, { ...node, argument: X }), inner(node.argument));
  const { operator, left, right } = node;
  if (operator === "*") return multiply(inner(left), inner(right));
  if (operator === "/") return multiply(inner(left), matrixFunction("1/z", inner(right)));
  if (operator !== "^") return add(inner(left), inner(right), operator === "+" ? 1 : -1);
  if (isConstant(right)) return matrixFunction(ofOneVariable("the power", { ...node, left: X }), inner(left));
  return matrixFunction("exp", multiply(inner(right), matrixFunction("log", inner(left))));
}

function generalDense(formula: Formula, A: Dense, B: Dense, C: Dense): Result {
  const [first, second] = [diagonalize(A), diagonalize(B)];
  if (first.condition * second.condition <= WELL_CONDITIONED) return byHadamard(formula, first, second, C);
  if (second.condition <= WELL_CONDITIONED && B.rows * A.rows ** 3 <= MAX_LEMMA_WORK)
    return byColumns(formula, 1, A, second, C);
  if (first.condition <= WELL_CONDITIONED && A.rows * B.rows ** 3 <= MAX_LEMMA_WORK) {
    const { X, error } = byColumns(formula, 0, B, first, C.transpose());
    return { X: X.transpose(), error };
  }
  if (C.re.length > MAX_FORMED_ORDER) return byHadamard(formula, first, second, C);
  const variables = [kroneckerProduct(Dense.identity(B.rows), A), kroneckerProduct(B, Dense.identity(A.rows))].map(
    (M) => M.toDense(),
  );
  const F = byArithmetic(formula.root, variables);
  return {
    X: multiply(F, C.reshape(C.re.length, 1)).reshape(C.rows, C.cols),
    error: Number.EPSILON * F.rows * norm(F) * norm(C),
  };
}

/** Rounding leaves an imaginary part where real data went through complex eigenvectors. */
function realWherePossible(formula: Formula, data: Dense[], { X, error = 0 }: Result): Result {
  const isReal =
    hasRealCoefficients(formula) &&
    !data.some((M) => M.isComplex) &&
    norm(X.imaginaryPart()) <= 10 * error + 1e-13 * norm(X);
  return { X: isReal ? X.realPart() : X, error };
}

export function formulaFunction(given: Formula): BivariateFunction {
  const sum: Expression = { kind: "binary", operator: "+", left: X, right: Y };
  const formula = { ...given, root: replace(given.root, (node) => (isVariable(node, 2) ? sum : undefined)) };
  const { root, text } = formula;
  const inSum = replace(root, (node) => (isSum(node) ? variable(2) : undefined));
  const g = contains(inSum, (node) => isVariable(node, 0) || isVariable(node, 1))
    ? undefined
    : ofOneVariable(
        text,
        replace(root, (node) => (isSum(node) ? X : undefined)),
      );
  const reduced = g && ({ over: "sum", value: g.value } as const);
  const isReciprocal =
    root.kind === "binary" && root.operator === "/" && isConstant(root.left) && !isConstant(root.right);
  const divisor = isReciprocal && asPolynomial(root.right);
  const factor = isReciprocal ? evaluateExpression(root.left, []) : cx.ZERO;
  if (divisor && !cx.isZero(factor))
    return {
      ...equationFunction({ coefficients: scale(cx.div(1, factor), divisor), sources: [{ sign: 1 }] }),
      reduced,
    };
  return {
    reduced,
    like: g,
    value: (x, y) => evaluateExpression(root, [x, y]),
    dense(A, B, C) {
      if (!g) return realWherePossible(formula, [A, B, C], generalDense(formula, A, B, C));
      const { values, errors } = factorFunction(g, [1], {})([A, B], C.reshape(C.re.length, 1));
      return { X: values[0].reshape(C.rows, C.cols), error: errors[0] };
    },
  };
}
