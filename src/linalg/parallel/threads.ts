// The helper threads. Everything here is synchronous: the calling thread works too, and does all the work
// itself when no helper is ready, so results never depend on timing.
import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { kernelMemory } from "../kernels/loader";

export const MAX_THREADS = 8;
export const MAX_ARGUMENTS = 24;

/** Slots of the control array. */
export const Control = { signal: 0, unclaimed: 1, finished: 2, kernel: 3, pages: 4, failed: 5 } as const;

/** What a helper is started with. */
export interface HelperData {
  control: Int32Array;
  kernelArguments: Float64Array;
  memory: WebAssembly.Memory;
  port: MessagePort;
}

export interface Pool {
  control: Int32Array;
  kernelArguments: Float64Array;
  ports: MessagePort[];
}

let helper: { script: string; threads: number } | undefined;
let pool: Pool | undefined;

/** Names the script that calls `serveAsHelper`. RESOLVENT_THREADS sets the count; without a script it is one. */
export function enableThreads(script: string): void {
  const wanted = Math.floor(Number(process.env.RESOLVENT_THREADS)) || availableParallelism();
  helper ??= { script, threads: Math.max(1, Math.min(MAX_THREADS, wanted)) };
}

export function threadCount(): number {
  return helper?.threads ?? 1;
}

/** Starts the helpers on first use. They do not keep the process alive. */
export function helperPool(): Pool {
  if (pool) return pool;
  const control = new Int32Array(new SharedArrayBuffer(64));
  const kernelArguments = new Float64Array(new SharedArrayBuffer(8 * MAX_THREADS * MAX_ARGUMENTS));
  const ports = Array.from({ length: threadCount() - 1 }, () => {
    const { port1, port2 } = new MessageChannel();
    const workerData: HelperData = { control, kernelArguments, memory: kernelMemory(), port: port2 };
    const worker = new Worker(helper!.script, { workerData, transferList: [port2], execArgv: [] });
    worker.on("error", (error) => process.emitWarning(`A helper thread stopped: ${error.message}`));
    worker.unref();
    return port1;
  });
  return (pool = { control, kernelArguments, ports });
}

export function wakeHelpers({ control }: Pool): void {
  Atomics.add(control, Control.signal, 1);
  Atomics.notify(control, Control.signal);
}

/** Waits for a slot to leave `value`. It spins first, since waking a thread takes longer than a short kernel. */
export function awaitChange(array: Int32Array, slot: number, value: number, milliseconds = Infinity): void {
  for (let spin = 0; spin < 30000; spin++) if (Atomics.load(array, slot) !== value) return;
  Atomics.wait(array, slot, value, milliseconds);
}
