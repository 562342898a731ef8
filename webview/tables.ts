// Sortable tables, whose rows light up with the chart points of the same key.
import { tableToCsv } from "../src/report/csv";
import type { Cell, Table } from "../src/report/types";
import { formatCell, isComplexValue } from "../src/report/values";
import { element, fill, toolButton, unbroken } from "./dom";
import { saveCsv } from "./host";
import type { Selection } from "./selection";

const MAX_ROWS = 500;

const isNumeric = (cell: Cell): boolean => typeof cell === "number" || isComplexValue(cell);

/** Complex numbers go by their real part. */
function compareCells(a: Cell, b: Cell): number {
  const [first, second] = [a, b].map((cell) => (isComplexValue(cell) ? cell.re : cell));
  if (typeof first === "number" && typeof second === "number") return first < second ? -1 : first > second ? 1 : 0;
  return String(first).localeCompare(String(second), undefined, { numeric: true });
}

export function tableSection(table: Table, selection: Selection): HTMLElement {
  const { id, title, columns, rows, keys } = table;
  const classes = columns.map((_, k) => (rows.some((row) => isNumeric(row[k])) ? "number" : "text"));
  const body = element("tbody");
  const rowOf = (index: number): HTMLElement => {
    const cells = rows[index].map((cell, k) =>
      element("td", { class: classes[k] }, ...unbroken(formatCell(columns[k], cell))),
    );
    const key = keys?.[index];
    if (key === undefined) return element("tr", {}, ...cells);
    const row = element(
      "tr",
      { tabindex: "0", "data-key": key, "aria-selected": String(key === selection.key) },
      ...cells,
    );
    row.addEventListener("click", () => selection.toggle(key));
    row.addEventListener("keydown", (event) => event.key === "Enter" && selection.toggle(key));
    return row;
  };
  const show = (order: number[]): void => void fill(body, ...order.slice(0, MAX_ROWS).map(rowOf));
  const headers = columns.map((name, k) => {
    const header = element("th", { scope: "col", class: classes[k] });
    const sort = (): void => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      show([...rows.keys()].sort((a, b) => sign * compareCells(rows[a][k], rows[b][k])));
    };
    return fill(
      header,
      toolButton(
        name.replace(/^[a-z](?=[a-z])/, (letter) => letter.toUpperCase()),
        `Sort by ${name}`,
        sort,
      ),
    );
  });
  show([...rows.keys()]);
  selection.onChange(() => {
    for (const row of body.querySelectorAll<HTMLElement>("[data-key]"))
      row.setAttribute("aria-selected", String(row.dataset.key === selection.key));
  });
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body);
  grid.style.setProperty("--columns", String(columns.length));
  return element(
    "section",
    { "data-table": id },
    element(
      "div",
      { class: "heading" },
      element("h2", {}, title),
      element(
        "div",
        { class: "tools" },
        toolButton("CSV", `Export ${title} as CSV`, () => saveCsv(id, tableToCsv(table))),
      ),
    ),
    element("div", { class: "scroller" }, grid),
    rows.length > MAX_ROWS &&
      element("p", { class: "muted" }, `The first ${MAX_ROWS} of ${rows.length} rows; the CSV has them all.`),
  );
}
