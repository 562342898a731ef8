import assert from "node:assert/strict";
import { parseScalar } from "../../src/formats/number";
import { InputError } from "../../src/report/inputError";
import { draftSystems, readLiteral } from "../../src/solver/drafts";
import { largestEntry, viewEntries, viewFile, viewVariable } from "../../src/solver/matrixView";
import { scratchFolder } from "../support/scratch";

const everything = { top: 0, bottom: 100, left: 0, right: 100 };

describe("the viewer's jobs", () => {
  const scratch = scratchFolder();

  it("give entries that read back exactly", async () => {
    const row = ["0.30000000000000004", "-5e-324", "1e21-1e-7i", "-2.5i", "0"];
    const source = { file: scratch.write("a.json", [row]), variable: "" };
    const [shown] = await viewEntries({ source, block: everything });
    const parts = (text) => [parseScalar(text).re + 0, parseScalar(text).im + 0];
    assert.deepEqual(shown.map(parts), row.map(parts));
  });

  it("find the largest entry of a block, dense or sparse", async () => {
    const sparse = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 9\n3 2 -4\n2 3 2\n";
    for (const file of [scratch.write("s.mtx", sparse), scratch.write("d.csv", "0,9,0\n0,0,2\n0,-4,0")])
      assert.deepEqual(await largestEntry({ source: { file, variable: "" }, block: { ...everything, top: 1 } }), {
        row: 2,
        col: 1,
      });
  });

  it("show a matrix with a NaN, and offer no analysis of it", async () => {
    const source = {
      file: scratch.write("a.txt", "# name: A\n# type: matrix\n# rows: 1\n# columns: 2\n 1 NaN\n"),
      variable: "A",
    };
    const { summary, applicable } = await viewVariable({ source });
    assert.match(summary, /NaN in row 1, column 2/);
    assert.deepEqual([applicable, await viewEntries({ source, block: everything })], [[], [["1", "NaN"]]]);
  });

  it("list the variables of a file that makes no one system", async () => {
    const { variables, system } = await viewFile({
      source: {
        file: scratch.write("a.json", {
          P: [
            [1, 2],
            [3, 4],
          ],
          Q: [
            [1, 0],
            [0, 1],
          ],
        }),
      },
    });
    assert.deepEqual([variables.map(({ name }) => name), system], [["P", "Q"], undefined]);
  });
});

describe("drafts of a system", () => {
  const scratch = scratchFolder();
  const drafts = async (files) =>
    (await draftSystems({ chosen: Object.entries(files).map(([name, text]) => scratch.write(name, text)) })).map(
      ({ description }) => description,
    );
  const SQUARE = "1,2\n3,4";

  it("follow the names where those use every file", async () => {
    const [first] = await drafts({ "m_A.csv": SQUARE, "m_B.csv": "1\n2" });
    assert.deepEqual(first, { type: "linear", A: "m_A.csv", B: "m_B.csv" });
  });

  it("offer each type that the sizes allow, across folders", async () => {
    const all = await drafts({ "p.csv": SQUARE, "sub/q.csv": SQUARE, "r.csv": SQUARE });
    assert.deepEqual(
      all.map(({ type }) => type),
      ["polynomial", "delay", "nonlinear", "kronecker"],
    );
    assert.deepEqual(all[0].coefficients, ["p.csv", "sub/q.csv", "r.csv"]);
  });

  it("refuse sizes that fit nothing", () =>
    assert.rejects(drafts({ "p.csv": SQUARE, "q.csv": "1\n2\n3" }), InputError));

  it("keep a literal's entries exactly", () => {
    const { A } = JSON.parse(readLiteral({ text: "[1/3 1e-300-2i]", language: "matlab" })).system;
    assert.deepEqual([A[0][0], parseScalar(A[0][1])], [1 / 3, { re: 1e-300, im: -2 }]);
  });
});
