// Finds desktop VS Code and Chromium, and provides code-server and Chromium where they are missing.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { findProgram, node, npm, root, run } from "./common.mjs";

/** VS Code 1.100, the oldest supported. The argon2 and ripgrep versions carry their binaries in npm packages. */
const CODE_SERVER = "4.100.3";
const home = path.join(root, ".vscode-test", `code-server-${CODE_SERVER}`);
const entry = path.join(home, "package", "out", "node", "entry.js");

/** The executable of desktop VS Code, if it is installed and has a display to open on. */
export function desktopCode() {
  if (process.env.RESOLVENT_VSCODE) return process.env.RESOLVENT_VSCODE;
  if (process.platform === "linux" && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return undefined;
  const launcher = findProgram("code");
  const folders = [
    launcher && path.dirname(realpathSync(launcher)),
    "/Applications/Visual Studio Code.app/Contents/Resources/app/bin",
  ].filter(Boolean);
  const places = ["../code", "../Code.exe", "../../../MacOS/Code", "../../../MacOS/Electron"];
  const snap = "/snap/code/current/usr/share/code/code";
  return [...folders.flatMap((folder) => places.map((place) => path.resolve(folder, place))), snap].find(existsSync);
}

function installDebianPackages(...names) {
  if (!findProgram("apt-get") || process.getuid?.() !== 0) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  run("apt-get", ["update", "-qq"], { env });
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...names], { env });
  return true;
}

/** One that is installed; else Debian's, when running as root; else Playwright's own. */
export async function chromiumPath() {
  const { chromium } = await import("playwright-core");
  const find = () =>
    [
      process.env.RESOLVENT_CHROMIUM,
      findProgram("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"),
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      path.join(process.env["ProgramFiles(x86)"] ?? "", "Microsoft", "Edge", "Application", "msedge.exe"),
      chromium.executablePath(),
    ].find((file) => file && existsSync(file));
  if (!find() && !installDebianPackages("chromium", "fonts-dejavu-core"))
    node(["node_modules/playwright-core/cli.js", "install", "chromium"]);
  return find();
}

export function provideCodeServer() {
  const done = path.join(home, "installed");
  if (existsSync(done)) return;
  console.log(`Installing code-server ${CODE_SERVER} into .vscode-test, once. This takes about a minute.`);
  if (["python3", "make", "g++"].some((tool) => !findProgram(tool))) installDebianPackages("python3", "make", "g++");
  rmSync(home, { recursive: true, force: true });
  mkdirSync(home, { recursive: true });
  const archive = npm(["pack", "--silent", `code-server@${CODE_SERVER}`], { cwd: home, stdio: "pipe" })
    .trim()
    .split("\n")
    .at(-1);
  run("tar", ["xzf", archive], { cwd: home });
  rmSync(path.join(home, archive));
  const inFolder = (folder, ...args) => npm([...args, "--loglevel=error"], { cwd: path.join(home, "package", folder) });
  const install = ["install", "--omit=dev", "--ignore-scripts", "--save-exact", "--no-audit", "--no-fund"];
  inFolder(".", ...install, "argon2@0.44.0");
  inFolder("lib/vscode", ...install, "@vscode/ripgrep@1.18.0");
  inFolder("lib/vscode", "rebuild", "@vscode/spdlog");
  inFolder("lib/vscode/extensions", ...install);
  writeFileSync(done, "");
}

/**
 * Starts code-server on loopback, behind the password, with its profile in `profile` and the .vsix installed.
 * Resolves to its address and the function that stops it with all its children.
 */
export async function startCodeServer({ profile, vsix, password, settings = {}, env = {}, flags = [] }) {
  provideCodeServer();
  const settingsFile = path.join(profile, "data", "User", "settings.json");
  mkdirSync(path.dirname(settingsFile), { recursive: true });
  const quiet = {
    "workbench.startupEditor": "none",
    "telemetry.telemetryLevel": "off",
    "extensions.autoCheckUpdates": false,
  };
  if (!existsSync(settingsFile)) writeFileSync(settingsFile, JSON.stringify({ ...quiet, ...settings }, null, 2));
  const { VSCODE_IPC_HOOK_CLI: _, HASHED_PASSWORD: __, PORT: ___, ...inherited } = process.env;
  const options = {
    env: {
      ...inherited,
      ...env,
      PASSWORD: password,
      EXTENSIONS_GALLERY: "{}",
      XDG_DATA_HOME: profile,
      XDG_CONFIG_HOME: profile,
    },
  };
  const inProfile = (name) => path.join(profile, name);
  const base = [
    entry,
    "--config",
    inProfile("config.yaml"),
    "--user-data-dir",
    inProfile("data"),
    "--extensions-dir",
    inProfile("extensions"),
  ];
  if (vsix) node([...base, "--install-extension", vsix, "--force"], { ...options, stdio: "pipe" });
  const offline = [
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-getting-started-override",
    "--disable-proxy",
  ];
  const server = spawn(
    process.execPath,
    [...base, "--bind-addr", "127.0.0.1:0", "--auth", "password", ...offline, ...flags],
    { ...options, detached: true },
  );
  const stop = () => {
    process.off("exit", stop);
    try {
      process.kill(-server.pid, "SIGKILL");
    } catch {
      server.kill("SIGKILL");
    }
  };
  process.on("exit", stop);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));
  const address = await new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output = (output + chunk).slice(-4000);
      const found = /HTTP server listening on (\S+)\s/.exec(output);
      if (found) resolve(found[1]);
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.on("exit", () => reject(new Error(`code-server did not start:\n${output}`)));
  });
  return { address, stop };
}
