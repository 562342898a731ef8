// From which shifts do the dominant pole algorithm and Rayleigh quotient iteration reach which pole?
import * as cx from "../../linalg/complex";
import { basinsOfAttraction, dominantPoles, type Limit, type Pole, type RationalSystem } from "../../methods/poles";
import { affordableSide, guaranteedRadii } from "../../methods/poles/basins";
import type { HeatMapChart } from "../../report/charts";
import { InputError } from "../../report/inputError";
import { formatNumber } from "../../report/numbers";
import type { Progress, Table } from "../../report/types";
import { defineAnalysis } from "../analysis";
import * as option from "../options";
import { channelOptions, portsOf } from "../reduction/ports";
import { describe, keyOf } from "./listing";

const NAMES = { dpa: "DPA", rqi: "Rayleigh quotient iteration" };
const KINDS = ["dpa", "rqi"] as const;
const [MODAL_POINTS, MOST_POINTS, FEWEST_POINTS] = [61, 41, 5];

/** An odd number, so that the centre is a shift. */
function defaultPoints(system: RationalSystem, region: number[], progress: Progress): number {
  const odd = 2 * Math.floor(affordableSide(system, region, progress) / 2) + 1;
  return Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, odd));
}

/** A square round the pole, out to its listed neighbours or as far as it lies from zero. */
function defaultRegion(poles: readonly Pole[]): number[] {
  const centre = poles[0].value;
  const distances = poles.slice(1, 4).map(({ value }) => cx.distance(value, centre));
  const reach = Math.min(1.3 * Math.max(0, ...distances), 2 * cx.abs(centre) || Infinity) || cx.abs(centre) || 1;
  return [centre.re - reach, centre.re + reach, centre.im - reach, centre.im + reach];
}

/** The index of the pole reached; after those come "another pole" and "no limit". */
function categoryOf({ value }: Limit, poles: readonly Pole[], length: number): number {
  if (!value) return poles.length + 1;
  const isReached = (pole: Pole): boolean =>
    cx.distance(pole.paired && value.im < 0 ? cx.conj(value) : value, pole.value) <=
    (pole.higher.length > 0 ? 1e-4 : 1e-6) * Math.max(cx.abs(value), length);
  const index = poles.findIndex(isReached);
  return index < 0 ? poles.length : index;
}

const spaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => (from * (count - 1 - k) + to * k) / (count - 1));

function basinTable(
  poles: readonly Pole[],
  dpa: number[],
  rqi: number[],
  radii: ReturnType<typeof guaranteedRadii>,
): Table {
  return {
    id: "basins",
    title: "Shifts that reach each pole",
    columns: [
      "pole",
      "residue ‖R‖",
      "dominance",
      "DPA",
      "RQI",
      ...(radii ? ["sure radius, DPA", "sure radius, RQI"] : []),
    ],
    rows: poles.map(({ value, magnitude, dominance }, k) => [
      value,
      magnitude,
      dominance,
      dpa[k],
      rqi[k],
      ...(radii ? [radii[k].dpa, radii[k].rqi] : []),
    ]),
    keys: poles.map((_, k) => keyOf("pole", k)),
  };
}

export const basins = defineAnalysis({
  name: "basins",
  title: "Basins of the Dominant Poles",
  description:
    "The pole that the dominant pole algorithm, and two-sided Rayleigh quotient iteration, reach from each shift of a grid.",
  systems: ["linear", "polynomial", "kronecker"],
  needs: "ports",
  options: {
    region: option
      .list(option.real(), 4, 4)
      .optional()
      .describe("The shifts, as [x₀, x₁, y₀, y₁]; by default round the most dominant pole."),
    points: option
      .integer(2, 400)
      .optional()
      .describe("Shifts along each side; by default from 61 down to 5, as the cost of the iterations allows."),
    count: option
      .integer(1, 10)
      .prefault(6)
      .describe("How many poles get a colour: the most dominant, or with a region those nearest to its centre."),
    ...channelOptions,
  },
  values: {
    poles: "The poles that are told apart; a conjugate counts as the same.",
    dpa: "For each, the number of shifts from which the dominant pole algorithm reaches it.",
    rqi: "The same for Rayleigh quotient iteration.",
    meanSteps: "The mean number of steps to the first pole, as { dpa, rqi }.",
    failures: "The shifts from which there is no limit, as { dpa, rqi }.",
    guaranteedRadii:
      "For Hermitian A, E = I and C = B*: the distance from each pole within which real shifts must reach it.",
  },
  run(given, options, { progress }) {
    const { system, transfer, findings } = portsOf(given, options);
    const { count, region: asked } = options;
    if (asked && !(asked[0] < asked[1] && asked[2] < asked[3]))
      throw new InputError("The region is empty. Give [x₀, x₁, y₀, y₁] with x₀ < x₁ and y₀ < y₁.", {
        option: "region",
      });
    const near = asked && cx.complex((asked[0] + asked[1]) / 2, (asked[2] + asked[3]) / 2);
    const found = dominantPoles(system, { count, near, rank: near && "nearest", seed: options.seed, progress });
    const { poles } = found;
    if (poles.length === 0 && found.shortfall)
      throw new InputError("The search for poles found none. Give a region in which to look.", { option: "region" });
    if (poles.length === 0)
      throw new InputError("The transfer function has no poles, and so no basins. Check B and C.");
    const region = asked ?? defaultRegion(poles);
    const isModal =
      system.type !== "polynomial" &&
      transfer.D.re.length === 1 &&
      found.exhaustive &&
      poles.every(({ higher }) => higher.length === 0);
    const points = options.points ?? (isModal ? MODAL_POINTS : defaultPoints(system, region, progress));
    const [x, y] = [spaced(region[0], region[1], points), spaced(region[2], region[3], points)];
    const limits = basinsOfAttraction(system, { x, y }, { progress });
    const grids = KINDS.map((kind) =>
      limits[kind].map((row) => row.map((limit) => categoryOf(limit, poles, 1e-3 * (region[1] - region[0])))),
    );
    const categories = [...poles.map((pole) => describe(pole, 4)), "another pole", "no limit"];
    const [dpa, rqi] = grids.map((grid) =>
      categories.map((_, index) => grid.flat().filter((category) => category === index).length),
    );
    const [dpaSteps, rqiSteps] = KINDS.map((kind, side) => {
      const steps = limits[kind].flatMap((row, j) =>
        row.flatMap((limit, i) => (grids[side][j][i] === 0 ? [limit.steps] : [])),
      );
      return steps.length > 0 ? steps.reduce((sum, value) => sum + value) / steps.length : null;
    });
    const radii = found.exhaustive
      ? guaranteedRadii(system, [...poles, ...found.further])?.slice(0, poles.length)
      : undefined;
    const charts = KINDS.map((kind, side): HeatMapChart => ({
      kind: "heatmap",
      id: `basins-${kind}`,
      title: `Basins of ${NAMES[kind]}`,
      x,
      y,
      categories,
      xLabel: "Re of the shift",
      yLabel: "Im of the shift",
      valueLabel: "pole reached",
      frames: [{ label: NAMES[kind], values: grids[side] }],
    }));
    const share = (reached: number): string => `${formatNumber((100 * reached) / points ** 2, 3)}%`;
    const sentence = `DPA reaches the pole ${describe(poles[0])} from ${share(dpa[0])} of the shifts, and Rayleigh quotient iteration from ${share(rqi[0])}`;
    return {
      status: found.converged ? "converged" : "incomplete",
      summary: found.converged
        ? `${sentence}.`
        : `Incomplete: ${sentence}, but in choosing the poles ${found.shortfall}.`,
      values: {
        poles: poles.map(({ value }) => value),
        dpa: dpa.slice(0, poles.length),
        rqi: rqi.slice(0, poles.length),
        meanSteps: { dpa: dpaSteps, rqi: rqiSteps },
        failures: { dpa: dpa.at(-1), rqi: rqi.at(-1) },
        guaranteedRadii: radii,
      },
      findings,
      charts,
      tables: [basinTable(poles, dpa, rqi, radii)],
      chosen: { points },
    };
  },
});
