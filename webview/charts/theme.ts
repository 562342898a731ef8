// Colours for the current theme. The series are Okabe and Ito's and the ramp is viridis, both safe for colour blindness.
export type Rgb = readonly [number, number, number];

export interface Theme {
  isDark: boolean;
  text: string;
  muted: string;
  grid: string;
  background: string;
  font: string;
  series: string[];
}

// prettier-ignore
const VIRIDIS: Rgb[] = [
  [68, 1, 84], [72, 40, 120], [62, 74, 137], [49, 104, 142], [38, 130, 142],
  [31, 158, 137], [53, 183, 121], [110, 206, 88], [181, 222, 43], [253, 231, 37],
];
// prettier-ignore
const BLUE_TO_ORANGE: Rgb[] = [[5, 48, 97], [47, 121, 181], [160, 203, 226], [245, 245, 245], [253, 184, 99], [214, 110, 16], [127, 59, 8]];

export function currentTheme(): Theme {
  const style = getComputedStyle(document.body);
  const [red, green, blue] = style.backgroundColor.match(/[\d.]+/g)!.map(Number);
  const isDark = 0.3 * red + 0.59 * green + 0.11 * blue < 128;
  const isContrasted = document.body.className.includes("high-contrast");
  const ink = (opacity: number): string => css(isDark ? [255, 255, 255] : [0, 0, 0], opacity);
  return {
    isDark,
    text: style.color,
    muted: isContrasted ? style.color : ink(0.66),
    grid: ink(isContrasted ? 0.28 : 0.09),
    background: style.backgroundColor,
    font: style.fontFamily,
    series: isDark
      ? ["#56b4e9", "#ff9d45", "#2fd3a2", "#f09ad0", "#f0e442", "#a99cff", "#ff7066", "#cfcfcf"]
      : ["#0072b2", "#d55e00", "#009e73", "#b8508c", "#b07a00", "#5b43c4", "#3a9fd8", "#555555"],
  };
}

export const css = ([red, green, blue]: Rgb, opacity = 1): string => `rgba(${red}, ${green}, ${blue}, ${opacity})`;

function interpolate(stops: Rgb[], share: number): Rgb {
  const position = Math.max(0, Math.min(1, share)) * (stops.length - 1);
  const index = Math.min(stops.length - 2, Math.floor(position));
  const mix = (k: number): number =>
    Math.round(stops[index][k] + (position - index) * (stops[index + 1][k] - stops[index][k]));
  return [mix(0), mix(1), mix(2)];
}

export const sequential = (share: number): Rgb => interpolate(VIRIDIS, share);
export const diverging = (share: number): Rgb => interpolate(BLUE_TO_ORANGE, share);

/** The part of the ramp that stands out from the background, for lines and sparse dots. */
export const visibleRamp = (theme: Theme, share: number): Rgb =>
  sequential(theme.isDark ? 0.3 + 0.7 * share : 0.8 * share);

export function onThemeChange(listener: () => void): void {
  let known = JSON.stringify(currentTheme());
  const check = (): void => {
    if (known !== (known = JSON.stringify(currentTheme()))) listener();
  };
  for (const node of [document.documentElement, document.body])
    new MutationObserver(check).observe(node, { attributes: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", check);
}
