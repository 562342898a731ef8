import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { readMatrixFile } from "../../../src/formats/read";
import * as cx from "../../../src/linalg/complex";
import { factorize, MatrixFamily } from "../../../src/linalg/factorize";
import { combine } from "../../../src/linalg/matrix";
import { Sparse } from "../../../src/linalg/sparse/sparse";
import { dataPath, itWithData } from "../../support/data";
import { assertSolves } from "./matrices";

async function read(...parts) {
  const variables = await readMatrixFile(dataPath(...parts));
  return Object.fromEntries(variables.filter(({ problem }) => !problem).map(({ name, matrix }) => [name, matrix]));
}

describe("sparse LU on public data", () => {
  // The entries of L + U − I from SuperLU (SciPy 1.10.1, `splu` with its defaults).
  for (const [file, superLU, matrixOf] of [
    ["matrices/af23560.mat", 11_202_904, ({ af23560 }) => af23560],
    ["systems/rail_20209.mat", 1_447_133, ({ A }) => A],
    ["systems/bips98_606.mat", 71_105, ({ A, E }) => combine([cx.I, -1], [E, A])],
    ["nonlinear/gun.mat", 6_322_937, ({ K, M }) => combine([1, -62500], [K, M])],
  ]) {
    itWithData(`fills in less than SuperLU on ${file}`, async () => {
      const A = matrixOf(await read(file));
      using factors = factorize(A);
      assert.ok(factors.entries < superLU, `${factors.entries} entries`);
      assertSolves(A, factors);
    });
  }

  itWithData("is backward stable on every shifted matrix and pencil up to order 10,000", async () => {
    let count = 0;
    for (const folder of ["matrices", "systems", "nonlinear"]) {
      for (const file of readdirSync(dataPath(folder))) {
        if (!statSync(dataPath(folder, file)).isFile() || /af23560|rail_20209|gun/.test(file)) continue;
        const variables = await read(folder, file);
        const A = variables.A ?? variables.K ?? Object.values(variables).find(({ rows, cols }) => rows === cols);
        const terms = [variables.E ?? variables.M ?? Sparse.identity(A.rows), A];
        using family = new MatrixFamily(terms);
        for (const z of [0.01, cx.complex(0.3, 2), cx.complex(0, 1e6)]) {
          using factors = family.factorize([z, -1]);
          assertSolves(combine([z, -1], terms), factors, 1e-13, file);
        }
        count++;
      }
    }
    assert.ok(count >= 40);
  });
});
