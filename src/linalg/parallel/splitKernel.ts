// Runs one kernel on several argument lists at once, all threads working in the caller's kernel memory.
import { kernelMemory, type Kernels } from "../kernels/loader";
import { awaitChange, Control, helperPool, MAX_ARGUMENTS, MAX_THREADS, threadCount, wakeHelpers } from "./threads";

export type KernelFunction = (...values: number[]) => unknown;

export interface KernelAnnouncement {
  kind: "kernel";
  module: WebAssembly.Module;
  name: string;
}

const announced: KernelFunction[] = [];

/** Takes parts until none is left. The kernel is looked up after the claim, when it can no longer change. */
export function runUnclaimedParts(control: Int32Array, values: Float64Array, kernel: () => KernelFunction): void {
  for (let left; (left = Atomics.load(control, Control.unclaimed)) > 0;) {
    if (Atomics.compareExchange(control, Control.unclaimed, left, left - 1) !== left) continue;
    try {
      const run = kernel();
      const first = (left - 1) * MAX_ARGUMENTS;
      Reflect.apply(run, undefined, values.subarray(first, first + run.length));
    } catch {
      Atomics.store(control, Control.failed, 1);
    }
    Atomics.add(control, Control.finished, 1);
    Atomics.notify(control, Control.finished);
  }
}

/** Calls `name` once for each part. The parts must write to disjoint memory. */
export function splitKernel<Exports extends Record<Name, KernelFunction>, Name extends string>(
  kernels: Kernels<Exports>,
  name: Name,
  parts: number,
  argumentsOf: (part: number) => number[],
): void {
  const kernel: KernelFunction = kernels()[name];
  if (parts === 1 || threadCount() === 1 || parts > MAX_THREADS || kernel.length > MAX_ARGUMENTS) {
    for (let part = 0; part < parts; part++) kernel(...argumentsOf(part));
    return;
  }
  const pool = helperPool();
  const { control, kernelArguments } = pool;
  if (!announced.includes(kernel)) {
    announced.push(kernel);
    const message: KernelAnnouncement = { kind: "kernel", module: kernels.module(), name };
    for (const port of pool.ports) port.postMessage(message);
  }
  for (let part = 0; part < parts; part++) kernelArguments.set(argumentsOf(part), part * MAX_ARGUMENTS);
  control[Control.kernel] = announced.indexOf(kernel);
  control[Control.pages] = kernelMemory().buffer.byteLength / 65536;
  control[Control.finished] = control[Control.failed] = 0;
  Atomics.store(control, Control.unclaimed, parts);
  wakeHelpers(pool);
  runUnclaimedParts(control, kernelArguments, () => kernel);
  for (let done; (done = Atomics.load(control, Control.finished)) < parts;)
    awaitChange(control, Control.finished, done);
  if (control[Control.failed]) throw new Error(`The kernel ${name} trapped.`);
}
