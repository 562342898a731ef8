// Compiles kernel modules on first use. All of a thread's modules share one memory.
import { setFlagsFromString } from "node:v8";

const PAGE_LIMIT = 65536;
let sharedMemory: WebAssembly.Memory | undefined;
let fusedAvailable: boolean | undefined;

/** Shared, so that helper threads can work in it and growth leaves existing views valid. */
export function kernelMemory(): WebAssembly.Memory {
  return (sharedMemory ??= new WebAssembly.Memory({ initial: 16, maximum: PAGE_LIMIT, shared: true }));
}

/** A module whose function `f` returns f64x2.relaxed_madd(2, 3, 5). */
function fusedProbe(): Uint8Array<ArrayBuffer> {
  const splat = (x: number): number[] => [0x44, ...new Uint8Array(Float64Array.of(x).buffer), 0xfd, 0x14];
  const body = [0, ...splat(2), ...splat(3), ...splat(5), 0xfd, 0x87, 0x02, 0xfd, 0x21, 0, 0x0b];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7c, 3, 2, 1, 0, 7, 5, 1, 1, 0x66, 0, 0];
  return Uint8Array.from([...header, 10, body.length + 2, 1, body.length, ...body]);
}

/** Whether the kernels use fused multiply-add. RESOLVENT_FMA=0 turns it off. */
export function usesFusedMultiplyAdd(): boolean {
  if (fusedAvailable !== undefined) return fusedAvailable;
  if (process.env.RESOLVENT_FMA === "0") return (fusedAvailable = false);
  const probe = fusedProbe();
  if (!WebAssembly.validate(probe)) setFlagsFromString("--experimental-wasm-relaxed-simd");
  // Drafts of relaxed SIMD ordered the operands differently, so the result is checked too.
  return (fusedAvailable =
    WebAssembly.validate(probe) &&
    (new WebAssembly.Instance(new WebAssembly.Module(probe)).exports.f as () => number)() === 11);
}

/** V8 cannot leave baseline code in mid-loop, and a kernel may be one long loop: optimize at once. */
function compileOptimized(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  setFlagsFromString("--no-liftoff");
  setFlagsFromString("--no-wasm-lazy-compilation");
  return new WebAssembly.Module(bytes);
}

export interface Kernels<Exports> {
  (): Exports;
  module(): WebAssembly.Module;
}

export function instantiate<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}

export function defineKernels<Exports>(base64: { plain: string; fused: string }): Kernels<Exports> {
  let compiled: WebAssembly.Module | undefined;
  let functions: Exports | undefined;
  const module = (): WebAssembly.Module =>
    (compiled ??= compileOptimized(Buffer.from(usesFusedMultiplyAdd() ? base64.fused : base64.plain, "base64")));
  return Object.assign(() => (functions ??= instantiate<Exports>(module(), kernelMemory())), { module });
}
