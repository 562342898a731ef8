// Formulas such as "exp(-2*z)", parsed into a tree. The grammar is that of mathematics, which differs from
// JavaScript's: −z^2 is −(z²), 2i is a number, and "2 z" is a product.
import { InputError } from "../../report/inputError";

// prettier-ignore
export const FUNCTION_NAMES = [
  "exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "abs", "conj", "re", "im", "sign",
] as const;
export type FunctionName = (typeof FUNCTION_NAMES)[number];
export type BinaryOperator = "+" | "-" | "*" | "/" | "^";

export type Expression =
  | { kind: "number"; re: number; im: number }
  | { kind: "variable"; index: number }
  | { kind: "call"; name: FunctionName; argument: Expression }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression };

export interface Formula {
  text: string;
  variables: readonly string[];
  root: Expression;
}

const MAX_TOKENS = 1000;
const TOKEN = /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)([ij](?!\w))?|([\p{L}_][\p{L}\d_]*)|(\*\*|\.?[*/^]|\S))/uy;
const ALIASES = new Map(Object.entries({ ln: "log", real: "re", imag: "im", arctan: "atan", π: "pi", j: "i" }));

const number = (re: number, im = 0): Expression => ({ kind: "number", re, im });
const binary = (operator: BinaryOperator, left: Expression, right: Expression): Expression => ({
  kind: "binary",
  operator,
  left,
  right,
});

interface Token {
  kind: "number" | "imaginary" | "name" | "symbol" | "end";
  text: string;
  offset: number;
}

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const plain = text.replace(/−/g, "-").replace(/[·×]/g, "*");
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(plain));) {
    const [whole, digits, imaginary, name, symbol] = match;
    const offset = TOKEN.lastIndex - whole.trimStart().length;
    if (digits) tokens.push({ kind: imaginary ? "imaginary" : "number", text: digits, offset });
    else if (name) tokens.push({ kind: "name", text: name, offset });
    else tokens.push({ kind: "symbol", text: symbol === "**" ? "^" : symbol.at(-1)!, offset });
    if (tokens.length > MAX_TOKENS)
      throw new InputError(`The formula has more than ${MAX_TOKENS} symbols. Shorten it.`);
  }
  return [...tokens, { kind: "end", text: "", offset: text.length }];
}

export function parseFormula(text: string, variables: readonly string[]): Formula {
  const tokens = tokenize(text);
  let position = 0;

  function fail(problem: string, token = tokens[position]): never {
    throw new InputError(`In the formula "${text}", at character ${token.offset + 1}: ${problem}`);
  }

  function take(...symbols: string[]): BinaryOperator | undefined {
    const token = tokens[position];
    if (token.kind !== "symbol" || !symbols.includes(token.text)) return undefined;
    position++;
    return token.text as BinaryOperator;
  }

  function sum(): Expression {
    let left = product();
    for (let operator; (operator = take("+", "-"));) left = binary(operator, left, product());
    return left;
  }

  function product(): Expression {
    let left = signed();
    for (let operator: BinaryOperator | undefined; ;) {
      const next = tokens[position];
      const implied = tokens[position - 1].kind !== "name" && (next.kind === "name" || next.text === "(");
      if (implied && operator === "/") fail("the divisor is ambiguous. Add parentheses, or write the *.");
      if (!(operator = implied ? "*" : take("*", "/"))) return left;
      left = binary(operator, left, signed());
    }
  }

  function signed(): Expression {
    const sign = take("+", "-");
    if (sign) return sign === "-" ? binary("*", number(-1), signed()) : signed();
    const base = atom();
    return take("^") ? binary("^", base, signed()) : base;
  }

  function closed(): Expression {
    const inner = sum();
    return take(")") ? inner : fail('expected ")" or an operator.');
  }

  function atom(): Expression {
    if (take("(")) return closed();
    const token = tokens[position++];
    if (token.kind === "number") return number(Number(token.text));
    if (token.kind === "imaginary") return number(0, Number(token.text));
    if (token.kind !== "name") fail('expected a number, a name or "(".', token);
    if (variables.includes(token.text)) return { kind: "variable", index: variables.indexOf(token.text) };
    const name = ALIASES.get(token.text) ?? token.text;
    if (name === "i") return number(0, 1);
    if (name === "pi" || name === "e") return number(name === "pi" ? Math.PI : Math.E);
    const known = FUNCTION_NAMES.find((candidate) => candidate === name);
    if (!known)
      fail(`"${token.text}" is unknown. Use ${[...variables, "i", "pi", "e", ...FUNCTION_NAMES].join(", ")}.`, token);
    return take("(") ? { kind: "call", name: known, argument: closed() } : fail(`write ${name}(…), with parentheses.`);
  }

  const root = sum();
  if (tokens[position].kind !== "end") fail(`expected an operator before "${tokens[position].text}".`);
  return { text, variables, root };
}

/** Whether the expression, or any part of it, passes the test. */
export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  if (test(expression)) return true;
  if (expression.kind === "call") return contains(expression.argument, test);
  return expression.kind === "binary" && (contains(expression.left, test) || contains(expression.right, test));
}

export const isConstant = (expression: Expression): boolean => !contains(expression, ({ kind }) => kind === "variable");

/** Whether it is written without i, so that f(z̄) is the conjugate of f(z) away from branch cuts. */
export const hasRealCoefficients = ({ root }: Formula): boolean =>
  !contains(root, (part) => part.kind === "number" && part.im !== 0);
