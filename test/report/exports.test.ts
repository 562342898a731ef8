import assert from "node:assert/strict";
import { chartToCsv, tableToCsv } from "../../src/report/csv";
import { parseReports, toJson } from "../../src/report/json";
import { formatComplex, formatNumber, formatPair } from "../../src/report/numbers";
import { reportPage } from "../../src/report/page";
import { formatCell, formatValue, optionText } from "../../src/report/values";

const series = { label: "NaN", x: [1, 2], y: [NaN, -Infinity] };
const chart = { kind: "curves", id: "c", title: "t", x: { label: "x" }, y: { label: "y" }, series: [series] };
const report = {
  version: 1,
  analysis: "abscissa",
  status: "converged",
  summary: "</script><script>alert(1)</script>",
  options: { weights: [1, Infinity] },
  values: { abscissa: Infinity },
  work: { seconds: 1 },
  errors: [],
  findings: [],
  charts: [chart],
  tables: [],
  outputs: [],
};

describe("a Report", () => {
  it("keeps numbers that are not finite through JSON", () => {
    assert.equal(JSON.parse(toJson(report)).values.abscissa, "Infinity");
    assert.deepEqual(parseReports(toJson(report)), [report]);
  });

  it("is refused when it is none, or of a newer version", () => {
    for (const text of ["", "null", "[]", "{}", "[1]"])
      assert.throws(() => parseReports(text), /Export the Report again/);
    assert.throws(() => parseReports(toJson({ ...report, version: 2 })), /newer release/);
  });

  it("keeps text inert in CSV, and numbers exact", () => {
    const rows = [
      ["=1+1", { re: -0.1, im: 1 / 3 }],
      ['a,"b"', -2],
    ];
    assert.equal(
      tableToCsv({ columns: ["@name", "z"], rows }),
      `'@name,z (re),z (im)\n'=1+1,-0.1,0.3333333333333333\n"a,""b""",-2,0\n`,
    );
    assert.equal(chartToCsv(chart), "series,x,y\nNaN,1,NaN\nNaN,2,-Infinity\n");
  });

  it("keeps text inert in a page", () => {
    const page = reportPage("<img src=x>", [report], { script: "", style: "" });
    assert.equal(page.match(/<script/g).length, 2);
    assert.doesNotMatch(page, /<img/);
  });

  it("prints numbers for reading", () => {
    const printed = [-0.51816262, 3e-5, 1234567.8, 250000, -Infinity].map((x) => formatNumber(x, 3));
    assert.deepEqual(printed, ["−0.518", "3e-5", "1.23e6", "250000", "−∞"]);
    assert.equal(formatComplex({ re: 1, im: -2.5 }), "1 − 2.5i");
    assert.equal(formatPair({ re: 0.09, im: -2.52 }), "0.09 ± 2.52i");
  });

  it("prints errors with few digits, and deep values by their size", () => {
    assert.equal(formatCell("Backward error", 1.23456e-17), "1.23e-17");
    assert.equal(formatCell("frequency", 1.23456), "1.23456");
    assert.equal(
      formatValue({ timeRatio: 2, steps: [1, 2, 3, 4], inner: { a: 1 } }),
      "time ratio: 2, steps: 4 entries, inner: 1 entry",
    );
  });

  it("writes options without loss", () => {
    for (const value of [1e12, 1e-5, 1000, -0.1, 1 / 3, 123456789012, Infinity])
      assert.equal(Number(optionText(value)), value);
    assert.equal(optionText(1e12), "1e12");
  });
});
