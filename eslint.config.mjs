import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// A layer may import from those after it. `report` is open to all.
const layers = [
  "extension",
  "cli",
  "library",
  "solver",
  "analyses",
  "methods",
  "systems",
  "formats",
  "linalg",
  "report",
];

const forbid = (files, folders, { editor = false } = {}) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        paths: editor ? [] : [{ name: "vscode", message: "Only src/extension imports vscode." }],
        patterns: folders.map((folder) => ({
          regex: `^(\\.\\./)+(src/)?${folder}/`,
          message: "Imports point down the layers: see docs/architecture.md.",
        })),
      },
    ],
  },
});

export default typescript.config(
  { ignores: ["dist", "out", ".vscode-test", "src/linalg/kernels/generated"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts", "webview/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layers.map((layer, index) => forbid([`src/${layer}/**`], layers.slice(0, index), { editor: index === 0 })),
  forbid(["webview/**"], layers.slice(0, -1)),
);
