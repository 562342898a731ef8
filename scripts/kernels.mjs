// Compiles each src/linalg/kernels/assembly/*.ts to WebAssembly, with and without fused multiply-add,
// and writes it as a typed TypeScript module. Files in assembly/shared/ are only imported.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../src/linalg/kernels", import.meta.url));
const sources = path.join(folder, "assembly");
const generated = path.join(folder, "generated");
const flags = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--noExportMemory", "--sharedMemory"],
  ...["--initialMemory", "1", "--maximumMemory", "65536", "--use", "abort=", "--baseDir", sources],
];

/** The text of a file and of all that it imports. */
function textWithImports(file, seen = new Set()) {
  if (seen.has(file)) return "";
  seen.add(file);
  const text = readFileSync(file, "utf8");
  const imported = [...text.matchAll(/from "(\.[^"]+)"/g)].map(([, name]) => path.resolve(file, "..", `${name}.ts`));
  return text + imported.map((name) => textWithImports(name, seen)).join("");
}

async function compile(name, fused) {
  const { default: asc } = await import("assemblyscript/asc");
  const features = fused ? "simd,threads,relaxed-simd" : "simd,threads";
  const written = {};
  const { error, stderr } = await asc.main(
    [name, ...flags, "--enable", features, "--outFile", "out.wasm", "--textFile", "out.wat"],
    { writeFile: (file, contents) => void (written[path.extname(file)] = contents) },
  );
  if (error) throw new Error(`${name} does not compile:\n${stderr}`);
  // All modules share one memory, so static data of one would overwrite that of another.
  if (/^\s*\(data /m.test(written[".wat"])) throw new Error(`${name} has static data: use no arrays, strings or Math.`);
  return Buffer.from(written[".wasm"]).toString("base64");
}

function signatures(text) {
  const code = text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
  return [...code.matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm)].map(([, name, parameters, result]) => {
    const typed = parameters.replace(/:\s*\w+/g, ": number").replace(/\s+/g, " ");
    return `  ${name}(${typed}): ${result === "void" ? "void" : "number"};`;
  });
}

mkdirSync(generated, { recursive: true });
const names = readdirSync(sources).filter((name) => name.endsWith(".ts"));
for (const stale of readdirSync(generated).filter((name) => !names.includes(name))) rmSync(path.join(generated, stale));
for (const name of names) {
  const [source, target] = [path.join(sources, name), path.join(generated, name)];
  const digest = createHash("sha256").update(textWithImports(source) + readFileSync(fileURLToPath(import.meta.url)));
  const header = `// Generated from assembly/${name}, ${digest.digest("hex")}`;
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(header)) continue;
  const binaries = { plain: await compile(name, false), fused: await compile(name, true) };
  const lines = [
    header,
    `import { defineKernels } from "../loader";`,
    `export const ${path.basename(name, ".ts")}Kernels = defineKernels<{`,
    ...signatures(readFileSync(source, "utf8")),
    `}>(${JSON.stringify(binaries)});`,
  ];
  writeFileSync(target, lines.join("\n") + "\n");
}
