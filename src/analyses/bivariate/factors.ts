import type { Dense } from "../../linalg/dense/dense";
import type { System } from "../../systems/types";
import type { VectorSource } from "../../systems/vectorSource";

/** A factor of the right-hand side: a vector in any of its forms, or a matrix with a row for each state. */
export function factorOf(source: VectorSource, rows: number, system?: System): Dense {
  return source.loaded || source.written === "identity" ? source.matrix(rows).toDense() : source.vector(system ?? rows);
}
