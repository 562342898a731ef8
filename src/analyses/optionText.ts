import { parse, type ParseError } from "jsonc-parser";

/** An option as typed after a flag or into the form. Text that is not JSON is left for the option's schema to read. */
export function parseOptionText(text: string): unknown {
  const trimmed = text.trim();
  // Infinity and 1+2i may stand in a list without quotes.
  const quoted = /^\[[^"{]*\]$/.test(trimmed)
    ? trimmed.replace(/[^[\],\s][^[\],]*/g, (entry) =>
        Number.isFinite(Number(entry)) ? String(Number(entry)) : JSON.stringify(entry.trim()),
      )
    : trimmed;
  const errors: ParseError[] = [];
  const value: unknown = parse(quoted, errors, { disallowComments: true, allowTrailingComma: true });
  return errors.length === 0 ? value : trimmed;
}
