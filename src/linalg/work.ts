// Counts of the large operations of a run. Operators and factorizations add to them as they work.
export interface WorkCounts {
  products: number;
  factorizations: number;
  solves: number;
}

export const work: WorkCounts = { products: 0, factorizations: 0, solves: 0 };

export function addWork(counts: WorkCounts): void {
  work.products += counts.products;
  work.factorizations += counts.factorizations;
  work.solves += counts.solves;
}

/** The counts so far; counting starts again. */
export function takeWork(): WorkCounts {
  const counts = { ...work };
  work.products = work.factorizations = work.solves = 0;
  return counts;
}
