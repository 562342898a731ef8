// Builds dist/: the solver, the command and the library on shared chunks; the extension; the webviews; the schema.
import { build } from "esbuild";
import { rmSync, writeFileSync } from "node:fs";
import { forNode, splitModules } from "./bundling.mjs";
import { requireSource } from "./common.mjs";
import "./kernels.mjs";
import { bundledLicences } from "./licences.mjs";

rmSync("dist", { recursive: true, force: true });

const common = { bundle: true, outdir: "dist", metafile: true, sourcemap: process.argv.includes("--debug") };

const results = await Promise.all([
  build({
    ...common,
    ...splitModules,
    entryPoints: {
      cli: "src/cli/main.ts",
      index: "src/index.ts",
      solver: "src/solver/process.ts",
      jobThread: "src/solver/jobThread.ts",
      helperThread: "src/solver/helperThread.ts",
    },
  }),
  build({
    ...common,
    ...forNode,
    entryPoints: { extension: "src/extension/extension.ts" },
    format: "cjs",
    external: ["vscode"],
  }),
  build({
    ...common,
    entryPoints: [
      { in: "webview/main.ts", out: "panel" },
      { in: "webview/panel.css", out: "panel" },
      { in: "webview/viewer/main.ts", out: "viewer" },
      { in: "webview/viewer/viewer.css", out: "viewer" },
    ],
    target: "es2023",
    minify: true,
    tsconfigRaw: {},
  }),
]);

const { catalogue, systemFileSchema } = requireSource("analyses/catalogue.ts");
writeFileSync("dist/catalogue.json", JSON.stringify(catalogue()));
writeFileSync("dist/system.schema.json", JSON.stringify(systemFileSchema()));
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", bundledLicences(results.map(({ metafile }) => metafile)));
