// Exploring a plot, by pointer or by keyboard.
import { element } from "../dom";
import type { Plot, Region } from "./plot";

export const GESTURE_HELP =
  "Drag to zoom, Shift+drag to pan, Ctrl+wheel to zoom, double-click to reset. " +
  "Keys: arrows move the cursor, Shift+arrows pan, + and − zoom, 0 resets, Enter picks.";

export interface Explorer {
  /** The pointer or the cursor is at these pixels, or has left. */
  hover(pixels?: [number, number]): void;
  pick?(pixels: [number, number]): void;
  viewChanged?(): void;
}

const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const DRAG_PIXELS = 5;
const DOUBLE_CLICK_MILLISECONDS = 250;

export class Gestures {
  private readonly box = element("div", { class: "zoom-box", hidden: "" });
  private readonly crosshair = element("div", { class: "crosshair", hidden: "" });
  private drag?: { start: [number, number]; last: [number, number]; isPan: boolean; hasMoved: boolean };
  private cursor = [0.5, 0.5];
  private pickTimer?: number;

  constructor(
    private readonly plot: Plot,
    private readonly explorer: Explorer,
  ) {
    const { holder } = plot;
    holder.append(this.box, this.crosshair);
    holder.setAttribute("aria-description", GESTURE_HELP);
    holder.addEventListener("pointerdown", (event) => this.press(event));
    holder.addEventListener("pointermove", (event) => this.move(event));
    holder.addEventListener("pointerup", (event) => this.release(event));
    holder.addEventListener("pointerleave", () => explorer.hover());
    holder.addEventListener("dblclick", () => this.reset());
    holder.addEventListener("keydown", (event) => this.key(event) && event.preventDefault());
    holder.addEventListener("blur", () => (this.crosshair.hidden = true));
    holder.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  private pixelsOf({ clientX, clientY }: MouseEvent): [number, number] {
    const { left, top } = this.plot.canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  private isInside([x, y]: [number, number]): boolean {
    const { left, right, top, bottom } = this.plot.area;
    return x >= left && x <= right && y >= top && y <= bottom;
  }

  show(region: Region): void {
    const isUsable = (low: number, high: number): boolean =>
      high - low > 1e-13 * Math.max(Math.abs(low), Math.abs(high)) && high - low < 1e300;
    if (!isUsable(region[0], region[1]) || !isUsable(region[2], region[3])) return;
    this.plot.show(region);
    this.explorer.viewChanged?.();
  }

  private showPixels(left: number, right: number, top: number, bottom: number): void {
    const [[x0, y0], [x1, y1]] = [this.plot.toValues(left, bottom), this.plot.toValues(right, top)];
    this.show([x0, x1, Math.min(y0, y1), Math.max(y0, y1)]);
  }

  reset(): void {
    clearTimeout(this.pickTimer);
    this.show(this.plot.settings.region);
  }

  /** A factor below one zooms in. */
  zoom(factor: number, [x, y] = this.cursorPixels()): void {
    const { left, right, top, bottom } = this.plot.area;
    this.showPixels(
      x + factor * (left - x),
      x + factor * (right - x),
      y + factor * (top - y),
      y + factor * (bottom - y),
    );
  }

  private pan(dx: number, dy: number): void {
    const { left, right, top, bottom } = this.plot.area;
    this.showPixels(left + dx, right + dx, top + dy, bottom + dy);
  }

  private cursorPixels(): [number, number] {
    const { left, top, width, height } = this.plot.area;
    return [left + this.cursor[0] * width, top + this.cursor[1] * height];
  }

  private press(event: PointerEvent): void {
    const start = this.pixelsOf(event);
    if (event.button > 1 || !this.isInside(start)) return;
    this.drag = { start, last: start, isPan: event.shiftKey || event.button === 1, hasMoved: false };
    this.plot.holder.setPointerCapture(event.pointerId);
  }

  /** The dragged box, grown to the plot's shape where the scales must stay equal. */
  private draggedBox([x0, y0]: [number, number], [x1, y1]: [number, number]): Region {
    const { aspect } = this.plot.settings;
    let [width, height] = [Math.abs(x1 - x0), Math.abs(y1 - y0)];
    if (aspect) [width, height] = [Math.max(width, height / aspect), Math.max(height, width * aspect)];
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    return [x - width / 2, x + width / 2, y - height / 2, y + height / 2];
  }

  private move(event: PointerEvent): void {
    const pixels = this.pixelsOf(event);
    const { drag } = this;
    this.explorer.hover(this.isInside(pixels) ? pixels : undefined);
    if (!drag || !(drag.hasMoved ||= Math.hypot(pixels[0] - drag.start[0], pixels[1] - drag.start[1]) > DRAG_PIXELS))
      return;
    if (drag.isPan) this.pan(drag.last[0] - pixels[0], drag.last[1] - pixels[1]);
    else {
      const [left, right, top, bottom] = this.draggedBox(drag.start, pixels);
      Object.assign(this.box.style, {
        left: `${left}px`,
        top: `${top}px`,
        width: `${right - left}px`,
        height: `${bottom - top}px`,
      });
      this.box.hidden = false;
    }
    drag.last = pixels;
  }

  private release(event: PointerEvent): void {
    const { drag } = this;
    this.drag = undefined;
    this.box.hidden = true;
    if (!drag) return;
    clearTimeout(this.pickTimer);
    if (!drag.hasMoved) this.pickTimer = setTimeout(() => this.explorer.pick?.(drag.start), DOUBLE_CLICK_MILLISECONDS);
    else if (!drag.isPan) this.showPixels(...this.draggedBox(drag.start, this.pixelsOf(event)));
  }

  private wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 250))), this.pixelsOf(event));
  }

  /** Whether the key was used. */
  private key({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey) return false;
    const arrow = ARROWS[key];
    if (arrow && shiftKey) this.pan(0.15 * arrow[0] * this.plot.area.width, 0.15 * arrow[1] * this.plot.area.height);
    else if (arrow) this.cursor = this.cursor.map((share, k) => Math.max(0, Math.min(1, share + arrow[k] / 50)));
    else if (key === "+" || key === "=") this.zoom(1 / 2);
    else if (key === "-") this.zoom(2);
    else if (key === "0") this.reset();
    else if (key === "Enter") this.explorer.pick?.(this.cursorPixels());
    else return false;
    const [left, top] = this.cursorPixels();
    Object.assign(this.crosshair.style, { left: `${left}px`, top: `${top}px` });
    this.crosshair.hidden = false;
    this.explorer.hover([left, top]);
    return true;
  }
}
