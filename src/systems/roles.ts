// Tells from names and sizes which matrices belong together: A, B, C, D, E of a linear system, or K, D or C, M of a
// second-order one. Names belong together when they differ only in that letter: sys.A and sys.B, K_c1 and M_c1.
import { describeVariable, isNumeric, isScalar, type Variable } from "../formats/variable";
import { InputError } from "../report/inputError";
import type { Finding } from "../report/types";

/** A matrix that a system could use. */
export interface Candidate extends Variable {
  /** As a system file would write it. */
  reference: string;
}

type Role = "A" | "B" | "C" | "D" | "E" | "K" | "M";
export type Roles = Partial<Record<Role, Candidate>>;

/** Each matrix has the name of the field that it fills; strings are the system file's own words. */
export interface Reading {
  type: "linear" | "polynomial";
  /** A or K. */
  main: Candidate;
  fields: [field: string, matrix: Candidate | "identity" | "zero"][];
  /** Matrices with the name of a role but not its size. */
  rejected: Candidate[];
  findings: Finding[];
}

const ROLE_NAME =
  /^(?<prefix>.*[._])?(?:(?<letter>[A-EKM])(?<suffix>_\w+|\d+|[a-z]{1,3})?|(?<small>[a-ekm])(?<tail>_\w+)?)$/;

export const isSquare = ({ matrix }: Variable): boolean => matrix.rows === matrix.cols && matrix.rows > 0;
const hasSize = ({ matrix }: Variable, rows: number, cols = rows): boolean =>
  matrix.rows === rows && matrix.cols === cols;
export const warning = (message: string, field?: string): Finding => ({
  severity: "warning",
  message,
  ...(field && { field }),
});
export const note = (message: string, field?: string): Finding => ({ ...warning(message, field), severity: "note" });

/** The sets of names that differ only in their role. A capital letter goes before a small one. */
export function groupByRole(candidates: readonly Candidate[]): Roles[] {
  const groups = new Map<string, Roles>();
  for (const candidate of candidates) {
    // The SuiteSparse collection keeps the rest of a system in Problem.aux.
    const parts = ROLE_NAME.exec(candidate.name.replace(/^Problem\.aux\./, "Problem."))?.groups;
    if (!parts) continue;
    const key = `${parts.prefix ?? ""}*${parts.suffix ?? parts.tail ?? ""}`;
    const role = (parts.letter ?? parts.small.toUpperCase()) as Role;
    const group = groups.get(key) ?? groups.set(key, {}).get(key)!;
    if (parts.letter || !group[role]) group[role] = candidate;
  }
  // In its archives, rail_E and rail_B go with plain rail.
  for (const candidate of candidates) {
    const group = groups.get(`${candidate.name}_*`);
    if (group && !group.K) group.A ??= candidate;
  }
  return [...groups.values()];
}

class ReadingBuilder implements Reading {
  readonly fields: Reading["fields"] = [];
  readonly rejected: Candidate[] = [];
  readonly findings: Finding[] = [];
  readonly order: number;

  constructor(
    readonly type: Reading["type"],
    readonly main: Candidate,
  ) {
    this.order = main.matrix.rows;
  }

  /** Takes a matrix for a field if it fits, and says why if it does not. Empty ones mean that there is none. */
  take(
    field: string,
    candidate: Candidate | undefined,
    fits: (matrix: Candidate) => boolean,
    need: string,
  ): Candidate | undefined {
    if (!candidate || !isNumeric(candidate)) return undefined;
    const isPort = ["B", "C", "D"].includes(field);
    // An unreadable E stays in, to be refused when it is used: leaving it out would change every answer.
    if (candidate.damaged ? !isPort : fits(candidate) && !(isPort && candidate.problem)) {
      this.fields.push([field, candidate]);
      return candidate;
    }
    const reason = candidate.problem ?? `is ${describeVariable(candidate)}, but ${need}.`;
    this.findings.push((isPort && !candidate.problem ? note : warning)(`${candidate.name} was left out: it ${reason}`));
    this.rejected.push(candidate);
    return undefined;
  }

  takePorts({ B, C, D }: Roles): void {
    const { order } = this;
    const input = this.take("B", B, ({ matrix }) => matrix.rows === order, `an input matrix needs ${order} rows`);
    const output = this.take("C", C, ({ matrix }) => matrix.cols === order, `an output matrix needs ${order} columns`);
    if (input && !output) {
      const remedy = "For outputs, write a system file that gives C.";
      this.findings.push(note(`There is an input matrix but no output matrix C, and none is assumed. ${remedy}`, "B"));
    }
    if (output && !input)
      this.findings.push(note("There is an output matrix but no input matrix B, and none is assumed.", "C"));
    if (D && isScalar(D) && !D.matrix.parts.some((part) => part[0] !== 0)) return void this.rejected.push(D);
    const [rows, cols] = [output?.matrix.rows ?? NaN, input?.matrix.cols ?? NaN];
    const need = input && output ? `a feedthrough must be ${rows} × ${cols}` : "a feedthrough needs both B and C";
    this.take("D", D, (candidate) => hasSize(candidate, rows, cols), need);
  }
}

export function linearReading(roles: Roles): Reading | undefined {
  const { A, E } = roles;
  if (!A || !isNumeric(A)) return undefined;
  const reading = new ReadingBuilder("linear", A);
  reading.fields.push(["A", A]);
  if (!isSquare(A)) return reading;
  reading.take(
    "E",
    E,
    (candidate) => hasSize(candidate, reading.order),
    `E must be ${reading.order} × ${reading.order}`,
  );
  reading.takePorts(roles);
  return reading;
}

/** M x″ + D x′ + K x = B u. A square C is the damping, unless there is a square D as well. */
export function secondOrderReading({ K, M, B, C, D, E }: Roles): Reading | undefined {
  if (!K || !isSquare(K)) return undefined;
  const reading = new ReadingBuilder("polynomial", K);
  const fits = (candidate?: Candidate): boolean =>
    candidate !== undefined && (candidate.damaged === true || hasSize(candidate, reading.order));
  // The Oberwolfach collection calls the damping E.
  const damping = [D, fits(M) ? E : undefined, C].find(fits);
  if (!damping && !fits(M)) return undefined;
  reading.fields.push(["coefficients.0", K], ["coefficients.1", damping ?? "zero"]);
  if (!reading.take("coefficients.2", M, fits, `a mass matrix must be ${reading.order} × ${reading.order}`)) {
    reading.fields.push(["coefficients.2", "identity"]);
    reading.findings.push(warning("There is no mass matrix M: the identity was taken for it.", "coefficients.2"));
  }
  if (!damping) {
    const message = "There is no damping matrix: the eigenvalues z of K + z² M are ±i√λ for those λ of K x = λ M x.";
    reading.findings.push(warning(message, "coefficients.1"));
  }
  if (damping !== C && fits(C)) {
    reading.findings.push(
      warning(`${damping!.name} was taken as the damping and ${C!.name} as the output matrix.`, "C"),
    );
  }
  reading.takePorts({ B, C: damping === C ? undefined : C, D: damping === D ? undefined : D });
  return reading;
}

export function polynomialReading(coefficients: readonly Candidate[], file: string): Reading {
  const [main] = coefficients;
  const misfit = coefficients.find((candidate) => !hasSize(candidate, main.matrix.rows));
  if (misfit || coefficients.length < 2) {
    const detail = misfit ? `, but ${misfit.name} is ${describeVariable(misfit)}` : "";
    throw new InputError(`A polynomial needs two or more square coefficients of one size${detail}.`, { file });
  }
  const fields = coefficients.map((candidate, k): Reading["fields"][number] => [`coefficients.${k}`, candidate]);
  return { type: "polynomial", main, fields, rejected: [], findings: [] };
}

/** Square matrices of one size, numbered without a gap, such as M0, M1, M2 or c{1}, c{2}; each family ascending. */
export function numberedFamilies(candidates: readonly Candidate[]): Candidate[][] {
  const families = new Map<string, Candidate[]>();
  const numberOf = ({ name }: Candidate): number => Number(/(\d+)\}?$/.exec(name)?.[1]);
  for (const candidate of candidates) {
    if (!isSquare(candidate) || Number.isNaN(numberOf(candidate))) continue;
    const key = `${candidate.name.replace(/\d+\}?$/, "")} ${candidate.matrix.rows}`;
    (families.get(key) ?? families.set(key, []).get(key)!).push(candidate);
  }
  return [...families.values()]
    .map((family) => family.sort((a, b) => numberOf(a) - numberOf(b)))
    .filter((family) => family.length > 1 && family.length <= 20)
    .filter((family) => family.every((member, k) => numberOf(member) === numberOf(family[0]) + k));
}

export const usedBy = ({ fields }: Reading): Candidate[] =>
  fields.flatMap(([, matrix]) => (typeof matrix === "string" ? [] : [matrix]));

/** Such as "K + z D + z² M" or "A = sys.a, B = sys.b". */
export function describeReading({ type, fields }: Reading): string {
  const nameOf = (matrix: Reading["fields"][number][1]): string => (typeof matrix === "string" ? "I" : matrix.name);
  const isCoefficient = ([field]: Reading["fields"][number]): boolean => field.startsWith("coefficients");
  const power = (k: number): string => ["", "z ", "z² ", "z³ "][k] ?? `z^${k} `;
  const terms = fields
    .filter(isCoefficient)
    .flatMap(([, matrix], k) => (matrix === "zero" ? [] : [power(k) + nameOf(matrix)]));
  const others = fields
    .filter((entry) => !isCoefficient(entry))
    .map(([field, matrix]) => (nameOf(matrix) === field ? field : `${field} = ${nameOf(matrix)}`));
  if (type === "linear") return `the linear system ${others.join(", ")}`;
  return `the polynomial system ${terms.join(" + ")}${others.length > 0 ? ` with ${others.join(", ")}` : ""}`;
}
