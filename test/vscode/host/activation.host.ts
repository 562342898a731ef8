// By its name this suite runs first.
import assert from "node:assert/strict";
import { until } from "../support/until";
import { extensionApi } from "./support";

describe("activation", () => {
  it("starts no process, not even to find the workspace's tests", async () => {
    const api = await extensionApi();
    await until(() => api.testItems()?.size > 0, "the examples' tests");
    assert.deepEqual(api.solverProcessIds(), []);
  });
});
