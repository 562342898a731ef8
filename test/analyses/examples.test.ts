import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { describeAnalysis } from "../../src/analyses/catalogue";
import { analyses } from "../../src/analyses/registry";
import { analyseOpen } from "../../src/solver/analyseFile";
import { openSystem } from "../../src/systems/open";
import { SystemFile } from "../../src/systems/systemFile";
import { examplePath } from "../support/analyse";

const names = readdirSync(examplePath(), { recursive: true }).filter((name) => name.endsWith(".system.json"));

describe("the examples", () => {
  for (const name of names) {
    it(`${name} converges and meets its expectations`, async () => {
      const open = await openSystem({ file: examplePath(name) });
      const verdicts = [];
      for (const { index } of open.systemFile.entries) {
        const { report } = await analyseOpen(open, { entry: index });
        assert.equal(report.status, "converged", report.summary);
        assert.equal(new Set(report.charts.map(({ id }) => id)).size, report.charts.length, "chart ids are distinct");
        verdicts.push(...(report.expectations ?? []));
      }
      assert.ok(verdicts.length > 0, "the example expects nothing");
      assert.deepEqual(
        verdicts.filter(({ passed }) => !passed),
        [],
      );
    });
  }

  it("show every analysis", () => {
    const shown = new Set(
      names.flatMap((name) =>
        new SystemFile(name, readFileSync(examplePath(name), "utf8")).entries.map(({ run }) => run),
      ),
    );
    assert.deepEqual(
      analyses.filter(({ name, hidden }) => !hidden && !shown.has(name)).map(({ name }) => name),
      [],
    );
  });
});

describe("the declarations", () => {
  it("describe every option, under a name that is free", () => {
    for (const { name: analysis, options } of analyses.map(describeAnalysis)) {
      for (const { name, description } of options) {
        assert.ok(description, `${analysis}: ${name}`);
        assert.ok(!["json", "out", "format", "help", "run", "title", "expect"].includes(name), `${analysis}: ${name}`);
      }
    }
  });
});
