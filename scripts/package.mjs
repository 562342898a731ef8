// Builds, then packs the .vsix from a folder that holds only what the extension needs at run time.
import { createVSIX } from "@vscode/vsce";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import "./build.mjs";

const staging = path.resolve("out", "vsix");
const full = JSON.parse(readFileSync("package.json", "utf8"));
const NOT_FOR_THE_EDITOR = ["bin", "types", "exports", "files", "scripts", "dependencies", "devDependencies"];
const manifest = Object.fromEntries(Object.entries(full).filter(([key]) => !NOT_FOR_THE_EDITOR.includes(key)));
const built = readdirSync("dist").filter((name) => !["cli.mjs", "index.mjs"].includes(name));

rmSync(staging, { recursive: true, force: true });
mkdirSync(staging, { recursive: true });
for (const name of ["LICENSE", "media", "examples", ...built.map((file) => path.join("dist", file))]) {
  cpSync(name, path.join(staging, name), { recursive: true });
}
// The extension's page is the manual of the editor, less its images and links, which would need a public address.
writeFileSync(
  path.join(staging, "README.md"),
  readFileSync("docs/editor.md", "utf8")
    .replace(/!\[.*?\]\(.*?\)\n*/g, "")
    .replace(/\[([^\]]*)\]\((?!https:)[^)]*\)/g, "$1"),
);
writeFileSync(path.join(staging, "package.json"), JSON.stringify(manifest, null, 2));
writeFileSync(path.join(staging, ".vscodeignore"), "**/*.map\n");

export const vsix = path.resolve(`${manifest.name}-${manifest.version}.vsix`);
await createVSIX({ cwd: staging, packagePath: vsix, dependencies: false, allowMissingRepository: true });
