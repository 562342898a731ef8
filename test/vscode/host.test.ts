// Runs test/vscode/host/*.host.ts inside a real VS Code, against the unpacked .vsix.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import { unzipSync } from "fflate";
import { editors, makeWorkspace, packagedExtension, startSession } from "./support/workbench";

const bundles = path.resolve(__dirname, "../../out/host");

function unpack(vsix, folder) {
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(vsix)))) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), bytes);
  }
  return path.join(folder, "extension");
}

async function runInCodeServer(workspace, paths, env) {
  const { page, address, close } = await startSession({ ...workspace, remove() {} }, { env });
  try {
    const remote = Object.entries(paths).map(([key, file]) => [key, `vscode-remote://${new URL(address).host}${file}`]);
    let onExit;
    const exited = new Promise((done) => (onExit = done));
    await page.exposeFunction("codeAutomationLog", () => {});
    await page.exposeFunction("codeAutomationExit", onExit);
    await page.goto(`${address}?${new URLSearchParams({ folder: workspace.folder, payload: JSON.stringify(remote) })}`);
    await exited;
  } finally {
    await close();
  }
}

describe("inside VS Code", function () {
  this.timeout(600_000);

  it("passes the extension host's suites", async () => {
    const sources = path.join(__dirname, "host");
    const entryPoints = readdirSync(sources)
      .filter((name) => /^index\.ts$|\.host\.ts$/.test(name))
      .map((name) => path.join(sources, name));
    rmSync(bundles, { recursive: true, force: true });
    await build({
      entryPoints,
      outdir: bundles,
      bundle: true,
      platform: "node",
      target: "node20",
      external: ["vscode", "mocha"],
    });
    const workspace = makeWorkspace({}, { examples: true });
    try {
      const env = { RESOLVENT_HOST_RESULTS: path.join(workspace.scratch, "results.json") };
      const paths = {
        extensionDevelopmentPath: unpack(packagedExtension(), path.join(workspace.scratch, "vsix")),
        extensionTestsPath: path.join(bundles, "index.js"),
      };
      const desktop = (await editors()).desktopCode();
      const launchArgs = [
        workspace.folder,
        "--disable-extensions",
        `--user-data-dir=${path.join(workspace.scratch, "profile")}`,
      ];
      if (desktop) await runTests({ ...paths, vscodeExecutablePath: desktop, extensionTestsEnv: env, launchArgs });
      else await runInCodeServer(workspace, paths, env);
      const results = JSON.parse(readFileSync(env.RESOLVENT_HOST_RESULTS, "utf8"));
      for (const { title, failure } of results)
        console.log(`      ${failure ? "✘" : "✔"} ${title}${failure ? `\n${failure}` : ""}`);
      assert.ok(results.length > 0, "no test ran");
      assert.deepEqual(
        results.filter(({ failure }) => failure).map(({ title }) => title),
        [],
      );
    } finally {
      workspace.remove();
    }
  });
});
