import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { parseFormula } from "../../src/systems/formula/parse";
import { singularitiesOf } from "../../src/systems/formula/singularities";
import { degreeOf, magnitudeOf } from "../../src/systems/formula/structure";
import { taylor } from "../../src/systems/formula/taylor";
import { assertNear, assertSameValues } from "../support/check";

const formula = (text) => parseFormula(text, ["z"]);

describe("the structure of a formula", () => {
  const cases = [
    ["exp(-2*z)+z^3", "pole", []],
    ["1/((z-1)^3*(z^2+4))", "pole", [1, cx.complex(0, 2), cx.complex(0, -2)]],
    ["tan(z)", "pole", [-1.5, -0.5, 0.5, 1.5].map((k) => k * Math.PI)],
    ["i*sqrt(z-4)+log(2*z+1)", "branch point", [4, -0.5]],
    ["atan(z)", "branch point", [cx.I, cx.neg(cx.I)]],
    ["(1-exp(-z))/z", "removable", [0]],
  ];
  for (const [text, kind, points] of cases) {
    it(`shows the singularities of ${text}`, () => {
      const found = singularitiesOf(formula(text), cx.ZERO, 5).filter(({ point }) => cx.abs(point) <= 5);
      assertSameValues(
        found.map(({ point }) => point),
        points,
        1e-12,
      );
      assert.ok(found.every((singularity) => singularity.kind === kind));
    });
  }

  it("shows its degree", () => {
    const degrees = ["sqrt(2)", "(z+1)^2*z/3", "z^-1", "exp(z)", "exp(-0*z)"].map((text) =>
      degreeOf(formula(text).root),
    );
    assert.deepEqual(degrees, [0, 3, Infinity, Infinity, 0]);
  });

  it("shows its size before cancellation", () => assertNear(magnitudeOf(formula("z-1+exp(-z)").root, 0), 2, 0));

  it("has a Taylor series at a removable singularity", () => {
    assertSameValues(taylor(formula("(1-cos(z))/z^2"), 0, 3), [1 / 2, 0, -1 / 24], 1e-16);
  });
});
