// The cases grouped by why they fail or do not run, with the largest group first.

import { linkTo, linkToCases } from "./address.js";
import { asWritten, element, number, panel } from "./elements.js";
import { countOf } from "./entries.js";
import { chip } from "./outcomes.js";
import { isMatrix, report, resultIn } from "./report.js";
import { select } from "./selection.js";

/**
 * @import { Outcome, Tone } from "./outcomes.js"
 * @import { Match } from "./selection.js"
 */

/**
 * @typedef {{ title: string, outcome: Outcome, by: "cause" | "reason", tone: Tone, word: string }} Grouping
 * @typedef {{ grouping: Grouping, text: string, cases: Set<Match>, cells: Set<number> }} Group
 */

/** @satisfies {Record<string, Grouping>} */
const GROUPINGS = {
  failed: { title: "Failures, by cause", outcome: "failed", by: "cause", tone: "red", word: "failed" },
  known: { title: "Known failures, by cause", outcome: "expected_failure", by: "cause", tone: "amber", word: "known" },
  declared: {
    title: "Known failures, by the reason that was declared",
    outcome: "expected_failure",
    by: "reason",
    tone: "amber",
    word: "known",
  },
  neverRan: {
    title: "Cases that never ran, by reason",
    outcome: "never_ran",
    by: "reason",
    tone: "grey",
    word: "never ran",
  },
  ignored: {
    title: "Cases that were ignored in some cell, by reason",
    outcome: "ignored",
    by: "reason",
    tone: "grey",
    word: "ignored",
  },
};
const GROUPS_IN_THE_OVERVIEW = 5;
/** How many groups of each kind are shown on one page. */
const GROUPS_ON_A_PAGE = 200;

/**
 * @param {Grouping} grouping
 * @returns {Group[]}
 */
function groupsOf(grouping) {
  /** @type {Map<string, Group>} */
  const groups = new Map();
  for (const match of select({ outcome: grouping.outcome }).matches) {
    const { test, cells } = match;
    for (const cell of cells) {
      const text = (grouping.outcome === "never_ran" ? test.never_ran : resultIn(test, cell)?.[grouping.by]) ?? "";
      const group = groups.get(text) ?? { grouping, text, cases: new Set(), cells: new Set() };
      groups.set(text, group);
      group.cases.add(match);
      group.cells.add(cell);
    }
  }
  return [...groups.values()].sort((one, other) => other.cases.size - one.cases.size);
}

/** @param {Group[]} groups */
function groupList(groups) {
  const item = (/** @type {Group} */ { grouping: { outcome, by, tone, word }, text, cases, cells }) => {
    const where = isMatrix && outcome !== "never_ran" && ` in ${number(cells.size)} of ${report.cells.length} cells`;
    const link = linkToCases({ outcome, [by]: text }, element("b", {}, countOf([...cases])), ": ", asWritten(text));
    return element("li", {}, chip(tone, word), element("span", {}, link, where && element("small", {}, where)));
  };
  return element("ol", { class: "groups" }, groups.map(item));
}

/** The largest causes of failure, and the largest reason for not running. New failures come before known ones. */
export function largestCauses() {
  const [failed, known, neverRan] = [
    groupsOf(GROUPINGS.failed),
    groupsOf(GROUPINGS.known),
    groupsOf(GROUPINGS.neverRan),
  ];
  const failures = [...failed, ...known].slice(0, GROUPS_IN_THE_OVERVIEW - Math.min(neverRan.length, 1));
  const shown = [...failures, ...neverRan].slice(0, GROUPS_IN_THE_OVERVIEW);
  const more = failed.length + known.length + neverRan.length - shown.length;
  const rest = more > 0 && element("p", {}, linkTo({ view: "causes" }, `${number(more)} more under Causes`));
  return shown.length > 0 && panel("Largest causes", groupList(shown), rest);
}

/** @param {number} wantedPage */
export function causesView(wantedPage) {
  const groupings = Object.values(GROUPINGS).filter((own) => isMatrix || own !== GROUPINGS.ignored);
  const all = groupings.map((grouping) => ({ title: grouping.title, groups: groupsOf(grouping) }));
  const mostGroups = Math.max(1, ...all.map(({ groups }) => groups.length));
  const page = Math.min(wantedPage, Math.ceil(mostGroups / GROUPS_ON_A_PAGE));
  const [start, end] = [(page - 1) * GROUPS_ON_A_PAGE, page * GROUPS_ON_A_PAGE];
  const sections = all.flatMap(({ title, groups }) => {
    const next =
      groups.length > end &&
      linkTo({ view: "causes", page: String(page + 1) }, `${number(groups.length - end)} smaller groups`);
    return groups.length > start
      ? panel(title, groupList(groups.slice(start, end)), next && element("p", {}, next))
      : [];
  });
  return sections.length > 0
    ? sections
    : panel("Causes", element("p", {}, "No case is listed here as failed or ignored."));
}
