// The list of the cases that a filter chooses, with the controls of that filter.

import { fragmentOf, linkToCases } from "./address.js";
import { asWritten, element, number } from "./elements.js";
import { caseList, countOf, spreadOf } from "./entries.js";
import { factList, wholeNotice } from "./notices.js";
import { OUTCOMES } from "./outcomes.js";
import { isMatrix, report } from "./report.js";
import { ANY_CHANGE, select } from "./selection.js";
import { verdictOf } from "./table.js";

/** @import { Address } from "./address.js" */

export const CASES_ON_A_PAGE = 100;

/**
 * The menu for one key of the address. It shows the address's value even if this report has no such choice.
 * @param {Address} filter
 * @param {"suite" | "cell" | "outcome" | "change"} key
 * @param {[value: string, words: string][]} choices
 */
function menu(filter, key, choices) {
  const chosen = filter[key];
  if (choices.length < 2 && chosen === undefined) return undefined;
  const options = choices.map(([value, words]) => new Option(words, value));
  if (chosen !== undefined && !choices.some(([value]) => value === chosen)) {
    options.push(new Option(`${chosen} (not in this report)`, chosen));
  }
  const control = element("select", { id: key }, new Option("all", ""), options);
  control.selectedIndex = options.findIndex((option) => option.value === chosen) + 1;
  control.addEventListener("change", () => {
    location.hash = fragmentOf({
      ...filter,
      page: undefined,
      [key]: control.selectedIndex > 0 ? control.value : undefined,
    });
  });
  return element("div", {}, element("label", { for: key }, key), control);
}

/** @param {Address} filter */
function controls(filter) {
  const byName = (/** @type {{ name: string }} */ { name }) => /** @type {[string, string]} */ ([name, name]);
  const kinds = report.comparison?.kinds ?? [];
  const exact = /** @type {const} */ (["cause", "reason"]).map((key) => {
    const [text, rest] = [filter[key], { ...filter, page: undefined, [key]: undefined }];
    return (
      text !== undefined &&
      element("p", { class: "notice" }, `With the ${key}: `, asWritten(text), " ", linkToCases(rest, `Show any ${key}`))
    );
  });
  const outcomes = Object.entries(OUTCOMES).map(([key, { label }]) => /** @type {[string, string]} */ ([key, label]));
  const menus = [
    menu(filter, "suite", report.suites.map(byName)),
    menu(filter, "cell", report.cells.map(byName)),
    menu(filter, "outcome", outcomes),
    menu(filter, "change", kinds.length > 0 ? [[ANY_CHANGE, "Any change"], ...kinds] : []),
  ];
  return [element("div", { class: "menus" }, menus), exact];
}

/**
 * What there is to say of the one cell that the list is about.
 * @param {Address} filter
 */
function aboutTheCell(filter) {
  const index = report.cells.findIndex(({ name }) => name === filter.cell);
  const cell = report.cells[index];
  if (!cell) return undefined;
  const notices = report.notices.filter((notice) => notice.cell === index || !isMatrix);
  return element(
    "div",
    { class: "panel" },
    element("p", {}, element("b", {}, cell.name), " ", verdictOf(cell)),
    isMatrix && factList(cell.facts),
    notices.map(wholeNotice),
  );
}

/**
 * @param {Address} filter
 * @param {number} wantedPage
 */
export function casesView(filter, wantedPage) {
  const { matches, isByWords } = select(filter);
  const pages = Math.ceil(matches.length / CASES_ON_A_PAGE);
  const page = Math.max(Math.min(wantedPage, pages), 1);
  const [start, end] = [(page - 1) * CASES_ON_A_PAGE, Math.min(page * CASES_ON_A_PAGE, matches.length)];
  const turn = (/** @type {number} */ to, /** @type {string} */ words) =>
    to >= 1 && to <= pages && linkToCases({ ...filter, page: String(to) }, words);
  const pager = () =>
    pages > 1 &&
    element(
      "p",
      { class: "pager" },
      element("span", {}, `${number(start + 1)} to ${number(end)} are shown.`),
      turn(page - 1, "Previous page"),
      turn(page + 1, "Next page"),
    );
  return [
    element("h2", { id: "found" }, matches.length > 0 ? countOf(matches) + spreadOf(matches) : "No case matches"),
    controls(filter),
    aboutTheCell(filter),
    isByWords &&
      matches.length > 0 &&
      element("p", {}, "No case has that phrase, so these are the ones that have all its words."),
    pager(),
    caseList(matches.slice(start, end), filter),
    pager(),
  ];
}
