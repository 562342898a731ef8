// Installs the locked dependencies unless they are there already. It imports no package.
import { existsSync, readFileSync } from "node:fs";
import { npm } from "./common.mjs";

const versionIn = (file) => existsSync(file) && JSON.parse(readFileSync(file, "utf8")).version;
const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const wanted = Object.entries({ ...dependencies, ...devDependencies });

if (wanted.some(([name, version]) => versionIn(`node_modules/${name}/package.json`) !== version)) {
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}
