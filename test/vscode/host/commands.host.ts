import assert from "node:assert/strict";
import * as vscode from "vscode";
import { until } from "../support/until";
import { closeEditors, extensionApi, inWorkspace, writeInWorkspace } from "./support";

const run = (name, ...rest) => vscode.commands.executeCommand(`resolvent.${name}`, ...rest);

describe("the commands", () => {
  afterEach(closeEditors);

  it("open a panel and resolve to the Report", async () => {
    const report = await run("abscissa", inWorkspace("pseudospectra", "grcar.system.json"), { epsilon: 1e-4 });
    assert.ok(Math.abs(report.values.abscissa - 2.4127649236) < 1e-9);
    await until(
      () =>
        vscode.window.tabGroups.all.some(({ tabs }) => tabs.some(({ label }) => label.endsWith(": grcar.system.json"))),
      "the panel",
    );
  });

  it("work on the active editor, with its unsaved text", async () => {
    const editor = await vscode.window.showTextDocument(
      await writeInWorkspace("unsaved.system.json", '{ "system": { "type": "linear", "A": [[3]] } }'),
    );
    await editor.edit((edit) => edit.insert(editor.document.positionAt(editor.document.getText().indexOf("3")), "1"));
    assert.equal((await run("inspect")).values.frobeniusNorm, 13);
    await editor.document.save();
  });

  it("outlive a solver that is killed in mid-run", async () => {
    const api = await extensionApi();
    const slow = await writeInWorkspace("killed.system.json", {
      system: { type: "linear", A: { gallery: "random", n: 1500, complex: true } },
    });
    let outcome = "running";
    void run("pseudospectra", slow, { points: 400 }).then((report) => (outcome = report));
    await until(() => {
      for (const pid of api.solverProcessIds()) process.kill(pid, "SIGKILL");
      return outcome !== "running";
    }, "the run to end");
    assert.equal(outcome, undefined);
    assert.equal((await run("inspect", slow)).values.rows, 1500);
  });
});
