// Packs the .vsix, then runs mocha. Arguments go to mocha: `npm test -- test/linalg/arnoldi.test.ts`.
import { spawnSync } from "node:child_process";
import { node } from "./common.mjs";
import { chromiumPath, provideCodeServer } from "./editors.mjs";
import { vsix } from "./package.mjs";

const given = process.argv.slice(2);
const files = given.some((word) => word.startsWith("test")) ? [] : ["--parallel", "--jobs=2", "test/**/*.test.ts"];
if (files.length > 0) node(["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"]);
// Test files run side by side, and must not both install the editor.
if (files.length > 0) {
  provideCodeServer();
  await chromiumPath();
}
const env = { ...process.env, RESOLVENT_VSIX: vsix };
process.exitCode =
  spawnSync(process.execPath, ["node_modules/mocha/bin/mocha.js", ...files, ...given], { stdio: "inherit", env })
    .status ?? 1;
