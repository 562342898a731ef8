// What the scripts share. Importing it makes the project's root the working directory.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);

/** Runs a program to its end, with no shell; throws if it fails. Returns its output if that is piped. */
export function run(program, args, options = {}) {
  const { status, error, stdout } = spawnSync(program, args, { stdio: "inherit", encoding: "utf8", ...options });
  if (status !== 0)
    throw new Error(`${path.basename(program)} ${args.join(" ")} failed${error ? `: ${error.message}` : "."}`);
  return stdout;
}

export const node = (args, options) => run(process.execPath, args, options);

/** By npm's own script where it is known, since `npm` is a shell script on Windows. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  return script?.endsWith("npm-cli.js") ? node([script, ...args], options) : run("npm", args, options);
}

/** The first of these programs on the PATH. */
export function findProgram(...names) {
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => path.join(folder, name + ending))))
    .find(existsSync);
}

/** A TypeScript module under src/. */
export function requireSource(file) {
  const require = createRequire(import.meta.url);
  require("tsx/cjs");
  return require(path.join(root, "src", file));
}
