// The life of a helper thread: wait, then take kernel parts and task pieces.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { instantiate } from "../kernels/loader";
import { withoutLeaks } from "../kernels/workspace";
import { takeWork } from "../work";
import { reviveMatrices } from "./revive";
import { type KernelAnnouncement, type KernelFunction, runUnclaimedParts } from "./splitKernel";
import { definedTasks, type TaskOrder, type TaskReply, type TaskRunner } from "./tasks";
import { awaitChange, Control, type HelperData } from "./threads";

function workOn({ id, name, input, count, counters }: TaskOrder, port: MessagePort): void {
  const reply = (message: TaskReply): void => {
    port.postMessage(message);
    Atomics.add(counters, 1, 1);
    Atomics.notify(counters, 1);
  };
  const task = definedTasks.get(name);
  if (!task || Atomics.load(counters, 0) >= count) return;
  let runner: TaskRunner<unknown> | undefined;
  let index = -1;
  try {
    takeWork();
    runner = task.prepare(reviveMatrices(input));
    while ((index = Atomics.add(counters, 0, 1)) < count)
      reply({ id, index, result: runner.run(index), work: takeWork() });
  } catch {
    reply({ id, index, failed: true });
  } finally {
    runner?.[Symbol.dispose]?.();
  }
}

/** Never returns: the thread ends with its owner. */
export function serveAsHelper({ control, kernelArguments, memory, port }: HelperData): never {
  const kernels: KernelFunction[] = [];
  const orders: TaskOrder[] = [];
  const readMessages = (): void => {
    for (let received; (received = receiveMessageOnPort(port));) {
      const message = received.message as KernelAnnouncement | TaskOrder;
      if (message.kind === "task") orders.push(message);
      else kernels.push(instantiate<Record<string, KernelFunction>>(message.module, memory)[message.name]);
    }
  };
  let pages = 0;
  const currentKernel = (): KernelFunction => {
    if (control[Control.kernel] >= kernels.length) readMessages();
    // Growing by nothing makes this thread see the owner's growth.
    if (pages < control[Control.pages]) pages = memory.grow(0);
    return kernels[control[Control.kernel]];
  };
  for (;;) {
    const signal = Atomics.load(control, Control.signal);
    runUnclaimedParts(control, kernelArguments, currentKernel);
    readMessages();
    for (const order of orders.splice(0)) withoutLeaks(() => workOn(order, port));
    awaitChange(control, Control.signal, signal);
  }
}
