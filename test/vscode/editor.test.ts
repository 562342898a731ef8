// The viewer, the menus, lenses, squiggles, tests and the walkthrough as a user meets them: in a browser.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { encodeMatrices } from "../../src/formats/write";
import { Dense } from "../../src/linalg/dense/dense";
import { Triplets } from "../../src/linalg/sparse/triplets";
import { until } from "./support/until";
import { makeWorkspace, openWorkbench } from "./support/workbench";

const ORDER = 500_000;

function modelFile(corner) {
  const matrices = {
    A: Dense.from(40, 40, (i, j) => (i + j === 0 ? corner : i === j ? -3 : Math.sin(i + 2 * j) / (1 + (i - j) ** 2))),
    B: Dense.from(40, 1, (i) => i + 1),
    C: Dense.from(1, 40, () => 1),
    Z: Dense.from(2, 3, (i, j) => ({ re: 0.1 + i, im: -j / 3 })),
  };
  return encodeMatrices(
    "mat",
    Object.entries(matrices).map(([name, matrix]) => ({ name, matrix })),
  );
}

/** A million nonzeros: k at (k, k), and −1 on the other diagonal. */
function largeFile() {
  const entries = new Triplets(ORDER, ORDER);
  for (let k = 0; k < ORDER; k++) {
    entries.add(k, k, k + 1, 0);
    entries.add(ORDER - 1 - k, k, -1, 0);
  }
  return encodeMatrices("mtx", [{ name: "", matrix: entries.build() }]);
}

const CHECKED = `{
  "version": 1,
  "system": {
    "type": "linear",
    "A": [[-1, 33333], [0, -2]]
  },
  "analyses": [
    { "run": "eigenvalues", "expect": { "stable": true } },
    { "run": "stability-radius", "expect": { "radius": "> 0.1" } }
  ]
}
`;

describe("the editor, in a real VS Code", function () {
  this.timeout(400_000);
  let workspace, workbench, page, panel;

  before(async () => {
    workspace = makeWorkspace({
      "model.mat": modelFile(-1 / 3),
      "large.mtx": largeFile(),
      "broken.npy": "<img src=x>",
      "checked.system.json": CHECKED,
      "delay.system.json": '{ "system": { "type": "delay", "A": [[-2]], "delays": [{ "tau": 1, "A": [[1]] }] } }',
      "lone.csv": "-1,1\n0,-2\n",
      "plant_A.csv": "-1,1\n0,-2\n",
      "plant_B.csv": "1\n1\n",
      "rows.json": "[[1, 2], [3, 4]]",
      "table.txt": "1 2\n3 4\n",
      "notes.txt": "Buy milk and 2 eggs.\n",
      "other.json": '{ "name": "other" }',
    });
    const settings = { "resolvent.diagnostics.timeBudget": 600 };
    ({ page, panel } = workbench = await openWorkbench(workspace, { settings }));
  });
  after(() => workbench?.close());
  beforeEach(() => workbench.command("View: Close All Editors"));
  afterEach(async function () {
    if (this.currentTest.state === "failed") await screenshot(`failed-${this.currentTest.title.replace(/\W+/g, "-")}`);
  });

  async function screenshot(name) {
    mkdirSync("out", { recursive: true });
    await page.screenshot({ path: path.join("out", `${name}.png`) });
  }

  const cellIs = (row, col, text) =>
    panel.locator(`[data-row="${row}"][data-col="${col}"]`).getByText(text, { exact: true }).waitFor();
  const lens = (text) => page.locator(".codelens-decoration a", { hasText: text });

  it("shows a binary file's variables and exact entries, and reads it again when it changes", async () => {
    await workbench.file("model.mat").click();
    await cellIs(1, 1, "−0.3333333333333333");
    await panel.locator('figure[data-id="values"][data-drawn]').waitFor();
    assert.deepEqual(await panel.locator("nav b").allTextContents(), ["A", "B", "C", "Z"]);
    await screenshot("viewer-dark");
    writeFileSync(path.join(workspace.folder, "model.mat"), modelFile(-7e-300));
    await cellIs(1, 1, "−7e-300");
    await panel.locator('[data-variable="Z"]').click();
    await cellIs(2, 2, "1.1 − 0.3333333333333333i");
    await panel.locator('[data-row="1"][data-col="2"]').click();
    await page.keyboard.press("Control+c");
    await panel.getByLabel("Go to row, column").press("Control+v");
    await until(
      async () => (await panel.getByLabel("Go to row, column").inputValue()) === "0.1-0.3333333333333333i",
      "the copy",
    );
    assert.deepEqual(await panel.locator(".analyses .tabs button").allTextContents(), ["the system of A, B, C"]);
    await panel.locator('[data-variable="A"]').click();
    await panel.getByRole("button", { name: "Dominant Poles", exact: true }).waitFor();
    await panel.getByRole("button", { name: "A alone" }).click();
    assert.equal(await panel.getByRole("button", { name: "Dominant Poles", exact: true }).count(), 0);
    await panel.getByRole("button", { name: "Eigenvalues and Stability" }).click();
    await panel.locator("h1", { hasText: "model.mat#A" }).waitFor();
    await panel.locator('[data-value="stable"]').waitFor();
  });

  it("scrolls through a million nonzeros, by bar, key, place and picture", async () => {
    await workbench.rightClick("large.mtx", "Resolvent", "View Matrix");
    await cellIs(2, 2, "2");
    assert.match(await panel.locator(".summary").textContent(), /500000 × 500000 matrix with 1000000 nonzeros/);
    await panel.locator(".entries").evaluate((grid) => (grid.scrollTop = grid.scrollHeight));
    await cellIs(ORDER, 1, "−1");
    await panel.locator(".entries").press("Control+End");
    await cellIs(ORDER, ORDER, String(ORDER));
    await panel.getByLabel("Go to row, column").fill("123456, 123456");
    await panel.getByLabel("Go to row, column").press("Enter");
    await cellIs(123457, 123457, "123457");
    assert.ok((await panel.getByRole("gridcell").count()) < 2000);
    const plot = panel.locator('figure[data-id="pattern"][data-drawn] .plot');
    const { width, height } = await plot.boundingBox();
    await plot.click({ position: { x: width - 24, y: height - 50 } });
    await panel.locator(".entry", { hasText: /^\((49\d{4}|500000), \1\) = \1$/ }).waitFor();
    await workbench.command("Preferences: Toggle between Light/Dark Themes");
    await panel.locator("body.vscode-light").waitFor();
    await screenshot("viewer-light");
  });

  it("says why a file cannot be viewed", async () => {
    await workbench.file("broken.npy").click();
    await panel.locator(".banner.error").waitFor();
    assert.equal(await panel.locator("img").count(), 0);
  });

  it("offers only what applies", async () => {
    async function menuOf(name) {
      await page.keyboard.press("Escape");
      await page.keyboard.press("Escape");
      await workbench.file(name).click({ button: "right" });
      await page.getByRole("menuitem", { name: /^Rename/ }).waitFor();
      const submenu = page.getByRole("menuitem", { name: "Resolvent", exact: true });
      if ((await submenu.count()) === 0) return "";
      await submenu.click({ delay: 300 });
      await page.getByRole("menuitem", { name: "Check File" }).waitFor();
      return (await page.getByRole("menuitem").allTextContents()).join("\n");
    }
    const { commands } = JSON.parse(readFileSync("package.json", "utf8")).contributes;
    const offers = (menu, name) => menu.includes(commands.find(({ command }) => command === `resolvent.${name}`).title);
    await until(() => menuOf("rows.json"), "the survey of the workspace");
    const expected = {
      "lone.csv": [true, false],
      "table.txt": [true, false],
      "plant_A.csv": [true, true],
      "delay.system.json": [false, false],
    };
    for (const [name, wanted] of Object.entries(expected)) {
      const menu = await menuOf(name);
      assert.ok(offers(menu, "eigenvalues"), name);
      assert.deepEqual([offers(menu, "function"), offers(menu, "poles")], wanted, name);
    }
    for (const name of ["notes.txt", "other.json"]) assert.equal(await menuOf(name), "", name);
    await page.keyboard.press("Escape");
  });

  it("marks a system file on save, answers in its lenses, and saves a run to it", async () => {
    await workbench.file("checked.system.json").click();
    await lens("Run").first().waitFor();
    await page.locator(".view-line", { hasText: "version" }).click();
    await page.keyboard.press("Control+s");
    await page.locator(".squiggly-warning").waitFor();
    await page.locator(".squiggly-error").waitFor();
    await lens("Stable: rightmost eigenvalue −1").waitFor();
    await page.locator(".view-line").getByText("33333").hover();
    await page
      .getByText(/perturbation of norm 6e-5 destabilises it/)
      .first()
      .waitFor();
    await screenshot("system-file");
    await lens("Run").first().click();
    await panel.locator('body[data-state="done"] [data-option="count"] input').fill("1");
    await panel.getByRole("button", { name: "Save to System File" }).click();
    await page.locator(".view-line", { hasText: "count" }).waitFor();
    await workbench.command("File: Save All Files");
    const saved = CHECKED.replace('0.1" } }\n', '0.1" } },\n    { "run": "eigenvalues", "count": 1 }\n');
    await until(() => readFileSync(path.join(workspace.folder, "checked.system.json"), "utf8") === saved, "the entry");
  });

  it("starts a system file for a data file's run", async () => {
    await workbench.rightClick("lone.csv", "Resolvent", "Eigenvalues and Stability");
    await panel.locator('body[data-state="done"]').getByRole("button", { name: "Save to System File" }).click();
    await lens("Run").waitFor();
    assert.deepEqual(JSON.parse(readFileSync(path.join(workspace.folder, "lone.system.json"), "utf8")), {
      version: 1,
      system: { type: "linear", A: "lone.csv" },
      analyses: [{ run: "eigenvalues" }],
    });
  });

  it("runs the expectations in the Testing view", async () => {
    await workbench.command("Testing: Focus on Test Explorer View");
    await page.locator(".test-explorer").getByText("checked.system.json").waitFor();
    await workbench.command("Test: Run All Tests");
    await page.locator(".result-summary", { hasText: "1/2" }).locator(".codicon-testing-failed-icon").waitFor();
  });

  it("leads from the walkthrough to a first plot", async () => {
    await workbench.command("Welcome: Open Walkthrough...");
    await workbench.quickPick("Get Started with Resolvent");
    await panel.getByText("What the panel shows").waitFor();
    await screenshot("walkthrough");
    await page.getByText("Open the Grcar Example").click();
    await panel.locator('body[data-state="done"] figure[data-kind="plane"][data-drawn]').first().waitFor();
  });
});
