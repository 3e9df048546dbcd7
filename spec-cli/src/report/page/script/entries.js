// A list of cases: how many they are, and what became of each in the cells that the list is about.

import { linkTo } from "./address.js";
import { asWritten, breakable, counted, element } from "./elements.js";
import { chipOf, rankOf } from "./outcomes.js";
import { isMatrix, itemAt, OTHER_TESTS, report, resultIn, targetOf } from "./report.js";
import { changesOf } from "./selection.js";

/**
 * @import { Address } from "./address.js"
 * @import { Case, Change, Result, Suite } from "./report.js"
 * @import { Match } from "./selection.js"
 */

/** More cells than this are counted in a list, and named only in the case's own view. */
const NAMED_CELLS = 3;

/**
 * The number of cases, or of tests if some are not cases.
 * @param {{ suite: Suite, test: Case }[]} matches
 */
export function countOf(matches) {
  const isPlain = matches.some(
    ({ suite, test }) => suite.name === OTHER_TESTS || test.name.endsWith("::suite_is_current"),
  );
  return counted(matches.length, isPlain ? "test" : "case");
}

/**
 * In a matrix, the words that follow a number of cases and count their results.
 * @param {Match[]} matches
 */
export function spreadOf(matches) {
  const cells = new Set();
  let results = 0;
  for (const match of matches) {
    results += match.cells.length;
    for (const cell of match.cells) cells.add(cell);
  }
  if (!isMatrix || results === 0) return "";
  const where = ` in ${counted(cells.size, "cell")}`;
  return results === matches.length ? where : `, with ${counted(results, "result")}${where}`;
}

/**
 * The address of a case. It keeps the filter of the list that the case is in.
 * @param {Match} match
 * @param {Address} filter
 * @returns {Address}
 */
export function addressOf({ suite, test }, filter) {
  const replaced = test.is_replaced ? "yes" : undefined;
  return { ...filter, view: "case", page: undefined, target: targetOf(suite, test), test: test.name, replaced };
}

/**
 * The words that say where something happened, after a space. A report of one cell needs none.
 * @param {number[]} cells
 */
export function inCells(cells, mostNamed = NAMED_CELLS) {
  if (!isMatrix) return "";
  if (cells.length === report.cells.length) return ` in all ${cells.length} cells`;
  if (cells.length > mostNamed) return ` in ${counted(cells.length, "cell")}`;
  return ` in ${cells.map((cell) => itemAt(report.cells, cell).name).join(", ")}`;
}

/**
 * The case's results with their cells, and with the worst first. Results with the same `key` count as one.
 * @param {Match} match
 * @param {(result: Result) => unknown[]} key
 */
export function distinctResults({ test, cells }, key) {
  /** @type {Map<string, { result: Result, cells: number[] }>} */
  const groups = new Map();
  for (const cell of cells) {
    const result = resultIn(test, cell);
    if (!result) continue;
    const own = JSON.stringify([result.mark, result.is_flaky, result.never_fired, result.reason, ...key(result)]);
    groups.set(own, { result, cells: [...(groups.get(own)?.cells ?? []), cell] });
  }
  return [...groups.values()].sort((one, other) => rankOf(one.result) - rankOf(other.result));
}

/**
 * A result on one line, with its cause or its reason.
 * @param {Result} result
 * @param {string} where
 */
function resultLine(result, where = "") {
  const why = result.cause ?? result.reason ?? result.never_fired;
  return [chipOf(result), where, why && [where ? ": " : " ", asWritten(why)]];
}

/**
 * A change with its outcomes before and after.
 * @param {Change} change
 * @param {number} [mostNamed]
 */
export function changeLines({ kind, cells, before, now }, mostNamed) {
  const heading = report.comparison?.kinds.find(([own]) => own === kind)?.[1];
  const side = (/** @type {string} */ name, /** @type {Result} */ result) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, resultLine(result)));
  const sides = [side("Before", itemAt(report.results, before)), side("Now", itemAt(report.results, now))];
  return element(
    "div",
    { class: "change" },
    element("p", {}, element("b", {}, heading), inCells(cells, mostNamed)),
    element("dl", {}, sides),
  );
}

/**
 * @param {Match[]} matches
 * @param {Address} filter
 */
export function caseList(matches, filter) {
  const item = (/** @type {Match} */ match) => {
    const { test } = match;
    const changes = changesOf(test, filter.change)
      .map((change) => ({ ...change, cells: change.cells.filter((cell) => match.cells.includes(cell)) }))
      .filter((change) => change.cells.length > 0);
    const unchanged = match.cells.filter((cell) => !changes.some((change) => change.cells.includes(cell)));
    const results = distinctResults({ ...match, cells: unchanged }, (result) => [result.cause]);
    const name = element("code", {}, breakable(test.name));
    const isDescribed = Boolean(test.description?.trim());
    return element(
      "li",
      {},
      linkTo(addressOf(match, filter), isDescribed ? asWritten(test.description ?? "") : name),
      isDescribed && element("small", {}, name),
      changes.map((change) => changeLines(change)),
      results.map(({ result, cells }) => element("p", {}, resultLine(result, inCells(cells)))),
    );
  };
  return element("ul", { class: "cases" }, matches.map(item));
}
