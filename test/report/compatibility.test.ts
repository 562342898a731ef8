// What earlier releases stored must go on opening whole, and what they offered must still be there.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { chartToCsv } from "../../src/report/csv";
import { parseReports, toJson } from "../../src/report/json";
import { analyseOpen } from "../../src/solver/analyseFile";
import { openSystem } from "../../src/systems/open";
import { builtPath } from "../support/built";
import { assertNear } from "../support/check";
import { publicNames } from "../support/publicNames";

const stored = (name) => path.resolve(__dirname, "../fixtures/version-1", name);

describe("files of version 1", () => {
  it("open as a system, with the same results", async () => {
    const open = await openSystem({ file: stored("stored.system.json") });
    for (const entry of [0, 1]) {
      const { expectations } = (await analyseOpen(open, { entry })).report;
      assert.deepEqual(
        expectations.map(({ passed }) => passed),
        [true, true],
      );
    }
  });

  it("open as Reports, whose options still repeat the run", async () => {
    const text = readFileSync(stored("stored.report.json"), "utf8");
    const [report] = parseReports(text);
    assert.deepEqual(JSON.parse(toJson(report)), JSON.parse(text));
    for (const chart of report.charts) assert.ok(chartToCsv(chart).split("\n").length > 2);
    const open = await openSystem({ file: stored("stored.system.json") });
    const again = await analyseOpen(open, { analysis: report.analysis, options: report.options, entry: null });
    assertNear(again.report.values.abscissa, report.values.abscissa, 1e-10);
  });
});

describe("the names of the first release", () => {
  it("remain: library exports, options, methods, values, commands and settings", async () => {
    const present = await publicNames(builtPath("."), path.resolve(__dirname, "../../package.json"));
    const released = JSON.parse(readFileSync(stored("names.json"), "utf8"));
    const lost = Object.entries(released).flatMap(([subject, names]) =>
      names.split(" ").flatMap((name) => (present[subject]?.includes(name) ? [] : [`${subject}: ${name}`])),
    );
    assert.deepEqual(lost, []);
  });
});
