// Chooses the reader by what a file holds; its name only breaks ties.
import { Budget } from "./limits";
import { isMat5, readMat5 } from "./mat5";
import { readMatrixMarket } from "./matrixMarket";
import { plainBytes } from "./text";
import { matrixVariable, type Variable } from "./variable";

export async function decodeFile(bytes: Uint8Array, _name: string, budget = new Budget()): Promise<Variable[]> {
  return isMat5(bytes) ? readMat5(bytes, budget) : [matrixVariable("", readMatrixMarket(plainBytes(bytes), budget))];
}
