// All that the report has on one case.

import { linkTo, linkToCases } from "./address.js";
import { CASES_ON_A_PAGE } from "./cases.js";
import { asWritten, breakable, element, number, panel } from "./elements.js";
import { addressOf, changeLines, distinctResults, inCells } from "./entries.js";
import { chip, chipOf } from "./outcomes.js";
import { isMatrix, itemAt, report, resultIn, targetOf } from "./report.js";
import { select } from "./selection.js";

/**
 * @import { Address } from "./address.js"
 * @import { Child } from "./elements.js"
 * @import { Result } from "./report.js"
 * @import { Match } from "./selection.js"
 */

/**
 * `word` as one word of a shell's command.
 * @param {string} word
 */
function quoted(word) {
  return /^[\p{L}\p{N}_:][\p{L}\p{N}_:.#-]*$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * The report of an earlier release has a command only for a failure.
 * @param {Match} match
 * @param {Result} result
 */
function rerunCommand({ test }, result) {
  if (result.command) return result.command;
  const start = result.command_start;
  if (start === undefined) return undefined;
  const flag = result.mark === "ignored" && !start.endsWith(" --include-ignored") ? " --include-ignored" : "";
  return `${start}${flag} --exact ${quoted(test.name)}`;
}

/** @param {string} command */
function commandBox(command) {
  const text = element("pre", {}, element("code", {}, command));
  const button = element("button", { type: "button" }, "Copy");
  button.addEventListener("click", async () => {
    getSelection()?.selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(command);
      button.textContent = "Copied";
    } catch {
      // A page that is served without TLS has no clipboard.
      button.textContent = "Selected";
    }
  });
  return element("div", { class: "command" }, text, button);
}

/**
 * @param {string} name
 * @param {Child} value
 */
function labelled(name, value) {
  return value && element("div", {}, element("dt", {}, name), element("dd", {}, value));
}

/**
 * One result whole, with the command that reruns the case in the first of its cells.
 * @param {Match} match
 * @param {{ result: Result, cells: number[] }} group
 */
function resultSection(match, { result, cells }) {
  const first = itemAt(cells, 0);
  const text = (/** @type {string | undefined} */ own) => own && asWritten(own);
  const command = rerunCommand(match, resultIn(match.test, first) ?? result);
  const verb = result.mark === "ignored" ? "To run it anyway" : "To run it again";
  const details = element(
    "dl",
    { class: "details" },
    labelled("Reason", text(result.reason)),
    labelled("Cause", text(result.cause)),
    labelled("Never fired", text(result.never_fired)),
    labelled("What to do", result.remedy && `${result.remedy}.`),
    labelled("Failure", result.message && element("pre", {}, breakable(result.message))),
    labelled(verb + inCells([first]), command && commandBox(command)),
  );
  return element("section", { class: "panel" }, element("h3", {}, chipOf(result), inCells(cells, Infinity)), details);
}

/** @param {Match} match */
function identity({ suite, test }) {
  const code = (/** @type {string} */ text) => element("code", {}, breakable(text));
  const file = test.place && itemAt(report.files, test.place[0]);
  const line = test.place?.[1];
  const anchor = file?.link?.startsWith("https://bitbucket.org/") ? "#lines-" : "#L";
  const upstream = file?.link && [
    " ",
    element("a", { href: `${file.link}${anchor}${line}` }, "See this line upstream"),
  ];
  return element(
    "dl",
    { class: "details" },
    labelled("Test", code(test.name)),
    labelled("Earlier name", test.earlier_name && code(test.earlier_name)),
    labelled("Suite", linkToCases({ suite: suite.name }, breakable(suite.name))),
    labelled("Written at", file && [code(`${file.path}:${line}`), upstream]),
  );
}

/** @param {Match} match */
function outcomeInEachCell({ test }) {
  const item = (/** @type {{ name: string }} */ { name }, /** @type {number} */ cell) => {
    const result = resultIn(test, cell);
    return element("li", {}, result ? chipOf(result) : chip("grey", "no result"), " ", name);
  };
  return [element("h3", {}, "In each cell"), element("ul", { class: "cells" }, report.cells.map(item))];
}

/**
 * The links back to the list that the case was opened from, and to its neighbours there.
 * @param {Match} match
 * @param {Address} filter
 */
function neighbours(match, filter) {
  const { matches } = select(filter);
  const index = matches.findIndex(({ test }) => test === match.test);
  const page = index >= CASES_ON_A_PAGE ? String(Math.floor(index / CASES_ON_A_PAGE) + 1) : undefined;
  const step = (/** @type {Match | undefined} */ other, /** @type {string} */ id, /** @type {string} */ words) =>
    index >= 0 && other && Object.assign(linkTo(addressOf(other, filter), words), { id });
  return element(
    "nav",
    { class: "pager", "aria-label": "The list" },
    linkToCases({ ...filter, page }, "Back to the list"),
    index >= 0 && element("span", {}, `${number(index + 1)} of ${number(matches.length)}`),
    step(matches[index - 1], "previous", "Previous case"),
    step(matches[index + 1], "next", "Next case"),
  );
}

/** @param {Address} address */
export function caseView({ target, test: name, replaced, ...filter }) {
  const cells = [...report.cells.keys()];
  const where = (/** @type {(match: Match) => boolean} */ holds) =>
    report.suites.flatMap((suite) => suite.cases.map((test) => ({ suite, test, cells })).filter(holds));
  const found = where(
    ({ suite, test }) =>
      test.name === name &&
      Boolean(test.is_replaced) === Boolean(replaced) &&
      (target ?? targetOf(suite, test)) === targetOf(suite, test),
  );
  // A test can be a case in one cell and a plain test in another, and the filter then says which is meant.
  const named = found.find(({ suite }) => suite.name === filter.suite) ?? found[0];
  const match = named ?? where(({ test }) => name !== undefined && test.earlier_name === name)[0];
  if (!match) {
    const search = linkToCases({ search: name?.split("::").at(-1) }, "Search for one like it");
    return panel("This report has no such case", element("p", {}, asWritten(name ?? ""), " ", search));
  }
  const { test } = match;
  return [
    element("h2", {}, test.description?.trim() ? asWritten(test.description) : breakable(test.name)),
    neighbours(match, filter),
    identity(match),
    test.changes && [
      element("h3", {}, "Since the earlier run"),
      test.changes.map((change) => changeLines(change, Infinity)),
    ],
    isMatrix && outcomeInEachCell(match),
    distinctResults(match, (result) => [result.cause, result.message]).map((group) => resultSection(match, group)),
  ];
}
