// The esbuild settings of the product, which the benchmark shares. Every thread parses the bundle, so it is kept
// compact; names stay, for stack traces.
export const forNode = {
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
};

/** ES modules on shared chunks, so that each entry loads only what it uses. */
export const splitModules = {
  ...forNode,
  format: "esm",
  splitting: true,
  outExtension: { ".js": ".mjs" },
  // The library shares its caller's ml-matrix; nothing else imports it.
  external: ["ml-matrix"],
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};
