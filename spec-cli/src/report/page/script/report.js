// The report, as `data/` writes it.

import { byId } from "./elements.js";

/**
 * @typedef {"passed" | "unexpected_pass" | "failed" | "expected_failure" | "ignored" | "not_run"
 *   | "in_other_part" | "filtered_out" | "absent" | "unknown"} Mark
 * @typedef {{ passed: number, failed: number, expected_failures: number, ignored: number, not_run: number }} Counts
 * @typedef {{ name: string, value: string, link: string | null }} Fact
 * @typedef {{ name: string, trouble: string | null, is_green: boolean, total: Counts }} CellSummary
 * @typedef {CellSummary & { heading: [string, string], facts: Fact[] }} Cell
 * @typedef {CellSummary & { compared_with: number[], suites: [string, Counts][] }} EarlierCell
 * @typedef {{ topic: "unfinished" | "caveat" | "comparison", cell: number | null, sentence: string,
 *   detail: string | null }} Notice
 * @typedef {{ name: string, counts: (Counts | null)[], cases: Case[] }} Suite
 */

/**
 * How a test stands in one cell.
 * @typedef {object} Result
 * @property {Mark} mark
 * @property {boolean} [is_flaky]
 * @property {string} [remedy] What to do about an unexpected pass.
 * @property {string} [reason]
 * @property {string} [cause]
 * @property {string} [message]
 * @property {string} [never_fired]
 * @property {string} [command_start] The command that reruns the test, once `--exact NAME` is added.
 * @property {string} [command]
 */

/**
 * @typedef {object} Case
 * @property {string} name
 * @property {boolean} [is_replaced] The case was removed, and another case now has its name.
 * @property {string} [target] It is left out if the suite's name starts with it.
 * @property {string} [description]
 * @property {[file: number, line: number]} [place]
 * @property {(number | null)[]} results For each cell, an index of `results`.
 * @property {string} [never_ran] The reason, if the case was ignored in every cell.
 * @property {string} [earlier_name]
 * @property {Change[]} [changes]
 */

/** @typedef {{ kind: string, cells: number[], before: number, now: number }} Change */

/**
 * @typedef {object} Comparison
 * @property {boolean} is_harmless
 * @property {number} compared_cells
 * @property {[kind: string, heading: string][]} kinds
 * @property {Fact[]} earlier_facts
 * @property {EarlierCell[]} earlier_cells
 */

/**
 * @typedef {object} Report
 * @property {Cell[]} cells
 * @property {Suite[]} suites
 * @property {Result[]} results
 * @property {{ path: string, link: string | null }[]} files
 * @property {Notice[]} notices
 * @property {Comparison | null} comparison
 */

/** @type {Report} */
export const report = JSON.parse(byId("data").textContent);

/** The name of the row for the tests that are not cases. It counts only those that failed or did not run. */
export const OTHER_TESTS = "other tests";

export const isMatrix = report.cells.length > 1;

/**
 * The item at an index that the report itself gave.
 * @template Item
 * @param {readonly Item[]} items
 * @param {number} index
 */
export function itemAt(items, index) {
  const item = items[index];
  if (item === undefined) throw new Error(`the report has no item ${index}`);
  return item;
}

/**
 * @param {Case} test
 * @param {number} cell
 */
export function resultIn(test, cell) {
  const index = test.results[cell];
  return typeof index === "number" ? itemAt(report.results, index) : undefined;
}

/**
 * The package and the crate that hold a test.
 * @param {Suite} suite
 * @param {Case} test
 */
export function targetOf(suite, test) {
  return test.target ?? suite.name.replace(/::.*/s, "");
}

/** @param {Counts} counts */
export function ranOf(counts) {
  return counts.passed + counts.failed + counts.expected_failures;
}

/**
 * The modules with which every one of the suites' `names` starts.
 * @param {string[]} names
 */
export function sharedStart(names) {
  const modules = (names[0] ?? "").split(/(?<=::)/).slice(0, -1);
  while (!names.every((name) => name.startsWith(modules.join("")))) modules.pop();
  return modules.join("");
}
