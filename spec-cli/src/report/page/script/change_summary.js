// How many cases, suites and cells differ from the earlier run.

import { linkTo, linkToCases } from "./address.js";
import { counted, element, panel, sign } from "./elements.js";
import { countOf } from "./entries.js";
import { SIGNS } from "./outcomes.js";
import { OTHER_TESTS, report } from "./report.js";
import { select } from "./selection.js";

/**
 * @import { Case, CellSummary, Comparison, EarlierCell } from "./report.js"
 * @typedef {{ cell: CellSummary, earlier: EarlierCell }} Pair
 * @typedef {[count: number, noun: string, words: string]} Difference
 */

/** @param {Comparison} comparison */
export function kindsOf({ kinds }) {
  return kinds.map(([change, heading]) => ({ change, heading, matches: select({ change }).matches }));
}

/**
 * @param {Comparison} comparison
 * @param {number} cell
 */
export function earlierCell({ earlier_cells }, cell) {
  return earlier_cells.find((earlier) => earlier.compared_with.includes(cell));
}

/**
 * The suites that came and went. Only the cells that finished in both runs show which suites there are.
 * @param {Pair[]} pairs
 * @returns {Difference[]}
 */
function suiteDifferences(pairs) {
  const finished = pairs.filter(({ cell, earlier }) => !cell.trouble && !earlier.trouble);
  if (finished.length === 0) return [];
  const before = new Set(finished.flatMap(({ earlier }) => earlier.suites.map(([name]) => name)));
  const hasChangeBesides = (/** @type {Case} */ test, /** @type {string} */ kind) =>
    test.changes?.some((change) => change.kind !== kind);
  const exists = (/** @type {Case} */ test) =>
    test.results.some((own) => own !== null) || hasChangeBesides(test, "removed");
  const now = report.suites.filter(({ name, cases }) => name !== OTHER_TESTS && cases.some(exists));
  // A suite that the earlier run only filtered out is not new.
  const added = now.filter(
    ({ name, cases }) => !before.has(name) && cases.some((test) => hasChangeBesides(test, "now_has_result")),
  );
  const gone = [...before].filter((name) => name !== OTHER_TESTS && !now.some((suite) => suite.name === name));
  return [
    [added.length, "suite", "only in this run"],
    [gone.length, "suite", "only in the earlier run"],
  ];
}

/**
 * The cells and suites that differ as a whole. A comparison that an earlier release saved does not say.
 * @param {Comparison} comparison
 * @returns {Difference[]}
 */
function wholeDifferences(comparison) {
  const { earlier_cells } = comparison;
  if (earlier_cells.length === 0) return [];
  const pairs = report.cells.flatMap((cell, index) => {
    const earlier = earlierCell(comparison, index);
    return earlier ? { cell, earlier } : [];
  });
  return [
    [report.cells.length - pairs.length, "cell", "only in this run"],
    [earlier_cells.filter((cell) => cell.compared_with.length === 0).length, "cell", "only in the earlier run"],
    [pairs.filter(({ cell, earlier }) => cell.is_green !== earlier.is_green).length, "cell", "with another verdict"],
    ...suiteDifferences(pairs),
  ];
}

/** @param {Comparison} comparison */
export function summaryOfChanges(comparison) {
  const ofCases = kindsOf(comparison).map(({ change, heading, matches }) =>
    linkToCases({ change }, element("b", {}, countOf(matches)), `: ${heading.toLowerCase()}`),
  );
  const ofWholes = wholeDifferences(comparison)
    .filter(([count]) => count > 0)
    .map(([count, noun, words]) => [element("b", {}, counted(count, noun)), ` ${words}`]);
  const items = [...ofCases, ...ofWholes].map((item) => element("li", {}, item));
  const extent = `${counted(comparison.compared_cells, "cell was", "cells were")} compared`;
  const finding = items.length > 0 ? "no test there lost a pass or turned red" : "no change was found";
  return [
    comparison.is_harmless
      ? element("p", {}, `${extent}, and ${finding}.`)
      : element("p", { class: "alarm" }, sign(SIGNS.red), `The comparison fails. ${extent}.`),
    items.length > 0 && element("ul", { class: "lines" }, items),
  ];
}

/** @param {Comparison} comparison */
export function changesPanel(comparison) {
  const more = element("p", {}, linkTo({ view: "changes" }, "Every change, before and after"));
  const made = panel("Since the earlier run", summaryOfChanges(comparison), more);
  made.classList.add("strip");
  return made;
}
