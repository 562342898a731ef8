import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { encodeMatrices } from "../../src/formats/write";
import { Dense } from "../../src/linalg/dense/dense";
import { forEachNonzero, toSparse } from "../../src/linalg/matrix";
import { InputError } from "../../src/report/inputError";
import { dataPath, itWithData } from "../support/data";
import { decode, readRows, rowsOf } from "../support/files";
import { octave, OCTAVE_VALUES, SAME_MATRIX } from "./samples";

const entry = fc.oneof(
  fc.constant(0),
  fc.integer({ min: 0, max: 2 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const size = fc.integer({ min: 1, max: 5 });
const matrices = fc.tuple(size, size, fc.boolean(), fc.boolean()).chain(([rows, cols, isComplex, isSparse]) => {
  const part = fc
    .array(entry, { minLength: rows * cols, maxLength: rows * cols })
    .map((values) => Float64Array.from(values));
  return fc.tuple(part, part).map(([re, im]) => {
    const A = new Dense(rows, cols, re, isComplex ? im : null);
    return isSparse ? toSparse(A) : A;
  });
});

describe("written files", () => {
  for (const format of ["mtx", "mat", "npy", "csv"]) {
    it(`read back exactly from .${format}`, () =>
      fc.assert(
        fc.asyncProperty(matrices, async (matrix) => {
          assert.deepEqual(
            await readRows(encodeMatrices(format, [{ name: "A", matrix }]), `A.${format}`),
            rowsOf(matrix),
          );
        }),
        { seed: 2, numRuns: 300 },
      ));
  }

  it("give each variable of a MAT file a distinct name that MATLAB allows", async () => {
    const variables = ["", "sys.A", "sys A", "2x"].map((name) => ({ name, matrix: Dense.identity(1) }));
    const names = (await decode(encodeMatrices("mat", variables))).map(({ name }) => name);
    assert.deepEqual(names, ["A", "sys_A", "sys_A_2", "x2x"]);
    assert.throws(() => encodeMatrices("csv", variables), /holds one matrix/);
  });
});

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0019-+.e ,;\n"#[(\0')));
const edits = fc.array(fc.tuple(fc.constantFrom("set", "set", "insert", "delete", "cut"), fc.noBias(fc.nat()), byte), {
  minLength: 1,
  maxLength: 3,
});

function mutate(content, changes) {
  const bytes = [...Buffer.from(content)];
  for (const [kind, position, value] of changes) {
    const removed = { set: 1, insert: 0, delete: 1, cut: Infinity }[kind];
    bytes.splice(position % (bytes.length + 1), removed, ...(kind === "set" || kind === "insert" ? [value] : []));
  }
  return bytes;
}

function assertWellFormed({ matrix, problem }) {
  assert.equal(matrix.re.length, matrix.storage === "dense" ? matrix.rows * matrix.cols : matrix.colStart[matrix.cols]);
  if (problem) return;
  forEachNonzero(matrix, (row, _, re, im) =>
    assert.ok(row < matrix.rows && Number.isFinite(re) && Number.isFinite(im)),
  );
}

function survivesMutation(content, file, numRuns) {
  const property = fc.asyncProperty(edits, async (changes) => {
    const variables = await decode(mutate(content, changes), file).catch((error) => {
      if (error instanceof InputError) return [];
      throw error;
    });
    variables.forEach(assertWellFormed);
  });
  return fc.assert(property, { seed: 3, numRuns, endOnFailure: true });
}

describe("mutated files give matrices or an input error", () => {
  const packed = Buffer.from(
    encodeMatrices("mat", [{ name: "A", matrix: toSparse(Dense.diagonal([1, { re: 2, im: 3 }])) }]),
  );
  const samples = {
    ...SAME_MATRIX,
    "values.txt": octave(...OCTAVE_VALUES),
    "python.txt": "A = np.array([[1, (2+3j)], [4/5, 6]], dtype=complex).T",
    "version7.mat": packed,
    "version6.mat": Buffer.concat([packed.subarray(0, 128), inflateSync(packed.subarray(136))]),
  };
  for (const [file, content] of Object.entries(samples)) it(file, () => survivesMutation(content, file, 300));

  const runs = {
    "testcell_6.5.1_GLNX86.mat": 500,
    "teststruct_6.1_SOL2.mat": 500,
    "v7.3_struct.mat": 25,
    "v7.3_sparse.mat": 25,
  };
  for (const [file, count] of Object.entries(runs)) {
    itWithData(file, () => survivesMutation(readFileSync(dataPath("formats/mat", file)), file, count));
  }
});
