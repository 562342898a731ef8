// Level curves of a positive function on a grid, at round values of its logarithm.
import { contours } from "d3-contour";
import type { PlaneChart } from "../../src/report/charts";
import { coordinateAt, indexOf } from "./grid";
import { type ColourBar, haloText, polyline, strokeLook } from "./marks";
import type { Plot } from "./plot";
import { css, type Rgb, type Theme, visibleRamp } from "./theme";
import { logTicks, powerOfTen, tickLabel } from "./ticks";

type Field = NonNullable<PlaneChart["contours"]>;
type Ring = [number, number][];

const MAX_LEVELS = 12;
/** Further below the largest value than this, there is only rounding error. */
const MAX_DECADES = 14;
const LABEL_SPACING = 36;

export class Contours {
  private readonly logarithms: number[];
  private readonly levels: { value: number; text: string; rings: Ring[] }[];
  private readonly emphasised: Ring[];

  constructor(
    readonly field: Field,
    private readonly theme: Theme,
  ) {
    this.logarithms = field.values
      .flat()
      .map((value) => (Number.isNaN(value) ? 300 : Math.log10(Math.max(1e-300, Math.min(1e300, value)))));
    const sorted = this.logarithms.filter((value) => value < 300).sort((a, b) => a - b);
    // A few points that fall next to an eigenvalue would add levels too small to see.
    const high = sorted.at(-1) ?? 0;
    const low = Math.max(sorted[Math.floor(0.002 * sorted.length)] ?? 0, high - MAX_DECADES);
    const ticks =
      high - low < 1e-12
        ? []
        : high - low < 4 && high - low >= 1
          ? halfSteps(low, high)
          : logTicks(10 ** low, 10 ** high, high - low < 1 ? 8 : MAX_LEVELS + 2);
    const text = (value: number): string =>
      high - low >= 4 ? powerOfTen(Math.round(Math.log10(value))) : tickLabel(value, [value, 1.01 * value]);
    this.levels = ticks.map((value) => ({ value, text: text(value), rings: this.ringsBelow(value) }));
    this.emphasised = field.emphasis ? this.ringsBelow(field.emphasis) : [];
  }

  /** The boundary of the set where the function is at most `level`; d3 puts grid point k at k + ½. */
  private ringsBelow(level: number): Ring[] {
    const { x, y } = this.field;
    const { coordinates } = contours()
      .size([x.length, y.length])
      .contour(
        this.logarithms.map((value) => -value),
        -Math.log10(level),
      );
    return coordinates.flat().map((ring) => ring.map(([i, j]) => [coordinateAt(x, i - 0.5), coordinateAt(y, j - 0.5)]));
  }

  private colourOf(index: number): Rgb {
    const share = this.levels.length > 1 ? index / (this.levels.length - 1) : 0.5;
    // The innermost level stands out most.
    return visibleRamp(this.theme, this.theme.isDark ? 1 - share : share);
  }

  get hasEmphasis(): boolean {
    return this.emphasised.length > 0;
  }

  /** By interpolating the logarithm; undefined outside the grid. */
  valueAt(re: number, im: number): number | undefined {
    const { x, y } = this.field;
    const [i, j] = [indexOf(x, re), indexOf(y, im)];
    if (!(i >= -1e-6 && j >= -1e-6 && i <= x.length - 1 + 1e-6 && j <= y.length - 1 + 1e-6)) return undefined;
    const [col, row] = [
      Math.max(0, Math.min(x.length - 2, Math.floor(i))),
      Math.max(0, Math.min(y.length - 2, Math.floor(j))),
    ];
    const along = (r: number): number =>
      (col + 1 - i) * this.logarithms[r * x.length + col] + (i - col) * this.logarithms[r * x.length + col + 1];
    return 10 ** ((row + 1 - j) * along(row) + (j - row) * along(row + 1));
  }

  get colourBar(): ColourBar {
    const count = this.levels.length;
    return {
      label: this.field.label,
      colourAt: (share) => this.colourOf(Math.min(count - 1, Math.floor(share * count))),
      ticks: this.levels.map(({ text }, k) => ({ share: (k + 0.5) / count, text })),
    };
  }

  /** Labels keep clear of `markers`, in pixels. */
  draw(context: CanvasRenderingContext2D, plot: Plot, showsEmphasis: boolean, markers: [number, number][]): void {
    const { x, y } = this.field;
    const [[left, bottom], [right, top]] = [plot.toPixels(x[0], y[0]), plot.toPixels(x.at(-1)!, y.at(-1)!)];
    const pathOf = (rings: Ring[]): Path2D => {
      const path = new Path2D();
      for (const ring of rings) path.addPath(polyline(ring.map((point) => plot.toPixels(...point))));
      return path;
    };
    context.save();
    context.clip(
      polyline([
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
      ]),
    );
    const paths = this.levels.map(({ rings }) => pathOf(rings));
    for (let k = paths.length - 1; k >= 0; k--) {
      context.fillStyle = css(this.colourOf(k), Math.min(0.1, 0.62 / paths.length));
      context.fill(paths[k], "evenodd");
    }
    paths.forEach((path, k) => strokeLook(context, { colour: css(this.colourOf(k)), width: 1.25 }, path));
    if (showsEmphasis) strokeLook(context, { colour: this.theme.text, width: 2.25 }, pathOf(this.emphasised));
    context.restore();
    const { area } = plot;
    this.drawLabels(context, plot, markers, [
      Math.max(left, area.left) + 22,
      Math.min(right, area.right) - 22,
      Math.max(top, area.top) + 34,
      Math.min(bottom, area.bottom) - 12,
    ]);
  }

  /** A label for each level, or every other of many, from the outside in, on a ring large enough to bear it and clear of the other labels. */
  private drawLabels(
    context: CanvasRenderingContext2D,
    plot: Plot,
    markers: [number, number][],
    [left, right, top, bottom]: number[],
  ): void {
    const placed: [number, number][] = [];
    Object.assign(context, { textAlign: "center", textBaseline: "middle", font: `11px ${this.theme.font}` });
    const stride = this.levels.length > 7 ? 2 : 1;
    for (const { rings, text } of this.levels.toReversed().filter((_, k) => k % stride === 0)) {
      const spots = rings
        .map((ring) => ring.map((point) => plot.toPixels(...point)))
        .filter((ring) => ring.some(([x, y]) => Math.hypot(x - ring[0][0], y - ring[0][1]) > 45))
        .flat()
        .filter(
          ([x, y]) =>
            x > left &&
            x < right &&
            y > top &&
            y < bottom &&
            placed.every(([u, v]) => Math.hypot(x - u, 1.6 * (y - v)) > LABEL_SPACING),
        );
      // Towards the lower left, away from the rightmost point, where the action is.
      const spot = spots
        .sort((a, b) => b[1] - 0.6 * b[0] - (a[1] - 0.6 * a[0]))
        .find(([x, y]) => markers.every(([u, v]) => Math.abs(x - u) > 21 || Math.abs(y - v) > 11));
      if (!spot) continue;
      placed.push(spot);
      haloText(context, this.theme, text, ...spot);
    }
  }
}

/** 1 and 3 times the powers of ten, or 1, 2 and 5 times them over a short range. */
function halfSteps(low: number, high: number): number[] {
  const multiples = high - low < 2.5 ? [1, 2, 5] : [1, 3];
  const exponents = Array.from({ length: 6 }, (_, k) => Math.floor(low) + k);
  return exponents
    .flatMap((exponent) => multiples.map((multiple) => Number(`${multiple}e${exponent}`)))
    .filter((value) => value > 10 ** low && value < 10 ** high);
}
