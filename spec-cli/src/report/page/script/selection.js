// Chooses the cases that an address asks for. Every condition must hold in one and the same cell.

import { isOutcome, OUTCOMES } from "./outcomes.js";
import { itemAt, report } from "./report.js";
import { folded, searchFor } from "./search.js";

/**
 * @import { Address } from "./address.js"
 * @import { Case, Change, Suite } from "./report.js"
 */

/**
 * A case, with the cells in which it meets every condition.
 * @typedef {{ suite: Suite, test: Case, cells: number[] }} Match
 */

/** The value of `change` that stands for every kind. */
export const ANY_CHANGE = "any";

/**
 * The cases for `filter`. The search is for a phrase or else, if that finds nothing, for each of its words.
 * @param {Address} filter
 * @returns {{ matches: Match[], isByWords: boolean }}
 */
export function select(filter) {
  const phrase = folded(filter.search ?? "").trim();
  const matches = matching(filter, phrase ? [phrase] : []);
  const words = [...new Set(phrase.split(" "))];
  const isByWords = matches.length === 0 && phrase.includes(" ");
  return { matches: isByWords ? matching(filter, words) : matches, isByWords };
}

/**
 * The changes to `test` that are of this `kind`, or of any if there is none.
 * @param {Case} test
 * @param {string | undefined} kind
 * @returns {Change[]}
 */
export function changesOf(test, kind) {
  return test.changes?.filter((change) => [change.kind, ANY_CHANGE, undefined].includes(kind)) ?? [];
}

/**
 * @param {Address} filter
 * @param {string[]} terms
 */
function matching(filter, terms) {
  const columns = [...report.cells.entries()].filter(([, cell]) => (filter.cell ?? cell.name) === cell.name);
  const [indexes, hasResult, search] = [columns.map(([index]) => index), resultTest(filter), searchFor(terms)];
  /** @type {Match[]} */
  const matches = [];
  for (const suite of report.suites.filter((own) => (filter.suite ?? own.name) === own.name)) {
    for (const test of suite.cases) {
      const [changes, hasTerms] = [changesOf(test, filter.change), search(suite, test)];
      const cells = indexes.filter((cell) => {
        const result = test.results[cell] ?? null;
        const change = changes.find((own) => own.cells.includes(cell));
        // A test that was removed has a change, and no result.
        const isThere = change !== undefined || (result !== null && filter.change === undefined);
        const isFoundInChange = change && filter.change && (hasTerms(change.before) || hasTerms(change.now));
        return isThere && hasResult(test, result) && (isFoundInChange || hasTerms(result));
      });
      if (cells.length > 0) matches.push({ suite, test, cells });
    }
  }
  return matches;
}

/**
 * The test of whether a case's result has the outcome, the cause and the reason that `filter` asks for.
 * @param {Address} filter
 * @returns {(test: Case, result: number | null) => boolean}
 */
function resultTest({ outcome, cause, reason }) {
  if (outcome === undefined && cause === undefined && reason === undefined) return () => true;
  if (outcome !== undefined && !isOutcome(outcome)) return () => false;
  const hasOutcome = outcome === undefined ? () => true : OUTCOMES[outcome].holds;
  return (test, index) => {
    if (index === null) return false;
    const result = itemAt(report.results, index);
    const ownReason = outcome === "never_ran" ? test.never_ran : result.reason;
    return (
      hasOutcome(result, test) &&
      (cause === undefined || cause === result.cause) &&
      (reason === undefined || reason === ownReason)
    );
  };
}
