// Which fronts each thread takes in a triangular solve. Subtrees of the assembly tree touch one another only through
// their common ancestors, so they are dealt out as branches, and the trunk above them is left to one thread.
import type { Workspace } from "../kernels/workspace";

const MAX_SPLITS = 300;

/** Pairs of a front and its first step, in the order of elimination. */
export type FrontList = Int32Array;

export interface FrontSchedule {
  trunk: FrontList;
  /** With the steps that their fronts eliminate. */
  branches: { list: FrontList; steps: Int32Array }[];
}

/** The parent of a front eliminates the first of its border's steps; −1 for a root. */
function parentsOf(table: Int32Array, borders: Int32Array, firsts: Int32Array): Int32Array {
  const frontAt = new Int32Array(firsts[firsts.length - 1]);
  for (let front = 0; 4 * front < table.length; front++) frontAt.fill(front, firsts[front], firsts[front + 1]);
  return new Int32Array(table.length / 4).map((_, front) => {
    const [start, size] = [table[4 * front + 3], table[4 * front + 1] - table[4 * front]];
    let least = frontAt.length;
    for (let k = start; k < start + 2 * size; k++) least = Math.min(least, borders[k]);
    return size ? frontAt[least] : -1;
  });
}

/** The branch of each front, or −1 for the trunk. The heaviest subtree is split for as long as that shortens the solve. */
function assignBranches(parents: Int32Array, entries: Float64Array, parts: number): Int32Array {
  const weights = entries.slice();
  const children = new Map<number, number[]>();
  parents.forEach((parent, front) => {
    if (parent >= 0) weights[parent] += weights[front];
    (children.get(parent) ?? children.set(parent, []).get(parent)!).push(front);
  });
  let [roots, trunk] = [children.get(-1) ?? [], 0];
  let best = { time: Infinity, roots, owners: [] as number[] };
  for (let split = 0; split < MAX_SPLITS && roots.length && trunk < best.time; split++) {
    roots.sort((a, b) => weights[b] - weights[a]);
    const loads = new Array<number>(parts).fill(0);
    const owners = roots.map((root) => {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] += weights[root];
      return lightest;
    });
    const [most, least] = [Math.max(...loads), Math.min(...loads)];
    if (trunk + most < best.time) best = { time: trunk + most, roots, owners };
    if (most < 1.05 * least) break;
    trunk += entries[roots[0]];
    roots = roots.slice(1).concat(children.get(roots[0]) ?? []);
  }
  const branch = new Int32Array(parents.length).fill(-1);
  best.roots.forEach((root, k) => (branch[root] = best.owners[k]));
  for (let front = parents.length - 1; front >= 0; front--) {
    if (branch[front] < 0 && parents[front] >= 0) branch[front] = branch[parents[front]];
  }
  return branch;
}

/** `table` and `borders` are as the kernel `sweepFronts` reads them. With one part, the trunk holds every front. */
export function scheduleFronts(table: Int32Array, borders: Int32Array, parts: number, space: Workspace): FrontSchedule {
  const count = table.length / 4;
  const firsts = new Int32Array(count + 1);
  for (let front = 0; front < count; front++) firsts[front + 1] = firsts[front] + table[4 * front];
  const entries = (): Float64Array =>
    new Float64Array(count).map((_, front) => table[4 * front] * (2 * table[4 * front + 1] - table[4 * front]));
  const branch = parts > 1 ? assignBranches(parentsOf(table, borders, firsts), entries(), parts) : undefined;
  const collect = (part: number): FrontSchedule["branches"][number] => {
    const [list, steps]: number[][] = [[], []];
    for (let front = 0; front < count; front++) {
      if (branch && branch[front] !== part) continue;
      list.push(front, firsts[front]);
      if (part > 0) for (let step = firsts[front]; step < firsts[front + 1]; step++) steps.push(step);
    }
    return { list: space.copyIntegers(Int32Array.from(list)), steps: Int32Array.from(steps) };
  };
  return { trunk: collect(-1).list, branches: Array.from({ length: branch ? parts : 0 }, (_, part) => collect(part)) };
}
