// In an untrusted workspace nothing runs unasked, and no file outside it is read.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { encodeMatrices } from "../../src/formats/write";
import { Dense } from "../../src/linalg/dense/dense";
import { makeWorkspace, openWorkbench } from "./support/workbench";

const systemOf = (A) => JSON.stringify({ system: { type: "linear", A }, analyses: [{ run: "eigenvalues" }] }, null, 2);

describe("an untrusted workspace, in a real VS Code", function () {
  this.timeout(400_000);
  let workbench, page, panel;

  before(async () => {
    const workspace = makeWorkspace({
      "unstable.system.json": systemOf("inside.npy"),
      "outside.system.json": systemOf("../outside.csv"),
      "inside.npy": encodeMatrices("npy", [{ name: "", matrix: Dense.fromRows([[42]]) }]),
    });
    writeFileSync(path.join(workspace.scratch, "outside.csv"), "1\n");
    ({ page, panel } = workbench = await openWorkbench(workspace, { isTrusted: false }));
    await page.locator(".statusbar").getByText("Restricted Mode").waitFor();
  });
  after(() => workbench?.close());

  const runLens = () => page.locator(".codelens-decoration a", { hasText: "Run" });

  it("computes nothing on opening or saving, and runs when asked", async () => {
    await workbench.file("unstable.system.json").dblclick();
    await runLens().waitFor();
    await page.keyboard.press("Control+s");
    await workbench.file("inside.npy").click();
    await panel.getByRole("button", { name: "Read the file" }).click();
    await panel.getByRole("gridcell", { name: "42" }).waitFor();
    // A check on save had as long as this later reading took.
    await workbench.file("unstable.system.json").click();
    await runLens().waitFor();
    assert.equal(await page.locator(".squiggly-warning").count(), 0);
    await runLens().click();
    await page.locator(".squiggly-warning").waitFor();
  });

  it("refuses a file outside it", async () => {
    await workbench.command("View: Close All Editors");
    await workbench.rightClick("outside.system.json", "Analyse with Resolvent");
    await panel.getByText(/outside this untrusted workspace/).waitFor();
  });
});
