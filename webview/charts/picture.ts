import { FONT_SIZE, type Plot } from "./plot";

const [MARGIN, TITLE_HEIGHT, ROW_HEIGHT, SWATCH_WIDTH, SCALE] = [16, 28, 20, 26, 2];

/** A plot with its title and legend on an opaque background, as one image. */
export function renderPicture(title: string, { canvas, theme }: Plot, legend: HTMLElement): HTMLCanvasElement {
  const picture = document.createElement("canvas");
  const context = picture.getContext("2d")!;
  const [titleFont, font] = [`600 ${FONT_SIZE + 2}px ${theme.font}`, `${FONT_SIZE}px ${theme.font}`];
  const widthOf = (text: string, inFont: string): number =>
    Object.assign(context, { font: inFont }).measureText(text).width;
  const width = Math.max(canvas.clientWidth, widthOf(title, titleFont));
  let [x, y] = [0, TITLE_HEIGHT + canvas.clientHeight];
  const entries = [...legend.querySelectorAll('[aria-pressed="true"]')].map((button) => {
    const length = SWATCH_WIDTH + 18 + widthOf(button.textContent, font);
    if (x > 0 && x + length > width) [x, y] = [0, y + ROW_HEIGHT];
    x += length;
    return { button, x: x - length, y };
  });
  picture.width = SCALE * (width + 2 * MARGIN);
  picture.height = SCALE * (y + (entries.length > 0 ? ROW_HEIGHT : 0) + 2 * MARGIN);
  Object.assign(context, { fillStyle: theme.background }).fillRect(0, 0, picture.width, picture.height);
  context.setTransform(SCALE, 0, 0, SCALE, SCALE * MARGIN, SCALE * MARGIN);
  Object.assign(context, { fillStyle: theme.text, font: titleFont, textBaseline: "middle" }).fillText(title, 0, 8);
  context.drawImage(canvas, 0, TITLE_HEIGHT, canvas.clientWidth, canvas.clientHeight);
  context.font = font;
  for (const entry of entries) {
    context.drawImage(entry.button.querySelector("canvas")!, entry.x, entry.y, SWATCH_WIDTH, 18);
    context.fillText(entry.button.textContent, entry.x + SWATCH_WIDTH + 4, entry.y + 9);
  }
  return picture;
}
