// NumPy's .npz archives of arrays, and those of scipy.sparse.save_npz (csr, csc, coo, bsr, dia).
import type { Matrix } from "../linalg/matrix";
import { Triplets } from "../linalg/sparse/triplets";
import { InputError } from "../report/inputError";
import type { Member } from "./archive";
import { fromCompressed, fromCoordinates, type Values } from "./assemble";
import { corrupt } from "./binary";
import type { Budget } from "./limits";
import { type NpyArray, npyValues, npyVariables, parseNpy } from "./npy";
import { quote } from "./text";
import { flatSize, matrixVariable, type Variable } from "./variable";

/** An array with its entries by rows, however they were stored. */
interface Part extends Values {
  shape: number[];
}

function toPart(array: NpyArray, budget: Budget): Part {
  const { shape, byColumns } = array;
  const [rows, cols] = flatSize(shape);
  budget.reserve(0, 0, Math.ceil((rows * cols) / 2));
  const { re, im } = npyValues(array);
  if (!byColumns || shape.length < 2) return { shape, re, im };
  const [first, second, third = 1] = shape;
  const byRows = (values: Float64Array): Float64Array =>
    values.map(
      (_, k) => values[Math.floor(k / cols) + first * ((Math.floor(k / third) % second) + second * (k % third))],
    );
  return { shape, re: byRows(re), im: im && byRows(im) };
}

/** Row k of `data` holds diagonal `offsets[k]`, each entry in its own column. */
function fromDiagonals([rows, cols]: number[], offsets: Float64Array, { shape, re, im }: Part): Matrix {
  const [count, length] = shape;
  if (shape.length !== 2 || count !== offsets.length || !offsets.every(Number.isInteger)) {
    throw corrupt("the diagonals do not match their offsets");
  }
  const entries = new Triplets(rows, cols, re.length);
  offsets.forEach((offset, k) => {
    for (let j = Math.max(0, offset); j < Math.min(length, cols, rows + offset); j++) {
      entries.add(j - offset, j, re[k * length + j], im ? im[k * length + j] : 0);
    }
  });
  return entries.build();
}

/** Compressed rows whose entries are blocks. */
function fromBlockRows(size: number[], starts: Float64Array, indices: Float64Array, data: Part): Matrix {
  const [count, height, width] = data.shape;
  if (data.shape.length !== 3 || !(height * width > 0) || starts[0] !== 0 || starts.at(-1) !== count) {
    throw corrupt("the blocks do not match their pointers");
  }
  const [row, col] = [new Float64Array(data.re.length), new Float64Array(data.re.length)];
  for (let block = 0, blockRow = 0, k = 0; block < count; block++) {
    while (starts[blockRow + 1] <= block) blockRow++;
    for (let within = 0; within < height * width; within++, k++) {
      row[k] = blockRow * height + Math.floor(within / width);
      col[k] = indices[block] * width + (within % width);
    }
  }
  return fromCoordinates(size, [row, col], data);
}

function readSparse(arrays: Map<string, NpyArray>, budget: Budget): Matrix {
  const part = (name: string): Part => {
    const array = arrays.get(name);
    if (!array) throw corrupt(`the sparse matrix lacks its "${name}"`);
    return toPart(array, budget);
  };
  const size = [...part("shape").re.subarray(0, 3)];
  if (size.length !== 2) throw new InputError("The sparse array is not two-dimensional. Reshape it to a matrix.");
  budget.reserve(size[0], size[1], 0);
  const format = arrays.get("format")!.data.toString("latin1", 0, 64).replaceAll("\0", "");
  const data = part("data");
  switch (format) {
    case "csc":
      return fromCompressed(size, part("indptr").re, part("indices").re, data);
    case "csr":
      return fromCompressed(size.toReversed(), part("indptr").re, part("indices").re, data).transpose();
    case "bsr":
      return fromBlockRows(size, part("indptr").re, part("indices").re, data);
    case "dia":
      return fromDiagonals(size, part("offsets").re, data);
    case "coo": {
      if (!arrays.has("coords")) return fromCoordinates(size, [part("row").re, part("col").re], data);
      const { re } = part("coords");
      return fromCoordinates(size, [re.subarray(0, data.re.length), re.subarray(data.re.length)], data);
    }
    default:
      throw new InputError(`The sparse format ${quote(format)} is unknown. Save the matrix after tocsr().`);
  }
}

export function readNpz(members: readonly Member[], budget: Budget): Variable[] {
  const arrays = new Map(members.map(({ name, read }) => [name.replace(/\.npy$/, ""), parseNpy(read())]));
  if (["format", "shape", "data"].every((name) => arrays.has(name))) {
    return [matrixVariable("", readSparse(arrays, budget))];
  }
  return [...arrays].flatMap(([name, array]) => npyVariables(name, array, budget));
}
