// The extension host's side of the solver: a process for each job under way, and a few kept warm.
import { type ChildProcess, fork } from "node:child_process";
import type { Fault, FromSolver, JobHooks, JobInput, JobName, JobResult, ToSolver } from "./protocol";

const MAX_IDLE = 2;
const IDLE_MILLISECONDS = 5 * 60_000;
/** Kernel memory never shrinks, so a process that has grown past this is not kept. */
const MAX_IDLE_BYTES = 2 ** 30;
/** How long a cancelled job has to stop by itself, which saves its process and what that has cached. */
const GRACE_MILLISECONDS = 400;

/** The input was at fault. */
export class Refusal extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

export class Cancellation extends Error {}

export interface JobSettings extends Partial<JobHooks> {
  signal?: AbortSignal;
}

interface Idle {
  child: ChildProcess;
  /** The file that it last worked on. */
  file?: string;
  timer: NodeJS.Timeout;
}

const explainCrash = (detail: string): Error =>
  new Error(
    /memory|allocation/i.test(detail)
      ? "The solver ran out of memory. Ask for fewer results, or choose a sparse method."
      : `The solver stopped unexpectedly (${detail.split("\n")[0]}). Run the analysis again; if it stops again, try another method.`,
    { cause: detail },
  );

export class SolverClient {
  private readonly children = new Set<ChildProcess>();
  private idle: Idle[] = [];
  /** Settles when the cancelled jobs have stopped. */
  private stopping: Promise<unknown> = Promise.resolve();
  private isDisposed = false;

  constructor(
    private readonly script: string,
    private readonly maxIdleBytes = MAX_IDLE_BYTES,
  ) {}

  get processIds(): number[] {
    return [...this.children].flatMap(({ pid }) => pid ?? []);
  }

  private start(): ChildProcess {
    const child = fork(this.script, [], {
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.children.add(child);
    child.once("exit", () => this.end(child)).on("error", () => this.end(child));
    return child;
  }

  private takeIdle(matches: (idle: Idle) => boolean): ChildProcess | undefined {
    const found = this.idle.findLast(matches);
    clearTimeout(found?.timer);
    this.idle = this.idle.filter((idle) => idle !== found);
    return found?.child;
  }

  private end(child: ChildProcess): void {
    this.takeIdle((idle) => idle.child === child);
    this.children.delete(child);
    child.kill("SIGKILL");
  }

  private keep(child: ChildProcess, file?: string): void {
    this.idle.push({ child, file, timer: setTimeout(() => this.end(child), IDLE_MILLISECONDS).unref() });
    if (this.idle.length > MAX_IDLE) this.end(this.idle[0].child);
  }

  /** Rejects with a Refusal, with a Cancellation as soon as the signal fires, or with an Error if the solver dies. */
  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    settings: JobSettings = {},
  ): Promise<JobResult<Name>> {
    const { signal, progress, preview } = settings;
    await this.stopping;
    if (signal?.aborted || this.isDisposed) throw new Cancellation();
    const file = (input as { source?: { file: string } }).source?.file;
    const child =
      this.takeIdle((idle) => idle.file === file) ?? this.takeIdle((idle) => idle === this.idle[0]) ?? this.start();
    const send = (message: ToSolver): void => void child.send(message, () => {});
    return new Promise((resolve, reject) => {
      let onStopped = (): void => {};
      const finish = (isReusable: boolean): void => {
        child.off("message", onMessage).off("exit", onExit).off("error", onExit);
        signal?.removeEventListener("abort", onAbort);
        if (isReusable && !child.killed) this.keep(child, file);
        else this.end(child);
        onStopped();
      };
      const onAbort = (): void => {
        reject(new Cancellation());
        send({ kind: "cancel" });
        const timer = setTimeout(() => finish(false), GRACE_MILLISECONDS);
        const stopped = new Promise<void>((done) => (onStopped = () => (clearTimeout(timer), done())));
        this.stopping = this.stopping.then(() => stopped);
      };
      const onExit = (cause: unknown, killedBy?: string): void => {
        finish(false);
        reject(this.isDisposed ? new Cancellation() : explainCrash(killedBy ?? String(cause)));
      };
      const onMessage = (message: FromSolver): void => {
        if (message.kind === "progress")
          return signal?.aborted ? undefined : progress?.(message.message, message.fraction);
        if (message.kind === "preview") return signal?.aborted ? undefined : preview?.(message.report);
        finish(message.kind === "done" ? message.residentBytes < this.maxIdleBytes : message.kind !== "crashed");
        if (message.kind === "done") resolve(message.result as JobResult<Name>);
        else if (message.kind === "refused") reject(new Refusal(message.fault));
        else if (message.kind === "crashed") reject(explainCrash(message.message));
      };
      child.on("message", onMessage).on("exit", onExit).on("error", onExit);
      signal?.addEventListener("abort", onAbort);
      send({ kind: "job", name, input, wantsPreview: preview !== undefined });
    });
  }

  /** Ends the processes that have nothing to do. */
  rest(): void {
    for (const { child } of this.idle) this.end(child);
  }

  dispose(): void {
    this.isDisposed = true;
    for (const child of this.children) this.end(child);
  }
}
