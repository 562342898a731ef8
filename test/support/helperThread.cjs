// Runs the helper thread from its TypeScript source.
const load = process.getBuiltinModule("node:module").createRequire(__filename);
load("tsx/cjs");
load("../../src/solver/helperThread.ts");
