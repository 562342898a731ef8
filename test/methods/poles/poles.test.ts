import assert from "node:assert/strict";
import * as cx from "../../../src/linalg/complex";
import { adjointTimes, multiply, scale } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { qr } from "../../../src/linalg/dense/qr";
import { Random } from "../../../src/linalg/random";
import { basinsOfAttraction, dominantPoles } from "../../../src/methods/poles";
import { guaranteedRadii } from "../../../src/methods/poles/basins";
import { addTerm } from "../../../src/methods/poles/remainder";
import { transferOf, transferValues } from "../../../src/methods/response";
import { systemOf } from "../../support/analyse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { assertSamePoles, linear, massChain, massChainPoles, ports, randomSystem, tridiagonal } from "./systems";

const KINDS = {
  "a pencil": {},
  "singular E": { infinite: 4 },
  "complex data": { isComplex: true },
  "three inputs and two outputs": { inputs: 3, outputs: 2 },
  "degree 2, 2 × 2": { n: 8, degree: 2, inputs: 2, outputs: 2 },
  "degree 3, complex": { n: 6, degree: 3, isComplex: true },
};

function assertSumsToTransfer(system, poles, s, tolerance = 1e-9) {
  const [H] = transferValues(transferOf(system), [s]);
  assertMatrixNear(
    poles.reduce((sum, pole) => addTerm(pole, s, sum), Dense.zeros(H.rows, H.cols)),
    H,
    tolerance,
  );
}

function rotated({ A, B, C, ...rest }) {
  const { Q } = qr(new Random(5).matrix(A.rows, A.rows));
  return { ...rest, A: adjointTimes(Q, multiply(A, Q)), B: adjointTimes(Q, B), C: multiply(C, Q) };
}

describe("dominantPoles", () => {
  for (const [name, kind] of Object.entries(KINDS)) {
    const system = randomSystem(3, kind);
    const all = () => dominantPoles(system, { count: 100 }).poles;

    if (!kind.infinite) {
      it(`gives terms that sum to H, with R = (C x)(y* B): ${name}`, () => {
        assertSumsToTransfer(system, all(), cx.complex(0.3, 0.7));
        for (const { right, left, residue } of all())
          assertMatrixNear(multiply(system.C, right, adjointTimes(left, system.B)), residue, 1e-12);
      });
    }

    it(`finds the same leaders by every subspace method: ${name}`, () => {
      for (const method of ["rational-krylov", "sadpa", "sarqi", "jacobi-davidson"]) {
        const { poles, converged } = dominantPoles(system, { count: 2, extra: 4, method, near: cx.I });
        assert.ok(converged, method);
        assertSamePoles(poles, all().slice(0, 2));
      }
    });

    it(`finds distinct true poles by deflated Newton methods: ${name}`, () => {
      const variants = [{ method: "dpa" }, { method: "mdp" }, { method: "rqi" }, { method: "dpse" }];
      const expected = all();
      for (const variant of [...variants, { method: "sadpa", deflation: "projection", scaling: "unit" }]) {
        const { poles, converged } = dominantPoles(system, { count: 3, near: cx.complex(-1, 0.5), ...variant });
        assert.ok(converged, variant.method);
        assertSamePoles(
          poles,
          expected.filter(({ value }) => poles.some((pole) => cx.distance(pole.value, value) < 1e-7)),
        );
      }
    });
  }

  it("matches the closed form of a chain too long for the dense method", async () => {
    const { poles, method, converged } = dominantPoles(await massChain(700, 150, 420), { count: 6 });
    const expected = massChainPoles(700, 150, 420).slice(0, 6);
    assert.deepEqual([method, converged], ["rational-krylov", true]);
    assertSamePoles(poles, expected);
    poles.forEach(({ residue }, k) => assertRelative(residue.get(0), expected[k].residue, 1e-7));
  });

  it("takes the same steps by SADPA, accelerated RQI and Jacobi–Davidson (Theorem 3.4.3)", () => {
    const system = randomSystem(8, { n: 40 });
    const [first, ...others] = ["sadpa", "sarqi", "jacobi-davidson"].map(
      (method) => dominantPoles(system, { count: 1, extra: 0, method, near: cx.I }).history,
    );
    for (const history of others) for (let k = 0; k < 4; k++) assertRelative(history[k].shift, first[k].shift, 1e-9);
  });

  it("needs one factorization when it solves inexactly", async () => {
    const system = await systemOf({ type: "linear", A: tridiagonal(80, "-k", "-0.02*k", "k+1"), B: ports(80, 1) });
    const expected = dominantPoles(system, { count: 100 }).poles;
    for (const variant of [
      { method: "jacobi-davidson" },
      { method: "sadpa", count: 1 },
      { method: "jacobi-davidson", preconditioner: "ilu" },
    ]) {
      const found = dominantPoles(system, {
        count: 2,
        extra: 0,
        near: cx.I,
        innerSteps: 10,
        tolerance: 1e-8,
        ...variant,
      });
      assert.ok(found.converged && found.factorizations <= 1, JSON.stringify(variant));
      assertSamePoles(
        found.poles,
        expected.filter(({ value }) => found.poles.some((pole) => cx.distance(pole.value, value) < 1e-6)),
        1e-6,
      );
    }
  });

  it("sums the residues of a repeated eigenvalue, as on a square grid", async () => {
    const factors = [0, 1].map(() => tridiagonal(7, "1", "-2", "1"));
    for (const [inputs, outputs] of [
      [3, 20],
      [
        [3, 9],
        [20, 41],
      ],
    ]) {
      const system = await systemOf({ type: "kronecker", factors, B: ports(49, inputs), C: ports(49, outputs, "C") });
      const { poles } = dominantPoles(system, { count: 100 });
      assertSumsToTransfer(system, poles, cx.I);
      for (const method of ["rational-krylov", "sadpa"])
        assertSamePoles(dominantPoles(system, { count: 3, extra: 8, method }).poles, poles.slice(0, 3));
    }
  });

  it("expands a defective pole in any basis, and keeps its neighbour", () => {
    const A = [
      [-1, 1, 0, 0],
      [0, -1, 1, 0],
      [0, 0, -1, 0],
      [0, 0, 0, -3],
    ];
    const system = linear(A, [0, 0, 1, 1], [5, 0, 2, 1]);
    for (const form of [system, rotated(system)]) {
      for (const method of ["dense", "rational-krylov"]) {
        const { poles, converged } = dominantPoles(form, { count: 4, method });
        assert.ok(converged && poles.length === 2, method);
        assertNear(poles[0].value, -1, 1e-9);
        assertMatrixNear(Dense.fromBlocks([[poles[0].residue, ...poles[0].higher]]), Dense.fromRows([[2, 0, 5]]), 1e-8);
      }
    }
  });

  it("lists the rigid-body mode of a free structure once, then its vibrations", async () => {
    const spring = (size) => tridiagonal(40, `-${size}`, `${size}*(2-0^(k-1)-0^(n-k))`, `-${size}`);
    const system = await systemOf({
      type: "polynomial",
      coefficients: [spring(1), spring(0.01), "identity"],
      B: ports(40, 3),
      C: ports(40, 29, "C"),
    });
    const [dense, sparse] = ["dense", "rational-krylov"].map((method) => dominantPoles(system, { count: 4, method }));
    for (const { poles, converged } of [dense, sparse]) {
      assert.ok(converged);
      assertNear(poles[0].value, 0, 1e-9);
      assertRelative(poles[0].higher[0].get(0), 1 / 40, 1e-7);
    }
    assertSamePoles(sparse.poles.slice(1), dense.poles.slice(1));
  });

  it("leaves out modes that the ports do not see, in any basis", () => {
    const system = linear(
      [
        [-2, 0, 0],
        [0, -5, 0],
        [0, 0, -7],
      ],
      [1, 1, 0],
      [3, 0, 1],
    );
    for (const form of [system, rotated(system)]) {
      for (const method of ["dense", "rational-krylov", "sadpa", "dpa"]) {
        const { poles, converged } = dominantPoles(form, { count: 3, method });
        assert.ok(converged, method);
        assertSamePoles(poles, [{ value: -2, magnitude: 3 }]);
      }
    }
  });

  it("follows a change of the unit of time", () => {
    const system = randomSystem(4, {});
    const { poles } = dominantPoles(system, { count: 3 });
    for (const factor of [1e-150, 1e150]) {
      const scaled = { ...system, A: scale(factor, system.A), B: scale(factor, system.B) };
      const expected = poles.map(({ value, magnitude }) => ({
        value: cx.mul(value, factor),
        magnitude: magnitude * factor,
      }));
      for (const method of ["dense", "rational-krylov"])
        assertSamePoles(dominantPoles(scaled, { count: 3, method }).poles, expected);
    }
  });

  it("ranks undamped poles by their residues", async () => {
    const system = await massChain(30, 5, 12, { drag: 0, friction: 0 });
    const { poles } = dominantPoles(system, { count: 5 });
    assert.ok(
      poles.every(({ dominance, magnitude }, k) => dominance === Infinity && !(magnitude < poles[k + 1]?.magnitude)),
    );
    assertSamePoles(dominantPoles(system, { count: 5, method: "rational-krylov" }).poles, poles);
  });

  it("says when the search space is too small to rule out better poles", async () => {
    const found = dominantPoles(await massChain(200, 50, 120), { count: 10, method: "rational-krylov", basisSize: 12 });
    assert.match(found.shortfall, /did not rule out/);
  });
});

describe("basinsOfAttraction", () => {
  it("gives the same limits from poles and residues as from factorizations (Theorem 2.4.7)", () => {
    const grid = { x: [-2.1, -1.3, -0.6], y: [0.2, 0.5, 1.1] };
    for (const infinite of [0, 2]) {
      const system = randomSystem(2, { n: 6, infinite });
      const [modal, direct] = [true, false].map((modal) => basinsOfAttraction(system, grid, { modal }));
      assert.deepEqual([modal.modal, direct.modal], [true, false]);
      for (const kind of ["dpa", "rqi"])
        modal[kind]
          .flat()
          .forEach(({ value }, k) => assertNear(value ?? 1e9, direct[kind].flat()[k].value ?? 1e9, 1e-7));
    }
  });

  it("takes no zero of H for a pole, though DPA stands still there", () => {
    // H = 1/(s + 1) + 1/(s + 3) vanishes at −2.
    const system = {
      type: "linear",
      A: Dense.diagonal([-1, -3]),
      B: Dense.vector([1, 1]),
      C: Dense.fromRows([[1, 1]]),
    };
    for (const modal of [true, false]) {
      const [atZero, atPole] = basinsOfAttraction(system, { x: [-2, -1], y: [0] }, { modal }).dpa[0];
      assert.equal(atZero.value, undefined);
      assertNear(atPole.value, -1, 1e-8);
    }
  });

  it("converges from within the guaranteed radii (Theorems 2.4.3 and 2.4.4)", () => {
    const random = new Random(7);
    for (let trial = 0; trial < 10; trial++) {
      const B = random.matrix(5);
      const system = { type: "linear", A: Dense.diagonal(Array.from(random.matrix(5).re)), B, C: B.transpose() };
      const { poles } = dominantPoles(system, { count: 5 });
      guaranteedRadii(system, poles).forEach((radii, k) => {
        for (const kind of ["dpa", "rqi"]) {
          const x = [-0.95, 0.95].map((side) => poles[k].value.re + side * radii[kind]);
          for (const { value } of basinsOfAttraction(system, { x, y: [0] })[kind][0])
            assertNear(value, poles[k].value, 1e-8);
        }
      });
    }
  });
});
