import { Dense } from "../dense/dense";
import { Sparse } from "../sparse/sparse";

/** Restores, in place, the classes of the matrices in a value that came from another thread or process. */
export function reviveMatrices<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  const { storage } = value as { storage?: unknown };
  if (storage === "dense") return Object.setPrototypeOf(value, Dense.prototype) as Value;
  if (storage === "sparse") return Object.setPrototypeOf(value, Sparse.prototype) as Value;
  Object.values(value).forEach(reviveMatrices);
  return value;
}
