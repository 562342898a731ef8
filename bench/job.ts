/** A benchmark job. Each runs in a process of its own, which gives its peak memory. */
export interface Job {
  name: string;
  description: string;
  /** The job of peers.py to run beside it, how far the answers may differ (relatively), and the ratio aimed at. */
  peer?: { name: string; tolerance: number; target: number };
  /** Another of our jobs to compare with: the same problem by another method, or at a tenth of the size. */
  beside?: { name: string; tolerance?: number };
  /** Limits our threads; by default there is one for each core. */
  threads?: number;
  /** Builds a fresh system, untimed. The function returned is timed from the matrix in memory to the answer. */
  prepare(): Promise<() => Promise<number>>;
}
