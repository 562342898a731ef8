import assert from "node:assert/strict";
import path from "node:path";
import { kernelBytesInUse } from "../../src/linalg/kernels/heap";
import { enableThreads } from "../../src/linalg/parallel/threads";

enableThreads(path.join(__dirname, "helperThread.cjs"));

let before = 0;

export const mochaHooks = {
  beforeEach() {
    before = kernelBytesInUse();
  },
  afterEach() {
    assert.equal(kernelBytesInUse(), before, "the test left kernel memory allocated");
  },
};
