// Splits source text into the tokens of a matrix literal. Comments and continuation marks count as space.
import { InputError } from "../report/inputError";
import { plainMinus } from "./number";
import { placeAt } from "./text";

export type Language = "matlab" | "python" | "julia";

export interface Token {
  /** Empty at the end of the text, and "\n" for any line break. */
  text: string;
  offset: number;
  spaceBefore: boolean;
}

const NUMBER = String.raw`(?:\d[\d_]*(?:\.(?!\.\.|[*/^'])[\d_]*)?|\.\d[\d_]*)(?:[eEdD][+-]?\d+)?(?:(?:im|[ijIJ])\b)?`;
const TOKEN = new RegExp(String.raw`${NUMBER}|[@\p{L}_][\p{L}\d_]*|\r\n?|\.\.\.|\.'|//|\*\*|[^]`, "uy");
const COMMENTS: Record<Language, string> = {
  matlab: String.raw`%\{[ \t]*[\r\n][^]*?(?:%\}|$)|[%#][^\r\n]*|\.\.\.[^\r\n]*(?:\r\n?|\n)?`,
  python: String.raw`#[^\r\n]*|\\(?:\r\n?|\n)`,
  julia: String.raw`#=[^]*?(?:=#|$)|#[^\r\n]*`,
};

/** By its marks, for text whose origin is unknown. Plain brackets are read as MATLAB reads them. */
export function guessLanguage(source: string): Language {
  const code = source.replace(/[%#][^\r\n]*/g, "");
  if (/\b(np|numpy|jnp|torch)\.|\b(array|matrix)\(|\][\s\\]*,[\s\\]*\[|^[^[(]*\(\s*\(.*\)\s*,/.test(code))
    return "python";
  return /(\b|\d)im\b|\/\/|\w\[|}\[|@S/.test(code) || source.includes("#=") ? "julia" : "matlab";
}

export class Tokens {
  private readonly source: string;
  private readonly space: RegExp;
  private position = 0;
  current: Token;

  constructor(source: string, language: Language) {
    this.source = plainMinus(source);
    this.space = new RegExp(String.raw`[^\S\r\n]+|${COMMENTS[language]}`, "y");
    this.current = this.scan();
  }

  private scan(): Token {
    const { source, space } = this;
    const previousEnd = this.position;
    for (space.lastIndex = previousEnd; space.test(source);) this.position = space.lastIndex;
    const offset = (TOKEN.lastIndex = this.position);
    const text = TOKEN.exec(source)?.[0] ?? "";
    this.position += text.length;
    return { text: text.startsWith("\r") ? "\n" : text, offset, spaceBefore: offset > previousEnd };
  }

  /** The token after the current one. */
  peek(): Token {
    const { position } = this;
    const token = this.scan();
    this.position = position;
    return token;
  }

  next(): Token {
    const token = this.current;
    this.current = this.scan();
    return token;
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.current.text);
  }

  /** Moves past the current token if it is one of these. */
  accept(...texts: string[]): boolean {
    return this.is(...texts) && Boolean(this.next());
  }

  skip(...texts: string[]): void {
    while (this.accept(...texts));
  }

  /** Runs `look`, and returns to the current token unless it succeeds and `stay` is set. */
  private lookAhead(look: () => boolean, stay: boolean): boolean {
    const { position, current } = this;
    const found = look();
    if (!found || !stay) Object.assign(this, { position, current });
    return found;
  }

  /** Whether the list that opens here holds lists. In a list, "(" opens a tuple only if a comma comes before its ")". */
  nextOpensList(): boolean {
    return this.lookAhead(() => {
      this.next();
      this.skip("\n");
      if (!this.is("(")) return this.is("[");
      while (!this.is(",", ")", "")) this.next();
      return this.is(",");
    }, false);
  }

  /** Moves past an opening `A =`, `sys.A =` or `const A::Matrix{Float64} =`. */
  skipAssignment(): void {
    this.lookAhead(() => {
      while (!this.is("=", "[", "\n", "", "+", "-", "*", "/")) this.next();
      if (!this.accept("=")) return false;
      this.skip("\n");
      return true;
    }, true);
  }

  fail(message: string, { offset } = this.current): never {
    throw new InputError(message, placeAt(this.source, offset));
  }
}
