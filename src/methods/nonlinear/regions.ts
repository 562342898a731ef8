// Discs and rectangles of the complex plane, and the convex polygons by which they are searched.
import * as cx from "../../linalg/complex";

export interface Disc {
  centre: cx.Complex;
  radius: number;
}
/** [x₀, x₁, y₀, y₁]. */
export type Rectangle = readonly number[];
export type Region = Disc | Rectangle;
/** Convex, anticlockwise. */
export type Polygon = cx.Complex[];

/** The polygon about a disc exceeds it by less than 10⁻⁴ of the radius. */
const DISC_SIDES = 256;

export const isDisc = (region: Region): region is Disc => "radius" in region;

export function regionContains(region: Region, z: cx.Complex, slack = 0): boolean {
  if (isDisc(region)) return cx.distance(z, region.centre) <= region.radius + slack;
  return Math.max(region[0] - z.re, z.re - region[1], region[2] - z.im, z.im - region[3]) <= slack;
}

/** A polygon that holds the region. */
export function outlineOf(region: Region, sides = DISC_SIDES): Polygon {
  if (!isDisc(region))
    return [
      [0, 2],
      [1, 2],
      [1, 3],
      [0, 3],
    ].map(([x, y]) => cx.complex(region[x], region[y]));
  const radius = region.radius / Math.cos(Math.PI / sides);
  return Array.from({ length: sides }, (_, k) =>
    cx.add(region.centre, cx.polar(radius, (Math.PI * (2 * k + 1)) / sides)),
  );
}

export const edgesOf = (polygon: Polygon): [cx.Complex, cx.Complex][] =>
  polygon.map((vertex, k) => [vertex, polygon[(k + 1) % polygon.length]]);

/** How far z lies from the line through `point`, in the direction of the unit `normal`. */
const height = (z: cx.Complex, point: cx.Complex, normal: cx.Complex): number =>
  (z.re - point.re) * normal.re + (z.im - point.im) * normal.im;

export const polygonContains = (polygon: Polygon, z: cx.Complex): boolean =>
  edgesOf(polygon).every(([from, to]) => height(z, from, cx.mul(cx.I, cx.phase(cx.sub(to, from)))) >= 0);

export const between = (from: cx.Complex, to: cx.Complex, share: number): cx.Complex =>
  cx.add(from, cx.mul(share, cx.sub(to, from)));

/** The part on the side of the line through `point` to which `normal` points; empty if it has no area. */
function clip(polygon: Polygon, point: cx.Complex, normal: cx.Complex): Polygon {
  const part = edgesOf(polygon).flatMap(([from, to]) => {
    const [start, end] = [height(from, point, normal), height(to, point, normal)];
    const crosses = Math.sign(start) * Math.sign(end) < 0;
    return [...(start >= 0 ? [from] : []), ...(crosses ? [between(from, to, start / (start - end))] : [])];
  });
  return part.length < 3 ? [] : part;
}

export function boundsOf(polygon: Polygon): Rectangle {
  const [x, y] = [polygon.map(cx.re), polygon.map(cx.im)];
  return [Math.min(...x), Math.max(...x), Math.min(...y), Math.max(...y)];
}

/** A disc that holds the polygon. */
export function discAbout(polygon: Polygon): Disc {
  const [left, right, bottom, top] = boundsOf(polygon);
  const centre = cx.complex((left + right) / 2, (bottom + top) / 2);
  return { centre, radius: Math.max(...polygon.map((vertex) => cx.distance(vertex, centre))) };
}

/** The boundary above the real axis, from right to left, if the polygon is symmetric about that axis. */
export function upperHalfOf(polygon: Polygon): cx.Complex[] | undefined {
  const slack = 1e-13 * discAbout(polygon).radius;
  if (!polygon.every((vertex) => polygon.some((other) => cx.distance(cx.conj(vertex), other) <= slack)))
    return undefined;
  const half = clip(polygon, cx.ZERO, cx.I);
  const start = half.findIndex((vertex, k) => vertex.im <= slack && half[(k + 1) % half.length].im > slack);
  return start < 0 ? undefined : [...half.slice(start), ...half.slice(0, start)];
}

/** Cuts across the longer side, off centre, so as to miss lines of symmetry and the eigenvalues on them. */
export function bisect(polygon: Polygon): Polygon[] {
  const [left, right, bottom, top] = boundsOf(polygon);
  const point = between(cx.complex(left, bottom), cx.complex(right, top), 0.4871);
  const normal = right - left > top - bottom ? cx.ONE : cx.I;
  return [clip(polygon, point, normal), clip(polygon, point, cx.neg(normal))].filter((part) => part.length > 0);
}

/** Convex pieces that cover the polygon but for a strip of half-width `gap` about a ray. */
export function avoidRay(polygon: Polygon, origin: cx.Complex, direction: cx.Complex, gap: number): Polygon[] {
  const tip = cx.sub(origin, cx.mul(gap, direction));
  const along = clip(polygon, tip, direction);
  const sides = [cx.I, cx.neg(cx.I)].map((turn) => {
    const normal = cx.mul(turn, direction);
    return clip(along, cx.add(origin, cx.mul(gap, normal)), normal);
  });
  const isMissed =
    along.length === 0 ||
    sides.some((side) => side.length === along.length && side.every((vertex, k) => vertex === along[k]));
  return isMissed ? [polygon] : [clip(polygon, tip, cx.neg(direction)), ...sides].filter((part) => part.length > 0);
}
