// Poles, branch points and branch cuts of a formula in one variable. They are the zeros of divisors and of the arguments
// of roots and logarithms: all of them where these are polynomials, otherwise those that Newton's method finds.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { eigenvalues } from "../../linalg/dense/eigen";
import { evaluate } from "./evaluate";
import { type BinaryOperator, type Expression, type Formula, isConstant } from "./parse";
import { degreeOf, magnitudeOf, partOf, wholeExponent } from "./structure";
import { taylor } from "./taylor";

export interface Singularity {
  point: cx.Complex;
  /** Essential singularities count as poles. */
  kind: "pole" | "branch point" | "removable";
}

const MAX_DEGREE = 100;
const NEWTON_STEPS = 40;
const STARTS_PER_RING = 12;
/** The radii, relative to the disc that is searched, of the rings from which Newton's method starts. */
const RINGS = [0, 0.001, 0.01, 0.05, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1];

const binary = (operator: BinaryOperator, left: Expression, right: Expression): Expression => ({
  kind: "binary",
  operator,
  left,
  right,
});

/** Expressions at whose zeros the formula is singular. A `branch` one has a cut wherever it is negative. */
function guardsOf(node: Expression): { guard: Expression; branch: boolean }[] {
  if (isConstant(node)) return [];
  if (node.kind === "call") {
    const { name, argument } = node;
    const inner = guardsOf(argument);
    if (name === "sqrt" || name === "log") return [...inner, { guard: argument, branch: true }];
    if (name === "tan" || name === "tanh")
      return [...inner, { guard: { ...node, name: name === "tan" ? "cos" : "cosh" }, branch: false }];
    if (name !== "atan") return inner;
    const rotated = (im: number): Expression =>
      binary("+", { kind: "number", re: 1, im: 0 }, binary("*", { kind: "number", re: 0, im }, argument));
    return [...inner, { guard: rotated(1), branch: true }, { guard: rotated(-1), branch: true }];
  }
  if (node.kind !== "binary") return [];
  const inner = [...guardsOf(node.left), ...guardsOf(node.right)];
  if (node.operator === "/") return [...inner, { guard: node.right, branch: false }];
  const exponent = wholeExponent(node.right);
  if (node.operator !== "^" || isConstant(node.left) || (exponent ?? -1) >= 0) return inner;
  return [...inner, { guard: node.left, branch: exponent === undefined }];
}

/** Expressions that have the zeros of the given one between them. */
function factorsOf(node: Expression): Expression[] {
  if (isConstant(node)) return [];
  if (node.kind === "call") return node.name === "exp" ? [] : node.name === "sqrt" ? factorsOf(node.argument) : [node];
  if (node.kind !== "binary" || node.operator === "+" || node.operator === "-") return [node];
  return node.operator === "*" ? [...factorsOf(node.left), ...factorsOf(node.right)] : factorsOf(node.left);
}

function polynomialRoots(coefficients: cx.Complex[]): cx.Complex[] {
  const degree = coefficients.findLastIndex((value) => !cx.isZero(value));
  if (degree < 1 || !coefficients.every(cx.isFinite)) return [];
  const entry = (row: number, col: number): cx.Scalar =>
    row === 0 ? cx.neg(cx.div(coefficients[degree - 1 - col], coefficients[degree])) : Number(row === col + 1);
  return eigenvalues(Dense.from(degree, degree, entry));
}

function newtonRoot(f: Formula, start: cx.Complex): cx.Complex | undefined {
  for (let step = 0, z = start; step < NEWTON_STEPS && cx.isFinite(z); step++) {
    const [value, slope] = taylor(f, z, 2);
    const size = magnitudeOf(f.root, z);
    if (size < Infinity && cx.abs(value) <= 1e-14 * size) return z;
    z = cx.sub(z, cx.div(value, slope));
    if (cx.abs(z) < 1e-14 * cx.abs(start)) z = cx.ZERO;
  }
  return undefined;
}

function zerosOf(f: Formula, centre: cx.Complex, radius: number): cx.Complex[] {
  const degree = degreeOf(f.root);
  if (degree <= MAX_DEGREE) return polynomialRoots(taylor(f, 0, degree + 1));
  const starts = RINGS.flatMap((ring) =>
    Array.from({ length: ring ? STARTS_PER_RING : 1 }, (_, k) =>
      cx.add(centre, cx.polar(ring * radius, (2 * Math.PI * k) / STARTS_PER_RING)),
    ),
  );
  return starts.flatMap((start) => newtonRoot(f, start) ?? []);
}

function staysBounded(formula: Formula, point: cx.Complex): boolean {
  const sizeAt = (distance: number): number =>
    Math.max(...[0.3, 2.4, 4.5].map((angle) => cx.abs(evaluate(formula, cx.add(point, cx.polar(distance, angle))))));
  const unit = cx.abs(point) || 1;
  const outer = sizeAt(1e-4 * unit);
  return outer < Infinity && sizeAt(1e-5 * unit) <= 1.001 * outer;
}

/** The singularities in a disc, and perhaps others. */
export function singularitiesOf(formula: Formula, centre: cx.Complex, radius: number): Singularity[] {
  const found: Singularity[] = [];
  const guards = guardsOf(formula.root).sort((a, b) => Number(b.branch) - Number(a.branch));
  for (const { guard, branch } of guards) {
    for (const point of factorsOf(guard).flatMap((factor) => zerosOf(partOf(formula, factor), centre, radius))) {
      if (found.some((known) => cx.distance(known.point, point) <= 1e-7 * cx.abs(point))) continue;
      found.push({ point, kind: branch ? "branch point" : staysBounded(formula, point) ? "removable" : "pole" });
    }
  }
  return found;
}

/** The arguments of its roots and logarithms. A branch cut lies wherever one of them is negative. */
export const branchArgumentsOf = (formula: Formula): Formula[] =>
  guardsOf(formula.root).flatMap(({ guard, branch }) => (branch ? [partOf(formula, guard)] : []));
