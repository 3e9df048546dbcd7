// A table of suites by cells, whose headings stay in view while it scrolls, and in which the arrow keys move.

import { linkToCases } from "./address.js";
import { breakable, element } from "./elements.js";
import { chip } from "./outcomes.js";
import { report, sharedStart } from "./report.js";

/**
 * @import { Child } from "./elements.js"
 * @import { CellSummary } from "./report.js"
 */

/** @type {Record<string, [rows: number, columns: number]>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {CellSummary} cell */
export function verdictOf({ trouble, is_green }) {
  return is_green ? chip("green", "green") : chip("red", trouble ?? "red");
}

/**
 * @param {string} label
 * @param {HTMLTableCellElement[]} headings
 * @param {Child} rows
 */
export function scrollingTable(label, headings, rows) {
  const table = element("table", {}, element("thead", {}, element("tr", {}, headings)), element("tbody", {}, rows));
  table.addEventListener("keydown", (event) => moveFocus(table, event));
  return element("div", { class: "scroller", role: "group", "aria-label": label, tabindex: "0" }, table);
}

/** @param {Child} content */
export function columnHeading(content) {
  return element("th", { scope: "col" }, content);
}

/**
 * The table of the suites `names`. The name that they all start with stands once, above them.
 * @param {string} label
 * @param {string[]} names
 * @param {(name: string, cell: number) => HTMLTableCellElement} entry
 * @param {Child} [firstRow]
 */
export function suitesByCells(label, names, entry, firstRow) {
  const start = sharedStart(names.filter((name) => name.includes("::")));
  const corner = columnHeading(["Suite", start && element("small", {}, breakable(`${start}…`))]);
  const headings = report.cells.map((cell) => {
    const [version, rest] = cell.heading;
    return columnHeading([
      linkToCases({ cell: cell.name }, version, " ", element("span", {}, rest)),
      " ",
      verdictOf(cell),
    ]);
  });
  const rows = names.map((name) => {
    const shown = breakable(name.startsWith(start) ? name.slice(start.length) : name);
    const isListed = report.suites.some((suite) => suite.name === name);
    const heading = element("th", { scope: "row" }, isListed ? linkToCases({ suite: name }, shown) : shown);
    return element(
      "tr",
      {},
      heading,
      [...report.cells.keys()].map((cell) => entry(name, cell)),
    );
  });
  const table = scrollingTable(label, [corner, ...headings], [firstRow, rows]);
  table.classList.add("grid");
  return table;
}

/**
 * Moves to the first link of the next entry that has one, in the direction of an arrow key.
 * @param {HTMLTableElement} table
 * @param {KeyboardEvent} event
 */
function moveFocus(table, event) {
  const step = STEPS[event.key];
  const entry = event.target instanceof Element && event.target.closest("td, th");
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!step || hasModifier || !(entry instanceof HTMLTableCellElement)) return;
  const row = [...table.rows].findIndex((own) => own.contains(entry));
  for (let distance = 1; ; distance += 1) {
    const next = table.rows[row + distance * step[0]]?.cells[entry.cellIndex + distance * step[1]];
    if (!next) return;
    const link = next.querySelector("a");
    if (link) {
      event.preventDefault();
      link.focus();
      return;
    }
  }
}
