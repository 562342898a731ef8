import { spawnSync } from "node:child_process";
import path from "node:path";

export const builtPath = (name) => path.resolve(__dirname, "../../dist", name);

/** Runs the built command. */
export function resolvent(cwd, ...words) {
  return spawnSync(process.execPath, [builtPath("cli.mjs"), ...words], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
}
