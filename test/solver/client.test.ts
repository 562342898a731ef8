import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Cancellation, Refusal, SolverClient } from "../../src/solver/client";
import { builtPath } from "../support/built";
import { scratchFolder } from "../support/scratch";
import { until } from "../vscode/support/until";

/** A process that nobody has reaped yet is dead too. */
function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("the solver process", () => {
  const scratch = scratchFolder();
  let client;
  beforeEach(() => (client = new SolverClient(builtPath("solver.mjs"))));
  afterEach(() => client.dispose());

  const job = (name, A, run) => ({
    source: { file: scratch.write(`${name}.system.json`, { system: { type: "linear", A } }) },
    run,
  });
  const quick = (entry = 3) => job(`quick${entry}`, [[entry]], { analysis: "inspect" });
  const endless = () =>
    job(
      "endless",
      { gallery: "random", n: 1500, complex: true },
      { analysis: "pseudospectra", options: { points: 400 } },
    );
  const normOf = async (input) => (await client.run("analyse", input)).report.values.frobeniusNorm;

  /** Starts the endless job, and calls back when it reports progress. */
  const whenBusy = (action, signal) => client.run("analyse", endless(), { signal, progress: action });

  it("starts on demand and serves many runs", async () => {
    assert.deepEqual(client.processIds, []);
    for (const entry of [1, 2, 3]) assert.equal(await normOf(quick(entry)), entry);
    assert.equal(client.processIds.length, 1);
  });

  it("serves several runs at once", async () => {
    assert.deepEqual(await Promise.all([1, 2, 3, 4].map((entry) => normOf(quick(entry)))), [1, 2, 3, 4]);
    assert.ok(client.processIds.length <= 2);
  });

  it("reads a file again when it has changed", async () => {
    assert.equal(await normOf(job("same", [[1]], { analysis: "inspect" })), 1);
    assert.equal(await normOf(job("same", [[22]], { analysis: "inspect" })), 22);
  });

  it("says when a file changed during the run", async () => {
    const input = job("edited", { gallery: "random", n: 200 }, { analysis: "pseudospectra" });
    const { isStale } = await client.run("analyse", input, {
      progress: () => scratch.write("edited.system.json", "{}"),
    });
    assert.equal(isStale, true);
  });

  it("passes on a refusal with its place", async () => {
    await assert.rejects(
      client.run("analyse", job("bad", [[1], [2, 3]], {})),
      (error) => error instanceof Refusal && error.fault.place.line > 1,
    );
  });

  it("is cancelled, and the next run works", async () => {
    const controller = new AbortController();
    await assert.rejects(
      whenBusy(() => controller.abort(), controller.signal),
      Cancellation,
    );
    assert.equal(await normOf(quick()), 3);
    assert.equal(client.processIds.length, 1);
  });

  it("says so when it is killed, and the next run works", async () => {
    await assert.rejects(
      whenBusy(() => client.processIds.forEach((pid) => process.kill(pid, "SIGKILL"))),
      /stopped unexpectedly/,
    );
    assert.equal(await normOf(quick()), 3);
  });

  it("refuses a run that needs more memory than there is", async () => {
    const input = job(
      "huge",
      { gallery: "tridiagonal", n: 1e6 },
      { analysis: "eigenvalues", options: { method: "dense" } },
    );
    await assert.rejects(client.run("analyse", input), Refusal);
  });

  it("ends in mid-run when its parent is killed", async () => {
    const script = `
      const child = require("node:child_process").fork(process.argv[1], [], { execArgv: [], serialization: "advanced" });
      child.send({ kind: "job", name: "analyse", input: JSON.parse(process.argv[2]) });
      child.once("message", () => console.log(child.pid));`;
    const parent = spawn(process.execPath, ["-e", script, builtPath("solver.mjs"), JSON.stringify(endless())]);
    const pid = parseInt(String((await once(parent.stdout, "data"))[0]));
    assert.ok(isAlive(pid));
    parent.kill("SIGKILL");
    await until(() => !isAlive(pid), "the solver to end");
  });
});
