import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { readMatrixFile } from "../../src/formats/read";
import { isUsable } from "../../src/formats/variable";
import { countNonzeros } from "../../src/linalg/matrix";
import { assertNear } from "../support/check";
import { dataPath, itWithData } from "../support/data";

const sum = (values) => (values ?? []).reduce((total, x) => total + x, 0);

describe("the public data files", () => {
  itWithData("match the sizes, norms and sums found by SciPy, h5py and Octave", async () => {
    const files = JSON.parse(readFileSync(dataPath("formats", "expected.json"), "utf8"));
    for (const file of Object.keys(files)) {
      const variables = await readMatrixFile(dataPath("formats", file));
      for (const name of Object.keys(files[file].variables)) {
        const expected = files[file].variables[name];
        const what = `${file}#${name}`;
        const found = variables.find((variable) => variable.name === name);
        assert.ok(found, `${what} is missing`);
        assert.equal(Boolean(found.problem), Boolean(expected.kind ?? expected.shape), what);
        if (expected.kind) continue;
        const { matrix } = found;
        assert.deepEqual(
          [matrix.rows, matrix.cols, countNonzeros(matrix)],
          [expected.rows, expected.cols, expected.nnz],
          what,
        );
        const norm = Math.sqrt(sum(matrix.parts.map((part) => sum(part.map((x) => x * x)))));
        assertNear(norm, expected.fro, 1e-13 * expected.fro, what);
        const [re, im] = expected.sum;
        assertNear({ re: sum(matrix.re), im: sum(matrix.im) }, { re, im }, 1e-12 * expected.fro, what);
      }
    }
  });

  itWithData("all load", async () => {
    for (const folder of ["systems", "matrices", "nonlinear"]) {
      for (const file of readdirSync(dataPath(folder), { recursive: true })) {
        const path = dataPath(folder, file);
        if (statSync(path).isFile()) assert.ok((await readMatrixFile(path)).some(isUsable), path);
      }
    }
  });

  itWithData("give the same matrix in different formats", async () => {
    const first = async (...parts) => (await readMatrixFile(dataPath(...parts)))[0].matrix;
    const young = await first("matrices/young1c.mtx");
    for (const file of ["numpy/young1c_csr.npz", "octave/young1c.txt", "mat/young1c_octave_v7.mat"]) {
      assert.deepEqual(await first("formats", file), young, file);
    }
    assert.deepEqual(await first("formats/hb/west0479.rua"), await first("formats/hb/west0479.rb"));
    assert.deepEqual(await first("formats/numpy/boeing767_c.npy"), await first("formats/numpy/boeing767_fortran.npy"));
  });
});
