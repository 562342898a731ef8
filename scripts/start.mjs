// Prints the default example's result, then opens VS Code on examples/ with the extension loaded.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import path from "node:path";
import { node, root } from "./common.mjs";
import { desktopCode, startCodeServer } from "./editors.mjs";

const examples = path.join(root, "examples");
const example = path.join(examples, "pseudospectra", "grcar.system.json");
const desktop = desktopCode();
const { vsix } = await import(desktop ? "./build.mjs" : "./package.mjs");

console.log(`\n$ resolvent abscissa ${path.relative(root, example)}\n`);
node(["dist/cli.mjs", "abscissa", example]);

if (desktop) {
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  spawn(desktop, ["--new-window", `--extensionDevelopmentPath=${root}`, examples, example], {
    env,
    detached: true,
    stdio: "ignore",
  }).unref();
  console.log("\nVS Code is opening. Right-click a file and choose Analyse with Resolvent.");
} else {
  const password = randomBytes(12).toString("hex");
  const { address } = await startCodeServer({
    profile: path.join(root, ".vscode-test", "profile"),
    vsix,
    password,
    flags: ["--disable-workspace-trust"],
  });
  console.log(`\nOpen ${address}?${new URLSearchParams({ folder: examples })}\nPassword: ${password}`);
  console.log("Right-click a file and choose Analyse with Resolvent. Ctrl+C here stops the server.");
}
