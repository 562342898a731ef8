import assert from "node:assert/strict";
import { analyse } from "../../support/analyse";
import { assertMatrixNear, assertNear, assertRelative } from "../../support/check";
import { finalOf, grid, integrated, linear, term } from "./problems";

describe("integrate, with a reaction", () => {
  it("meets the tolerance on the logistic equation, and knows it", async () => {
    const exact = 1 / (1 + 9 * Math.exp(-5));
    for (const [method, tolerance] of [
      ["auto", 1e-8],
      ["rosenbrock", 1e-8],
      ["euler", 1e-2],
    ]) {
      const report = await integrated(linear([[1]]), { initial: [0.1], time: 5, reaction: "-u^2", method, tolerance });
      assertRelative(report.values.norm, exact, tolerance);
      assert.ok(Math.abs(report.values.norm - exact) <= 2 * report.errors[0].value);
    }
  });

  it("shows the order of each scheme", async () => {
    const problem = {
      initial: "sin(pi*x)",
      time: 0.5,
      reaction: "5*u-u^3",
      forcing: [term("cos(3*t)", "sin(pi*x)")],
      steps: 32,
    };
    for (const [method, order] of [
      ["euler", 1],
      ["runge-kutta", 4],
      ["rosenbrock", 4],
    ])
      assertNear(
        (await integrated(grid("diffusion", { n: 12 }), { ...problem, method })).values.order,
        order,
        0.2,
        method,
      );
  });

  it("takes a forcing, a reaction and a mass matrix together", async () => {
    // u = t^1.5 solves 2 u′ = −3 u + g − u².
    const forcing = [term("3*sqrt(t)"), term("3*t^1.5 + t^3")];
    assertRelative(
      (await integrated(linear([[-3]], [[2]]), { time: 4, forcing, reaction: "-u^2" })).values.norm,
      8,
      1e-8,
    );
  });

  it("follows a complex reaction that is not analytic", async () => {
    const { values } = await integrated(linear([["1i"]]), { initial: [2], reaction: "i*abs(u)^2*u" });
    assertNear(values.final[0], { re: 2 * Math.cos(5), im: 2 * Math.sin(5) }, 2e-8);
  });

  it("turns to Rosenbrock steps for a stiff reaction", async () => {
    const report = await integrated(linear([[0]]), { initial: [2], time: 5, reaction: "-1e7*(u-cos(t))-sin(t)" });
    assert.equal(report.options.method, "rosenbrock");
    assertRelative(report.values.final[0], Math.cos(5), 1e-8);
  });

  it("gets one answer from every kind of φ-function, and with a shift", async () => {
    const system = grid("diffusion", { n: 8, dimensions: 2, boundary: "neumann" });
    const options = {
      initial: "cos(pi*x)*y",
      time: 0.05,
      reaction: "20*(u-u^3)+x*t",
      steps: 5,
      estimate: false,
      method: "euler",
    };
    const reference = finalOf(await integrated(system, { ...options, phi: "dense" }));
    for (const phi of ["eigenvectors", "kronecker", "krylov"])
      assertMatrixNear(finalOf(await integrated(system, { ...options, phi })), reference, 1e-10);
    assertMatrixNear(finalOf(await integrated(system, { ...options, shift: 1e-4 })), reference, 1.7e-6);
  });

  it("reports blow-up with its time", async () => {
    for (const [reaction, initial, time] of [
      ["u^2", 1, 1],
      ["exp(u)", 0, 1],
      ["1+u^2", 0, Math.PI / 2],
    ]) {
      const report = await analyse("integrate", linear([[0]]), {
        initial: [initial],
        time: 2.3,
        reaction,
        tolerance: 1e-6,
      });
      assert.equal(report.status, "incomplete");
      assert.match(report.summary, /blows up/);
      assertNear(report.values.blowUp, time, 1e-5);
    }
  });

  it("takes a reaction that is not smooth in t, from a zero state", async () => {
    const report = await integrated(linear([[0]]), {
      initial: [0],
      reaction: "sqrt(t) + sign(t-0.3)",
      tolerance: 1e-6,
    });
    assertRelative(report.values.norm, 2 / 3 + 0.4, 1e-6);
  });

  it("is not deceived by a reaction whose period divides the interval", async () => {
    const options = { initial: [1], time: 4, reaction: "u*cos(2*pi*t)", tolerance: 1e-6 };
    assertRelative((await integrated(linear([[0]]), options)).values.norm, 1, 1e-6);
  });

  it("tells quenching from blow-up", async () => {
    const report = await analyse("integrate", linear([[0]]), { initial: [0], reaction: "1/(1-u)", tolerance: 1e-6 });
    assert.equal(report.status, "incomplete");
    assert.equal(report.values.blowUp, undefined);
    assertNear(report.values.time, 0.5, 1e-5);
  });

  it("calls too few equal steps incomplete", async () => {
    const report = await analyse("integrate", linear([[0]]), {
      initial: [1],
      time: 0.9,
      reaction: "u^2",
      method: "euler",
      steps: 2,
    });
    assert.equal(report.status, "incomplete");
  });
});
