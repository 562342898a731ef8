// The solver process. Its main thread only passes messages, so it notices at once when the editor is gone.
import { Worker } from "node:worker_threads";
import type { FromSolver, ToSolver } from "./protocol";

const cancelled = new Int32Array(new SharedArrayBuffer(4));
const thread = new Worker(new URL("jobThread.mjs", import.meta.url), {
  workerData: cancelled,
  resourceLimits: { maxOldGenerationSizeMb: 4096, stackSizeMb: 8 },
});

// An orderly exit would wait for a thread that is deep in a kernel.
const stop = (): void => void process.kill(process.pid, "SIGKILL");

thread.on("message", (message: FromSolver) => process.send!(message));
thread.on("error", ({ message }) => process.send!({ kind: "crashed", message } satisfies FromSolver, stop));
process.on("disconnect", stop);
process.on("message", (message: ToSolver) => {
  Atomics.store(cancelled, 0, message.kind === "cancel" ? 1 : 0);
  if (message.kind === "job") thread.postMessage(message);
});
if (!process.connected) stop();
