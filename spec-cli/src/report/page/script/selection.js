// Chooses the cases that an address asks for. Every condition must hold in one and the same cell.

import { isOutcome, OUTCOMES } from "./outcomes.js";
import { report } from "./report.js";
import { searchFor, wordsOf } from "./search.js";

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
  const words = wordsOf(filter.search ?? "");
  const matches = matching(filter, words.length > 0 ? [words] : []);
  const isByWords = matches.length === 0 && words.length > 1;
  const eachWord = [...new Set(words)].map((word) => [word]);
  return { matches: isByWords ? matching(filter, eachWord) : matches, isByWords };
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
 * @param {string[][]} phrases
 */
function matching(filter, phrases) {
  const columns = report.cells.flatMap(({ name }, index) => ((filter.cell ?? name) === name ? index : []));
  const [isWanted, search] = [wantedResults(filter), searchFor(phrases)];
  /** @type {Match[]} */
  const matches = [];
  if (isWanted && !isWanted.includes(true)) return matches;
  for (const suite of report.suites.filter((own) => (filter.suite ?? own.name) === own.name)) {
    for (const test of suite.cases) {
      if (filter.outcome === "never_ran" && !neverRanFor(test, filter.reason)) continue;
      const hasPhrases = search(suite, test);
      if (!hasPhrases) continue;
      const changes = changesOf(test, filter.change);
      const cells = [];
      for (const cell of columns) {
        const result = test.results[cell] ?? null;
        if (isWanted && (result === null || !isWanted[result])) continue;
        // A test that was removed has a change, and no result.
        const change = changes.length > 0 ? changes.find((own) => own.cells.includes(cell)) : undefined;
        if (!change && (result === null || filter.change !== undefined)) continue;
        const isInChange = change && filter.change && (hasPhrases(change.before) || hasPhrases(change.now));
        if (isInChange || hasPhrases(result)) cells.push(cell);
      }
      if (cells.length > 0) matches.push({ suite, test, cells });
    }
  }
  return matches;
}

/**
 * Whether each of the report's results has the outcome, the cause and the reason that `filter` asks for, if it asks
 * for any. A case that never ran has one reason for all its cells, so that is not judged here.
 * @param {Address} filter
 */
function wantedResults({ outcome, cause, reason }) {
  if (outcome === undefined && cause === undefined && reason === undefined) return undefined;
  return report.results.map(
    (result) =>
      (outcome === undefined || (isOutcome(outcome) && OUTCOMES[outcome].holds(result))) &&
      (cause === undefined || cause === result.cause) &&
      (reason === undefined || reason === result.reason || outcome === "never_ran"),
  );
}

/**
 * Whether `test` ran in no cell, and for this `reason` if there is one.
 * @param {Case} test
 * @param {string | undefined} reason
 */
function neverRanFor({ never_ran }, reason) {
  return never_ran !== undefined && (reason ?? never_ran) === never_ran;
}
