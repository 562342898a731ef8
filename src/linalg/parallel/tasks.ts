// Independent pieces of TypeScript work, spread over threads. Each thread has its own kernel memory.
import { receiveMessageOnPort } from "node:worker_threads";
import { addWork, type WorkCounts } from "../work";
import { awaitChange, helperPool, type Pool, threadCount, wakeHelpers } from "./threads";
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
const inboxes = new Map<number, TaskReply[]>();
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

/** Pieces that the helpers have been offered. They start at once; the caller joins in when it wants the results. */
class Offer<Input, Result> implements Disposable {
  private readonly id = ++lastId;
  private readonly counters = new Int32Array(new SharedArrayBuffer(8));
  private readonly began = performance.now();
  private readonly replies: TaskReply[] = [];

  constructor(
    private readonly task: Task<Input, Result>,
    private readonly input: Input,
    private readonly count: number,
    private readonly pool?: Pool,
  ) {
    if (!pool) return;
    inboxes.set(this.id, this.replies);
    const order: TaskOrder = { kind: "task", id: this.id, name: task.name, input, count, counters: this.counters };
    for (const port of pool.ports) port.postMessage(order);
    wakeHelpers(pool);
  }

  private takeReplies(): TaskReply[] {
    for (const port of this.pool?.ports ?? []) {
      for (let received; (received = receiveMessageOnPort(port));) {
        const reply = received.message as TaskReply;
        inboxes.get(reply.id)?.push(reply);
      }
    }
    return this.replies.splice(0);
  }

  finish(onResult?: (result: Result, index: number, finished: number) => void): Result[] {
    const { count, counters } = this;
    const results = new Map<number, Result>();
    const record = (index: number, result: Result): void => {
      results.set(index, result);
      onResult?.(result, index, results.size);
    };
    let helperFailed = false;
    const collect = (): void => {
      for (const reply of this.takeReplies()) {
        if ("failed" in reply) helperFailed = true;
        else {
          addWork(reply.work);
          record(reply.index, reviveMatrices(reply.result) as Result);
        }
      }
    };
    let runner: TaskRunner<Result> | undefined;
    const runHere = (index: number): void => record(index, (runner ??= this.task.prepare(this.input)).run(index));
    try {
      for (let index; (index = Atomics.add(counters, 0, 1)) < count; collect()) runHere(index);
      // A piece whose helper failed or fell silent is redone here, where its error can surface.
      const deadline = performance.now() + 2000 + 2 * (performance.now() - this.began);
      while (results.size < count && !helperFailed && performance.now() < deadline) {
        const posted = Atomics.load(counters, 1);
        collect();
        if (results.size < count) awaitChange(counters, 1, posted, 100);
      }
      for (let index = 0; index < count; index++) if (!results.has(index)) runHere(index);
    } finally {
      runner?.[Symbol.dispose]?.();
    }
    return Array.from({ length: count }, (_, index) => results.get(index)!);
  }

  /** Withdraws the pieces that nobody has taken. */
  [Symbol.dispose](): void {
    Atomics.store(this.counters, 0, this.count);
    inboxes.delete(this.id);
  }
}

const freePool = (): Pool | undefined => (threadCount() > 1 && !mapping ? helperPool() : undefined);

/** The results of pieces 0 … count − 1. `onResult` hears of each in the calling thread, in any order. */
export function parallelMap<Input, Result>(
  task: Task<Input, Result>,
  input: Input,
  count: number,
  onResult?: (result: Result, index: number, finished: number) => void,
): Result[] {
  const pool = count > 1 ? freePool() : undefined;
  using offer = new Offer(task, input, count, pool);
  mapping ||= pool !== undefined;
  try {
    return offer.finish(onResult);
  } finally {
    if (pool) mapping = false;
  }
}

/** Lets a helper run piece 0 while the caller does something else. `result` runs it here if no helper has begun. */
export function inBackground<Input, Result>(
  task: Task<Input, Result>,
  input: Input,
): Disposable & { result(): Result } {
  const offer = new Offer(task, input, 1, freePool());
  return { result: () => offer.finish()[0], [Symbol.dispose]: () => offer[Symbol.dispose]() };
}
