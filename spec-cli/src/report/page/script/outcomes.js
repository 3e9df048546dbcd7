// The words, the sign and the colour of each outcome, and the outcomes that a list can be filtered by.

import { element, sign } from "./elements.js";

/** @import { Mark, Result } from "./report.js" */

/**
 * Red is kept for what makes a run red.
 * @typedef {"red" | "amber" | "green" | "grey"} Tone
 * @type {Record<Tone, string>}
 */
export const SIGNS = { red: "✗", amber: "△", green: "✓", grey: "○" };

/**
 * The worst comes first.
 * @type {Record<Mark, { tone: Tone, words: string }>}
 */
const MARKS = {
  failed: { tone: "red", words: "failed" },
  unexpected_pass: { tone: "red", words: "passed, though declared to fail" },
  not_run: { tone: "red", words: "did not run" },
  expected_failure: { tone: "amber", words: "failed as expected" },
  passed: { tone: "green", words: "passed" },
  ignored: { tone: "grey", words: "ignored" },
  filtered_out: { tone: "grey", words: "filtered out" },
  in_other_part: { tone: "grey", words: "left to another part" },
  absent: { tone: "grey", words: "no such test" },
  unknown: { tone: "grey", words: "not recorded" },
};

/**
 * The place of a result in a list, which has the worst first.
 * @param {Result} result
 */
export function rankOf(result) {
  return Object.keys(MARKS).indexOf(result.mark);
}

/**
 * @param {Tone} tone
 * @param {string} words
 */
export function chip(tone, words) {
  return element("span", { class: `chip ${tone}` }, sign(SIGNS[tone]), words);
}

/** @param {Result} result */
export function chipOf({ mark, never_fired, is_flaky }) {
  const { tone, words } = MARKS[mark];
  const doubts = (never_fired ? ", but a fail point never fired" : "") + (is_flaky ? ", on a retry" : "");
  return chip(tone === "green" && doubts ? "amber" : tone, words + doubts);
}

/**
 * @param {Mark[]} marks
 * @returns {(result: Result) => boolean}
 */
function isMarked(...marks) {
  return (result) => marks.includes(result.mark);
}

/**
 * Each `label` follows a count of cases. For `never_ran`, the case must also have been ignored in its other cells.
 * @satisfies {Record<string, { label: string, holds: (result: Result) => boolean }>}
 */
export const OUTCOMES = {
  red: { label: "made the run red", holds: (result) => MARKS[result.mark].tone === "red" },
  failed: { label: "failed", holds: isMarked("failed") },
  unexpected_pass: { label: "passed, though declared to fail", holds: isMarked("unexpected_pass") },
  not_run: { label: "did not run", holds: isMarked("not_run") },
  expected_failure: { label: "failed as expected", holds: isMarked("expected_failure") },
  passed: { label: "passed", holds: isMarked("passed", "unexpected_pass") },
  never_fired: { label: "passed, but a fail point never fired", holds: (result) => Boolean(result.never_fired) },
  flaky: { label: "needed a retry", holds: (result) => Boolean(result.is_flaky) },
  ran: { label: "ran", holds: isMarked("passed", "unexpected_pass", "failed", "expected_failure") },
  ignored: { label: "ignored", holds: isMarked("ignored") },
  never_ran: { label: "never ran", holds: isMarked("ignored") },
  left_out: { label: "left out of the run", holds: isMarked("filtered_out", "in_other_part") },
};

/** @typedef {keyof typeof OUTCOMES} Outcome */

/**
 * @param {string} key
 * @returns {key is Outcome}
 */
export function isOutcome(key) {
  return Object.hasOwn(OUTCOMES, key);
}
