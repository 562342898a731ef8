import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** The licence of every package that contributes to the bundles which esbuild's metafiles describe. */
export function bundledLicences(metafiles) {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap((output) => Object.keys(output.inputs)),
  );
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version, license, author } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[sc]e|notice|copying)/i.test(file));
    const texts = files.map((file) => readFileSync(path.join(folder, file), "utf8").trim());
    return `${name} ${version}\n\n${texts.join("\n\n") || `${license} licence; by ${author?.name ?? author}.`}\n`;
  });
  return notices.sort().join(`\n${"-".repeat(79)}\n\n`);
}
