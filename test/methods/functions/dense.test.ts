import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { add, addIdentity, multiply, norm, scale, subtract } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { norm2 } from "../../../src/linalg/dense/svd";
import { Random } from "../../../src/linalg/random";
import {
  expm,
  frechetDerivative,
  matrixFunction,
  phi,
  phiFunctions,
  scalarFunction,
  UndefinedFunctionError,
} from "../../../src/methods/functions";
import { sensitivity } from "../../../src/methods/functions/dense/condition";
import { evaluateFunction } from "../../../src/methods/functions/dense/matrixFunction";
import { assertMatrixNear, assertRelative } from "../../support/check";
import { disguised, hardMatrices } from "../../support/hardMatrices";
import { tridiagonal } from "./problems";

const rows = Dense.fromRows;
const byParlett = (f, A) => evaluateFunction(f, A, { parlettOnly: true }).value;

describe("scalar functions", () => {
  it("take limits at and near removable singularities", () => {
    for (const z of [0, 1e-300, 1e-12, -1e-7, 1e-3, cx.complex(1e-5, 1e-5), 0.3].map(cx.from)) {
      assertRelative(scalarFunction("(exp(z) - 1 - z - z^2/2)/z^3").value(z), phi(3, z), 1e-12);
      assertRelative(scalarFunction("(1 - exp(-z))/z").value(z), phi(1, cx.neg(z)), 1e-14);
    }
    assertRelative(scalarFunction("sin(pi*z)/(z - 1)").value(cx.ONE), -Math.PI, 1e-13);
    assertRelative(scalarFunction("log(1 + z)/z").value(cx.ZERO), 1, 1e-13);
  });

  it("leave poles and branch points singular, however weak", () => {
    for (const f of ["1/z", "1 + 1/z", "z^2 + 1e-12/z", "1/z^9", "exp(1/z)", "log(z) + 1", "sqrt(z)/z"])
      assert.ok(!cx.isFinite(scalarFunction(f).value(cx.ZERO)), f);
  });

  it("see through constant factors to the standard forms", () => {
    const A = addIdentity(scale(0.3, new Random(1).matrix(5, 5)), 2);
    for (const f of [
      "3*exp(-z/2)",
      "2^z",
      "(1 - e^(-2*z))/(3*z)",
      "2/sqrt(4*z)",
      "-log(2*z)",
      "cosh(i*z)/2",
      "(2*z)^-2",
    ]) {
      assert.ok(scalarFunction(f).form, f);
      assertMatrixNear(matrixFunction(f, A), byParlett(f, A), 1e-13);
    }
  });
});

describe("the exponential and the φ-functions", () => {
  it("keep a slow mode beside a very fast one, and survive a huge coupling", () => {
    assertRelative(
      expm(
        rows([
          [-1e12, 1],
          [0, -1],
        ]),
      ).get(1, 1),
      Math.exp(-1),
      1e-14,
    );
    assertRelative(
      expm(
        rows([
          [-200, 1e150],
          [0, -200],
        ]),
      ).get(0, 1),
      1e150 * Math.exp(-200),
      1e-12,
    );
  });

  it("satisfy A φₖ₊₁(A) = φₖ(A) − I/k!, for small, large, singular and complex A", () => {
    const random = new Random(2);
    for (const size of [0, 1e-9, 1, 8]) {
      const A = scale(size, multiply(random.matrix(6, 4, size === 1), random.matrix(4, 6)));
      const phis = phiFunctions(A, 4);
      [1, 1, 2, 6].forEach((factorial, k) =>
        assertMatrixNear(addIdentity(multiply(A, phis[k + 1]), 1 / factorial), phis[k], 1e-12),
      );
    }
  });

  it("give no finite φ-function where the exponential overflows", () => {
    assert.ok(
      phiFunctions(
        rows([
          [1e9, 1],
          [0, 1],
        ]),
        2,
      ).every((F) => F.re.every((x) => !Number.isFinite(x))),
    );
  });
});

describe("functions of a dense matrix", () => {
  it("agree between the algorithms on hard matrices", () => {
    for (const isComplex of [false, true]) {
      const matrices = hardMatrices(7, new Random(3), isComplex);
      for (const name of [
        "random",
        "zero",
        "jordan",
        "defective",
        "nilpotent",
        "repeatedPairs",
        "grcar",
        "skew",
        "tiny",
        "nearlyJordan",
        "tinySubdiagonal",
        "badlyScaled",
      ])
        for (const [f, same] of [
          ["exp", "exp"],
          ["sin", "sin"],
          ["phi2", "(exp(z) - 1 - z)/z^2"],
        ])
          assertMatrixNear(byParlett(same, matrices[name]), matrixFunction(f, matrices[name]), 1e-11);
    }
  });

  it("invert squares, powers and exponentials at any scale", () => {
    const random = new Random(4);
    for (const size of [1e-150, 1, 1e150]) {
      const A = scale(size, random.matrix(12, 12, size === 1));
      for (const evaluate of [matrixFunction, byParlett]) {
        const [root, third] = [evaluate("sqrt", A), evaluate("z^(1/3)", A)];
        assertMatrixNear(multiply(root, root), A, 1e-12);
        assertMatrixNear(multiply(third, third, third), A, 1e-11);
        assertMatrixNear(expm(evaluate("log", A)), A, 1e-10);
      }
    }
  });

  it("keep to the principal branch when a cluster straddles the cut", () => {
    const [A, angle] = [
      rows([
        [-1, 0.01],
        [-0.01, -1],
      ]),
      Math.atan2(0.01, -1),
    ];
    const modulus = Math.log(Math.hypot(1, 0.01));
    const logarithm = byParlett("log", A);
    assert.ok(!logarithm.isComplex);
    assertMatrixNear(
      logarithm,
      rows([
        [modulus, angle],
        [-angle, modulus],
      ]),
      1e-13,
    );
  });

  it("stay accurate where the Parlett recurrence is not", () => {
    const A = Dense.from(30, 30, (i, j) => (i === j ? 0.15 * i : j > i ? -3 : 0));
    assertMatrixNear(matrixFunction("exp(z) + sin(z)", A), add(expm(A), matrixFunction("sin", A)), 1e-12);
  });

  it("are real when they should be, and complex when they must be", () => {
    assert.ok(!matrixFunction("tanh(z)", new Random(5).matrix(9, 9)).isComplex);
    assertMatrixNear(
      matrixFunction(
        "sqrt",
        rows([
          [-4, 1],
          [0, 9],
        ]),
      ).column(0),
      Dense.vector([cx.complex(0, 2), 0]),
      1e-15,
    );
  });

  it("take roots at a semisimple zero eigenvalue, and refuse them at a defective one", () => {
    const random = new Random(6);
    const singular = disguised(
      rows([
        [0, 0, 1, 2],
        [0, 0, 3, 1],
        [0, 0, 4, 1],
        [0, 0, 0, 9],
      ]),
      random,
      false,
    );
    const root = matrixFunction("sqrt", singular);
    assert.ok(!root.isComplex);
    assertMatrixNear(multiply(root, root), singular, 1e-13);
    assert.throws(() => matrixFunction("log", singular), /singular/);
    assert.throws(
      () =>
        matrixFunction(
          "sqrt",
          disguised(
            rows([
              [0, 1, 1],
              [0, 0, 1],
              [0, 0, 2],
            ]),
            random,
            false,
          ),
        ),
      /defective/,
    );
  });

  it("name an eigenvalue that is a pole, and an overflow", () => {
    assert.throws(() => matrixFunction("1/(z - 2)", tridiagonal(5, -1, 2, -1).toDense()), /eigenvalue 2/);
    assert.throws(() => matrixFunction("exp", rows([[800]])), UndefinedFunctionError);
  });
});

describe("derivatives and condition numbers", () => {
  const random = new Random(7);
  const A = addIdentity(random.matrix(4, 4), 4);

  it("match central differences", () => {
    const E = random.matrix(4, 4, true);
    for (const f of ["exp", "log", "atan(z)/z"]) {
      const difference = subtract(matrixFunction(f, add(A, E, 1e-5)), matrixFunction(f, add(A, E, -1e-5)));
      assertMatrixNear(frechetDerivative(f, A, E), scale(0.5e5, difference), 1e-7);
    }
  });

  it("find the norm of the derivative, with and without a vector", () => {
    for (const b of [undefined, random.matrix(4)]) {
      const images = Array.from({ length: 16 }, (_, k) =>
        frechetDerivative("sqrt", A, Dense.unit(16, k).reshape(4, 4)),
      );
      const jacobian = Dense.fromBlocks([images.map((L) => (b ? multiply(L, b) : L.reshape(16, 1)))]);
      const { derivative, size } = sensitivity("sqrt", A, b);
      assertRelative(derivative, norm2(jacobian), 0.05);
      assertRelative(size, norm(multiply(matrixFunction("sqrt", A), b ?? Dense.identity(4))), 1e-13);
    }
  });
});
