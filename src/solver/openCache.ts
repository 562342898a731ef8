import { type OpenSystem, openSystem, type Source } from "../systems/open";

let latest: { key: string; open: OpenSystem } | undefined;

/** Keeps the latest system, and with it whatever its analyses cached, until one of its files changes. */
export async function openCached(source: Source): Promise<OpenSystem> {
  const key = JSON.stringify([source.file, source.variable, source.text, source.allowed]);
  if (latest?.key === key && !latest.open.files.haveChanged) return latest.open;
  latest = undefined;
  const open = await openSystem(source);
  latest = { key, open };
  return open;
}
