// MAT files of version 7.3: HDF5 with MATLAB's attributes. Dimensions are stored in reverse, a sparse matrix is a
// group of `jc`, `ir` and `data`, and cells and the fields of struct arrays are arrays of references.
import { deinterleave, fromCompressed, type Values } from "./assemble";
import { corrupt, decodeNumbers, isNumberType, startsWith, zeroTerminated } from "./binary";
import { Hdf5File, type Metadata } from "./hdf5";
import { type Budget, MAX_NESTING } from "./limits";
import {
  arrayVariables,
  fieldName,
  flatSize,
  matrixVariable,
  objectVariable,
  textVariable,
  unusable,
  type Variable,
} from "./variable";

export const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";
const [INTEGER, FLOAT, COMPOUND, REFERENCE] = [0, 1, 6, 7];
const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64)|canonical empty)$/;
/** The library searches the whole file for each reference. */
const MAX_REFERENCES = 1000;

export function isMat73(bytes: Uint8Array): boolean {
  return startsWith(bytes, "MATLAB 7.3") || (startsWith(bytes, "MATLAB") && startsWith(bytes, HDF5_SIGNATURE, 512));
}

function decodeReals(bytes: Uint8Array, { type, size, signed, littleEndian }: Metadata): Float64Array {
  const name = `${type === FLOAT ? "f" : type !== INTEGER ? "?" : signed ? "i" : "u"}${size}`;
  if (!isNumberType(name)) throw corrupt("numbers are stored with an unknown type");
  return decodeNumbers(bytes, name, littleEndian);
}

function decodeValues(bytes: Uint8Array, metadata: Metadata): Values {
  if (metadata.type !== COMPOUND) return { re: decodeReals(bytes, metadata), im: null };
  const [real, imaginary] = metadata.compound_type?.members ?? [];
  if (real?.name !== "real" || real.offset !== 0 || imaginary?.type !== real.type || metadata.size !== 2 * real.size) {
    throw corrupt("complex numbers are stored with an unknown type");
  }
  return deinterleave(decodeReals(bytes, real));
}

class Mat73Reader {
  readonly variables: Variable[] = [];

  constructor(
    private readonly file: Hdf5File,
    private readonly budget: Budget,
  ) {}

  private className(path: string): string | undefined {
    const attribute = this.file.attribute(path, "MATLAB_class");
    return attribute && zeroTerminated(attribute.bytes);
  }

  private numberAttribute(path: string, name: string): number | undefined {
    const attribute = this.file.attribute(path, name);
    return attribute && decodeReals(attribute.bytes, attribute.metadata)[0];
  }

  private data(path: string, metadata: Metadata): Buffer {
    const count = (metadata.shape ?? [0]).reduce((product, size) => product * size, 1);
    this.budget.spendInflated(count * metadata.size);
    if (count !== metadata.total_size || !(metadata.size > 0)) throw corrupt("the size of an array is invalid");
    if (metadata.virtual_sources) throw corrupt("an array refers to data in other files");
    return this.file.data(path, metadata);
  }

  private values(path: string): Values {
    const metadata = this.file.metadata(path);
    this.budget.reserve(0, 0, Math.ceil(metadata.total_size / 2));
    return decodeValues(this.data(path, metadata), metadata);
  }

  /** `ancestors` are the paths that led here, by which a cycle shows. */
  read(path: string, name: string, ancestors: string[] = []): void {
    this.budget.countVariable();
    if (ancestors.includes(path) || ancestors.length > MAX_NESTING)
      throw corrupt("its cells or structs nest without end");
    const kind = this.file.kind(path);
    if (kind === "other") return void this.variables.push(unusable(name, "is a link, and links are not followed."));
    const className = this.className(path);
    if (className === undefined) throw corrupt(`${name} has no class`);
    if (className === "char") this.variables.push(textVariable(name));
    else if (kind === "dataset" && this.numberAttribute(path, "MATLAB_empty")) this.readEmpty(path, name);
    else if (kind === "dataset" && className === "cell") {
      this.readReferences(path, name, (index) => `${name}{${index + 1}}`, ancestors);
    } else if (kind === "group" && className === "struct") this.readStruct(path, name, [...ancestors, path]);
    else if (!NUMERIC_CLASS.test(className)) this.variables.push(objectVariable(name, className));
    else if (kind === "group") this.readSparse(path, name);
    else this.readDense(path, name);
  }

  /** An empty array stores its dimensions in place of its entries. */
  private readEmpty(path: string, name: string): void {
    const [rows, cols] = flatSize([...this.values(path).re.subarray(0, 32)]);
    this.budget.reserve(rows, cols);
    this.variables.push(...arrayVariables(name, rows * cols === 0 ? [rows, cols] : [0, 0], new Float64Array(0), null));
  }

  private readDense(path: string, name: string): void {
    const metadata = this.file.metadata(path);
    const shape = (metadata.shape ?? [0]).toReversed();
    this.budget.reserve(...flatSize(shape));
    const { re, im } = decodeValues(this.data(path, metadata), metadata);
    this.variables.push(...arrayVariables(name, shape, re, im));
  }

  private readSparse(path: string, name: string): void {
    const present = this.file.children(path);
    const [starts, indices, values] = ["jc", "ir", "data"].map((part) =>
      present.includes(part) ? this.values(`${path}/${part}`) : { re: new Float64Array(0), im: null },
    );
    const size = [this.numberAttribute(path, "MATLAB_sparse") ?? NaN, starts.re.length - 1];
    this.budget.reserve(size[0], size[1], 0);
    this.variables.push(matrixVariable(name, fromCompressed(size, starts.re, indices.re, values)));
  }

  private readStruct(path: string, name: string, ancestors: string[]): void {
    for (const field of this.file.children(path)) {
      const member = `${path}/${field}`;
      if (this.file.kind(member) === "dataset" && this.className(member) === undefined) {
        this.readReferences(
          member,
          `${name}.${field}`,
          (index, count) => fieldName(name, field, index, count),
          ancestors,
        );
      } else this.read(member, `${name}.${field}`, ancestors);
    }
  }

  private readReferences(
    path: string,
    name: string,
    nameOf: (index: number, count: number) => string,
    ancestors: string[],
  ): void {
    const metadata = this.file.metadata(path);
    const { type, size, total_size: count } = metadata;
    if (type !== REFERENCE || size !== 8) throw corrupt(`${name} holds no references`);
    if (count > MAX_REFERENCES) {
      this.variables.push(unusable(name, `has more than ${MAX_REFERENCES} elements. Save it with -v7.`));
      return;
    }
    const references = this.data(path, metadata);
    for (let k = 0; k < count; k++) {
      this.read(this.file.follow(references.subarray(k * size, (k + 1) * size)), nameOf(k, count), [
        ...ancestors,
        path,
      ]);
    }
  }
}

export async function readMat73(bytes: Uint8Array, budget: Budget): Promise<Variable[]> {
  const file = await Hdf5File.open(bytes);
  const reader = new Mat73Reader(file, budget);
  for (const name of file.children("/")) if (!name.startsWith("#")) reader.read(`/${name}`, name);
  return reader.variables;
}
