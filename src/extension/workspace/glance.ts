// What a file's name and opening say about it, for the menus. No number is read: the solver has the last word.
import path from "node:path";

const NUMBER = /^[-+−]?(\.?\d[\d.]*([eEdD][-+−]?\d+)?([ij]|im)?[-+−]?)+$/;
const NEUTRAL = /^(|re|im|[-+−])$/;

/** Whether the opening of a text file is mostly numbers, or a system. Undefined if it does not show. */
export function looksLikeMatrix(opening: string): boolean | undefined {
  if (/^\W*MatrixMarket|"system"\s*:\s*\{\s*"type"|^\s*\(\d+I\d+\)|^# type: .*matrix/im.test(opening)) return true;
  if (opening.includes("\0")) return undefined;
  const words = opening
    .replace(/^\s*(#|%|\/\/).*$/gm, "")
    .split(/[\s,;:|"'()[\]{}]+/)
    .filter((word) => !NEUTRAL.test(word));
  // Long runs of digits would make the pattern backtrack.
  const isNumber = (word: string): boolean => NUMBER.test(word.replace(/\d+/g, "0").slice(0, 24));
  return words.length === 0 ? undefined : words.filter(isNumber).length >= words.length / 2;
}

/** If the name is that of an input matrix, as model_B.mtx is: the files that could hold the rest of its system. */
export function partnersOfInput(file: string): string[] {
  const [, prefix = "", suffix = ""] = /^(.*[._-])?[Bb]([._-].*)?$/.exec(path.basename(file)) ?? [];
  if (!prefix && !suffix) return [];
  const names = [..."ABCDEKMabcdekm"].map((role) => prefix + role + suffix);
  return [...names, prefix.slice(0, -1) + suffix].map((name) => path.join(path.dirname(file), name));
}
