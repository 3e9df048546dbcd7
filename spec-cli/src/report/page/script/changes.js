// The view of every change since the earlier run: of each cell, suite and case, before and now.

import { linkToCases } from "./address.js";
import { earlierCell, kindsOf, summaryOfChanges } from "./change_summary.js";
import { element, number, panel } from "./elements.js";
import { caseList, countOf } from "./entries.js";
import { changedLinks, sumOf, tallyOf } from "./grid.js";
import { factList, wholeNotice } from "./notices.js";
import { OTHER_TESTS, ranOf, report } from "./report.js";
import { columnHeading, scrollingTable, suitesByCells, verdictOf } from "./table.js";

/** @import { CellSummary, Comparison, Counts } from "./report.js" */

const CASES_OF_EACH_KIND = 10;

/** @param {Counts} counts */
function countsInWords(counts) {
  const { passed, failed, expected_failures, ignored, not_run } = counts;
  const others = Object.entries({ failed, known: expected_failures, ignored, "did not run": not_run });
  const notes = others.filter(([, count]) => count > 0).map(([words, count]) => `, ${number(count)} ${words}`);
  return `${number(passed)} / ${number(ranOf(counts))} passed${notes.join("")}`;
}

/**
 * Counts in words, which wrap only after their commas.
 * @param {string} words
 */
function unbrokenCounts(words) {
  return words
    .split(/(?<=,) /)
    .map((count, index) => [index > 0 && " ", element("span", { class: "unbroken" }, count)]);
}

/** @param {Comparison} comparison */
function cellsTable(comparison) {
  const side = (/** @type {CellSummary | undefined} */ cell, /** @type {string} */ name) =>
    element(
      "td",
      {},
      cell ? [verdictOf(cell), " ", unbrokenCounts(countsInWords(cell.total))] : "no such cell",
      cell && cell.name !== name && element("small", {}, `as ${cell.name}`),
    );
  const row = (/** @type {string} */ name, /** @type {(CellSummary | undefined)[]} */ sides, index = -1) => {
    const changed = changedLinks({ cell: name }, sumOf(report.suites.map((suite) => tallyOf(suite, index))));
    const entries = sides.map((cell) => side(cell, name));
    return element("tr", {}, element("th", { scope: "row" }, name), entries, element("td", {}, changed ?? "–"));
  };
  const gone = comparison.earlier_cells.filter((cell) => cell.compared_with.length === 0);
  return scrollingTable("Each cell, before and now", ["Cell", "Before", "Now", "Cases"].map(columnHeading), [
    report.cells.map((cell, index) => row(cell.name, [earlierCell(comparison, index), cell], index)),
    gone.map((cell) => row(cell.name, [cell, undefined])),
  ]);
}

/**
 * The suites that changed in any cell that both runs have.
 * @param {Comparison} comparison
 */
function suitesTable(comparison) {
  const suites = new Map(report.suites.map((suite) => [suite.name, suite]));
  const earlier = [...report.cells.keys()]
    .map((cell) => earlierCell(comparison, cell))
    .map((own) => own && new Map(own.suites));
  const difference = (/** @type {string} */ name, /** @type {number} */ cell) => {
    const suite = suites.get(name);
    const none = name === OTHER_TESTS ? "none failed" : "no results";
    const [before, now] = [earlier[cell]?.get(name), suite?.counts[cell]].map((own) =>
      own ? countsInWords(own) : none,
    );
    const changed = suite && changedLinks({ suite: name, cell: report.cells[cell]?.name }, tallyOf(suite, cell));
    return earlier[cell] && (before !== now || changed) ? { before, now, changed } : undefined;
  };
  const all = new Set([...suites.keys(), ...earlier.flatMap((own) => [...(own?.keys() ?? [])])]);
  const names = [...all].filter((name) => report.cells.some((_, cell) => difference(name, cell))).sort();
  const entry = (/** @type {string} */ name, /** @type {number} */ cell) => {
    const found = difference(name, cell);
    if (!found) return element("td", {}, earlier[cell] ? "no change" : "not compared");
    const lines = [`Before: ${found.before}`, `Now: ${found.now}`].map((line) =>
      element("div", {}, unbrokenCounts(line)),
    );
    return element("td", { class: "differs" }, lines, found.changed);
  };
  return (
    names.length > 0 && [
      element("h2", {}, "Suites that changed"),
      suitesByCells("Suites, before and now", names, entry),
    ]
  );
}

/** @param {Comparison} comparison */
export function changesView(comparison) {
  const lists = kindsOf(comparison).map(({ change, heading, matches }) => [
    element("h2", {}, `${heading}: ${countOf(matches)}`),
    caseList(matches.slice(0, CASES_OF_EACH_KIND), { change }),
    matches.length > CASES_OF_EACH_KIND && element("p", {}, linkToCases({ change }, `${countOf(matches)} in all`)),
  ]);
  const facts = factList(comparison.earlier_facts) || element("p", {}, "Its report does not say what it is of.");
  return [
    element(
      "div",
      { class: "panels" },
      panel("Since the earlier run", summaryOfChanges(comparison)),
      panel("The earlier run", facts),
    ),
    report.notices.filter((notice) => notice.topic === "comparison").map(wholeNotice),
    comparison.earlier_cells.length > 0 && [
      element("h2", {}, "Cells"),
      cellsTable(comparison),
      suitesTable(comparison),
    ],
    lists,
  ];
}
