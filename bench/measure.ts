// Runs one job once, in this fresh process, and prints its time, answer and peak memory as JSON.
import { pathToFileURL } from "node:url";
import { enableHelperThreads } from "../src/solver/builtFiles";
import type { Job } from "./job";

const [file, name] = process.argv.slice(2);
const job = (Object.values(await import(pathToFileURL(file).href)) as (Job | Job[])[])
  .flat()
  .find((candidate) => candidate.name === name)!;
enableHelperThreads();
const run = await job.prepare();
const began = performance.now();
const answer = await run();
const seconds = (performance.now() - began) / 1000;
console.log(JSON.stringify({ seconds, answer, peakBytes: 1024 * process.resourceUsage().maxRSS }));
