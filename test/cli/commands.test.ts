import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { analyses } from "../../src/analyses/registry";
import { resolvent } from "../support/built";
import { assertNear } from "../support/check";
import { dataPath, itWithData } from "../support/data";
import { scratchFolder } from "../support/scratch";

const delay = {
  type: "delay",
  A: [
    [-5, 1],
    [2, -6],
  ],
  delays: [
    {
      tau: 1,
      A: [
        [-2, 1],
        [4, -1],
      ],
    },
  ],
};
const DIAGONAL = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 -1\n2 2 -3\n";

describe("the resolvent command", () => {
  const scratch = scratchFolder();
  const run = (...words) => resolvent(scratch.path, ...words);
  const reportOf = (...words) => {
    const { status, stdout, stderr } = run(...words, "--json");
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout);
  };

  it("finds the global abscissa, with lists written in any of three ways", () => {
    scratch.write("d.system.json", { version: 1, system: delay });
    for (const weights of [["1,Infinity"], ["1", "Infinity"], ["[1, Infinity]"]]) {
      const { values, options } = reportOf("abscissa", "d.system.json", "--epsilon", "4", "--weights", ...weights);
      assertNear(values.abscissa, 0.47904478, 1e-8);
      assert.deepEqual(options.weights, [1, "Infinity"]);
    }
  });

  it("takes negative numbers after a flag", () => {
    scratch.write("m.mtx", DIAGONAL);
    const { values } = reportOf("pseudospectra", "--region", "-4", "0", "-1", "1", "m.mtx", "--points", "5");
    assert.deepEqual(values.x, [-4, -3, -2, -1, 0]);
    assertNear(values.sigma[0][0], Math.SQRT2, 0.01 * Math.SQRT2);
  });

  it("repeats a run from the options in its Report", () => {
    scratch.write("d.system.json", { system: delay });
    const first = reportOf("abscissa", "d.system.json");
    scratch.write("again.system.json", { system: delay, analyses: [{ run: "abscissa", ...first.options }] });
    assert.deepEqual(reportOf("run", "again.system.json")[0].values, first.values);
  });

  it("gives one verdict on expectations in run and in check", () => {
    for (const [condition, expected] of [
      ["< 0", 0],
      ["> 0", 1],
    ]) {
      scratch.write("d.system.json", {
        system: delay,
        analyses: [{ run: "abscissa", epsilon: 0.5, weights: [2, 2], expect: { abscissa: condition } }],
      });
      const checked = run("check", "d.system.json");
      assert.deepEqual([run("run", "d.system.json").status, checked.status], [expected, expected]);
      assert.equal(/^d\.system\.json:\d+:\d+: error: abscissa is −0\.51816/m.test(checked.stdout), expected === 1);
    }
  });

  it("refuses bad input with status 2, the place, and no stack trace", () => {
    scratch.write("m.mtx", DIAGONAL);
    scratch.write("short.mtx", DIAGONAL.replace("2 2 2", "2 2 3"));
    const cases = [
      [["abscissa", "gone.mtx"], /gone\.mtx.*does not exist/],
      [["abscissa", "short.mtx"], /^short\.mtx:\d+/],
      [["abscissa", "m.mtx", "--epsilon", "-1"], /Option epsilon/],
      [["abscissa", "m.mtx", "--nonsense", "1"], /unknown option/],
      [["abscisa", "m.mtx"], /Did you mean abscissa/],
      [["response", "m.mtx"], /no B/],
      [["inspect", "m.mtx", "--out", "m.mtx"], /folder cannot be made/],
      [["inspect", "."], /folder/],
    ];
    for (const [words, message] of cases) {
      const { status, stderr } = run(...words);
      assert.equal(status, 2, words.join(" "));
      assert.match(stderr, message);
      assert.doesNotMatch(stderr, /\n\s+at /);
    }
  });

  it("writes --out beside earlier results, never over them", () => {
    scratch.write("m.mtx", DIAGONAL);
    const earlier = scratch.write("out/m-abscissa.html", "mine");
    assert.equal(run("abscissa", "m.mtx", "--epsilon", "0.25", "--out", "out").status, 0);
    assert.equal(readFileSync(earlier, "utf8"), "mine");
    const names = readdirSync(path.dirname(earlier));
    for (const ending of [".report.json", ".html", ".csv", ".mtx"])
      assert.ok(
        names.some((name) => name.startsWith("m-abscissa-2.") && name.endsWith(ending)),
        ending,
      );
    const perturbation = names.find((name) => name.endsWith(".mtx"));
    assertNear(reportOf("inspect", path.join("out", perturbation)).values.frobeniusNorm, 0.25, 1e-12);
  });

  it("lists every analysis in its help", () => {
    const { stdout, status } = run("--help");
    assert.equal(status, 0);
    for (const { name } of analyses) assert.match(stdout, new RegExp(`^  ${name} `, "m"));
  });

  itWithData("finds the abscissa of rdb800l", () => {
    assertNear(
      reportOf("abscissa", dataPath("matrices/rdb800l.mtx"), "--epsilon", "0.1").values.abscissa,
      0.3553027457,
      1e-9,
    );
  });
});
