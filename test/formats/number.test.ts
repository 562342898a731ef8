import assert from "node:assert/strict";
import fc from "fast-check";
import { plainDecimal } from "../../src/formats/decimal";
import { parseScalar } from "../../src/formats/number";

const fromBytes = (text) => plainDecimal(Buffer.from(` ${text} `), 1, text.length + 1);

describe("numbers", () => {
  it("are read in every usual spelling", () => {
    // prettier-ignore
    const spellings = {
      "1-2.5i": [1, -2.5], "(1+2j)": [1, 2], "1.0D+03": [1000, 0], "−3": [-3, 0], "-Infinity": [-Infinity, 0],
      "3 + 4im": [3, 4], "-i": [0, -1], "1e-3i": [0, 0.001], "1e+2-1e-2*i": [100, -0.01], " .5 ": [0.5, 0],
    };
    for (const [text, [re, im]] of Object.entries(spellings)) assert.deepEqual(parseScalar(text), { re, im }, text);
    for (const text of ["", "NaN", "1+", "1 2", "0x1f", "1e", "1+2", "e5"])
      assert.equal(parseScalar(text), undefined, text);
  });

  it("round from bytes exactly as from strings", () => {
    const digits = fc.stringMatching(/^[0-9]{1,18}$/);
    const decimals = fc
      .tuple(digits, digits, fc.integer({ min: -340, max: 320 }))
      .map(([a, b, power]) => `-${a}.${b}e${power}`);
    const printed = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x.toExponential(16));
    fc.assert(
      fc.property(fc.oneof(decimals, printed), (text) => Object.is(fromBytes(text), Number(text))),
      { seed: 1, numRuns: 20_000 },
    );
  });

  it("round ties and near ties correctly", () => {
    const ties = [
      "9007199254740993",
      "9007199254740995",
      "9007199254740993.00000000001",
      "1e23",
      "4503599627370496.5",
      "0e99",
    ];
    for (const text of ties) assert.equal(fromBytes(text), Number(text), text);
    for (const text of ["", "-", ".", "1e", "1e+", "1.2.3", "1x"]) assert.ok(Number.isNaN(fromBytes(text)), text);
  });
});
