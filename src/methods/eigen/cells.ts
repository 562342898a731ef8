// A rectangle of the complex plane, cut into cells that are handed out in the order of the best rank within them.
import * as cx from "../../linalg/complex";
import { combine, forEachNonzero, type Matrix } from "../../linalg/matrix";
import type { Rank } from "./selection";

/** x₀, x₁, y₀, y₁. */
export type Rectangle = [number, number, number, number];

export interface Cell {
  rectangle: Rectangle;
  centre: cx.Complex;
  radius: number;
  /** The best point, and its rank. */
  corner: cx.Complex;
  rank: number;
}

/** Gershgorin's interval for a Hermitian matrix. */
function gershgorinInterval(H: Matrix): [number, number] {
  const [centres, radii] = [new Float64Array(H.rows), new Float64Array(H.rows)];
  forEachNonzero(H, (i, j, re, im) =>
    i === j ? (centres[i] = re) : (radii[i] += im ? Math.hypot(re, im) : Math.abs(re)),
  );
  return [
    centres.reduce((least, centre, i) => Math.min(least, centre - radii[i]), Infinity),
    centres.reduce((most, centre, i) => Math.max(most, centre + radii[i]), -Infinity),
  ];
}

/** The spectra of the Hermitian and the skew-Hermitian part bound the real and imaginary parts (Bendixson 1902). */
export function bendixsonRectangle(A: Matrix): Rectangle {
  const both = [A, A.adjoint()];
  const [real, imaginary] = [combine([0.5, 0.5], both), combine([cx.complex(0, -0.5), cx.complex(0, 0.5)], both)];
  return [...gershgorinInterval(real), ...gershgorinInterval(imaginary)];
}

export class Cells {
  /** Worst first. */
  private readonly queue: Cell[] = [];

  /** The rank must be least at a corner of any rectangle, or where it is nearest the origin. */
  constructor(
    whole: Rectangle,
    private readonly rankAt: Rank,
  ) {
    this.add(whole);
  }

  private add(rectangle: Rectangle): void {
    const [left, right, bottom, top] = rectangle;
    const xs = [left, right, Math.max(left, Math.min(right, 0))];
    const points = xs.flatMap((x) => [bottom, top].map((y) => cx.complex(x, y)));
    const corner = points.reduce((best, point) => (this.rankAt(point) < this.rankAt(best) ? point : best));
    const rank = this.rankAt(corner);
    const centre = cx.complex(left / 2 + right / 2, bottom / 2 + top / 2);
    const radius = Math.hypot(right - left, top - bottom) / 2;
    let [low, high] = [0, this.queue.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = this.queue[middle];
      if ((other.rank - rank || radius - other.radius) >= 0) low = middle + 1;
      else high = middle;
    }
    this.queue.splice(low, 0, { rectangle, centre, radius, corner, rank });
  }

  takeBest(): Cell | undefined {
    return this.queue.pop();
  }

  /** Queues the two halves. A cell too small to be halved is a point, and is done. */
  split([left, right, bottom, top]: Rectangle): void {
    const [x, y] = [left / 2 + right / 2, bottom / 2 + top / 2];
    if (right - left >= top - bottom && left < x && x < right) {
      this.add([left, x, bottom, top]);
      this.add([x, right, bottom, top]);
    } else if (bottom < y && y < top) {
      this.add([left, right, bottom, y]);
      this.add([left, right, y, top]);
    }
  }
}
