// Chooses the reader by what a file holds. Its name only decides whose complaint is heard when the content is unclear.
import { InputError } from "../report/inputError";
import { isTar, isZip, type Member, tarMembers, zipMembers } from "./archive";
import { corrupt, startsWith } from "./binary";
import { isHarwellBoeing, readHarwellBoeing } from "./harwellBoeing";
import { inflate } from "./inflate";
import { JsonSyntaxError, readJsonRows } from "./jsonRows";
import { Budget } from "./limits";
import { parseMatrixLiteral } from "./literal";
import { isMat4, readMat4 } from "./mat4";
import { isMat5, readMat5 } from "./mat5";
import { HDF5_SIGNATURE, isMat73, readMat73 } from "./mat73";
import { isMatrixMarket, readMatrixMarket } from "./matrixMarket";
import { isNpy, npyVariables, parseNpy } from "./npy";
import { readNpz } from "./npz";
import { isOctaveText, readOctaveText } from "./octave";
import { readTable } from "./table";
import { asBuffer, decodeOpening, decodeText, plainBytes } from "./text";
import { matrixVariable, readPart, type Variable } from "./variable";
import { isWorkbook, readWorkbook } from "./xlsx";

/** The endings by which matrix files are known, when they have one. */
export const MATRIX_EXTENSION = /\.(mtx|mm|mat|npy|npz|csv|tsv|txt|dat|xlsx|json|rb|hb|[rcpi][suhzr]a)(\.gz)?$/i;
const MAX_WRAPPINGS = 3;

const OTHER_FORMATS = [
  [HDF5_SIGNATURE, "This HDF5 file is not a MAT file. Save the matrix as .npy, or with save -v7."],
  ["Octave-1-", "Octave's binary format is not read. Save with -v7 or -text."],
  ["\xd0\xcf\x11\xe0", "This is an old or password-protected Excel file. Save it as .xlsx or CSV."],
  ["\xfd7zXZ", "Files compressed with xz are not read. Unpack it first."],
  ["BZh9", "Files compressed with bzip2 are not read. Unpack it first."],
  ["version https://git-lfs", "This is only a Git LFS pointer. Fetch the file with git lfs pull."],
];

async function readBracketed(text: string, name: string, budget: Budget): Promise<Variable[]> {
  try {
    return await readJsonRows(text, budget);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError) || /\.json$/i.test(name)) throw error;
    return [{ name: "", matrix: parseMatrixLiteral(text) }];
  }
}

async function readText(bytes: Uint8Array, name: string, budget: Budget): Promise<Variable[]> {
  const opening = decodeOpening(bytes);
  const readMarket = (): Variable[] => [matrixVariable("", readMatrixMarket(plainBytes(bytes), budget))];
  if (isMatrixMarket(opening)) return readMarket();
  if (isOctaveText(opening)) return readOctaveText(plainBytes(bytes), budget);
  if (/[^\P{Cc}\s\x80-\x9f]/u.test(opening)) {
    if (/\.(mat|npy|npz|xlsx)$/i.test(name) || opening.startsWith("MATLAB")) throw corrupt("its header is invalid");
    throw new InputError("The file is in no known matrix format. Save it as .mat, .mtx, .npy, .npz, .csv or .xlsx.");
  }
  if (isHarwellBoeing(opening) || /\.(rb|hb|[rcpi][suhzr][ae])$/i.test(name)) {
    return [matrixVariable("", readHarwellBoeing(plainBytes(bytes), budget))];
  }
  const code = opening.replace(/^\s*(\/\/|[#%]).*$/gm, "");
  if (/^\s*(\[(?!,|\p{L})|\{|\/\*)/u.test(code)) return readBracketed(decodeText(bytes), name, budget);
  // Without its banner, a list of coordinates would pass for a table of three columns.
  if (/\.(mtx|mm)$/i.test(name) || /^\W*MatrixMarket/i.test(opening)) return readMarket();
  if (/^\s*([\w.]+\s*=\s*)?([\w.]+\()?\[[\s[\d.+-]/.test(code)) {
    return [{ name: "", matrix: parseMatrixLiteral(decodeText(bytes)) }];
  }
  return [readTable(decodeText(bytes), budget)];
}

/** An archive of matrix files, as the SuiteSparse collection has them: each is a variable named after its file. */
async function readCollection(members: Member[], budget: Budget, wrappings: number): Promise<Variable[]> {
  const parts: Variable[][] = [];
  for (const { name, read } of members) {
    const file = name.slice(name.lastIndexOf("/") + 1);
    const isMatrixFile =
      (MATRIX_EXTENSION.test(file) && !/^(readme|licen[cs]e)/i.test(file)) || /\.[A-EMK]$/.test(file);
    if (!isMatrixFile || file.startsWith(".")) continue;
    const stem = file.replace(MATRIX_EXTENSION, "");
    const bytes = read();
    const variables = await readPart("", () => decodeFile(bytes, file, budget, wrappings + 1));
    parts.push(variables.map((variable) => ({ ...variable, name: variable.name ? `${stem}.${variable.name}` : stem })));
  }
  if (parts.length === 0) throw new InputError("The archive holds no matrix file. Save as .mat, .npz, .xlsx or .csv.");
  return parts.flat();
}

function gunzip(bytes: Uint8Array, budget: Budget): Uint8Array {
  const statedSize = bytes.length >= 18 ? asBuffer(bytes).readUInt32LE(bytes.length - 4) : 0;
  // In a truncated file the last bytes are no size, so a huge one proves nothing.
  return inflate(bytes, "gzip", budget, statedSize <= budget.inflatedBytesLeft ? statedSize : 0);
}

export async function decodeFile(
  bytes: Uint8Array,
  name: string,
  budget = new Budget(),
  wrappings = 0,
): Promise<Variable[]> {
  if (wrappings > MAX_WRAPPINGS) throw new InputError("Archives are nested too deeply. Unpack the file first.");
  if (startsWith(bytes, "\x1f\x8b"))
    return decodeFile(gunzip(bytes, budget), name.replace(/\.gz$/i, ""), budget, wrappings + 1);
  if (isTar(bytes)) return readCollection(tarMembers(bytes, budget), budget, wrappings);
  if (isZip(bytes)) {
    const members = zipMembers(bytes, budget);
    if (isWorkbook(members)) return readWorkbook(members, budget);
    const isNpz = members.every((member) => member.name.endsWith(".npy"));
    return isNpz ? readNpz(members, budget) : readCollection(members, budget, wrappings);
  }
  if (isNpy(bytes)) return npyVariables("", parseNpy(bytes), budget);
  if (isMat73(bytes)) return readMat73(bytes, budget);
  if (isMat5(bytes)) return readMat5(bytes, budget);
  if (isMat4(bytes)) return readMat4(bytes, budget);
  const other = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
  if (other) throw new InputError(other[1]);
  return readText(bytes, name, budget);
}
