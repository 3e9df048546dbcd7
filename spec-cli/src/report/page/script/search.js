// Finds text in a case, or in its result in one cell.

import { itemAt, report } from "./report.js";

/** @import { Case, Result, Suite } from "./report.js" */

/**
 * `text` as it is searched: without its case, and with one space for each run of spaces or underscores. A phrase
 * then finds a test's name too.
 * @param {string} text
 */
export function folded(text) {
  const plain = /^[\0-\x7f]*$/.test(text)
    ? text.toLowerCase()
    : text.normalize("NFKC").toLowerCase().replaceAll("ς", "σ");
  return plain.replace(/[\s_]{2,}|[^\S ]|_/g, " ");
}

/** @type {Map<Case | Result, string>} */
const searchedTexts = new Map();

/**
 * @param {Case | Result} owner
 * @param {() => (string | undefined)[]} parts
 */
function searchedText(owner, parts) {
  let text = searchedTexts.get(owner);
  if (text === undefined) {
    // No phrase can run from one part into the next.
    text = folded(parts().join("\0"));
    searchedTexts.set(owner, text);
  }
  return text;
}

/**
 * @param {Suite} suite
 * @param {Case} test
 */
function textOfCase(suite, test) {
  return searchedText(test, () => {
    const place = test.place && `${itemAt(report.files, test.place[0]).path}:${test.place[1]}`;
    return [suite.name, test.name, test.earlier_name, test.description, place];
  });
}

/** @param {Result} result */
function textOfResult(result) {
  return searchedText(result, () => [result.cause, result.reason, result.never_fired, result.message]);
}

/** Folds every text ahead of the first search, a little at a time, so that the page stays responsive. */
export function prepareSearch() {
  const MILLISECONDS_AT_A_TIME = 10;
  const work = (function* () {
    for (const result of report.results) yield textOfResult(result);
    for (const suite of report.suites) for (const test of suite.cases) yield textOfCase(suite, test);
  })();
  const step = () => {
    const end = performance.now() + MILLISECONDS_AT_A_TIME;
    while (performance.now() < end) if (work.next().done) return;
    setTimeout(step);
  };
  setTimeout(step);
}

/**
 * A search for all of `terms`. For a case, it gives a test of whether the case, with the result of some index, has
 * them all.
 * @param {string[]} terms
 * @returns {(suite: Suite, test: Case) => (result: number | null) => boolean}
 */
export function searchFor(terms) {
  const sought = terms.map((term) => ({
    term,
    isInResult: report.results.map((result) => textOfResult(result).includes(term)),
  }));
  return (suite, test) => {
    const missing = sought.filter(({ term }) => !textOfCase(suite, test).includes(term));
    return (result) => missing.every(({ isInResult }) => result !== null && isInResult[result]);
  };
}
