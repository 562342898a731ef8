// The edge of stability, as charts of the complex plane mark it.
import * as cx from "../linalg/complex";
import type { Guide, PointSet } from "../report/charts";

const unitCircle = (): PointSet => ({
  label: "unit circle",
  style: "outline",
  points: Array.from({ length: 181 }, (_, k) => cx.polar(1, (k * Math.PI) / 90)),
});

export const edgeSets = (discrete: boolean): PointSet[] => (discrete ? [unitCircle()] : []);

export const edgeGuides = (discrete: boolean): Guide[] =>
  discrete ? [] : [{ axis: "x", value: 0, label: "imaginary axis" }];

export const unstableRegion = (discrete: boolean): string =>
  discrete ? "outside the unit circle" : "in the right half-plane";
