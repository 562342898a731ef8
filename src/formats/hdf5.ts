// The HDF5 library (h5wasm), fenced in. Each file gets its own instance of the browser build, whose file system lies in
// memory and holds that file alone: external links find nothing, and a corrupt file cannot spoil the next one. Every
// call has a time limit, because the library can loop on corrupt data.
import { createContext, Script } from "node:vm";
import type { H5Module, Metadata } from "../../node_modules/h5wasm/src/hdf5_util_helpers";
import { InputError } from "../report/inputError";
import { corrupt } from "./binary";

export type { Metadata };

const FILE_NAME = "/matrices.h5";
const CALL_MILLISECONDS = 4000;
const FILE_MILLISECONDS = 120_000;
const SLOWEST_BYTES_PER_MILLISECOND = 5000;
const MAX_ATTRIBUTE_BYTES = 1024;

export class Hdf5File {
  private readonly context = createContext({});
  private readonly script = new Script("action()");
  private readonly deadline = Date.now() + FILE_MILLISECONDS;
  private readonly id: bigint;

  private constructor(
    private readonly library: H5Module,
    bytes: Uint8Array,
  ) {
    library.activate_throwing_error_handler();
    library.FS.writeFile(FILE_NAME, bytes);
    this.id = this.call(() => library.open(FILE_NAME, library.H5F_ACC_RDONLY, false, -1, -1));
  }

  static async open(bytes: Uint8Array): Promise<Hdf5File> {
    // The package exports only one shared instance, so its factory is imported by path.
    const factory = await import("../../node_modules/h5wasm/dist/esm/hdf5_util.js");
    const silent = (): void => {};
    return new Hdf5File(await factory.default({ noInitialRun: true, print: silent, printErr: silent }), bytes);
  }

  private call<Result>(action: () => Result, bytes = 0): Result {
    if (Date.now() > this.deadline) {
      throw new InputError("The file takes more than two minutes to read. Save only the matrices that you need.");
    }
    this.context.action = action;
    const timeout = CALL_MILLISECONDS + Math.ceil(bytes / SLOWEST_BYTES_PER_MILLISECOND);
    try {
      return this.script.runInContext(this.context, { timeout });
    } catch {
      throw corrupt("the HDF5 library cannot read it");
    }
  }

  private copyOut(size: number, fill: (pointer: bigint) => unknown): Buffer {
    return this.call(() => {
      const pointer = this.library._malloc(Math.max(size, 1)) >>> 0;
      if (pointer === 0) throw new RangeError("Out of memory");
      fill(BigInt(pointer));
      const copy = Buffer.from(this.library.HEAPU8.subarray(pointer, pointer + size));
      this.library._free(pointer);
      return copy;
    }, size);
  }

  /** Links that lead nowhere, as all external ones do, are "other". */
  kind(path: string): "group" | "dataset" | "other" {
    const { library } = this;
    const type = this.call(() => {
      // Looking for the target of an external link raises errors that the library expects to ignore.
      library.deactivate_throwing_error_handler();
      const result = library.get_type(this.id, path);
      library.activate_throwing_error_handler();
      return result;
    });
    return type === library.H5G_GROUP ? "group" : type === library.H5G_DATASET ? "dataset" : "other";
  }

  children(path: string): string[] {
    return this.call(() => this.library.get_names(this.id, path, false));
  }

  metadata(path: string): Metadata {
    return this.call(() => this.library.get_dataset_metadata(this.id, path));
  }

  /** The raw bytes of a dataset. The caller has checked its size. */
  data(path: string, { size, total_size }: Metadata): Buffer {
    return this.copyOut(size * total_size, (to) => this.library.get_dataset_data(this.id, path, null, null, null, to));
  }

  /** A short attribute of fixed size. */
  attribute(path: string, name: string): { metadata: Metadata; bytes: Buffer } | undefined {
    if (!this.call(() => this.library.get_attribute_names(this.id, path)).includes(name)) return undefined;
    const metadata = this.call(() => this.library.get_attribute_metadata(this.id, path, name));
    const size = metadata.size * metadata.total_size;
    if (metadata.vlen || !(size >= 0 && size <= MAX_ATTRIBUTE_BYTES)) return undefined;
    return { metadata, bytes: this.copyOut(size, (to) => this.library.get_attribute_data(this.id, path, name, to)) };
  }

  /** The path of the object that a reference points to. */
  follow(reference: Uint8Array): string {
    const path = this.call(() => this.library.get_referenced_name(this.id, reference, true));
    if (!path) throw corrupt("a cell refers to nothing");
    return path;
  }
}
