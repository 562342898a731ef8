// A real VS Code (code-server) with the packaged extension, driven in Chromium.
import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { until } from "./until";

export const editors = () => import("../../../scripts/editors.mjs");

export function packagedExtension() {
  if (!process.env.RESOLVENT_VSIX)
    throw new Error("Run the editor's tests by `npm test`, which packs the .vsix first.");
  return process.env.RESOLVENT_VSIX;
}

/** A temporary folder whose `workspace` holds the given files, and the examples if asked. */
export function makeWorkspace(files = {}, { examples = false } = {}) {
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "resolvent-")));
  const folder = path.join(scratch, "workspace");
  mkdirSync(folder);
  if (examples) cpSync(path.resolve(__dirname, "../../../examples"), folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
  return { scratch, folder, remove: () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }) };
}

export async function launchChromium() {
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath: await (await editors()).chromiumPath(), args });
}

/** Starts the server and signs a browser in. `close` stops both and removes the workspace. */
export async function startSession(
  workspace,
  { vsix, env, settings, isTrusted = true, viewport = { width: 1500, height: 950 } },
) {
  const password = randomBytes(12).toString("hex");
  const server = await (
    await editors()
  ).startCodeServer({
    profile: path.join(workspace.scratch, "profile"),
    vsix,
    password,
    env,
    settings: {
      "workbench.colorTheme": "Default Dark Modern",
      "files.autoSave": "off",
      "security.workspace.trust.startupPrompt": "never",
      ...settings,
    },
    flags: isTrusted ? ["--disable-workspace-trust"] : [],
  });
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  await page.request.post(`${server.address}login`, { form: { password }, maxRedirects: 0 });
  const close = async () => {
    await browser.close();
    server.stop();
    workspace.remove();
  };
  return { page, address: server.address, close };
}

export async function openWorkbench(workspace, options = {}) {
  const { page, address, close } = await startSession(workspace, { vsix: packagedExtension(), ...options });
  await page.goto(`${address}?${new URLSearchParams({ folder: workspace.folder })}`);
  const explorer = page.locator(".explorer-folders-view");
  await explorer.getByRole("treeitem").first().waitFor();
  const file = (name) => explorer.getByRole("treeitem", { name, exact: true });
  const quickPick = (text) => page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
  return {
    page,
    close,
    file,
    quickPick,
    /** The content of the webview in front. */
    panel: page
      .locator("iframe.webview.ready")
      .filter({ visible: true })
      .last()
      .contentFrame()
      .frameLocator("#active-frame"),
    async command(title) {
      await page.locator(".statusbar").click({ position: { x: 600, y: 10 } });
      await page.keyboard.press("F1");
      await page.locator(".quick-input-box input").fill(`>${title}`);
      await quickPick(title);
    },
    /** Right-clicks a file and follows the menu. A menu drops a click that comes at once. */
    async rightClick(name, ...titles) {
      const item = (title) => page.getByRole("menuitem", { name: title, exact: true });
      await until(async () => {
        await page.keyboard.press("Escape");
        await file(name).click({ button: "right" });
        return item(titles[0])
          .waitFor({ timeout: 3000 })
          .then(
            () => true,
            () => false,
          );
      }, `the menu of ${name}`);
      for (const title of titles) await item(title).click({ delay: 300 });
    },
  };
}
