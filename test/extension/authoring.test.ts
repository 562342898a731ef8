// The parts of the extension that need no editor.
import assert from "node:assert/strict";
import path from "node:path";
import { parse } from "jsonc-parser";
import { entryInsertions, systemFileText } from "../../src/extension/authoring/systemText";
import { TEMPLATES } from "../../src/extension/authoring/templates";
import { looksLikeMatrix, partnersOfInput } from "../../src/extension/workspace/glance";
import { checkFile } from "../../src/solver/check";

describe("the text of a system file", () => {
  const entry = { run: "abscissa", weights: [1, Infinity] };
  const withEntry = (text) =>
    entryInsertions(text, entry).reduceRight(
      (whole, { offset, text }) => whole.slice(0, offset) + text + whole.slice(offset),
      text,
    );

  it("gains an entry whatever its layout, and keeps its comments", () => {
    const rests = [
      "",
      ", // why\n",
      ', "analyses": []',
      ', "analyses": [{ "run": "a" },]',
      ', "analyses": [\n{ "run": "a" } // why, so\n]',
      ', "analyses": [ /* why */ ]',
    ];
    for (const text of rests.map((rest) => `{ "system": {}${rest} }`)) {
      const errors = [];
      const { analyses } = parse(withEntry(text), errors, { allowTrailingComma: true });
      assert.deepEqual(
        [errors, analyses],
        [[], [...(parse(text).analyses ?? []), { ...entry, weights: [1, "Infinity"] }]],
      );
      assert.equal(withEntry(text).includes("why"), text.includes("why"));
    }
  });

  for (const { label, system, analyses } of TEMPLATES) {
    it(`runs as the ${label} template has it`, async () => {
      const diagnostics = await checkFile({
        file: "new.system.json",
        text: systemFileText(system, analyses, "A comment."),
      });
      assert.deepEqual(
        diagnostics.filter(({ severity }) => severity !== "note"),
        [],
      );
    });
  }
});

describe("a glance at a file", () => {
  it("tells matrices from other text", () => {
    const matrices = [
      "1 2\n3 4",
      "x y\n1,5;−2\n1.0D+03;4",
      '{ "A": [["1-2i", { "re": 1, "im": 0 }]] }',
      "# name: A\n# type: matrix\n",
      "Title\n(16I5) (16I5) (5E16.8)",
    ];
    const others = [
      "numpy==1.26\nscipy>=1.11",
      '{ "name": "x", "version": "1.0.0" }',
      "puts 'hello'",
      `a b ${"1".repeat(2000)}x`,
    ];
    for (const text of matrices) assert.equal(looksLikeMatrix(text), true, text);
    for (const text of others) assert.equal(looksLikeMatrix(text), false, text);
    assert.equal(looksLikeMatrix("MATLAB\0\0"), undefined);
  });

  it("names the partners of an input matrix", () => {
    const partners = (name) => partnersOfInput(name).map((file) => path.basename(file));
    for (const [input, partner] of [
      ["rail_B.mtx", "rail.mtx"],
      ["model.B", "model.A"],
      ["b.csv", "A.csv"],
    ])
      assert.ok(partners(input).includes(partner), input);
    assert.deepEqual(partners("rdb800l.mtx"), []);
  });
});
