// usage: npm run bench -- [JOB...] [--repeats=N]
// Every measurement is a fresh process, ours and the peer's in turn, so start-up of threads and compilers counts.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { splitModules } from "./bundling.mjs";
import { root } from "./common.mjs";
import "./kernels.mjs";

const words = process.argv.slice(2);
const repeats = Number(words.find((word) => word.startsWith("--repeats="))?.split("=")[1] ?? 3);
const wanted = words.filter((word) => !word.startsWith("--"));
const outdir = path.join(root, "out", "bench");
process.env.RESOLVENT_DATA ??= path.resolve(root, "..", "shared", "data");

async function buildJobs() {
  const names = readdirSync("bench/jobs").map((file) => path.basename(file, ".ts"));
  const entryPoints = { measure: "bench/measure.ts", helperThread: "src/solver/helperThread.ts" };
  for (const name of names) entryPoints[`job-${name}`] = `bench/jobs/${name}.ts`;
  rmSync(outdir, { recursive: true, force: true });
  await build({
    ...splitModules,
    bundle: true,
    outdir,
    entryPoints,
    define: { __dirname: JSON.stringify(path.join(root, "test", "support")) },
  });
  const files = names.map((name) => path.join(outdir, `job-${name}.mjs`));
  const modules = await Promise.all(files.map((file) => import(pathToFileURL(file).href)));
  return modules.flatMap((exports, k) =>
    Object.values(exports)
      .flat()
      .map((job) => ({ ...job, file: files[k] })),
  );
}

function measure(program, args, env = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", env: { ...process.env, ...env } });
  if (status !== 0)
    throw new Error(
      stderr
        .trim()
        .split("\n")
        .findLast((line) => /Error/.test(line)) ?? stderr,
    );
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

const python = [process.env.RESOLVENT_PYTHON, "/usr/bin/python3", "python3", "python"].find(
  (name) => name && spawnSync(name, ["-c", "import scipy"]).status === 0,
);
const median = (runs) => runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
const digits = (value) => String(Number(value.toPrecision(3)));
const cost = ({ seconds, peakBytes }) => `${digits(seconds)} s, ${Math.round(peakBytes / 2 ** 20)} MB`;
const agree = (a, b, tolerance) => Math.abs(a.answer - b.answer) <= tolerance * Math.abs(b.answer);

/** The medians; the peer runs on one BLAS thread and on all, and its faster setting counts. */
function timeJob({ name, file, peer, threads }) {
  const blasThreads = peer && python ? [...new Set([1, availableParallelism()])] : [];
  const [ours, ...theirs] = [[], ...blasThreads.map(() => [])];
  for (let repeat = 0; repeat < repeats; repeat++) {
    ours.push(
      measure(
        process.execPath,
        [path.join(outdir, "measure.mjs"), file, name],
        threads && { RESOLVENT_THREADS: String(threads) },
      ),
    );
    blasThreads.forEach((count, k) =>
      theirs[k].push(measure(python, ["bench/peers.py", peer.name], { OPENBLAS_NUM_THREADS: String(count) })),
    );
  }
  return { ours: median(ours), theirs: theirs.map(median).sort((a, b) => a.seconds - b.seconds)[0] };
}

const jobs = await buildJobs();
const unknown = wanted.filter((name) => !jobs.some((job) => job.name === name));
if (unknown.length > 0) throw new Error(`No job ${unknown}. There are: ${jobs.map(({ name }) => name).join(", ")}.`);
const timings = new Map();
const timingOf = (name) =>
  timings.get(name) ?? timings.set(name, timeJob(jobs.find((job) => job.name === name))).get(name);

function rowOf({ name, peer, beside }) {
  const { ours, theirs } = timingOf(name);
  const other = theirs ?? (beside && timingOf(beside.name).ours);
  const cells = [name, cost(ours), ours.answer.toPrecision(10)];
  if (!other) return [...cells, "", ""];
  const tolerance = theirs ? peer.tolerance : beside.tolerance;
  if (tolerance !== undefined && !agree(ours, other, tolerance))
    throw new Error(`the answers differ: ${ours.answer} and ${other.answer}`);
  const ratio = other.seconds / ours.seconds;
  const target = theirs ? ` (target ${peer.target}${ratio < peer.target ? ": MISSED" : ""})` : "";
  return [...cells, `${theirs ? "SciPy" : beside.name}: ${cost(other)}`, digits(ratio) + target];
}

console.log(
  `${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.version}; medians of ${repeats}.`,
);
if (!python) console.log("No Python with SciPy was found, so the peers do not run. Set RESOLVENT_PYTHON.");
console.log("\n| job | ours | answer | beside | its time ÷ ours |\n| --- | --- | --- | --- | --- |");
for (const job of jobs.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  try {
    console.log(`| ${rowOf(job).join(" | ")} |`);
  } catch (error) {
    console.log(`| ${job.name} | FAILED: ${error.message} | | | |`);
    process.exitCode = 1;
  }
}
