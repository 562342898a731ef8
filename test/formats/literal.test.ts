import assert from "node:assert/strict";
import { parseMatrixLiteral } from "../../src/formats/literal";
import { rowsOf } from "../support/files";

// prettier-ignore
const SQUARE = [[1, -2], [0.25, 4]];

describe("matrix literals", () => {
  const sources = [
    "[1 -2; .25 4]",
    "sys.A = [1, -2 % first row\n  1/4, ... goes on\n 4\n];",
    "%{\nnot [this]\n%}\nA = sparse([[1 -2]; [0.25 2*2]])",
    "[1 1/4; -2 4]'",
    "1 -2\n0.25 4",
    "A = np.array([[1, -2],  # first row\n   [1 / 4, 4.],\n], dtype=np.float64)",
    "A: Matrix = [\n [1, 1 -3],\n [2.5e-1, +4]]",
    "numpy.array(((1, 0.25), (-2, 4))).T",
    "const A = Float64[1 -2 #= note =#\n 1//4 4]",
    "@SMatrix [1 −2; 0.25 4]",
  ];
  for (const source of sources) {
    it(`reads ${JSON.stringify(source)}`, () => assert.deepEqual(rowsOf(parseMatrixLiteral(source)), SQUARE));
  }

  // prettier-ignore
  const cases = [
    ["[1 -2]", [[1, -2]]], ["[1 - 2]", [[-1]]], ["[1-2]", [[-1]]], ["[1- 2]", [[-1]]], ["[(1 -2) -(3)]", [[-1, -3]]],
    ["[1 + 2i 3 -4j i]", [[[1, 2], 3, [0, -4], [0, 1]]]], ["[1+2im 2*im]", [[[1, 2], [0, 2]]]],
    ["[1i 2]'", [[[0, -1]], [2]]], ["[1i 2].'", [[[0, 1]], [2]]], ["[1/3 1_000]", [[1 / 3, 1000]]],
    ["np.array([(1+2j), 3])", [[[1, 2]], [3]]],
    ["[1, 2,\n 3, 4]", [[1, 2], [3, 4]], "matlab"],
    ["[1, 2,\n 3, 4]", [[1], [2], [3], [4]], "python"],
    ["[1, 2,\n 3, 4]", [[1], [2], [3], [4]], "julia"],
  ];
  it("follows each language on signs, commas and complex entries", () => {
    for (const [source, rows, language] of cases)
      assert.deepEqual(rowsOf(parseMatrixLiteral(source, language)), rows, source);
  });

  it("refuses whatever would need evaluating", () => {
    const texts = [
      "[1 k]",
      "[sqrt(2) 1]",
      "[1:3]",
      "[2^3]",
      "eye(3)",
      "[1 2] * 3",
      "2 * [1 2]",
      "-[1 2]",
      "A += [1 2]",
    ];
    texts.push("np.diag([1, 2])", "np.array([[1//2]])", "np.array([[5 % 3]])", "np.array([1, ..., 2])");
    texts.push("np.array([1.5], dtype=int)", "np.array([1, 2]).reshape(2, 1)", "A = [1]; B = [2]");
    for (const text of texts)
      assert.throws(() => parseMatrixLiteral(text), { name: "InputError", message: /evaluating/ }, text);
  });

  it("refuses blocks, uneven rows and unfinished selections, with a place", () => {
    assert.throws(() => parseMatrixLiteral("[1 2\n 3]"), { message: /has 1 entries/, place: { line: 2, column: 2 } });
    assert.throws(() => parseMatrixLiteral("[[1 2], [3 4]]", "matlab"), /blocks/);
    assert.throws(() => parseMatrixLiteral("[[1, 2] [3, 4]]", "julia"), /blocks/);
    assert.throws(() => parseMatrixLiteral("[1; 2;; 3; 4]", "julia"), /joins columns/);
    assert.throws(() => parseMatrixLiteral("[1 2; 3"), /not complete/);
    assert.throws(() => parseMatrixLiteral("[1/0]"), /not a finite/);
    assert.throws(() => parseMatrixLiteral("[]"), /no entries/);
  });
});
