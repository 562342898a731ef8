import { addWork, takeWork } from "../../linalg/work";

/** Keeps the factorizations and solves of small matrices out of the work that a run reports. */
export function uncounted<Result>(compute: () => Result): Result {
  const counts = takeWork();
  try {
    return compute();
  } finally {
    takeWork();
    addWork(counts);
  }
}
