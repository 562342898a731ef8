// The built package, from a project of its own.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { scratchFolder } from "../support/scratch";

const root = path.resolve(__dirname, "../..");
const snippet = (page, language) =>
  new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(
    readFileSync(path.join(root, page), "utf8").replaceAll("\r\n", "\n"),
  )[1];

describe("the package", () => {
  const scratch = scratchFolder();
  beforeEach(() => {
    mkdirSync(path.join(scratch.path, "node_modules"));
    symlinkSync(root, path.join(scratch.path, "node_modules", "resolvent"), "junction");
    symlinkSync(path.join(root, "examples"), path.join(scratch.path, "examples"), "junction");
    for (const name of ["ml-matrix", "@types"])
      symlinkSync(path.join(root, "node_modules", name), path.join(scratch.path, "node_modules", name), "junction");
  });

  function node(...words) {
    const { status, stdout, stderr } = spawnSync(process.execPath, words, {
      cwd: scratch.path,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  }

  it("runs the manual's program", () => {
    const output = node(scratch.write("manual.mjs", snippet("docs/command-line.md", "js")));
    assert.match(output, /^Stable.* -0\.68361/);
    assert.match(output, /\[ \[ 1, 1 \], \[ 0, 1 \] \]/);
  });

  it("runs the manual's commands and system file", () => {
    const command = path.join(root, "dist", "cli.mjs");
    for (const line of snippet("docs/command-line.md", "sh").trim().split("\n"))
      node(command, ...line.split(" ").slice(1));
    assert.match(
      node(command, "run", scratch.write("manual.system.json", snippet("docs/system-files.md", "jsonc"))),
      /^ok: abscissa/m,
    );
  });

  it("loads by require, takes an ml-matrix, and rejects bad input", () => {
    const program = `
      const { analyse, InputError } = require("resolvent");
      const { Matrix } = require("ml-matrix");
      analyse("inspect", new Matrix([[3, 4]])).then(({ report }) => console.log(report.values.frobeniusNorm));
      analyse("abscissa", [[1, 2]]).catch((error) => console.log(error instanceof InputError));`;
    assert.deepEqual(node(scratch.write("program.cjs", program)).split(/\s+/).filter(Boolean).sort(), ["5", "true"]);
  });

  it("types options and values by the analysis", () => {
    const program = `
      import { analyse } from "resolvent";
      const { report } = await analyse("stability-radius", "A.mtx", { weights: [1, Infinity] });
      export const radius: number = report.values.radius;
      // @ts-expect-error: an option of another analysis
      await analyse("inspect", "A.mtx", { epsilon: 1 });
      // @ts-expect-error: no such method
      await analyse("abscissa", "A.mtx", { method: "guess" });
      // @ts-expect-error: no such value
      export const peak = report.values.peak;`;
    const flags = [
      "--noEmit",
      "--strict",
      "--skipLibCheck",
      "--module",
      "nodenext",
      "--target",
      "esnext",
      "--types",
      "node",
    ];
    node(path.join(root, "node_modules/typescript/bin/tsc"), ...flags, scratch.write("program.mts", program));
  });
});
