// Results follow a shift, a scaling and a unitary change of basis, and do not depend on how a matrix is stored.
import assert from "node:assert/strict";
import { addIdentity, adjointTimes, multiply, scale } from "../../src/linalg/dense/arithmetic";
import { qr } from "../../src/linalg/dense/qr";
import { toSparse } from "../../src/linalg/matrix";
import { Random } from "../../src/linalg/random";
import { analyse } from "../support/analyse";
import { assertRelative } from "../support/check";

/** The figure to compare, the options that go with A times `factor`, and the power of `factor` that the figure gains. */
const cases = {
  abscissa: [({ abscissa }) => abscissa, (factor) => ({ epsilon: 0.1 * factor, points: 0 }), 1],
  "stability-radius": [({ radius }) => radius, () => ({ points: 0 }), 1],
  eigenvalues: [({ eigenvalues }) => eigenvalues[0].re, () => ({}), 1],
  transient: [({ peak }) => peak, () => ({}), 0],
  function: [({ norm }) => norm, (factor, b) => ({ t: 1 / factor, b }), 0],
  integrate: [({ norm }) => norm, (factor, initial) => ({ time: 1 / factor, initial }), 0],
  response: [({ hInfinity }) => hInfinity, () => ({}), -1],
  poles: [({ poles }) => poles[0].re, () => ({}), 1],
  zeros: [({ zeros }) => zeros[0].re, () => ({ points: 0 }), 1],
  reduce: [({ poles }) => poles[0].re + poles[1].re, () => ({ order: 2 }), 1],
  pseudospectra: [({ numericalAbscissa }) => numericalAbscissa, () => ({ points: 4 }), 1],
  pseudomode: [({ sigma }) => sigma, (factor) => ({ point: { re: factor, im: factor } }), 1],
  frechet: [({ norm }) => norm, (factor, c) => ({ f: `exp(z/${factor})`, c, d: c.conjugate() }), -1],
  "inverse-source": [({ norm }) => norm, (factor, target) => ({ time: 1 / factor, target, equation: "system" }), 1],
  "matrix-equation": [({ norm }) => norm, () => ({}), -1],
};

describe("invariance", () => {
  for (const [name, [figureOf, optionsFor, power]] of Object.entries(cases)) {
    it(`holds for ${name}`, async () => {
      for (const seed of [1, 2, 3]) {
        const random = new Random(seed);
        const isComplex = seed === 3;
        const [A, B, C] = [
          addIdentity(random.matrix(7, 7, isComplex), isComplex ? -4.5 : -3.2),
          random.matrix(7),
          random.matrix(1, 7),
        ];
        const { Q } = qr(random.matrix(7, 7, isComplex));
        const figure = async (system, factor = 1) => {
          const report = await analyse(name, { type: "linear", B, C, ...system }, optionsFor(factor, system.B ?? B));
          assert.equal(report.status, "converged", report.summary);
          return figureOf(report.values);
        };
        const plain = await figure({ A });
        assertRelative(await figure({ A: toSparse(A) }), plain, 1e-7, "sparse");
        assertRelative(
          await figure({ A: adjointTimes(Q, multiply(A, Q)), B: adjointTimes(Q, B), C: multiply(C, Q) }),
          plain,
          1e-7,
          "rotated",
        );
        for (const factor of [1e-9, 3e7])
          assertRelative(await figure({ A: scale(factor, A) }, factor), plain * factor ** power, 1e-7, "scaled");
        if (name === "abscissa" || name === "eigenvalues")
          assertRelative(await figure({ A: addIdentity(A, { re: 5, im: 2 }) }), plain + 5, 1e-7, "shifted");
      }
    });
  }
});
