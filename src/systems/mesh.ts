import { Dense } from "../linalg/dense/dense";
import type { Mesh } from "./types";

/** x, y and z of every node, as operands of a vectorised formula; NaN for an axis that the mesh lacks. */
export function coordinatesOf(mesh: Mesh | undefined): (Dense | number)[] {
  const axes = mesh?.axes ?? [];
  const sizeOf = (count: number): number => axes.slice(0, count).reduce((product, axis) => product * axis.length, 1);
  return [0, 1, 2].map((index) => {
    const [axis, stride] = [axes[index], sizeOf(index)];
    if (!axis) return NaN;
    const values = Dense.zeros(sizeOf(axes.length));
    for (let k = 0; k < values.rows; k++) values.re[k] = axis[Math.floor(k / stride) % axis.length];
    return values;
  });
}
