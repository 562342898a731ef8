import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { Dense } from "../../src/linalg/dense/dense";
import { InputError } from "../../src/report/inputError";
import { validate } from "../../src/solver/check";
import { openSystem } from "../../src/systems/open";
import { asLinear } from "../../src/systems/splitForm";
import { systemOf } from "../support/analyse";
import { assertMatrixNear } from "../support/check";
import { scratchFolder } from "../support/scratch";

const MATRIX = "%%MatrixMarket matrix array real general\n2 2\n1\n3\n2\n4\n";

describe("system files", () => {
  const scratch = scratchFolder();

  /** The first fault's message, and the text that it underlines. */
  async function faultIn(text) {
    const {
      diagnostics: [{ message, place }],
    } = await validate({
      source: { file: scratch.write("a.system.json", text) },
    });
    return { message, marked: text.split("\n")[place.line - 1].slice(place.column - 1, place.endColumn - 1) };
  }

  it("take matrices in every written form", async () => {
    scratch.write("data/m.mtx", MATRIX);
    const coefficients = [
      "data/m.mtx",
      { matrix: "data/m.mtx", scale: "2i", transpose: true },
      "identity",
      "zero",
      { gallery: "tridiagonal", n: 2, upper: "k + 4" },
      {
        blocks: [
          [1, null],
          [["1-2.5i"], 7],
        ],
      },
    ];
    const file = scratch.write(
      "a.system.json",
      `\uFEFF// a comment\n${JSON.stringify({ system: { type: "polynomial", coefficients, B: "e2", C: [1, 2] } })}`,
    );
    const system = await systemOf(file);
    const i = (im) => ({ re: 0, im });
    const expected = [
      [
        [1, 2],
        [3, 4],
      ],
      [
        [i(2), i(6)],
        [i(4), i(8)],
      ],
      [
        [1, 0],
        [0, 1],
      ],
      [
        [0, 0],
        [0, 0],
      ],
      [
        [-2, 5],
        [1, -2],
      ],
      [
        [1, 0],
        [{ re: 1, im: -2.5 }, 7],
      ],
    ];
    expected.forEach((rows, k) => assertMatrixNear(system.coefficients[k], Dense.fromRows(rows), 0));
    assertMatrixNear(system.B, Dense.vector([0, 1]), 0);
    assertMatrixNear(system.C, Dense.fromRows([[1, 2]]), 0);
  });

  it("let the first Kronecker factor act on the fastest index", async () => {
    const { A } = asLinear(
      await systemOf({
        type: "kronecker",
        factors: [
          [
            [0, 1],
            [0, 0],
          ],
          [
            [10, 0],
            [0, 20],
          ],
        ],
      }),
    );
    assertMatrixNear(
      A,
      Dense.fromRows([
        [10, 1, 0, 0],
        [0, 10, 0, 0],
        [0, 0, 20, 1],
        [0, 0, 0, 20],
      ]),
      0,
    );
  });

  const linear = (fields, rest = "") => `{ "system": { "type": "linear",\n ${fields} }${rest} }`;
  const faults = [
    ["a missing comma", linear('"A": [[1]] "E": [[1]]'), '"E"', /comma/],
    ["a ragged row", linear('"A": [[1, 2], [3]]'), "[3]", /Row 2/],
    ["text for a number", linear('"A": [[1, "x"], [3, 4]]'), '"x"', /not a finite number/],
    [
      "sizes that do not fit",
      linear('"A": [[1]], "E": [[1, 0], [0, 1]]'),
      "[[1, 0], [0, 1]]",
      /2 × 2, but must be 1 × 1/,
    ],
    ["a missing file", linear('"A": "gone.mtx"'), '"gone.mtx"', /gone\.mtx does not exist/],
    ["a misspelt field", linear('"a": [[1]]'), "[[1]]", /unknown here.*A, E/],
    ["an unknown gallery matrix", linear('"A": { "gallery": "nope" }'), '"nope"', /It has: identity/],
    ["a bad gallery parameter", linear('"A": { "gallery": "jordan", "n": -3 }'), "-3", /whole number/],
    ["an unknown type", '{ "system": { "type": "affine" } }', '"affine"', /one of linear/],
    ["a newer version", '{ "version": 2, "system": {} }', "2", /update Resolvent/],
    [
      "a bad formula",
      '{ "system": { "type": "nonlinear", "terms": [{ "matrix": [[1]], "f": "exp(w)" }] } }',
      '"exp(w)"',
      /"w" is unknown/,
    ],
    ["an unknown analysis", linear('"A": [[1]]', ', "analyses": [{ "run": "guess" }]'), '"guess"', /no analysis/],
    ["a bad option", linear('"A": [[1]]', ', "analyses": [{ "run": "inspect", "seed": 0.5 }]'), "0.5", /whole number/],
    [
      "an unknown value in expect",
      linear('"A": [[1]]', ', "analyses": [{ "run": "inspect", "expect": { "size": 1 } }]'),
      "1",
      /no value "size"/,
    ],
    [
      "a bad condition",
      linear('"A": [[1]]', ', "analyses": [{ "run": "inspect", "expect": { "rows.re": "<> 1" } }]'),
      '"<> 1"',
      /not a condition/,
    ],
  ];
  for (const [what, text, marked, message] of faults) {
    it(`mark ${what}`, async () => {
      const fault = await faultIn(text);
      assert.match(fault.message, message);
      assert.equal(fault.marked, marked);
    });
  }

  it("show a fault in a data file both there and where it is named", async () => {
    const data = scratch.write("m.mtx", MATRIX.replace("3", "three"));
    const file = scratch.write("a.system.json", linear('"A": "m.mtx"'));
    const places = (await validate({ source: { file } })).diagnostics.map(({ place }) => [place.file, place.line]);
    assert.deepEqual(places, [
      [file, 2],
      [data, 4],
    ]);
  });

  it("read nothing outside the allowed folders, not even through a link", async () => {
    scratch.write("outside/m.mtx", MATRIX);
    const allowed = [path.dirname(scratch.write("inside/m.mtx", MATRIX))];
    symlinkSync(path.join(scratch.path, "outside"), path.join(allowed[0], "link"), "junction");
    const open = (A) => openSystem({ file: scratch.write("inside/a.system.json", linear(`"A": "${A}"`)), allowed });
    assert.equal((await open("m.mtx")).system.A.rows, 2);
    for (const A of ["../outside/m.mtx", "link/m.mtx"])
      await assert.rejects(open(A), /outside this untrusted workspace/);
  });

  it("give a system or an input error for any JSON in any field", async () => {
    const anything = fc.oneof(
      fc.jsonValue({ maxDepth: 3 }),
      fc.constantFrom("identity", "zero", "ones", [[1]], [[1, 2]], { blocks: [[]] }, { blocks: [[null]] }),
    );
    const pair = fc.array(anything, { minLength: 2, maxLength: 2 });
    const systems = fc.oneof(
      fc.record(
        { type: fc.constant("linear"), A: anything, E: anything, B: anything, C: anything, D: anything },
        { requiredKeys: ["type", "A"] },
      ),
      fc.record({ type: fc.constant("polynomial"), coefficients: pair }),
      fc.record({ type: fc.constant("kronecker"), factors: pair }),
      fc.record({
        type: fc.constant("delay"),
        A: fc.constant([[1]]),
        delays: fc.array(fc.record({ tau: anything, A: anything })),
      }),
    );
    const file = path.join(scratch.path, "a.system.json");
    const opens = (system) =>
      openSystem({ file, text: JSON.stringify({ system }) }).then(
        () => true,
        (error) => assert.ok(error instanceof InputError, error.stack),
      );
    await fc.assert(fc.asyncProperty(systems, opens), { seed: 1, numRuns: 600 });
  });
});
