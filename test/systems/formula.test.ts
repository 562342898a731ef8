import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { InputError } from "../../src/report/inputError";
import { evaluate } from "../../src/systems/formula/evaluate";
import { parseFormula } from "../../src/systems/formula/parse";
import { taylor } from "../../src/systems/formula/taylor";
import { assertNear } from "../support/check";

const inZ = (text) => parseFormula(text, ["z"]);

describe("formulas", () => {
  it("follow the conventions of mathematics", () => {
    const cases = {
      "-z^2": -9,
      "2^-1": 0.5,
      "2^z^2": 512,
      "2z": 6,
      "1e1 - 2i*i": 12,
      "z.^2": 9,
      "z**2": 9,
      "−(z)(z+1)": -12,
    };
    for (const [text, value] of Object.entries(cases)) assertNear(evaluate(inZ(text), 3), value, 1e-14, text);
    assertNear(evaluate(inZ("sqrt(-z)"), 4), cx.complex(0, 2), 0);
    assertNear(evaluate(inZ("log(-z)"), 1), cx.complex(0, Math.PI), 0);
  });

  it("refuse anything else, with the position", () => {
    for (const text of [
      "",
      "z +",
      "process.exit(1)",
      "constructor(z)",
      "exp z",
      "(z",
      "1/2z",
      "z;z",
      "(".repeat(5000),
    ]) {
      assert.throws(() => inZ(text), InputError, text);
    }
    assert.throws(() => inZ("1 + y"), /character 5.*"y" is unknown/);
  });

  it("have Taylor series that sum to their values", () => {
    const [centre, step] = [cx.complex(0.7, 0.2), cx.complex(0.1, -0.05)];
    const texts = [
      "exp(-2*z)/(1+z^2)",
      "sqrt(z)*log(z)",
      "z^0.675 + 2^z",
      "sin(z)^2 - cosh(z)",
      "tan(z) + tanh(z)*atan(z)",
      "sinh(z)/cos(z)",
      "z^-2",
    ];
    for (const f of texts.map(inZ)) {
      assertNear(taylor(f, centre, 30, step).reduce(cx.add), evaluate(f, cx.add(centre, step)), 1e-13, f.text);
    }
    assert.deepEqual(taylor(inZ("z^2"), 0, 4).map(cx.re), [0, 0, 1, 0]);
    assert.ok(!taylor(inZ("sqrt(z)"), 0, 3).every(cx.isFinite));
  });
});
