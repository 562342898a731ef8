// A scrolling grid of exact entries. It draws only the cells in sight, and holds only a block about them.
// A page cannot be millions of rows high, so the scroll bars give the place in proportion; wheel and keys go by cells.
import type { Block } from "../../src/report/viewerProtocol";
import { element, fill } from "../dom";

const ROW_HEIGHT = 22;
const MAX_PIXELS = 4e6;
const [ROW_MARGIN, COLUMN_MARGIN] = [60, 15];

const clamp = (value: number, most: number): number => Math.max(0, Math.min(most, value));
const sequence = (first: number, count: number): number[] => Array.from({ length: count }, (_, k) => first + k);

/** One direction of the grid. */
class Track {
  /** The first cell in sight; a fraction remembers part of a turn of the wheel. */
  position = 0;
  cursor = 0;
  count = 0;
  /** How many whole cells fit. */
  fitting = 1;
  /** The scroll offset that stands for `position`. */
  offset = 0;

  get last(): number {
    return Math.max(0, this.count - this.fitting);
  }

  get first(): number {
    return Math.round(this.position);
  }

  get inSight(): number[] {
    return sequence(this.first, clamp(this.count - this.first, this.fitting + 1));
  }

  /** Returns whether it moved. */
  moveTo(position: number): boolean {
    return this.position !== (this.position = clamp(position, this.last));
  }

  placeCursor(index: number, isCentred: boolean): void {
    this.cursor = clamp(index, this.count - 1);
    if (isCentred) this.moveTo(this.cursor - (this.fitting >> 1));
    else this.moveTo(Math.min(this.cursor, Math.max(this.first, this.cursor - this.fitting + 1)));
  }
}

export class EntryGrid {
  private readonly cells = element("div", { class: "cells", role: "rowgroup" });
  private readonly window = element("div", { class: "window" }, this.cells);
  private readonly extent = element("div", {}, this.window);
  private readonly scroller = element(
    "div",
    { class: "entries", role: "grid", tabindex: "0", "aria-label": "Entries" },
    this.extent,
  );
  private readonly readout = element("div", { class: "entry", "aria-live": "polite" });
  private readonly place = element("input", { placeholder: "row, column", "aria-label": "Go to row, column" });
  readonly node = element(
    "section",
    { class: "grid" },
    element(
      "div",
      { class: "heading" },
      element("h2", {}, "Entries"),
      element("label", { class: "tools muted" }, "Go to ", this.place),
    ),
    this.scroller,
    this.readout,
  );
  private readonly rows = new Track();
  private readonly cols = new Track();
  private held?: { block: Block; rows: string[][] };
  private isWaiting = false;
  private cellLength = 1;
  private cellWidth = 1;

  constructor(private readonly fetch: (block: Block) => void) {
    const { scroller, place } = this;
    new ResizeObserver(() => requestAnimationFrame(() => this.layOut())).observe(scroller);
    scroller.addEventListener("scroll", () => this.followScrollBars());
    scroller.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    scroller.addEventListener("keydown", (event) => this.key(event) && event.preventDefault());
    scroller.addEventListener("pointerdown", ({ target }) => {
      const { row, col } = (target as HTMLElement).dataset;
      if (row && col) this.goTo(Number(row) - 1, Number(col) - 1, false);
    });
    document.addEventListener("copy", (event) => this.copy(event));
    place.addEventListener("keydown", ({ key }) => {
      const [row, col = this.cols.count > 1 ? row : 1] = place.value.match(/\d+/g)?.map(Number) ?? [];
      if (key !== "Enter" || row === undefined) return;
      this.goTo(row - 1, col - 1);
      scroller.focus();
    });
  }

  /** A matrix that was only read again keeps its place. */
  show(rows: number, cols: number, keepsPlace: boolean): void {
    Object.assign(this.rows, { count: rows }, keepsPlace || { position: 0, cursor: 0 });
    Object.assign(this.cols, { count: cols }, keepsPlace || { position: 0, cursor: 0 });
    for (const track of [this.rows, this.cols]) track.cursor = clamp(track.cursor, track.count - 1);
    this.scroller.setAttribute("aria-rowcount", String(rows + 1));
    this.scroller.setAttribute("aria-colcount", String(cols + 1));
    this.held = undefined;
    this.isWaiting = false;
    if (!keepsPlace) this.cellLength = Math.max(4, String(cols).length);
    this.layOut();
  }

  receive(block: Block, rows: string[][]): void {
    const wasInSight = [this.rows, this.cols].every(({ inSight, cursor }) => inSight.includes(cursor));
    const longest = Math.max(this.cellLength, ...rows.map((row) => Math.max(...row.map(({ length }) => length))));
    this.held = { block, rows };
    this.isWaiting = false;
    if (longest === this.cellLength) return this.draw();
    this.cellLength = longest;
    this.layOut();
    if (wasInSight) this.goTo(this.rows.cursor, this.cols.cursor, false);
  }

  goTo(row: number, col: number, isCentred = true): void {
    this.rows.placeCursor(row, isCentred);
    this.cols.placeCursor(col, isCentred);
    this.moveScrollBars();
  }

  private layOut(): void {
    const { scroller, rows, cols, cells } = this;
    if (!scroller.clientHeight) return;
    const context = new OffscreenCanvas(1, 1).getContext("2d")!;
    const { fontSize, fontFamily } = getComputedStyle(cells);
    context.font = `${fontSize} ${fontFamily}`;
    const widthOf = (length: number): number => Math.ceil(length * context.measureText("0").width) + 18;
    const labelWidth = widthOf(String(rows.count).length);
    const { clientWidth, clientHeight } = scroller;
    this.cellWidth = widthOf(this.cellLength);
    rows.fitting = Math.max(1, Math.floor(clientHeight / ROW_HEIGHT) - 1);
    cols.fitting = Math.max(1, Math.floor((clientWidth - labelWidth) / this.cellWidth));
    const pixels = { row: ROW_HEIGHT, cell: this.cellWidth, label: labelWidth };
    for (const [name, size] of Object.entries(pixels)) cells.style.setProperty(`--${name}`, `${size}px`);
    const size = (width: number, height: number): object => ({ width: `${width}px`, height: `${height}px` });
    const beyond = (track: Track, step: number): number => Math.min(MAX_PIXELS, track.last * step);
    Object.assign(this.window.style, size(clientWidth, clientHeight));
    Object.assign(
      this.extent.style,
      size(clientWidth + beyond(cols, this.cellWidth), clientHeight + beyond(rows, ROW_HEIGHT)),
    );
    for (const track of [rows, cols]) track.moveTo(track.position);
    this.moveScrollBars();
  }

  private moveScrollBars(): void {
    const { scroller, rows, cols } = this;
    scroller.scrollTop = (rows.position / (rows.last || 1)) * (scroller.scrollHeight - scroller.clientHeight);
    scroller.scrollLeft = (cols.position / (cols.last || 1)) * (scroller.scrollWidth - scroller.clientWidth);
    [rows.offset, cols.offset] = [scroller.scrollTop, scroller.scrollLeft];
    this.draw();
  }

  private followScrollBars(): void {
    const { scrollTop, scrollLeft, scrollHeight, scrollWidth, clientHeight, clientWidth } = this.scroller;
    const follow = (track: Track, offset: number, room: number): boolean =>
      offset !== track.offset && room > 0 && track.moveTo(((track.offset = offset) / room) * track.last);
    const moved = [
      follow(this.rows, scrollTop, scrollHeight - clientHeight),
      follow(this.cols, scrollLeft, scrollWidth - clientWidth),
    ];
    if (moved.includes(true)) this.draw();
  }

  private wheel(event: WheelEvent): void {
    const { rows, cols } = this;
    const [across, down] = event.shiftKey && !event.deltaX ? [event.deltaY, 0] : [event.deltaX, event.deltaY];
    const moved = [
      rows.moveTo(rows.position + down / ROW_HEIGHT),
      cols.moveTo(cols.position + across / this.cellWidth),
    ];
    if (!moved.includes(true)) return;
    event.preventDefault();
    this.moveScrollBars();
  }

  /** Whether the key was used. */
  private key({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    const { rows, cols } = this;
    const far = ctrlKey || metaKey ? rows.count : 0;
    const steps: Record<string, number[] | undefined> = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      PageUp: [-rows.fitting, 0],
      PageDown: [rows.fitting, 0],
      Home: [-far, -cols.count],
      End: [far, cols.count],
    };
    const step = steps[key];
    if (step) this.goTo(rows.cursor + step[0], cols.cursor + step[1], false);
    return step !== undefined;
  }

  private copy(event: ClipboardEvent): void {
    const text = this.textAt(this.rows.cursor, this.cols.cursor);
    if (document.activeElement !== this.scroller || text === undefined) return;
    event.clipboardData?.setData("text/plain", text.replaceAll("−", "-").replaceAll(" ", ""));
    event.preventDefault();
  }

  private textAt(row: number, col: number): string | undefined {
    return this.held?.rows[row - this.held.block.top]?.[col - this.held.block.left];
  }

  private cell(row: number, col: number): HTMLElement {
    const text = this.textAt(row, col);
    const isCursor = row === this.rows.cursor && col === this.cols.cursor;
    const attributes = {
      role: "gridcell",
      class: text === "0" ? "zero" : "",
      "aria-selected": String(isCursor),
      "data-row": String(row + 1),
      "data-col": String(col + 1),
      "aria-colindex": String(col + 2),
    };
    return element("div", attributes, text);
  }

  private draw(): void {
    const [rows, cols] = [this.rows.inSight, this.cols.inSight];
    const line = (index: number, ...cells: HTMLElement[]): HTMLElement =>
      element("div", { role: "row", "aria-rowindex": String(index + 2) }, ...cells);
    const label = (role: string, index?: number): HTMLElement =>
      element("div", { role }, index === undefined ? "" : String(index + 1));
    fill(
      this.cells,
      line(-1, label("columnheader"), ...cols.map((col) => label("columnheader", col))),
      ...rows.map((row) => line(row, label("rowheader", row), ...cols.map((col) => this.cell(row, col)))),
    );
    const [row, col] = [this.rows.cursor, this.cols.cursor];
    const text = this.textAt(row, col);
    if (text !== undefined) this.readout.textContent = `(${row + 1}, ${col + 1}) = ${text}`;
    if (rows.length > 0 && cols.length > 0) this.fetchAbout(rows, cols);
  }

  /** One request at a time: after a quick scroll only the place where it ended is fetched. */
  private fetchAbout(rows: number[], cols: number[]): void {
    const [top, bottom, left, right] = [rows[0], rows.at(-1)!, cols[0], cols.at(-1)!];
    const { block } = this.held ?? {};
    const isHeld = block && top >= block.top && bottom < block.bottom && left >= block.left && right < block.right;
    if (isHeld || this.isWaiting) return;
    this.isWaiting = true;
    this.fetch({
      top: Math.max(0, top - ROW_MARGIN),
      bottom: bottom + 1 + ROW_MARGIN,
      left: Math.max(0, left - COLUMN_MARGIN),
      right: right + 1 + COLUMN_MARGIN,
    });
  }
}
