import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { norm, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { singularValues } from "../../../src/linalg/dense/svd";
import { apply, applyAdjoint, combine, kroneckerProduct } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import {
  denseEigenpairs,
  nonlinearEigenpairs,
  refineEigenpair,
  rightmostEigenpairs,
} from "../../../src/methods/nonlinear";
import { coefficientsAt, splitForm } from "../../../src/systems/splitForm";
import { assertNear, assertRelative, assertSameValues } from "../../support/check";
import { delay, nonlinear, polynomial, scalar, valuesOf } from "./systems";

const pair = (re, im) => [cx.complex(re, im), cx.complex(re, -im)];
const arnoldi = { method: "infinite-arnoldi" };
const JORDAN = [
  [4, 1, 0],
  [0, 4, 1],
  [0, 0, 4],
];

function assertEigenpairs(system, { pairs }) {
  const terms = splitForm(system);
  const matrices = terms.map(({ matrix }) => matrix);
  for (const { value, right, left } of pairs) {
    const coefficients = coefficientsAt(terms, value);
    const T = combine(coefficients, matrices);
    const size = matrices.reduce((sum, A, k) => sum + norm(A) * cx.abs(coefficients[k]), 0);
    assertNear(norm(right) * norm(left), 1, 1e-13);
    assert.ok(Math.max(norm(apply(T, right)), norm(applyAdjoint(T, left))) <= 1e-12 * size);
  }
}

describe("polynomial eigenvalues", () => {
  it("are accurate at both ends when damping spreads them over 16 decades", () => {
    const system = polynomial(
      [
        [1, 0],
        [0, 2],
      ],
      [
        [1e8, 1],
        [0, 1e8],
      ],
      Dense.identity(2),
    );
    const spectrum = denseEigenpairs(system);
    [-1e-8, -2e-8, -1e8, -1e8].forEach((value, k) =>
      assertRelative(spectrum.pairs[k].value, value, k < 2 ? 1e-13 : 1e-7),
    );
    assertEigenpairs(system, spectrum);
  });

  it("do not depend on the units of z or of T", () => {
    for (const [unit, size] of [
      [1e-150, 1],
      [1e75, 1e75],
      [1, 1e150],
    ]) {
      const { pairs } = denseEigenpairs(polynomial([[2 * size * unit]], [[3 * size]], [[size / unit]]));
      [-1, -2].forEach((value, k) => assertRelative(pairs[k].value, value * unit, 1e-14));
    }
  });

  it("leave out the infinite ones", () => {
    const spectrum = denseEigenpairs(
      polynomial(
        [
          [1, 0],
          [0, 2],
        ],
        Dense.identity(2),
        [
          [1, 0],
          [0, 0],
        ],
      ),
    );
    assertSameValues(valuesOf(spectrum), [...pair(-0.5, Math.sqrt(0.75)), -2], 1e-14);
  });

  it("are the same by linearization and by the infinite Arnoldi method", () => {
    for (let seed = 1; seed <= 16; seed++) {
      const random = new Random(seed);
      const [order, unit] = [1 + random.integer(4), 10 ** (random.integer(7) - 3)];
      // Every fourth problem has each eigenvalue twice.
      const copies = Dense.identity(seed % 4 ? 1 : 2);
      const coefficient = (k) =>
        kroneckerProduct(copies, scale(unit ** -k, random.matrix(order, order, seed % 3 === 0)));
      const system = polynomial(...Array.from({ length: 2 + random.integer(3) }, (_, k) => coefficient(k)));
      const near = cx.mul(unit, cx.complex(random.normal(), random.normal()));
      const question = seed % 2 ? { near, count: 4 } : { region: { centre: near, radius: 2 * unit } };
      const [expected, found] = [{}, arnoldi].map((method) => nonlinearEigenpairs(system, { ...question, ...method }));
      assert.ok(found.verified);
      assertSameValues(valuesOf(found), valuesOf(expected), 1e-9 * unit);
      assertEigenpairs(system, found);
    }
  });
});

describe("the rightmost eigenvalues of a delay system", () => {
  it("are those of Michiels and Guglielmi's example", () => {
    const system = delay(
      [
        [-5, 1],
        [2, -6],
      ],
      [
        1,
        [
          [-2, 1],
          [4, -1],
        ],
      ],
    );
    const spectrum = denseEigenpairs(system, { count: 7 });
    const expected = [...pair(-0.635474591, 2.71752199), ...pair(-1.058044514, 8.449954913)];
    expected.forEach((value, k) => assertNear(spectrum.pairs[k].value, value, 1e-8));
    assertNear(spectrum.pairs[6].value, -1.535876071, 1e-8);
    assertEigenpairs(system, spectrum);
  });

  it("are the same from collocation and from shifts, and scale with time", () => {
    for (let seed = 1; seed <= 6; seed++) {
      const random = new Random(seed);
      const [A, B, C] = [0, 1, 2].map(() => random.matrix(3, 3, seed % 2 === 0));
      const inUnits = (unit) => delay(scale(unit, A), [0.7 / unit, scale(unit, B)], [1.9 / unit, scale(unit, C)]);
      const [expected, found] = [
        rightmostEigenpairs(inUnits(1), 5),
        nonlinearEigenpairs(inUnits(1e4), { count: 5, ...arnoldi }),
      ];
      assert.ok(expected.verified && found.verified);
      found.pairs.forEach(({ value }, k) => assertRelative(value, cx.mul(1e4, expected.pairs[k].value), 1e-10));
    }
  });

  it("include a fast mode that lies far from the first shift", () => {
    const system = delay(
      [
        [-0.01, 1000, 0],
        [-1000, -0.01, 0],
        [0, 0, -1],
      ],
      [1, Dense.diagonal([0, 0, 0.3])],
    );
    const spectrum = nonlinearEigenpairs(system, { count: 2, ...arnoldi });
    assert.ok(spectrum.verified);
    assertSameValues(valuesOf(spectrum), pair(-0.01, 1000), 1e-10);
  });

  it("go on past an eigenvalue far to the right", () => {
    const spectrum = rightmostEigenpairs(delay([[12]], [2, [[1]]]), 3);
    assert.ok(spectrum.verified && spectrum.pairs.length === 3);
  });

  it("are finitely many when the delayed matrix does not reach the determinant", () => {
    const spectrum = rightmostEigenpairs(
      delay(
        [
          [-1, 2],
          [0, -3],
        ],
        [
          1,
          [
            [0, 5],
            [0, 0],
          ],
        ],
      ),
      6,
    );
    assert.ok(spectrum.verified);
    assertSameValues(valuesOf(spectrum), [-1, -3], 1e-13);
  });
});

describe("multiple eigenvalues of a nonlinear problem", () => {
  it("come as often as they are defective, at their mean", () => {
    const { pairs, verified } = nonlinearEigenpairs(nonlinear([JORDAN, "-1"], [Dense.identity(3), "exp(z)"]), {
      near: cx.ONE,
      count: 3,
    });
    assert.ok(verified && pairs.every(({ multiplicity, isDefective }) => multiplicity === 3 && isDefective));
    assertSameValues(valuesOf({ pairs }), Array(3).fill(Math.log(4)), 1e-9);
  });

  it("come with independent vectors when they are semisimple", () => {
    const system = nonlinear([Dense.diagonal([2, 2, 2, 5]), "-1"], [Dense.identity(4), "exp(z)"]);
    const { pairs } = nonlinearEigenpairs(system, { near: cx.ZERO, count: 3, verify: false });
    assertSameValues(valuesOf({ pairs }), Array(3).fill(Math.LN2), 1e-13);
    assert.ok(singularValues(Dense.fromBlocks([pairs.map(({ right }) => right)]))[2] > 0.9);
  });
});

describe("the count of a region", () => {
  const inDisc = (system, centre, radius) =>
    nonlinearEigenpairs(system, { region: { centre: cx.from(centre), radius } });

  it("leads to all of many eigenvalues", () => {
    const spectrum = inDisc(scalar("sin(z)"), 0, 40);
    assert.equal(spectrum.census.counted, 25);
    assertSameValues(
      valuesOf(spectrum),
      Array.from({ length: 25 }, (_, k) => (k - 12) * Math.PI),
      1e-12,
    );
  });

  it("allows for a pole, whose order is the rank of its matrix", () => {
    const spectrum = inDisc(nonlinear([Dense.identity(3), "z"], [Dense.diagonal([2, 6, 0]), "-1/(z-1)"]), 1, 5);
    assert.equal(spectrum.census.counted, 5);
    assertSameValues(valuesOf(spectrum), [2, -1, 3, -2, 0], 1e-13);
  });

  it("keeps to the principal branch on both sides of a cut", () => {
    const spectrum = inDisc(scalar("(sqrt(z)-1-2i)*(sqrt(z)-1+2i)*(sqrt(z)+1)"), 0, 10);
    assert.equal(spectrum.census.counted, 2);
    assertSameValues(valuesOf(spectrum), pair(-3, 4), 1e-13);
  });

  it("takes in eigenvalues on the boundary", () => {
    const spectrum = nonlinearEigenpairs(scalar("sin(pi*z)"), { region: [1, 3, 0, 1] });
    assert.ok(spectrum.verified);
    assertSameValues(valuesOf(spectrum), [1, 2, 3], 1e-13);
  });

  it("is not fooled by a double zero just inside or just outside", () => {
    for (let k = 0; k < 12; k++) {
      const root = cx.polar(k % 2 ? 0.999 : 1.001, k / 2);
      const { census } = inDisc(scalar(`(exp(z)-exp(${root.re}+(${root.im})*i))^2`), 0, 1);
      assert.equal(census.counted, k % 2 ? 2 : 0);
    }
  });

  it("is withheld about an essential singularity", () => {
    const spectrum = inDisc(scalar("exp(1/z)-2"), 0, 2);
    assert.ok(!spectrum.verified && spectrum.census.counted === undefined);
  });
});

describe("refineEigenpair", () => {
  it("reaches a value of Lambert's function, with its slope", () => {
    const { value, slope, converged } = refineEigenpair(splitForm(scalar("z+exp(-z)")), { value: cx.I });
    assert.ok(converged);
    assertNear(value, cx.complex(-0.3181315052047641, 1.3372357014306895), 1e-14);
    assertNear(slope, cx.add(1, value), 1e-14);
  });

  it("admits that there is nothing to reach", () => {
    assert.equal(refineEigenpair(splitForm(scalar("exp(z)")), { value: cx.ZERO }).converged, false);
  });
});
