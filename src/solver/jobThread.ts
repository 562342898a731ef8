// The thread of the solver process that does the jobs.
import { parentPort, workerData } from "node:worker_threads";
import { describeFault, InputError } from "../report/inputError";
import { enableHelperThreads } from "./builtFiles";
import { faultDiagnostics } from "./diagnostics";
import { jobs } from "./jobs";
import type { Fault, FromSolver, JobHooks, ToSolver } from "./protocol";

const PROGRESS_MILLISECONDS = 80;

class Cancelled extends Error {}

const cancelled = workerData as Int32Array;
const send = (message: FromSolver): void => parentPort!.postMessage(message);

function hooksFor(wantsPreview: boolean): Partial<JobHooks> {
  let lastSent = -Infinity;
  return {
    progress(message, fraction) {
      if (Atomics.load(cancelled, 0)) throw new Cancelled();
      if (performance.now() - lastSent < PROGRESS_MILLISECONDS) return;
      lastSent = performance.now();
      send({ kind: "progress", message, fraction });
    },
    preview: wantsPreview ? (report) => send({ kind: "preview", report }) : undefined,
  };
}

function replyTo(error: unknown): FromSolver {
  if (error instanceof Cancelled) return { kind: "cancelled" };
  if (!(error instanceof InputError)) return { kind: "crashed", message: (error as Error).stack ?? String(error) };
  const { choices } = error as Pick<Fault, "choices">;
  return {
    kind: "refused",
    fault: { message: describeFault(error), place: error.place, diagnostics: faultDiagnostics(error), choices },
  };
}

enableHelperThreads();
parentPort!.on("message", async ({ name, input, wantsPreview }: Extract<ToSolver, { kind: "job" }>) => {
  try {
    const result = await jobs[name](input as never, hooksFor(wantsPreview) as JobHooks);
    send({ kind: "done", result, residentBytes: process.memoryUsage.rss() });
  } catch (error) {
    send(replyTo(error));
  }
});
