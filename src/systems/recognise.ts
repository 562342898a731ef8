// Finds the system that a bare matrix file stands for, by the rules in docs/formats.md. Whatever was assumed or left
// out is said in a finding; where no reading is the natural one, the user is asked.
import { basename } from "node:path";
import { selectVariable } from "../formats/read";
import { describeVariable, isNumeric, isScalar, isUsable, listVariables } from "../formats/variable";
import { InputError } from "../report/inputError";
import type { Finding } from "../report/types";
import {
  type Candidate,
  describeReading,
  groupByRole,
  isSquare,
  linearReading,
  note,
  numberedFamilies,
  polynomialReading,
  type Reading,
  type Roles,
  secondOrderReading,
  usedBy,
  warning,
} from "./roles";
import { findRelatives, findSiblings, type ReadVariables, referenceTo } from "./siblings";

interface Ports {
  B?: string;
  C?: string;
  D?: string;
}

/** The `system` of a system file in the same folder. */
export type Description = Ports &
  ({ type: "linear"; A: string; E?: string; discrete?: boolean } | { type: "polynomial"; coefficients: string[] });

export interface Recognition {
  description: Description;
  findings: Finding[];
}

interface Choice {
  variable: string;
  detail: string;
}

/** The file can be read in several ways. Each choice is a `variable` to try again with. */
export class AmbiguousInputError extends InputError {
  constructor(
    message: string,
    file: string,
    readonly choices: Choice[],
  ) {
    super(message, { file });
  }
}

const MAX_CHOICES = 200;

const alone = (main: Candidate): Reading => ({
  type: "linear",
  main,
  fields: [["A", main]],
  rejected: [],
  findings: [],
});
const readingsOf = (roles: Roles): Reading[] =>
  [linearReading(roles), secondOrderReading(roles)].filter((reading) => reading !== undefined);
const isSystem = (reading: Reading): boolean => reading.fields.length > 1;
const names = (candidates: readonly Candidate[], separator = ", "): string =>
  candidates.map(({ name }) => name).join(separator);

function ask(path: string, candidates: Candidate[], systems: Reading[]): AmbiguousInputError {
  const file = basename(path);
  const polynomials = numberedFamilies(candidates).flatMap((family) => [family, family.toReversed()]);
  const choices: Choice[] = [
    ...systems.map((reading) => ({ variable: `system:${reading.main.name}`, detail: describeReading(reading) })),
    ...polynomials.map((family) => ({
      variable: `polynomial:${names(family, ",")}`,
      detail: describeReading(polynomialReading(family, path)),
    })),
  ];
  const offers = choices.slice(0, 6).map(({ variable, detail }) => `${file}#${variable} for ${detail}`);
  const usable = candidates.filter(isUsable);
  const example = usable.find((candidate) => isSquare(candidate) && !isScalar(candidate)) ?? usable[0] ?? candidates[0];
  const message =
    `${file} holds ${listVariables(candidates.filter(isNumeric))}, and their names do not settle which to use. ` +
    `Write ${[...offers, `${file}#${example.name} for one matrix`].join("; ")}; or describe the system in a system file.`;
  choices.push(...usable.map((candidate) => ({ variable: candidate.name, detail: describeVariable(candidate) })));
  return new AmbiguousInputError(message, path, choices.slice(0, MAX_CHOICES));
}

/** The one natural reading of a file with several matrices. */
function chooseReading(path: string, candidates: Candidate[]): Reading {
  const arrays = candidates.filter((candidate) => isNumeric(candidate) && !isScalar(candidate));
  const squares = arrays.filter((candidate) => isSquare(candidate) || candidate.damaged);
  // Scalars named a, b, c or m, k are parameters when there is a matrix beside them.
  const readings = groupByRole(candidates)
    .flatMap(readingsOf)
    .filter((reading) => !isScalar(reading.main) || (squares.length === 0 && isSystem(reading)));
  const systems = readings.filter(isSystem);
  const plainA = readings.filter(({ main }) => /(^|\.)A$/.test(main.name));
  const rivals = plainA.filter((reading) => !isSystem(reading) && isSquare(reading.main));
  if (systems.length === 1 && rivals.length === 0) return systems[0];
  if (systems.length > 0) throw ask(path, candidates, systems);
  if (plainA.length === 1) return plainA[0];
  if (arrays.length === 1) return alone(arrays[0]);
  const othersAreVectors = arrays.every(
    (each) => squares.includes(each) || Math.min(each.matrix.rows, each.matrix.cols) === 1,
  );
  if (squares.length === 1 && othersAreVectors) return alone(squares[0]);
  throw ask(path, candidates, []);
}

/** Square matrices named B and C may as well be the rest of a pencil or a polynomial. */
function doubtsAboutPorts(reading: Reading, file?: string): Finding[] {
  const { type, main, fields } = reading;
  const { B, C } = Object.fromEntries(fields) as Roles;
  if (type !== "linear" || !B || isScalar(main) || !usedBy(reading).every(isSquare)) return [];
  if (!C) {
    const remedy = `If they are a pencil, A x = λ B x, write a system file with ${B.name} as E.`;
    return [warning(`${B.name} is square like ${main.name}, and was taken as the input matrix. ${remedy}`, "B")];
  }
  const remedy = file ? `open ${file}#polynomial:${names([C, B, main], ",")}` : "write a system file";
  const message =
    `${names(usedBy(reading))} are all square, and were taken as a state-space system. ` +
    `If they are coefficients, as of C + z B + z² A, ${remedy}.`;
  return [warning(message, "B")];
}

/** Unused matrices of the system's own size may be a mass matrix or further terms; the rest are only listed. */
function unusedFindings(reading: Reading, candidates: readonly Candidate[]): Finding[] {
  const known = new Set([...usedBy(reading), ...reading.rejected]);
  const unused = candidates.filter((candidate) => !known.has(candidate) && isNumeric(candidate));
  const couldBeTerm = (candidate: Candidate): boolean =>
    !isScalar(candidate) &&
    isSquare(candidate) &&
    candidate.matrix.rows === reading.main.matrix.rows &&
    (reading.type === "polynomial" || /(^|[._-])([aekm]|A_?\d+|Ad|mass)($|[._-])/i.test(candidate.name));
  const terms = unused.filter(couldBeTerm);
  const rest = unused.filter((candidate) => !couldBeTerm(candidate));
  const remedy = "If the model needs them, as a mass matrix or as further terms, describe it in a system file.";
  return [
    ...(terms.length > 0 ? [warning(`Not used, though of the system's size: ${listVariables(terms)}. ${remedy}`)] : []),
    ...(rest.length > 0 ? [note(`Not used: ${listVariables(rest)}.`)] : []),
  ];
}

/** A sample time in the same struct marks discrete time; one that lies loose in the file may be anything. */
function sampleTime(
  { type, main }: Reading,
  candidates: readonly Candidate[],
): { discrete: boolean; findings: Finding[] } {
  const prefix = main.name.replace(/[^.]*$/, "");
  const found = candidates.find(
    (each) =>
      each.name.startsWith(prefix) && /^(ts|dt|lti\.tsam)$/i.test(each.name.slice(prefix.length)) && isScalar(each),
  );
  const time = found?.matrix.re[0];
  if (type !== "linear" || !found || !time) return { discrete: false, findings: [] };
  const discrete = prefix !== "" && !/dt$/i.test(found.name) && (time > 0 || time === -1);
  const finding = discrete
    ? note(`${found.name} is ${time}, so the system was taken to be in discrete time.`)
    : warning(
        `Time was taken as continuous. If ${found.name} = ${time} is a sample time, set "discrete" in a system file.`,
      );
  return { discrete, findings: [finding] };
}

function finish(reading: Reading, remarks: Finding[], path: string, discrete = false): Recognition {
  const findings = [...remarks];
  const coefficients: string[] = [];
  const fields: Record<string, string> = {};
  for (const [field, matrix] of reading.fields) {
    const reference = typeof matrix === "string" ? matrix : matrix.reference;
    if (field.startsWith("coefficients")) coefficients.push(reference);
    else fields[field] = reference;
    if (typeof matrix === "string") continue;
    if (matrix.problem) throw new InputError(`${matrix.name} ${matrix.problem}`, { file: path });
    const prefix = reading.fields.length > 1 ? `${matrix.name}: ` : "";
    findings.push(...(matrix.notes ?? []).map((message) => note(prefix + message, field)));
  }
  const description =
    reading.type === "linear"
      ? { type: reading.type, A: fields.A, ...fields, ...(discrete && { discrete }) }
      : { type: reading.type, coefficients, ...fields };
  return { description, findings };
}

function finishInFile(reading: Reading, candidates: readonly Candidate[], path: string): Recognition {
  const { discrete, findings } = sampleTime(reading, candidates);
  const isPlain =
    reading.type === "linear" && reading.fields.every(([field, matrix]) => (matrix as Candidate).name === field);
  const taken = isSystem(reading) ? describeReading(reading) : `the matrix ${reading.main.name}`;
  const remarks = [
    ...(isPlain ? [] : [note(`Read as ${taken}.`)]),
    ...doubtsAboutPorts(reading, basename(path)),
    ...reading.findings,
    ...findings,
    ...unusedFindings(reading, candidates),
  ];
  return finish(reading, remarks, path, discrete);
}

async function recogniseWithSiblings(path: string, only: Candidate, read: ReadVariables): Promise<Recognition> {
  const file = basename(path);
  const opened = { ...only, name: file };
  const roles = await findSiblings(path, opened, read);
  const readings = readingsOf(roles).filter((reading) => usedBy(reading).includes(opened));
  // Whoever opens one of several square matrices, other than the first, most likely means just that one.
  const system = readings.find(
    (each) => isSystem(each) && (each.main === opened || doubtsAboutPorts(each).length === 0),
  );
  const reading = system ?? readings.find(({ main }) => main === opened) ?? alone(opened);
  const relatives = await findRelatives(path);
  const remarks = [...doubtsAboutPorts(reading), ...reading.findings, ...unusedFindings(reading, Object.values(roles))];
  if (system) {
    const message = `Read with the files beside it, as ${describeReading(system)}.`;
    remarks.unshift(note(`${message} For this matrix alone, open ${file}#.`));
  } else if (relatives.length > 0) {
    const remedy = "If they make one pencil, polynomial, delay or block system, describe it in a system file.";
    remarks.push(note(`Read alone, without ${relatives.slice(0, 8).join(", ")}. ${remedy}`));
  }
  return finish(reading, remarks, path);
}

/** `variable` names a matrix, a struct or cell, `system:NAME` or `polynomial:NAME,NAME,…`. */
function recogniseSelected(path: string, variable: string, candidates: Candidate[]): Recognition {
  const select = (name: string): Candidate => selectVariable(candidates, name, path) as Candidate;
  const [, kind, list] = /^(system|polynomial):(.*)$/.exec(variable) ?? [];
  const members = candidates.filter(({ name }) => name.startsWith(`${variable}.`) || name.startsWith(`${variable}{`));
  if (candidates.some(({ name }) => name === variable) || (!kind && !members.some(isNumeric))) {
    return finish(alone(select(variable)), [], path);
  }
  if (!kind) return finishInFile(chooseReading(path, members), members, path);
  if (kind === "polynomial") {
    // A comma in parentheses belongs to a page, X(:,:,1).
    const coefficients = list.split(/,(?![^(]*\))/).map((name) => select(name.trim()));
    return finish(polynomialReading(coefficients, path), [], path);
  }
  const main = select(list);
  const reading = groupByRole(candidates)
    .flatMap(readingsOf)
    .find((each) => each.main === main);
  return finishInFile(reading ?? alone(main), candidates, path);
}

/** Without `variable` the file is recognised as a whole, with its siblings; "" asks for its main matrix alone. */
export async function recogniseSystem(
  path: string,
  variable: string | undefined,
  read: ReadVariables,
): Promise<Recognition> {
  const candidates = (await read(path)).map((each) => ({ ...each, reference: referenceTo(basename(path), each) }));
  if (variable) return recogniseSelected(path, variable, candidates);
  const chosen = candidates.filter(isNumeric).length > 1 ? chooseReading(path, candidates) : undefined;
  if (chosen && variable === undefined) return finishInFile(chosen, candidates, path);
  const main = chosen?.main ?? (selectVariable(candidates, undefined, path) as Candidate);
  return variable === undefined ? recogniseWithSiblings(path, main, read) : finish(alone(main), [], path);
}
