import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { assertRefused, readRows } from "../support/files";

/** The bytes of an HDF5 file that `fill` writes. */
async function hdf5(fill) {
  const { File, ready } = await import("h5wasm");
  const { FS } = await ready;
  const file = new File("/sample.h5", "w");
  fill(file);
  file.close();
  return FS.readFile("/sample.h5");
}

const asMat = (bytes) => Buffer.concat([Buffer.from("MATLAB 7.3 MAT-file".padEnd(512, "\0")), bytes]);
const classed = (node, name) => (node.create_attribute("MATLAB_class", name, null, `S${name.length}`), node);
const addMatrix = (group, name, options = {}) =>
  classed(group.create_dataset({ name, data: Float64Array.of(1, 4, 2, 5, 3, 6), shape: [3, 2], ...options }), "double");

// prettier-ignore
const ROWS = [[1, 2, 3], [4, 5, 6]];

describe("MAT 7.3", () => {
  it("reads compressed matrices, structs and cells, and names objects", async () => {
    const bytes = await hdf5((file) => {
      addMatrix(classed(file.create_group("sys"), "struct"), "A", { chunks: [2, 2], compression: "gzip" });
      const element = addMatrix(file.create_group("#refs#"), "a").create_reference();
      classed(file.create_dataset({ name: "c", data: [element], shape: [1, 1] }), "cell");
      classed(file.create_dataset({ name: "plant", data: Uint32Array.of(1) }), "ss");
    });
    for (const name of ["sys.A", "c{1}"]) assert.deepEqual(await readRows(asMat(bytes), "x.mat", name), ROWS);
    await assertRefused(asMat(bytes), /dssdata\(plant\)/, { variable: "plant" });
    await assertRefused(asMat(bytes).subarray(0, 2000), /truncated or corrupt/);
  });

  it("does not follow a link to another file", async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "resolvent-"));
    try {
      const other = path.join(folder, "other.h5");
      writeFileSync(other, await hdf5((file) => addMatrix(file, "A")));
      const bytes = await hdf5((file) => {
        addMatrix(file, "own");
        file.create_external_link(other, "/A", "linked");
      });
      assert.deepEqual(await readRows(asMat(bytes), "x.mat", "own"), ROWS);
      await assertRefused(asMat(bytes), /links are not followed/, { variable: "linked" });
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  it("refuses a struct that contains itself", async () => {
    const bytes = await hdf5((file) => classed(file.create_group("s"), "struct").create_hard_link("/s", "again"));
    await assertRefused(asMat(bytes), /nest without end/);
  });
});
