import assert from "node:assert/strict";
import * as cx from "../../src/linalg/complex";
import { largestPart, subtract } from "../../src/linalg/dense/arithmetic";
import { Dense } from "../../src/linalg/dense/dense";
import { apply } from "../../src/linalg/matrix";
import { Random } from "../../src/linalg/random";
import { discOf } from "../../src/systems/formula/discs";
import { evaluate } from "../../src/systems/formula/evaluate";
import { FUNCTION_NAMES, parseFormula } from "../../src/systems/formula/parse";
import { vectorised } from "../../src/systems/formula/vectorised";
import { coordinatesOf } from "../../src/systems/mesh";
import { systemOf } from "../support/analyse";
import { assertMatrixNear, assertNear } from "../support/check";

const FORMULAS = [
  ...FUNCTION_NAMES.map((name) => `${name}(u)`),
  "(u-u^3)/0.1^2",
  "u^-2+u^0",
  "u^1.5*2^u",
  "i*u/(3+u)",
  "7",
];

describe("formulas on vectors and discs", () => {
  it("give the values of the scalar evaluator", () => {
    for (const u of [new Random(1).matrix(2100), new Random(2).matrix(50, 1, true), Dense.vector([0.5, 2])]) {
      for (const formula of FORMULAS.map((text) => parseFormula(text, ["u"]))) {
        const expected = Dense.from(u.rows, 1, (k) => evaluate(formula, u.get(k)));
        assertMatrixNear(vectorised(formula, u.rows)(u), expected, 1e-14);
      }
    }
  });

  it("enclose the values on a disc", () => {
    for (const centre of new Random(4).matrix(30, 1, true).entries()) {
      for (const formula of FORMULAS.map((text) => parseFormula(text, ["u"]))) {
        const disc = discOf(formula.root, { centre, radius: 0.4 }, { analytic: false, acrossCuts: false });
        for (let angle = 0; angle < 6.3 && disc.radius < Infinity; angle += 0.5) {
          const value = evaluate(formula, cx.add(centre, cx.polar(0.4, angle)));
          assert.ok(cx.distance(value, disc.centre) <= disc.radius + 1e-12, formula.text);
        }
      }
    }
  });
});

describe("the grid operators", () => {
  async function error(entry, u, image) {
    const { A, mesh } = await systemOf({ type: "linear", A: entry });
    const sample = (text) => vectorised(parseFormula(text, ["x", "y", "z"]), A.rows)(...coordinatesOf(mesh));
    return largestPart(subtract(apply(A, sample(u)), sample(image)));
  }

  for (const [name, entry, u, image] of [
    [
      "diffusion with a variable coefficient, a velocity and a reaction",
      (n) => ({ gallery: "diffusion", n: n - 1, dimensions: 2, coefficient: "1+y", velocity: ["y"], reaction: "x" }),
      "sin(pi*x)*sin(pi*y)",
      "(x-2*pi^2*(1+y))*sin(pi*x)*sin(pi*y) + pi*sin(pi*x)*cos(pi*y) - pi*y*cos(pi*x)*sin(pi*y)",
    ],
    [
      "Neumann diffusion in three dimensions",
      (n) => ({ gallery: "diffusion", n: n + 1, dimensions: 3, boundary: "neumann" }),
      "cos(pi*x)*cos(2*pi*z)",
      "-5*pi^2*cos(pi*x)*cos(2*pi*z)",
    ],
    [
      "a periodic Schrödinger operator",
      (n) => ({ gallery: "schrodinger", n, boundary: "periodic", interval: [-1, 1], epsilon: 2, potential: "x^2" }),
      "exp(i*pi*x)",
      "-i*(2*pi^2+x^2)*exp(i*pi*x)",
    ],
    [
      "finite elements on an uneven mesh",
      (n) => ({
        gallery: "advection-diffusion",
        elements: 2 * n,
        nodes: ["s*(1+s)/2", "s"],
        velocity: [3],
        reaction: 2,
      }),
      "sin(pi*x)*sin(pi*y)",
      "-((2*pi^2+2)*sin(pi*x)+3*pi*cos(pi*x))*sin(pi*y)",
    ],
  ]) {
    it(`are of second order: ${name}`, async () => {
      assertNear(Math.log2((await error(entry(8), u, image)) / (await error(entry(16), u, image))), 2, 0.25);
    });
  }
});
