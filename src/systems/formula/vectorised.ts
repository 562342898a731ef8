// A formula evaluated on whole vectors, one operation at a time, with the branches of `evaluate`. Real data stays real
// unless a root, a logarithm or a power meets a negative number.
import * as cx from "../../linalg/complex";
import { Dense } from "../../linalg/dense/dense";
import { complexFunctions, evaluateExpression } from "./evaluate";
import { contains, type Expression, type Formula, type FunctionName } from "./parse";
import { wholeExponent } from "./structure";

/** So many entries go through the whole formula at a time, which keeps its intermediate results in cache. */
const CHUNK = 2048;
const LARGEST_MULTIPLIED_POWER = 64;

/** A vector, or one number for all entries. */
export type Operand = Dense | cx.Scalar;

/** The entries of one chunk. `im` means nothing unless `isComplex`. */
class Register {
  isComplex = false;
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(length: number) {
    [this.re, this.im] = [new Float64Array(length), new Float64Array(length)];
  }

  promote(): void {
    if (!this.isComplex) this.im.fill(0);
    this.isComplex = true;
  }

  fill({ re, im }: cx.Complex): void {
    this.re.fill(re);
    if ((this.isComplex = im !== 0)) this.im.fill(im);
  }

  copy(source: Register): void {
    this.re.set(source.re);
    if ((this.isComplex = source.isComplex)) this.im.set(source.im);
  }

  /** The slow way, for what has no loop of its own. */
  map(count: number, f: (z: cx.Complex, index: number) => cx.Complex): void {
    this.promote();
    for (let k = 0; k < count; k++) ({ re: this.re[k], im: this.im[k] } = f(cx.complex(this.re[k], this.im[k]), k));
  }

  isNonnegative(count: number): boolean {
    for (let k = 0; k < count; k++) if (this.re[k] < 0) return false;
    return !this.isComplex;
  }
}

const same = (x: number): number => x;
// prettier-ignore
const realFunctions: Record<FunctionName, (x: number) => number> = {
  exp: Math.exp, log: Math.log, sqrt: Math.sqrt, sin: Math.sin, cos: Math.cos, tan: Math.tan, sinh: Math.sinh,
  cosh: Math.cosh, tanh: Math.tanh, atan: Math.atan, abs: Math.abs, sign: Math.sign, conj: same, re: same, im: () => 0,
};

function call(name: FunctionName, a: Register, count: number): void {
  const { re, im } = a;
  if (name === "sqrt" || name === "log" ? a.isNonnegative(count) : !a.isComplex) {
    const f = realFunctions[name];
    for (let k = 0; k < count; k++) re[k] = f(re[k]);
    return;
  }
  if (name === "conj") for (let k = 0; k < count; k++) im[k] = -im[k];
  else if (name !== "abs") a.map(count, complexFunctions[name]);
  for (let k = 0; name === "abs" && k < count; k++) {
    const square = re[k] * re[k] + im[k] * im[k];
    re[k] = square > 1e-280 && square < Infinity ? Math.sqrt(square) : Math.hypot(re[k], im[k]);
  }
  a.isComplex = !["abs", "re", "im", "sign"].includes(name);
}

function add(a: Register, b: Register, sign: number, count: number): void {
  for (let k = 0; k < count; k++) a.re[k] += sign * b.re[k];
  if (!b.isComplex) return;
  a.promote();
  for (let k = 0; k < count; k++) a.im[k] += sign * b.im[k];
}

/** The two may be the same. */
function multiply(a: Register, b: Register, count: number): void {
  if (b.isComplex) a.promote();
  const { re, im } = a;
  if (!b.isComplex) {
    for (let k = 0; k < count; k++) re[k] *= b.re[k];
    if (a.isComplex) for (let k = 0; k < count; k++) im[k] *= b.re[k];
    return;
  }
  for (let k = 0; k < count; k++) {
    const real = re[k] * b.re[k] - im[k] * b.im[k];
    im[k] = re[k] * b.im[k] + im[k] * b.re[k];
    re[k] = real;
  }
}

function divide(a: Register, b: Register, count: number): void {
  if (b.isComplex) return a.map(count, (z, k) => cx.div(z, cx.complex(b.re[k], b.im[k])));
  for (let k = 0; k < count; k++) a.re[k] /= b.re[k];
  if (a.isComplex) for (let k = 0; k < count; k++) a.im[k] /= b.re[k];
}

function power(a: Register, b: Register, count: number): void {
  if (b.isComplex || !a.isNonnegative(count))
    return a.map(count, (z, k) => cx.pow(z, cx.complex(b.re[k], b.isComplex ? b.im[k] : 0)));
  for (let k = 0; k < count; k++) a.re[k] **= b.re[k];
}

function wholePower(a: Register, exponent: number, base: Register, count: number): void {
  base.copy(a);
  for (const bit of exponent.toString(2).slice(1)) {
    multiply(a, a, count);
    if (bit === "1") multiply(a, base, count);
  }
}

/** Leaves the value of a node, for `count` entries from `first` on, in its register. */
type Instruction = (first: number, count: number) => void;

function compile(
  node: Expression,
  operands: readonly Operand[],
  depth: number,
  at: (depth: number) => Register,
): Instruction {
  const a = at(depth);
  const isVector = (part: Expression): boolean => part.kind === "variable" && operands[part.index] instanceof Dense;
  if (node.kind === "number" || !contains(node, isVector)) {
    const value = evaluateExpression(node, operands as cx.Scalar[]);
    return () => a.fill(value);
  }
  if (node.kind === "call") {
    const argument = compile(node.argument, operands, depth, at);
    return (first, count) => (argument(first, count), call(node.name, a, count));
  }
  if (node.kind === "variable") {
    const { re, im } = operands[node.index] as Dense;
    return (first, count) => {
      a.re.set(re.subarray(first, first + count));
      if ((a.isComplex = im !== null)) a.im.set(im!.subarray(first, first + count));
    };
  }
  const [b, { operator }] = [at(depth + 1), node];
  const left = compile(node.left, operands, depth, at);
  const exponent = (operator === "^" && wholeExponent(node.right)) || 0;
  if (exponent >= 1 && exponent <= LARGEST_MULTIPLIED_POWER)
    return (first, count) => (left(first, count), wholePower(a, exponent, b, count));
  const right = compile(node.right, operands, depth + 1, at);
  return (first, count) => {
    left(first, count);
    right(first, count);
    if (operator === "+" || operator === "-") add(a, b, operator === "+" ? 1 : -1, count);
    else (operator === "*" ? multiply : operator === "/" ? divide : power)(a, b, count);
  };
}

/** The formula as a function of vectors of this length, given in the order of its variables. */
export function vectorised(formula: Formula, length: number): (...operands: Operand[]) => Dense {
  const registers: Register[] = [];
  const at = (depth: number): Register => (registers[depth] ??= new Register(Math.min(length, CHUNK)));
  return (...operands) => {
    const run = compile(formula.root, operands, 0, at);
    const [result, values] = [Dense.zeros(length), at(0)];
    for (let first = 0; first < length; first += CHUNK) {
      const count = Math.min(CHUNK, length - first);
      run(first, count);
      result.re.set(values.re.subarray(0, count), first);
      const im = values.isComplex && values.im.subarray(0, count);
      if (im && im.some((x) => x !== 0)) result.makeComplex().set(im, first);
    }
    return result;
  };
}
