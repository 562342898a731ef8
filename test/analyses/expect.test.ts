import assert from "node:assert/strict";
import { parseExpectations } from "../../src/analyses/expect";

const values = {
  x: -0.5,
  huge: Infinity,
  list: [
    { re: -1, im: 2 },
    { re: -3, im: 0 },
  ],
  stable: true,
  kind: "real banded",
  none: [],
};
const holds = (name, condition) =>
  parseExpectations({ name: "test", values }, { [name]: condition })({ status: "converged", values })[0].passed;

describe("expectations", () => {
  it("hold when they should", () => {
    const cases = [
      ["x", "< 0"],
      ["x", ">= -0.5"],
      ["x", -0.5000001],
      ["x", "-0.49 ± 0.02"],
      ["x", "−0.49 +/- 2e-2"],
      ["x.abs", 0.5],
      ["huge", "Infinity"],
      ["huge", "> 1e300"],
      ["list.0", "-1+2i"],
      ["list[1].re", -3],
      ["list.re", "< 0"],
      ["list.length", 2],
      ["list", ["-1+2i ± 1e-9", -3]],
      ["stable", true],
      ["kind", "real banded"],
      ["status", "converged"],
    ];
    for (const [name, condition] of cases) assert.equal(holds(name, condition), true, `${name}: ${condition}`);
  });

  it("fail when they should, a missing value included", () => {
    const cases = [
      ["x", "> 0"],
      ["x", "< -0.5"],
      ["x", -0.501],
      ["x", "-0.49 ± 0.001"],
      ["huge", 1e308],
      ["x", "Infinity"],
      ["list.0", "-1-2i"],
      ["list.0", "< 0"],
      ["list.re", "< -2"],
      ["list.5", "< 0"],
      ["list", [-3]],
      ["none", "< 0"],
      ["stable", false],
      ["status", "incomplete"],
    ];
    for (const [name, condition] of cases) assert.equal(holds(name, condition), false, `${name}: ${condition}`);
  });
});
