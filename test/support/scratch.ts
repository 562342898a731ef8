import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** A temporary folder for the enclosing suite. `write` takes text or JSON, and returns the file's path. */
export function scratchFolder() {
  const scratch = {
    path: "",
    write(name, content) {
      const file = path.join(scratch.path, name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content, null, 2));
      return file;
    },
  };
  beforeEach(() => (scratch.path = realpathSync(mkdtempSync(path.join(tmpdir(), "resolvent-")))));
  afterEach(() => rmSync(scratch.path, { recursive: true, force: true }));
  return scratch;
}
