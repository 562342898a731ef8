// Writes the committed files that derive from the declarations. With --check, fails if one is out of date.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { requireSource } from "./common.mjs";
import "./kernels.mjs";
import { contributions } from "./manifest.mjs";
import { analysesPage, galleryPage } from "./reference.mjs";

const { catalogue, describeOptions } = requireSource("analyses/catalogue.ts");
const { gallery } = requireSource("systems/gallery/index.ts");
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const files = {
  "package.json": JSON.stringify({ ...manifest, contributes: contributions(catalogue()) }, null, 2) + "\n",
  "docs/analyses.md": analysesPage(catalogue()),
  "docs/gallery.md": galleryPage(gallery.map((entry) => ({ ...entry, parameters: describeOptions(entry.parameters) }))),
};

for (const [file, content] of Object.entries(files)) {
  if (existsSync(file) && readFileSync(file, "utf8").replaceAll("\r\n", "\n") === content) continue;
  if (process.argv.includes("--check")) {
    console.error(`${file} is out of date: run \`npm run generate\`.`);
    process.exitCode = 1;
  } else writeFileSync(file, content);
}
