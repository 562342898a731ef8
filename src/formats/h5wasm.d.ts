declare module "*/hdf5_util.js" {
  export default function createModule(
    options: object,
  ): Promise<import("../../node_modules/h5wasm/src/hdf5_util_helpers").H5Module>;
}
