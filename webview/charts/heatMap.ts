// Heat maps: fields, sparsity patterns and basins of attraction.
import type { HeatMapChart } from "../../src/report/charts";
import { formatNumber } from "../../src/report/numbers";
import { Figure, type Surroundings } from "./figure";
import { coordinateAt, indexOf } from "./grid";
import { type ColourBar, drawColourBar, type Look } from "./marks";
import { type Painter, Plot, type Region } from "./plot";
import { css, diverging, type Rgb, sequential, type Theme, visibleRamp } from "./theme";
import { extent, isPositive, linearTicks, logTicks, padded, tickLabel } from "./ticks";

interface Colouring {
  colourOf(value: number): Rgb | undefined;
  bar?: ColourBar;
}

const fromHex = (hex: string): Rgb => [1, 3, 5].map((k) => parseInt(hex.slice(k, k + 2), 16)) as unknown as Rgb;

/** Past the last colour the same ones return, paler or darker. */
function categoryColour(theme: Theme, index: number): Rgb {
  const round = Math.floor(index / theme.series.length);
  const [target, share] = [round % 2 ? 255 : 0, round ? 0.5 : 0];
  return fromHex(theme.series[index % theme.series.length]).map((part) =>
    Math.round(part + share * (target - part)),
  ) as unknown as Rgb;
}

/** One scale for all the frames: diverging about zero when both signs matter. */
function colouringOf({ frames, log, categories, valueLabel, rowsDown }: HeatMapChart, theme: Theme): Colouring {
  if (categories) {
    const colours = categories.map((_, index) => categoryColour(theme, index));
    return { colourOf: (value) => colours[value] };
  }
  const accepts = log ? isPositive : Number.isFinite;
  let [low, high] = padded(
    extent(
      frames.flatMap(({ values }) => values),
      accepts,
    ),
    0,
    log,
  );
  const isSigned = Math.min(-low, high) > 0.05 * Math.max(-low, high);
  if (isSigned) [low, high] = [-Math.max(-low, high), Math.max(-low, high)];
  const scaled = log ? Math.log10 : Number;
  const shareOf = (value: number): number => (scaled(value) - scaled(low)) / (scaled(high) - scaled(low));
  const colourAt = isSigned
    ? diverging
    : rowsDown
      ? (share: number) => visibleRamp(theme, theme.isDark ? share : 1 - share)
      : sequential;
  const table = Array.from({ length: 256 }, (_, k) => colourAt(k / 255));
  const ticks = log ? logTicks(low, high, 6) : linearTicks(low, high, 7);
  return {
    colourOf: (value) => (accepts(value) ? table[Math.round(255 * shareOf(value))] : undefined),
    bar: {
      label: valueLabel,
      colourAt,
      ticks: ticks.map((tick) => ({ share: shareOf(tick), text: tickLabel(tick, ticks, log) })),
    },
  };
}

export function heatMapFigure(chart: HeatMapChart, { theme, maxHeight }: Surroundings): Figure {
  const { x, y, frames, categories } = chart;
  const { colourOf, bar } = colouringOf(chart, theme);
  const edges = (axis: number[]): number[] => [coordinateAt(axis, -0.5), coordinateAt(axis, axis.length - 0.5)];
  const region = [...edges(x), ...edges(y)] as Region;
  const cellOf = (axis: number[], value: number): number => Math.round(indexOf(axis, value));
  let frame = chart.firstShown ?? frames.length - 1;

  const behind: Painter = (context) => {
    const { left, top } = plot.area;
    const [width, height] = [Math.round(2 * plot.area.width), Math.round(2 * plot.area.height)];
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const columns = Array.from({ length: width }, (_, k) => cellOf(x, plot.toValues(left + (k + 0.5) / 2, top)[0]));
    const packed = frames[frame].values.map((row) =>
      row.map((value) => {
        const colour = categories && figure.hidden.has(categories[value]) ? undefined : colourOf(value);
        return colour ? (0xff000000 | (colour[2] << 16) | (colour[1] << 8) | colour[0]) >>> 0 : 0;
      }),
    );
    for (let line = 0; line < height; line++) {
      const row = packed[cellOf(y, plot.toValues(left, top + (line + 0.5) / 2)[1])];
      if (row) for (let k = 0; k < width; k++) pixels[line * width + k] = row[columns[k]] ?? 0;
    }
    const layer = new OffscreenCanvas(width, height);
    layer.getContext("2d")!.putImageData(image, 0, 0);
    context.drawImage(layer, left, top, width / 2, height / 2);
  };
  const isWhole = (axis: number[]): boolean => axis.every(Number.isInteger);
  const plot = new Plot(
    {
      x: { label: chart.xLabel, isWhole: isWhole(x) },
      y: { label: chart.yLabel, isWhole: isWhole(y), isReversed: chart.rowsDown },
      region,
      aspect: chart.freeAspect
        ? undefined
        : Math.max(0.4, Math.min(2, (region[3] - region[2]) / (region[1] - region[0]))),
      maxHeight: 0.85 * maxHeight,
      hasColourBar: Boolean(bar),
      hasGrid: false,
      behind,
      beside: (context) => bar && drawColourBar(context, plot, bar),
    },
    theme,
  );
  const figure: Figure = new Figure(() => chart, plot, {
    hover(pixels) {
      if (!pixels) return figure.say();
      const [i, j] = plot.toValues(...pixels).map((value, axis) => cellOf(axis ? y : x, value));
      const value = frames[frame].values[j]?.[i];
      if (value === undefined) return figure.say();
      const text = Number.isNaN(value) ? "none" : (categories?.[value] ?? formatNumber(value));
      figure.say(
        `${chart.xLabel} = ${formatNumber(x[i], 4)}, ${chart.yLabel} = ${formatNumber(y[j], 4)}    ${chart.valueLabel}: ${text}`,
      );
    },
  });
  if (categories) {
    const used = new Set(frames.flatMap(({ values }) => values.flat()));
    const looks = categories.flatMap((name, index): [string, Look][] =>
      used.has(index) ? [[name, { colour: css(colourOf(index)!), dash: [], width: 12 }]] : [],
    );
    figure.setLegend(new Map(looks), () => plot.redraw());
  }
  if (frames.length > 1) {
    figure.addSlider(
      frames.map(({ label }) => label),
      frame,
      (index) => {
        frame = index;
        plot.redraw();
      },
    );
  }
  return figure;
}
