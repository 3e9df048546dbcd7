// What a reader must not miss about a run or a cell: what it is of, why it did not finish, and what it leaves out.

import { linkToCases } from "./address.js";
import { asWritten, element, sign } from "./elements.js";
import { SIGNS } from "./outcomes.js";
import { itemAt, report } from "./report.js";

/** @import { Fact, Notice } from "./report.js" */

/** How many cells have their notices shown whole in the overview. */
const WHOLE_CELLS = 3;

/** @param {Fact[]} facts */
export function factList(facts) {
  const item = (/** @type {Fact} */ { name, value, link }) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, link ? element("a", { href: link }, value) : value));
  return facts.length > 0 && element("dl", { class: "facts" }, facts.map(item));
}

/** @param {Notice} notice */
export function wholeNotice({ topic, sentence, detail }) {
  const hasLines = detail?.includes("\n");
  const end = detail === null ? "." : [": ", !hasLines && asWritten(detail)];
  // The lines scroll, so the keyboard must be able to reach them.
  const lines =
    hasLines && element("pre", { class: "log", tabindex: "0", role: "group", "aria-label": sentence }, detail);
  const isRed = topic === "unfinished";
  return element(
    "div",
    { class: isRed ? "notice alarm" : "notice" },
    element("p", {}, isRed && sign(SIGNS.red), sentence, end),
    lines,
  );
}

/**
 * The notices of a topic for the first few cells, and then a link to each other cell that has any. A cell's own list has them all.
 * @param {Notice["topic"]} topic
 */
export function noticesOf(topic) {
  const notices = report.notices.filter((notice) => notice.topic === topic);
  const others = [...new Set(notices.flatMap(({ cell }) => cell ?? []))].slice(WHOLE_CELLS);
  const names = others.map((cell) => itemAt(report.cells, cell).name);
  const links = names.map((cell, index) => [index > 0 && ", ", linkToCases({ cell }, cell)]);
  const opening = topic === "unfinished" ? "These cells also did not finish: " : "There is more to know about ";
  return [
    ...notices.filter(({ cell }) => cell === null || !others.includes(cell)).map(wholeNotice),
    ...(links.length > 0 ? [element("p", { class: "notice" }, opening, links, ".")] : []),
  ];
}
