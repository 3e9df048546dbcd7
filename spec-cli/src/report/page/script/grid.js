// The grid of scores, in which every count leads to its cases.

import { linkToCases } from "./address.js";
import { counted, element, number, sign } from "./elements.js";
import { chip, OUTCOMES, SIGNS } from "./outcomes.js";
import { isMatrix, ranOf, report, resultIn } from "./report.js";
import { ANY_CHANGE, changesOf } from "./selection.js";
import { suitesByCells } from "./table.js";

/**
 * @import { Address } from "./address.js"
 * @import { Tone } from "./outcomes.js"
 * @import { Counts, Suite } from "./report.js"
 */

/** The counts under a score, with their words for one case and for several. */
const NOTES = /** @type {const} */ ([
  { outcome: "failed", tone: "red", words: ["failed", "failed"] },
  { outcome: "unexpected_pass", tone: "red", words: ["unexpected pass", "unexpected passes"] },
  { outcome: "not_run", tone: "red", words: ["did not run", "did not run"] },
  { outcome: "expected_failure", tone: "amber", words: ["known", "known"] },
  { outcome: "never_fired", tone: "amber", words: ["never fired", "never fired"] },
  { outcome: "flaky", tone: "amber", words: ["flaky", "flaky"] },
  { outcome: "ignored", tone: "grey", words: ["ignored", "ignored"] },
  { outcome: "left_out", tone: "grey", words: ["left out", "left out"] },
]);
const LOST_PASS = "no_longer_passes";
const TALLIED = /** @type {const} */ (["passed", "ran", ...NOTES.map((note) => note.outcome)]);

/**
 * How many of the cases that the report names have each outcome, how many changed, and how many of those lost a pass.
 * @typedef {Map<(typeof TALLIED)[number] | "changed" | "lost", number>} Tally
 */

/** @type {Map<Suite, Tally[]>} */
const tallies = new Map();

/**
 * @param {Suite} suite
 * @param {number} cell
 * @returns {Tally}
 */
export function tallyOf(suite, cell) {
  const ofSuite = tallies.get(suite) ?? report.cells.map((_, own) => newTally(suite, own));
  tallies.set(suite, ofSuite);
  return ofSuite[cell] ?? new Map();
}

/**
 * @param {Suite} suite
 * @param {number} cell
 * @returns {Tally}
 */
function newTally(suite, cell) {
  const results = suite.cases.flatMap((test) => resultIn(test, cell) ?? []);
  const changed = (/** @type {string} */ kind) =>
    suite.cases.filter((test) => changesOf(test, kind).some((change) => change.cells.includes(cell))).length;
  /** @type {Tally} */
  const tally = new Map(TALLIED.map((outcome) => [outcome, results.filter(OUTCOMES[outcome].holds).length]));
  return tally.set("changed", changed(ANY_CHANGE)).set("lost", changed(LOST_PASS));
}

/**
 * @param {Tally[]} parts
 * @returns {Tally}
 */
export function sumOf(parts) {
  /** @type {Tally} */
  const sum = new Map();
  for (const [key, count] of parts.flatMap((part) => [...part])) sum.set(key, (sum.get(key) ?? 0) + count);
  return sum;
}

/**
 * The links to the cases that changed in one entry of a table, if any did.
 * @param {Address} scope
 * @param {Tally} tally
 */
export function changedLinks(scope, tally) {
  const [changed, lost] = [tally.get("changed"), tally.get("lost")];
  if (!changed) return undefined;
  const link = (/** @type {string} */ change, /** @type {string} */ words) => linkToCases({ ...scope, change }, words);
  const lostLink = lost ? link(LOST_PASS, counted(lost, "lost pass", "lost passes")) : undefined;
  return [
    element("span", { class: "changed" }, sign("⇄"), link(ANY_CHANGE, `${number(changed)} changed`)),
    lostLink && [" ", element("span", { class: "changed alarm" }, sign(SIGNS.red), lostLink)],
  ];
}

/**
 * @param {Address} scope The suite and the cell.
 * @param {Counts | null | undefined} counts
 * @param {Tally} tally
 * @param {string | null} [trouble] How far the cell got, if this is its total and it did not finish.
 */
function scoreEntry(scope, counts, tally, trouble) {
  /** @type {Tally} */
  const whole = new Map(tally);
  if (counts) {
    whole.set("passed", counts.passed).set("ran", ranOf(counts));
    whole.set("expected_failure", counts.expected_failures).set("ignored", counts.ignored);
  }
  const linked = (/** @type {(typeof TALLIED)[number]} */ outcome, words = "") => {
    const count = whole.get(outcome) ?? 0;
    const text = `${number(count)} ${words}`.trim();
    // An early release's report counts some cases without naming them.
    if (count === 0 || count !== tally.get(outcome)) return text;
    const link = linkToCases({ ...scope, outcome }, text);
    if (!words) link.setAttribute("aria-label", `${text} ${OUTCOMES[outcome].label}`);
    return link;
  };
  const notes = NOTES.filter((note) => whole.get(note.outcome));
  /** @type {Tone} */
  const unmarked = whole.get("ran") ? "green" : "grey";
  const tone = trouble ? "red" : (notes.find((note) => note.tone !== "grey")?.tone ?? unmarked);
  const score = whole.get("ran") ? [linked("passed"), " / ", linked("ran")] : "none ran";
  const details = notes.map(({ outcome, tone: own, words: [one, many] }, index) => [
    " ",
    element(
      "span",
      { class: own === "red" ? "alarm" : "" },
      linked(outcome, whole.get(outcome) === 1 ? one : many),
      index < notes.length - 1 && ",",
    ),
  ]);
  const changed = changedLinks(scope, tally);
  if (!counts && notes.length === 0) return element("td", {}, "–", changed && element("small", {}, changed));
  return element(
    "td",
    { class: tone },
    element("b", {}, sign(SIGNS[tone]), score),
    element("small", {}, details, " ", changed),
  );
}

export function scoreGrid() {
  const totals = report.cells.map(({ name, total, trouble }, cell) =>
    scoreEntry({ cell: name }, total, sumOf(report.suites.map((suite) => tallyOf(suite, cell))), trouble),
  );
  // A suite that the filters left out whole has no row.
  const shown = report.suites.filter((suite) => suite.counts.some(Boolean) || suite.cases.some((test) => test.changes));
  const suites = new Map(shown.map((suite) => [suite.name, suite]));
  const entry = (/** @type {string} */ name, /** @type {number} */ cell) => {
    const suite = suites.get(name);
    const scope = { suite: name, cell: isMatrix ? report.cells[cell]?.name : undefined };
    return scoreEntry(scope, suite?.counts[cell], suite ? tallyOf(suite, cell) : new Map());
  };
  const totalRow = element("tr", { class: "total" }, element("th", { scope: "row" }, "All suites"), totals);
  return suitesByCells("Scores of each suite in each cell", [...suites.keys()], entry, totalRow);
}

export function legend() {
  /** @type {[Tone, string][]} */
  const meanings = [
    ["red", "makes the run red"],
    ["amber", "known failures, or passes in doubt"],
    ["green", "all that ran passed"],
    ["grey", "none ran"],
  ];
  return element(
    "ul",
    { class: "legend", "aria-label": "Legend" },
    element("li", {}, "A score is the cases that passed / those that ran."),
    meanings.map(([tone, words]) => element("li", {}, chip(tone, words))),
  );
}
