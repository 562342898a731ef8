// Independent pieces of TypeScript work, spread over threads. Each thread has its own kernel memory.
import { receiveMessageOnPort } from "node:worker_threads";
import { addWork, type WorkCounts } from "../work";
import { awaitChange, helperPool, threadCount, wakeHelpers } from "./threads";
import { reviveMatrices } from "./revive";

/** What one thread holds while it works on a task. A result must not depend on which pieces came before it. */
export interface TaskRunner<Result> extends Partial<Disposable> {
  run(index: number): Result;
}

export interface Task<Input, Result> {
  name: string;
  prepare(input: Input): TaskRunner<Result>;
}

export interface TaskOrder {
  kind: "task";
  id: number;
  name: string;
  input: unknown;
  count: number;
  /** The next free index, and the number of replies posted. */
  counters: Int32Array;
}

export type TaskReply = { id: number; index: number } & ({ result: unknown; work: WorkCounts } | { failed: true });

export const definedTasks = new Map<string, Task<unknown, unknown>>();
let lastId = 0;
let mapping = false;

/** Call at the top level of a module that an analysis imports. Input and results are plain data, Dense or Sparse. */
export function defineTask<Input, Result>(
  name: string,
  prepare: (input: Input) => TaskRunner<Result>,
): Task<Input, Result> {
  const task = { name, prepare };
  definedTasks.set(name, task);
  return task;
}

/** The results of pieces 0 … count − 1. `onResult` hears of each in the calling thread, in any order. */
export function parallelMap<Input, Result>(
  task: Task<Input, Result>,
  input: Input,
  count: number,
  onResult?: (result: Result, index: number, finished: number) => void,
): Result[] {
  const results = new Map<number, Result>();
  const record = (index: number, result: Result): void => {
    results.set(index, result);
    onResult?.(result, index, results.size);
  };
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const order: TaskOrder = { kind: "task", id: ++lastId, name: task.name, input, count, counters };
  const pool = count > 1 && threadCount() > 1 && !mapping ? helperPool() : undefined;
  let helperFailed = false;
  const collect = (): void => {
    for (const port of pool?.ports ?? []) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const reply = received.message as TaskReply;
        if (reply.id !== order.id) continue;
        if ("failed" in reply) helperFailed = true;
        else {
          addWork(reply.work);
          record(reply.index, reviveMatrices(reply.result) as Result);
        }
      }
    }
  };
  let runner: TaskRunner<Result> | undefined;
  try {
    if (pool) {
      mapping = true;
      for (const port of pool.ports) port.postMessage(order);
      wakeHelpers(pool);
    }
    const began = performance.now();
    runner = task.prepare(input);
    for (let index; (index = Atomics.add(counters, 0, 1)) < count; collect()) record(index, runner.run(index));
    // A piece whose helper failed or fell silent is redone here, where its error can surface.
    const deadline = performance.now() + 2000 + 2 * (performance.now() - began);
    while (results.size < count && !helperFailed && performance.now() < deadline) {
      const replies = Atomics.load(counters, 1);
      collect();
      if (results.size < count) awaitChange(counters, 1, replies, 100);
    }
    for (let index = 0; index < count; index++) if (!results.has(index)) record(index, runner.run(index));
  } finally {
    Atomics.store(counters, 0, count);
    if (pool) mapping = false;
    runner?.[Symbol.dispose]?.();
  }
  return Array.from({ length: count }, (_, index) => results.get(index)!);
}
