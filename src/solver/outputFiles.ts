// The files that hold an output: its matrices, and for a system a system file that names them.
import type { Output } from "../analyses/analysis";
import { encodeMatrices, type MatrixFormat } from "../formats/write";
import type { Matrix } from "../linalg/matrix";
import { SYSTEM_FILE_VERSION } from "../systems/systemFile";
import type { System } from "../systems/types";
import type { FileSet } from "./exports";

/** The `system` object, with `refer` giving the reference to each matrix. */
function describeSystem(system: System, refer: (name: string, matrix: Matrix) => string): object {
  const named = (matrices: Record<string, Matrix | undefined>): object =>
    Object.fromEntries(Object.entries(matrices).map(([name, matrix]) => [name, matrix && refer(name, matrix)]));
  const { type } = system;
  if (type === "nonlinear")
    return { type, terms: system.terms.map(({ matrix, f }, k) => ({ matrix: refer(`A${k}`, matrix), f: f.text })) };
  const ports = named({ B: system.B, C: system.C, D: system.D });
  switch (type) {
    case "linear":
      return { type, ...named({ A: system.A, E: system.E }), ...ports, discrete: system.discrete || undefined };
    case "polynomial":
      return { type, coefficients: system.coefficients.map((A, k) => refer(`A${k}`, A)), ...ports };
    case "delay":
      return {
        type,
        ...named({ A: system.A }),
        delays: system.delays.map(({ tau, A }, k) => ({ tau, A: refer(`A${k + 1}`, A) })),
        ...ports,
      };
    case "kronecker":
      return { type, factors: system.factors.map((M, k) => refer(`M${k + 1}`, M)), ...ports };
  }
}

/** Every name starts with `stem.`. One .mat file holds all the matrices; the other formats take a file for each. */
export function outputFiles(output: Output, stem: string, format: MatrixFormat): FileSet {
  const matrices: Record<string, Matrix> = "matrices" in output ? output.matrices : {};
  const fileOf = (name: string): string => (format === "mat" ? `${stem}.mat` : `${stem}.${name}.${format}`);
  const files: FileSet = {};
  if ("system" in output) {
    const system = describeSystem(output.system, (name, matrix) => {
      matrices[name] = matrix;
      return format === "mat" ? `${fileOf(name)}#${name}` : fileOf(name);
    });
    files[`${stem}.system.json`] =
      JSON.stringify({ version: SYSTEM_FILE_VERSION, description: output.description, system }, null, 2) + "\n";
  }
  const variables = Object.entries(matrices).map(([name, matrix]) => ({ name, matrix }));
  for (const group of format === "mat" ? [variables] : variables.map((variable) => [variable])) {
    files[fileOf(group[0].name)] = encodeMatrices(format, group);
  }
  return files;
}
