// usage: npm run survey -- FILE... [--seconds=N]
// Runs every analysis on each file with its default options, and fails on a crash, a NaN or a run that is too long.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import "./build.mjs";

const words = process.argv.slice(2);
const seconds = Number(words.find((word) => word.startsWith("--seconds="))?.split("=")[1] ?? 180);
const files = words
  .filter((word) => !word.startsWith("--"))
  .map((file) => path.resolve(process.env.INIT_CWD ?? ".", file));
const catalogue = JSON.parse(readFileSync("dist/catalogue.json", "utf8"));
const names = catalogue.filter(({ hidden }) => !hidden).map(({ name }) => name);

function outcome(name, file) {
  const settings = { encoding: "utf8", timeout: 1000 * seconds, killSignal: "SIGKILL", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    ["dist/cli.mjs", name, file, "--json"],
    settings,
  );
  if (error) return ["FAULT", error.message];
  if (status === 2) return ["refused", stderr.replace(/^.*?error: /, "").trim()];
  if (status !== 0 && status !== 1) return ["FAULT", stderr];
  const report = JSON.parse(stdout);
  const hasNaN = JSON.stringify([report.values, report.errors]).includes('"NaN"');
  return hasNaN ? ["FAULT", "A value is NaN."] : [report.status, report.summary];
}

for (const file of files) {
  for (const name of names) {
    const began = performance.now();
    const [kind, text] = outcome(name, file);
    if (kind === "FAULT") process.exitCode = 1;
    console.log(
      [kind, path.basename(file), name, `${((performance.now() - began) / 1000).toFixed(1)} s`, text].join("\t"),
    );
  }
}
