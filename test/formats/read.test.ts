import assert from "node:assert/strict";
import { tmpdir } from "node:os";
import { gzipSync } from "node:zlib";
import { decodeFile } from "../../src/formats/decode";
import { Budget } from "../../src/formats/limits";
import { readMatrixFile } from "../../src/formats/read";
import { encodeMatrices } from "../../src/formats/write";
import { Dense } from "../../src/linalg/dense/dense";
import { assertRefused, decode, readRows, rowsOf } from "../support/files";
import { boeing, market, npy, octave, OCTAVE_VALUES, SAME_MATRIX, sparseNpz, workbook, zip } from "./samples";

// prettier-ignore
const EXPECTED = [[1, 0, 2], [0, 3, 0]];

describe("telling formats apart", () => {
  for (const [file, content] of Object.entries(SAME_MATRIX)) {
    it(`reads ${file} by name, without a name, misnamed and gzipped`, async () => {
      for (const name of [file, "matrix", "misnamed.csv"]) assert.deepEqual(await readRows(content, name), EXPECTED);
      assert.deepEqual(await readRows(gzipSync(content), `${file}.gz`), EXPECTED);
    });
  }

  it("reads text in any encoding and with any line ending", async () => {
    for (const [file, text] of Object.entries(SAME_MATRIX).filter(([, content]) => typeof content === "string")) {
      const wide = (source) => Buffer.from(source, "utf16le");
      const widest = Buffer.from(Uint32Array.from(`\ufeff${text}`, (char) => char.charCodeAt(0)).buffer);
      const forms = [`\ufeff${text}`, wide(`\ufeff${text}`), wide(`\ufeff${text}`).swap16(), wide(text), widest];
      for (const form of [...forms, ...["\r\n", "\r", " \n\n"].map((end) => text.replaceAll("\n", end))]) {
        assert.deepEqual(await readRows(form, file), EXPECTED, file);
      }
    }
  });

  it("names what it cannot read", async () => {
    await assertRefused("", /empty/);
    await assertRefused(Buffer.from("\x89HDF\r\n\x1a\n", "latin1"), /not a MAT file/);
    await assertRefused("version https://git-lfs.github.com/spec/v1\nsize 12\n", /Git LFS/);
    await assertRefused(Buffer.of(1, 2, 3, 4, 5), /no known matrix format/);
    await assert.rejects(readMatrixFile("absent.mtx"), /no such file/);
    await assert.rejects(readMatrixFile(tmpdir()), /folder/);
  });

  it("stops inflating at the limit", async () => {
    const zeros = Buffer.alloc(80_000);
    const variables = [{ name: "A", matrix: Dense.zeros(100, 100) }];
    for (const content of [gzipSync(zeros), zip({ "A.npy": zeros }), encodeMatrices("mat", variables)]) {
      const budget = Object.assign(new Budget(), { inflatedBytesLeft: 50_000 });
      await assert.rejects(decodeFile(content, "matrix", budget), /expands beyond the limit/);
    }
    await assertRefused(
      [1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), "1"),
      /nested too deeply/,
    );
  });
});

describe("Matrix Market", () => {
  // prettier-ignore
  const cases = {
    "MATRIX Coordinate Real General/ / 2  2  2 / / 1 1 7. / 2 1 -1.5E1 / /": [[7, 0], [-15, 0]],
    "matrix array real skew-symmetric/3 3/1/2/3": [[0, -1, -2], [1, 0, -3], [2, 3, 0]],
    "matrix array complex hermitian/2 2/1 0/2 3/4 0": [[1, [2, -3]], [[2, 3], 4]],
    "matrix coordinate complex skew-symmetric/2 2 1/2 1 1 2": [[0, [-1, -2]], [[1, 2], 0]],
    "matrix coordinate pattern symmetric/2 2 1/1 2": [[0, 1], [1, 0]],
    "matrix coordinate real general/1 1 2/1 1 1.0D+03/1\u00a01 −1": [[999]],
    "vector coordinate real/2 1/2 5": [[0], [5]],
  };
  for (const [text, rows] of Object.entries(cases)) {
    it(`reads ${text}`, async () => assert.deepEqual(await readRows(market(text)), rows));
  }

  it("points to each fault", async () => {
    const general = (text) => market(`matrix coordinate real general/${text}`);
    await assertRefused(general("3 3 4/1 1 2.5/3 2 -1"), /declares 4 entries, but the file has 2/, { place: [2, 1] });
    await assertRefused(general("3 3 1/1 1 2.5/3 2 -1"), /more follow/, { place: [4, 1] });
    await assertRefused(general("3 3 1/1 4 2"), /from 1 to 3/, { place: [3, 3] });
    await assertRefused(general("3 3 1/0 1 2"), /count from 1/, { place: [3, 1] });
    await assertRefused(general("3 3 1/1 1 NaN"), /not a finite/, { place: [3, 5] });
    await assertRefused(general("3 3 1/1 1 2,5"), /decimal point/, { place: [3, 5] });
    await assertRefused(general("3 3 1/1 1 2 5"), /declares real/, { place: [3, 7] });
    await assertRefused(general("1000000000 1000000000 1/1 1 1"), /limit of 50,000,000/, { place: [2, 1] });
    await assertRefused(market("matrix array real general/100000 100000/1"), /limit/);
    await assertRefused(market("matrix array real general/2 2/1 2/3 4"), /one entry a line/);
    await assertRefused(market("matrix coordinate real symmetric/2 2 2/1 2 1/2 1 1"), /one triangle/);
    await assertRefused("2 2 1\n1 1 5\n", /header is missing/, { file: "bare.mtx" });
  });

  it("keeps a huge sparse matrix sparse", async () => {
    const [{ matrix }] = await decode(market("matrix coordinate real general/1000000 1000000 1/1000000 1 2"));
    assert.deepEqual([matrix.storage, matrix.re.length, matrix.get(999_999, 0).re], ["sparse", 1, 2]);
  });
});

describe("Harwell-Boeing", () => {
  it("reads Fortran's fields, scale factors and exponents without a letter", async () => {
    const text = boeing("CHA", "2 2 2", "(3I1) (2I1) (1P2E8.1)", "133/12/ 1.5-100     0.0/-2.0E+00-30.0000");
    // prettier-ignore
    assert.deepEqual(await readRows(text), [[1.5e-100, [-2, 3]], [[-2, -3], 0]]);
  });

  it("reads SciPy's narrow fields where they touch", async () => {
    const text = boeing("RUA", "1 2 2", "(3I2) (2I2) (2E10.1)", " 1 2 3/ 1 1/ 1.0E-100-2.0E-255");
    assert.deepEqual(await readRows(text), [[1e-100, -2e-255]]);
  });

  it("refuses elements, bad indices and truncation", async () => {
    const formats = "(3I2) (2I2) (2E10.3)";
    await assertRefused(boeing("RSE", "2 2 2", formats, ""), /unassembled/, { place: [3, 1] });
    await assertRefused(boeing("RUA", "2 2 2", formats, " 1 2 3/ 1 3/ 1.0 2.0"), /from 1 to 2/, { place: [6, 4] });
    await assertRefused(boeing("RUA", "2 2 2", formats, " 1 2 3/ 1 2/ 1.000E+00 2.000E+01").slice(0, -5), /truncated/);
  });
});

describe("Octave text", () => {
  it("reads every kind of value, and passes over the rest", async () => {
    const variables = await decode(octave(...OCTAVE_VALUES));
    const found = Object.fromEntries(
      variables.map(({ name, matrix, problem }) => [name, problem ? null : rowsOf(matrix)]),
    );
    // prettier-ignore
    assert.deepEqual(found, {
      r: [[0, 0.1, 0.2, 0.3]], text: null, f: null, n: [[1, 2], [3, 4]], z: [[[1, -2]]],
      P: [[0, 0, 1], [1, 0, 0], [0, 1, 0]], "s(1).a": [[1]], "s(2).a": [[5, 0], [0, 6]], S: [[0, [0, 3]]], gap: null,
    });
  });

  it("refuses too few entries and too many", async () => {
    const matrix = (entries) => octave(`# name: A|# type: matrix|# rows: 1|# columns: 2|${entries}`);
    await assertRefused(matrix("1"), /ends/);
    await assertRefused(matrix("1 2 3"), /Unexpected "3"/, { place: [6, 5] });
  });
});

describe("NumPy", () => {
  it("reads a vector as a column, and the pages of a stack", async () => {
    assert.deepEqual(await readRows(npy("<c8", [2], Float32Array.of(1, 2, 3, 0))), [[[1, 2]], [3]]);
    const data = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);
    // prettier-ignore
    assert.deepEqual(await readRows(npy("|u1", [2, 2, 2], data), "x", "[1]"), [[5, 6], [7, 8]]);
    // prettier-ignore
    assert.deepEqual(await readRows(npy("|u1", [2, 2, 2], data, true), "x", "[1]"), [[2, 6], [4, 8]]);
  });

  it("refuses pickles, false sizes and bad indices", async () => {
    await assertRefused(npy("|O", [], Uint8Array.of(1)), /pickled/);
    await assertRefused(npy("<f8", [1e9, 1e9], Uint8Array.of(1)), /limit/);
    await assertRefused(npy("<f8", [2, 2], Float64Array.of(1)), /truncated/);
    await assertRefused(sparseNpz("coo", [2, 2], [1], [1], { row: [2], col: [0] }), /outside 1 to 2/);
  });
});

describe("files with several variables", () => {
  const file = encodeMatrices("mat", [
    { name: "good", matrix: Dense.vector([1, 2]) },
    { name: "bad", matrix: Dense.vector([1, NaN]) },
    { name: "none", matrix: Dense.zeros(0, 0) },
  ]);

  it("fail only when the faulty one is used", async () => {
    assert.deepEqual(await readRows(file, "x.mat", "good"), [[1], [2]]);
    await assertRefused(file, /NaN in row 2, column 1/, { variable: "bad" });
    await assertRefused(file, /is empty/, { variable: "none" });
  });

  it("list their variables when the name is missing or wrong", async () => {
    await assertRefused(file, /holds good \(2 × 1\), bad \(2 × 1\)/);
    await assertRefused(file, /no variable other. It holds good/, { variable: "other" });
  });

  it("never pass over a faulty sheet in silence", async () => {
    const book = workbook({ first: { A1: 1, A2: "#DIV/0!" }, second: { A1: "1+2i", A2: 3 }, notes: { A1: "Words" } });
    await assertRefused(book, /first \(unreadable\), second/);
    await assertRefused(book, /Cell A2: The entry "#DIV\/0!"/, { variable: "first" });
    assert.deepEqual(await readRows(book, "x.xlsx", "second"), [[[1, 2]], [3]]);
    await assertRefused(workbook({ wide: { A1: 1, XFD1048576: 2 } }), /limit of 25,000,000 cells/);
  });

  it("may be JSON, whose faults have a place", async () => {
    assert.deepEqual(await readRows('{ "sys": { "A": [[1]], "B": [2, 3] }, "name": "x" }', "x.json", "sys.B"), [
      [2],
      [3],
    ]);
    await assertRefused("[[1, 2],\n [3]]", /Row 2/, { place: [2, 2] });
    await assertRefused("[[1, null]]", /not a finite/, { place: [1, 6] });
    await assertRefused("[[1, NaN]]", /invalid at "NaN"/, { file: "x.json", place: [1, 6] });
    await assertRefused("[".repeat(100_000), /nested too deeply/);
  });
});
