// Published systems. The values are those of Rommes (2007), with more digits from SciPy's dense eigensolvers.
import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { analyse } from "../../support/analyse";
import { assertNear, assertRelative } from "../../support/check";
import { dataPath, itWithData } from "../../support/data";

const file = (name) => dataPath("systems", name);

/** Table 3.3: Re λ, Im λ, |R| and its phase in degrees. */
// prettier-ignore
const BIPS = [
  [-0.0335, 1.0787, 9.241e-5, -173.0], [-0.5208, 2.8814, 7.542e-4, -139.7], [-0.5567, 3.6097, 7.475e-4, -102.9],
  [-2.9445, 4.8214, 3.022e-3, 167.7], [-0.1151, 0.2397, 1.078e-4, -176.9], [-6.4446, 0.0715, 5.162e-3, -144.0],
  [-4.9204, 0, 3.386e-3, 0], [-7.5118, 0.2321, 3.625e-3, 128.7], [-2.3488, 11.0052, 1.014e-3, 4.17],
  [-10.068, 1.1975, 3.841e-3, -17.57], [-1.4595, 10.7705, 5.305e-4, 47.02], [-20.5386, 1.093, 6.224e-3, -65.0],
  [-2.8052, 11.5513, 7.558e-4, 83.85], [-4.0233, 4.2124, 1.009e-3, -35.78], [-0.7584, 4.9367, 1.78e-4, -146.1],
];

function bips() {
  const block = (name) => file(`ww_vref_6405/${name}.mtx`);
  return {
    type: "linear",
    A: { blocks: [["A11", "A12"].map(block), ["A21", "A22"].map(block)] },
    E: {
      blocks: [
        [block("E11"), null],
        [null, { gallery: "zeros", n: 11587 }],
      ],
    },
    B: block("B"),
    C: block("C"),
  };
}

function assertLeaders({ status, values }, expected, tolerance) {
  assert.equal(status, "converged");
  const upper = [...values.poles.keys()].filter((k) => values.poles[k].im >= 0);
  expected.forEach(([re, im, size, phase], k) => {
    assertNear(values.poles[upper[k]], cx.complex(re, im), tolerance);
    assertRelative(values.residueNorms[upper[k]], size, 10 * tolerance);
    if (phase !== undefined) assertNear((180 / Math.PI) * cx.arg(values.residues[upper[k]]), phase, 0.06);
  });
}

describe("poles and zeros of published systems", function () {
  this.timeout(600_000);

  itWithData("finds the 15 dominant poles of the Brazilian power system from the shift 1i", async () => {
    assertLeaders(await analyse("poles", bips(), { count: 15, near: "1i", points: 0 }), BIPS, 1e-4);
  });

  itWithData("is not thrown by the penalty entries of 1e20 in the power system of 1998", async () => {
    const report = await analyse("poles", file("bips98_606.mat"), { count: 6, points: 0 });
    assertLeaders(report, [[-0.094844, 3.797075, 19.881]], 1e-5);
  });

  itWithData("reaches a dominant pole of PEEC from 5i by DPA, and the nearest by RQI", async () => {
    const from = (method) => analyse("poles", file("peec.mat"), { method, near: "5i", points: 0 });
    assertLeaders(await from("dpa"), [[-0.1426835, 5.3767332, 7.5615e-3]], 2e-6);
    assertLeaders(await from("rqi"), [[-0.0063909, 4.9914333, 3.9021e-5]], 2e-6);
  });

  itWithData("keeps the faint but sharp poles of PEEC, which is badly scaled", async () => {
    const { values } = await analyse("poles", file("peec.mat"), { count: 50, points: 0 });
    assert.ok(values.poles.some((pole) => cx.distance(pole, cx.complex(-1.654e-6, 2.6091842)) < 1e-7));
  });

  itWithData("gives that pole of PEEC a larger basin under DPA", async () => {
    const region = [-2.1426835, 1.8573165, 3.3767332, 7.3767332];
    const { values } = await analyse("basins", file("peec.mat"), { region, points: 21 });
    assertNear(values.dpa[0], 177, 8);
    assertNear(values.rqi[0], 133, 8);
  });

  itWithData("finds the CD player's poles, with the error that five pairs leave and its bound", async () => {
    const report = await analyse("poles", file("CDplayer.mat"), { input: 2, output: 1, count: 5 });
    assertLeaders(
      report,
      [
        [-12.270879, 306.539837, 849.0452],
        [-19.757525, 196.583592, 545.3575],
      ],
      1e-6,
    );
    assertRelative(report.values.remainingError, 0.49, 0.02);
    assertRelative(report.errors.find(({ kind }) => kind === "bound").value, 2.279, 1e-3);
  });

  itWithData("finds the CD player's unstable zeros", async () => {
    for (const method of ["auto", "dza", "sadpa"]) {
      const { values } = await analyse("zeros", file("CDplayer.mat"), {
        input: 2,
        output: 1,
        near: "1i",
        method,
        points: 0,
      });
      assertNear(values.zeros[0], 1.60490314, 1e-8);
      if (method === "auto") assert.equal(values.unstable.length, 5);
    }
  });

  itWithData("finds the poles of the space station by SAMDP", async () => {
    const report = await analyse("poles", file("iss.mat"), { method: "samdp", near: "1i", points: 0 });
    assertLeaders(
      report,
      [
        [-0.0038755, 0.775089, 4.49122e-4],
        [-0.0099602, 1.9920137, 3.3665e-4],
        [-0.0424044, 8.4807718, 5.09915e-4],
      ],
      1e-6,
    );
    assert.ok(report.values.searchFactorizations < 120);
  });
});
