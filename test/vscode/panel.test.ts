// The main job as a user does it: in a browser, on the packaged extension.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { assertNear } from "../support/check";
import { dataPath, itWithData } from "../support/data";
import { until } from "./support/until";
import { makeWorkspace, openWorkbench } from "./support/workbench";

const ODD_NAME = "=a&b 'c'.mtx";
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
const slow = { type: "linear", A: { gallery: "random", n: 1500, complex: true } };
const files = {
  [ODD_NAME]: "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 -1\n2 2 -3\n",
  "delay.system.json": JSON.stringify({
    title: "Delay",
    system: delay,
    analyses: [{ run: "abscissa", epsilon: 0.5, weights: [2, 2] }],
  }),
  "slow.system.json": JSON.stringify({ system: slow, analyses: [{ run: "pseudospectra", points: 400 }] }),
  "markup.system.json": JSON.stringify({ system: { type: "linear", A: "<img src=x>.mtx" } }),
};

describe("the panel, in a real VS Code", function () {
  this.timeout(400_000);
  let workspace, workbench, page, panel;

  before(async () => {
    workspace = makeWorkspace(files);
    if (existsSync(dataPath()))
      copyFileSync(dataPath("matrices/rdb800l.mtx"), path.join(workspace.folder, "rdb800l.mtx"));
    ({ page, panel } = workbench = await openWorkbench(workspace));
  });
  after(() => workbench?.close());
  afterEach(async function () {
    if (this.currentTest.state !== "failed") return;
    mkdirSync("out", { recursive: true });
    await page.screenshot({ path: path.join("out", `failed-${this.currentTest.title.replace(/\W+/g, "-")}.png`) });
  });

  const inState = (state) => panel.locator(`body[data-state="${state}"]`).waitFor({ timeout: 180_000 });
  const plane = () => panel.locator('figure[data-kind="plane"][data-drawn]').first();
  const valueOf = async (name) =>
    Number((await panel.locator(`[data-value="${name}"]`).textContent()).replace("−", "-"));
  const press = (name) => panel.getByRole("button", { name, exact: true }).click();

  async function analyse(name) {
    await workbench.command("View: Close All Editors");
    await workbench.rightClick(name, "Analyse with Resolvent");
  }

  async function runWith(options, button = "Run") {
    const before = await panel.locator("footer").textContent();
    for (const [name, text] of Object.entries(options)) await panel.locator(`[data-option="${name}"] input`).fill(text);
    await panel.locator(".actions").getByText(button, { exact: true }).click();
    await panel.locator('body[data-state="done"] footer').filter({ hasNotText: before }).waitFor({ timeout: 180_000 });
  }

  /** Accepts the name that the save dialog offers, and returns the new file. */
  async function saveAsOffered(ending) {
    await until(
      async () => (await page.locator(".quick-input-box input").inputValue()).endsWith(ending),
      "the save dialog",
    );
    await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    return exported(ending);
  }

  async function exported(ending) {
    const name = await until(
      () => readdirSync(workspace.folder).find((file) => file.startsWith("delay-") && file.endsWith(ending)),
      `a ${ending} file`,
    );
    return path.join(workspace.folder, name);
  }

  /** The number of distinct colours on a chart's canvas. */
  const coloursOf = (figure) =>
    figure
      .locator(".plot canvas")
      .evaluate(
        (canvas) =>
          new Set(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer))
            .size,
      );

  it("opens on a right-click with the verdict, the contours and the history", async () => {
    await analyse("delay.system.json");
    await inState("done");
    assert.match(await panel.locator(".summary").textContent(), /converged\s+Stable.*−0\.518/);
    assertNear(await valueOf("abscissa"), -0.51816262, 1e-8);
    assert.ok((await coloursOf(plane())) > 200);
    assert.ok((await coloursOf(panel.locator('figure[data-kind="history"][data-drawn]'))) > 50);
    assert.ok((await panel.locator(".errors .badge").count()) > 0);
  });

  it("gives z and σ_min under the pointer, and the pseudomode on a click", async () => {
    const plot = plane().locator(".plot");
    await plot.hover({ position: { x: 120, y: 60 } });
    assert.match(await plane().locator(".readout").textContent(), /^z = .*i\s+σ.* ≈ /);
    await plot.click({ position: { x: 120, y: 60 } });
    await panel.locator("aside figure[data-drawn]").first().waitFor();
  });

  it("recomputes on a zoom, by keyboard too, with equal scales", async () => {
    await plane().locator(".plot").press("+");
    const region = async () => (await plane().getAttribute("data-region"))?.split(",").map(Number);
    await until(async () => !(await plane().getAttribute("aria-busy")) && (await region()), "the zoom");
    const first = await region();
    await plane().locator(".plot").press("+");
    const second = await until(async () => (await region())[0] !== first[0] && region(), "the second zoom");
    const shrink = [0, 2].map((k) => (first[k + 1] - first[k]) / (second[k + 1] - second[k]));
    assertNear(shrink[0], shrink[1], 1e-6);
    assert.ok(shrink[0] > 1.99);
  });

  it("runs again from the form, and finds the global maximum of the paper's Example 3", async () => {
    await runWith({ epsilon: "4", weights: "1, Infinity" });
    assertNear(await valueOf("abscissa"), 0.47904478, 1e-8);
  });

  it("exports a picture, the data, the Report, a page and the perturbation", async () => {
    await plane().getByText("PNG").click();
    assert.equal(readFileSync(await saveAsOffered(".png"), "latin1").slice(1, 4), "PNG");
    await plane().getByText("CSV").click();
    assert.match(readFileSync(await saveAsOffered(".csv"), "utf8"), /^series,re,im,value\n/);
    await press("Export the Report as JSON");
    assertNear(JSON.parse(readFileSync(await saveAsOffered(".report.json"), "utf8")).values.abscissa, 0.47904478, 1e-8);
    await panel
      .getByRole("button", { name: /^Export: / })
      .first()
      .click();
    await workbench.quickPick("MATLAB");
    assert.match(readFileSync(await exported(".mat"), "latin1"), /^MATLAB 5\.0/);
    await press("Export one self-contained HTML page");
    const standalone = await page.context().browser().newPage();
    await standalone.goto(pathToFileURL(await saveAsOffered(".html")).href);
    assert.ok((await coloursOf(standalone.locator("figure[data-drawn]").first())) > 200);
    await standalone.close();
  });

  it("overlays two runs", async () => {
    await runWith({ epsilon: "3.5" }, "Run and overlay");
    assertNear(await valueOf("abscissa"), 0.13962655, 1e-8);
    const legend = await panel.locator('figure[data-kind="history"] .legend').textContent();
    assert.match(legend, /epsilon 4: .*epsilon 3\.5: /);
  });

  it("survives a reload, and then notices that its file has changed", async () => {
    await page.waitForTimeout(6000); // The workbench stores its editors every five seconds.
    await page.reload();
    await inState("done");
    assertNear(await valueOf("abscissa"), 0.13962655, 1e-8);
    writeFileSync(path.join(workspace.folder, "delay.system.json"), `${files["delay.system.json"]}\n`);
    await inState("stale");
    await press("Run again");
    await inState("done");
  });

  it("reopens a saved Report", async () => {
    await workbench.command("View: Close All Editors");
    await workbench.file(path.basename(await exported(".report.json"))).click();
    assertNear(await valueOf("abscissa"), 0.47904478, 1e-8);
    assert.ok((await coloursOf(plane())) > 200);
  });

  it("cancels a run", async () => {
    await analyse("slow.system.json");
    await panel.locator(".form").waitFor();
    await press("Cancel");
    await panel.getByText("The run was cancelled.").waitFor();
  });

  it("keeps names as text", async () => {
    await analyse("markup.system.json");
    await inState("failed");
    assert.match(await panel.locator(".banner").textContent(), /<img src=x>\.mtx does not exist/);
    assert.equal(await panel.locator("img").count(), 0);
    await analyse(ODD_NAME);
    await inState("done");
    assert.equal(await panel.locator("h1").textContent(), ODD_NAME);
  });

  itWithData("finds the abscissa of rdb800l", async () => {
    await analyse("rdb800l.mtx");
    await inState("done");
    await runWith({ epsilon: "0.1" });
    assertNear(await valueOf("abscissa"), 0.3553027457, 1e-9);
  });
});
