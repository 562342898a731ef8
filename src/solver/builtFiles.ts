import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { enableThreads } from "../linalg/parallel/threads";

/** A file of the built product, all of which lie in one folder. */
export const builtFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Lets work spread over threads. Where a bundler has left the helper's script behind, one thread does it all. */
export function enableHelperThreads(): void {
  const script = builtFile("helperThread.mjs");
  if (existsSync(script)) enableThreads(script);
}
