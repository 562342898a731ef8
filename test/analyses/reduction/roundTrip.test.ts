import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { examplePath } from "../../support/analyse";
import { resolvent } from "../../support/built";
import { assertNear } from "./support";

describe("reduce --out", () => {
  it("writes a system file that the command reads back", () => {
    const folder = mkdtempSync(path.join(tmpdir(), "reduced-"));
    try {
      const written = resolvent(folder, "reduce", examplePath("reduction", "not-minimal.system.json"), "--out", folder);
      assert.equal(written.status, 0, written.stderr);
      const file = readdirSync(folder).find((name) => name.endsWith("reduced.system.json"));
      const { values } = JSON.parse(resolvent(folder, "response", file, "--json").stdout);
      assertNear(values.hInfinity, 1.5);
      assert.equal(values.hankel.length, 1);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
