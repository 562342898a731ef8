import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { readMatrixFile } from "../../src/formats/read";
import { matrixVariable } from "../../src/formats/variable";
import { Dense } from "../../src/linalg/dense/dense";
import { AmbiguousInputError, recogniseSystem } from "../../src/systems/recognise";
import { dataPath, itWithData } from "../support/data";

const said = ({ findings }) => findings.map(({ severity, message }) => `${severity}: ${message}`).join("\n");

/** Recognises a file "f" whose variables are listed as "A:3x3 B:3x1", or "B:3x1=NaN" to set their entries. */
function inFile(listing, variable = undefined) {
  const variables = listing.split(" ").map((item) => {
    const [, name, rows, cols, value = 1] = /^(.*):(\d+)x(\d+)(?:=(.*))?$/.exec(item);
    return matrixVariable(
      name,
      Dense.from(Number(rows), Number(cols), () => Number(value)),
    );
  });
  return recogniseSystem(path.join("absent", "f"), variable, async () => variables);
}

const short = ({ description }) =>
  Object.entries(description)
    .map(([key, value]) => `${key}=${value}`.replaceAll("f#", ""))
    .join(" ");

describe("recognising the system in a file", () => {
  // prettier-ignore
  const cases = [
    ["A:3x3 b:3x1 c:2x3 d:2x1 E:3x3", "type=linear A=A E=E B=b C=c D=d", /B = b/],
    ["sys.a:3x3 sys.b:3x1 sys.c:1x3 sys.e:0x0 sys.Ts:1x1=0.1", "type=linear A=sys.a B=sys.b C=sys.c discrete=true", /discrete time/],
    ["A:3x3 B:3x1 C:1x3 dt:1x1=0.1", "type=linear A=A B=B C=C", /warning: Time was taken as continuous/],
    ["Problem.A:3x3 Problem.Zeros:3x3 Problem.aux.E:3x3", "type=linear A=Problem.A E=Problem.aux.E", /Not used: Problem.Zeros/],
    ["rail:3x3 rail_E:3x3", "type=linear A=rail E=rail_E", /A = rail/],
    ["A:3x3 B:3x2", "type=linear A=A B=B", /no output matrix C/],
    ["A:3x3 B:3x1 C:3x1", "type=linear A=A B=B", /C was left out: it is 3 × 1/],
    ["A:3x3 B:3x1=NaN", "type=linear A=A", /warning: B was left out: it has the entry NaN/],
    ["A:3x3 B:3x3", "type=linear A=A B=B", /warning: .*pencil/],
    ["A:3x3 B:3x3 C:3x3", "type=linear A=A B=B C=C", /warning: .*f#polynomial:C,B,A/],
    ["A:3x3 M:3x3", "type=linear A=A", /warning: Not used.* M /],
    ["A:3x3 B:3x1 C:1x3 K:1x3 m:1x1 k:1x1", "type=linear A=A B=B C=C", /note: Not used: K/],
    ["M:3x3 C:3x3 K:3x3", "type=polynomial coefficients=K,C,M", /K \+ z C \+ z² M/],
    ["M:3x3 D:3x3 K:3x3 B:3x1 C:1x3", "type=polynomial coefficients=K,D,M B=B C=C", /with B, C/],
    ["K_c1:3x3 D_c1:3x3", "type=polynomial coefficients=K_c1,D_c1,identity", /warning: There is no mass/],
    ["K:3x3 M:3x3 W:3x3", "type=polynomial coefficients=K,zero,M", /no damping[^]*warning: Not used.* W /],
    ["H:3x3 a:1x1 b:1x1 x:3x1", "type=linear A=H", /the matrix H/],
    ["wide:2x5", "type=linear A=wide", /^$/],
  ];
  for (const [listing, description, finding] of cases) {
    it(listing, async () => {
      const result = await inFile(listing);
      assert.equal(short(result), description);
      assert.match(said(result), finding);
    });
  }

  it("asks when names do not settle it, and every choice then works", async () => {
    const firstChoices = {
      "P:3x3 Q:3x3": "P",
      "M0:3x3 M1:3x3 M2:3x3": "polynomial:M0,M1,M2",
      "A:3x3 B:3x1 Ar:2x2 Br:2x1": "system:A",
      "A:6x6 M:3x3 K:3x3": "system:K",
    };
    for (const [listing, first] of Object.entries(firstChoices)) {
      const error = await inFile(listing).catch((thrown) => thrown);
      assert.ok(error instanceof AmbiguousInputError, listing);
      assert.equal(error.choices[0].variable, first);
      for (const item of listing.split(" ")) assert.ok(error.message.includes(`${item.split(":")[0]} (`));
      const results = await Promise.all(error.choices.map(({ variable }) => inFile(listing, variable)));
      assert.equal(new Set(results.map(short)).size, results.length);
    }
  });

  it("takes just what is named", async () => {
    assert.equal(short(await inFile("A:3x3 E:3x3", "A")), "type=linear A=A");
    assert.equal(short(await inFile("A:3x3 E:3x3", "")), "type=linear A=A");
    assert.equal(short(await inFile("p.A:2x2 p.B:2x1 q.A:3x3 q.E:3x3", "q")), "type=linear A=q.A E=q.E");
    await assert.rejects(inFile("P:3x3 Q:2x2", "polynomial:P,Q"), /Q is 2 × 2/);
  });

  it("never drops a faulty E or A", async () => {
    await assert.rejects(inFile("A:3x3 E:3x3=NaN"), /E has the entry NaN/);
    await assert.rejects(inFile("A:3x3=NaN S:3x3"), /A has the entry NaN/);
  });
});

describe("recognising a set of files", () => {
  const [SQUARE, COLUMN, ROW] = ["1,2\n3,4", "1\n2", "1,2"];

  async function inFolder(files, opened, variable = undefined) {
    const folder = mkdtempSync(path.join(tmpdir(), "resolvent-"));
    try {
      for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
      return await recogniseSystem(path.join(folder, opened), variable, readMatrixFile);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  for (const pattern of ["model.*", "model.*.csv", "model_*.csv", "*.csv", "*_v2.csv"]) {
    it(`takes the siblings ${pattern}, from any of them`, async () => {
      const [A, B, C] = [..."ABC"].map((letter) => pattern.replace("*", letter));
      for (const opened of [A, C]) {
        const result = await inFolder({ [A]: SQUARE, [B]: COLUMN, [C]: ROW, "other.E": SQUARE }, opened);
        assert.deepEqual(result.description, { type: "linear", A, B, C });
        assert.ok(said(result).includes(`B = ${B}`));
      }
    });
  }

  it("leaves out what does not fit, and says so", async () => {
    const result = await inFolder({ "A.csv": SQUARE, "B.csv": ROW, "C.csv": "x,1\n2,3" }, "A.csv");
    assert.deepEqual(result.description, { type: "linear", A: "A.csv" });
    assert.match(said(result), /B.csv was left out: it is 1 × 2[^]*C.csv was left out: it cannot be read/);
    await assert.rejects(inFolder({ "A.csv": SQUARE, "E.csv": "1,2\n3" }, "A.csv"), /E.csv cannot be read/);
  });

  it("finds second-order sets, unless one matrix is asked for", async () => {
    const files = { "M.csv": SQUARE, "D.csv": SQUARE, "K.csv": SQUARE };
    assert.deepEqual((await inFolder(files, "M.csv")).description.coefficients, ["K.csv", "D.csv", "M.csv"]);
    assert.deepEqual(await inFolder(files, "M.csv", ""), { description: { type: "linear", A: "M.csv" }, findings: [] });
  });

  it("does not answer about another matrix than the square one that was opened", async () => {
    const { description } = await inFolder({ "A.csv": SQUARE, "B.csv": SQUARE }, "B.csv");
    assert.deepEqual(description, { type: "linear", A: "B.csv" });
  });

  itWithData("is frank about the public data", async () => {
    const recognise = (file) => recogniseSystem(dataPath(file), undefined, readMatrixFile);
    assert.deepEqual(Object.keys((await recognise("systems/bips98_606.mat")).description), ["type", ..."AEBCD"]);
    assert.match(said(await recognise("systems/MNA_1.mat")), /no output matrix C/);
    assert.match(said(await recognise("nonlinear/speaker_box.mat")), /warning: .*coefficients/);
    assert.match(said(await recognise("nonlinear/cd_player.mat")), /warning: There is no mass/);
    assert.match(said(await recognise("matrices/mhd416a.rua")), /without mhd416b.rua/);
    await assert.rejects(recognise("nonlinear/omnicam1.mat"), AmbiguousInputError);
  });
});
