import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { checkFile, validateMatrix } from "../../src/solver/check";
import { scratchFolder } from "../support/scratch";

// prettier-ignore
const CASES = [
  ["an unstable matrix", { type: "linear", A: [[0.09, 2.52], [-2.52, 0.09]] }, "A", /^Unstable: rightmost eigenvalue 0\.09 ± 2\.52i/],
  ["instability in discrete time", { type: "linear", A: [[-2]], discrete: true }, "A", /^Unstable: largest eigenvalue −2/],
  // σ_min(A) = |det A| / σ_max(A) ≈ 2 / 66667.
  ["a small stability radius", { type: "linear", A: [[-1, 66667], [0, -2]] }, "A", /^Stable, but a perturbation of norm 3e-5 destabilises it/],
  ["a singular E", { type: "linear", A: [[-1, 0], [0, -1]], E: [[1, 0], [0, 0]] }, "E", /^E is singular/],
  ["a singular pencil", { type: "linear", A: [[-1, 0], [0, 0]], E: [[1, 0], [0, 0]] }, "[AE]", /singular/],
  ["an ill-conditioned eigenvalue", { type: "linear", A: [[-1, 1e8], [0, -2]] }, "A", /^Ill-conditioned eigenvalue/],
  ["a singular leading coefficient", { type: "polynomial", coefficients: ["identity", "identity", [[1, 0], [0, 0]]] }, "coefficients", /leading coefficient is singular/],
  ["an unstable delay system", { type: "delay", A: [[0]], delays: [{ tau: 2, A: [[-1]] }] }, "(A|system|delays)", /^Unstable/],
];

describe("checking a file", () => {
  const scratch = scratchFolder();
  const check = (name, content) => checkFile({ file: scratch.write(name, content) });

  for (const [what, system, field, pattern] of CASES) {
    it(`finds ${what}`, async () => {
      const lines = Object.entries(system).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
      const diagnostics = await check("a.system.json", `{ "system": {\n${lines.join(",\n")}\n} }`);
      const found = diagnostics.find(({ message }) => pattern.test(message));
      assert.ok(found?.evidence, JSON.stringify(diagnostics));
      assert.match(readFileSync(found.place.file, "utf8").split("\n")[found.place.line - 1], new RegExp(`"${field}":`));
    });
  }

  it("says nothing of a robustly stable system at any scale, or of a rectangular matrix", async () => {
    for (const scale of [1e-9, 1, 1e9])
      assert.deepEqual(await check("a.csv", `${-scale},${scale}\n0,${-2 * scale}`), []);
    assert.deepEqual(await check("wide.csv", "1,2,3\n4,5,6"), []);
  });

  it("says once what several runs find", async () => {
    const analyses = [{ run: "eigenvalues" }, { run: "eigenvalues", count: 1 }];
    assert.equal((await check("a.system.json", { system: { type: "linear", A: [[1]] }, analyses })).length, 1);
  });

  it("puts a finding in the data file that holds its matrix", async () => {
    scratch.write("model_E.csv", "1,0\n0,0");
    const diagnostics = await check("model_A.csv", "1,0\n0,-1");
    const holder = (pattern) => path.basename(diagnostics.find(({ message }) => pattern.test(message)).place.file);
    assert.deepEqual([holder(/^Unstable/), holder(/^E is singular/)], ["model_A.csv", "model_E.csv"]);
  });

  it("reads the unsaved text of a matrix file", async () => {
    const source = { file: scratch.write("a.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n") };
    assert.deepEqual((await validateMatrix({ source })).diagnostics, []);
    const { diagnostics } = await validateMatrix({
      source,
      unsaved: "%%MatrixMarket matrix array real general\n1 1\nx\n",
    });
    assert.deepEqual(
      diagnostics.map(({ place }) => [place.file, place.line]),
      [[source.file, 3]],
    );
  });
});
