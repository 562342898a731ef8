import assert from "node:assert/strict";
import * as vscode from "vscode";
import { closeEditors, writeInWorkspace } from "./support";

describe("the commands", () => {
  afterEach(closeEditors);

  it("open a panel and resolve to the Report", async () => {
    const uri = await writeInWorkspace("small.mtx", "%%MatrixMarket matrix array real general\n2 2\n3\n0\n0\n4\n");
    const report = await vscode.commands.executeCommand("resolvent.inspect", uri);
    assert.equal(report.values.frobeniusNorm, 5);
  });
});
