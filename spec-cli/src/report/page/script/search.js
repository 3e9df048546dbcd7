// Finds text in a case, or in its result in one cell. Nothing is indexed, so the first search is as quick as any.

import { itemAt, report } from "./report.js";

/** @import { Case, Suite } from "./report.js" */

/**
 * The words of a search. An underscore counts as a space, so that a phrase finds a test's name too.
 * @param {string} search
 */
export function wordsOf(search) {
  return search
    .normalize("NFKC")
    .split(/[\s_]+/)
    .filter(Boolean);
}

/**
 * The test of whether a text has these `words` in a row, in any case and in any of Unicode's spellings.
 * @param {string[]} words
 * @returns {(text: string | undefined) => boolean}
 */
function phraseTest(words) {
  const phrase = new RegExp(words.map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join("[\\s_]+"), "i");
  const beyondAscii = /[\u0080-\uffff]/;
  return (text) => text !== undefined && phrase.test(beyondAscii.test(text) ? text.normalize("NFKC") : text);
}

/**
 * A search for every one of `phrases`. For a case, it gives the test of whether the case has them all, together with
 * its result of some index. It gives nothing if no result could make up what the case lacks.
 * @param {string[][]} phrases
 * @returns {(suite: Suite, test: Case) => ((result: number | null) => boolean) | undefined}
 */
export function searchFor(phrases) {
  const always = () => true;
  if (phrases.length === 0) return () => always;
  const sought = phrases.map(phraseTest).map((has) => ({ has, results: once(() => resultsWith(has)) }));
  return (suite, { name, earlier_name, description, place }) => {
    const line = place && `${itemAt(report.files, place[0]).path}:${place[1]}`;
    const texts = [name, description, suite.name, earlier_name, line];
    /** @type {Set<number | null>[]} */
    const needed = [];
    for (const { has, results } of sought) {
      if (texts.some(has)) continue;
      if (results().size === 0) return undefined;
      needed.push(results());
    }
    return needed.length === 0 ? always : (result) => needed.every((own) => own.has(result));
  };
}

/**
 * The indexes of the results whose text passes the test `has`.
 * @param {(text: string | undefined) => boolean} has
 */
function resultsWith(has) {
  /** @type {Set<number | null>} */
  const found = new Set();
  report.results.forEach(({ cause, reason, never_fired, message }, index) => {
    if (has(cause) || has(reason) || has(never_fired) || has(message)) found.add(index);
  });
  return found;
}

/**
 * `make`, which is called only when its value is first needed.
 * @template Value
 * @param {() => Value} make
 */
function once(make) {
  /** @type {Value | undefined} */
  let value;
  return () => (value ??= make());
}
