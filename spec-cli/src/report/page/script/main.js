// Shows the view that the address names, and keeps the address, the focus and the search box in step.

import { currentAddress, fragmentOf, linkTo } from "./address.js";
import { casesView } from "./cases.js";
import { causesView } from "./causes.js";
import { changesView } from "./changes.js";
import { appendTo, byId, element } from "./elements.js";
import { caseView } from "./one_case.js";
import { overview } from "./overview.js";
import { report } from "./report.js";

/**
 * @import { Address } from "./address.js"
 * @import { Child } from "./elements.js"
 */

const viewBox = byId("view");
const searchBox = /** @type {HTMLInputElement} */ (byId("search"));
const runTitle = document.title;

/**
 * @param {Address} address
 * @returns {{ tab: string, content: Child }}
 */
function viewAt(address) {
  const page = Math.max(Number.parseInt(address.page ?? "", 10) || 1, 1);
  if (address.view === "cases") return { tab: "cases", content: casesView(address, page) };
  if (address.view === "case") return { tab: "cases", content: caseView(address) };
  if (address.view === "causes") return { tab: "causes", content: causesView(page) };
  if (address.view === "changes" && report.comparison)
    return { tab: "changes", content: changesView(report.comparison) };
  return { tab: "overview", content: overview() };
}

/** @param {string} current */
function tabs(current) {
  return ["overview", "cases", "causes", ...(report.comparison ? ["changes"] : [])].map((view) => {
    const link = linkTo(
      view === "overview" ? {} : { view },
      view.replace(/^./, (first) => first.toUpperCase()),
    );
    if (view === current) link.setAttribute("aria-current", "page");
    return link;
  });
}

/** Draws the view of the current address, and gives its first heading. */
function draw() {
  const address = currentAddress();
  const { tab, content } = viewAt(address);
  byId("views").replaceChildren(...tabs(tab));
  viewBox.replaceChildren();
  appendTo(viewBox, content);
  const search = tab === "cases" ? (address.search ?? "") : "";
  if (searchBox.value !== search) searchBox.value = search;
  const heading = viewBox.querySelector("h2") ?? element("h2", {});
  document.title = tab === "overview" ? runTitle : `${heading.textContent} – ${runTitle}`;
  byId("announcement").textContent = heading.id === "found" ? heading.textContent : "";
  return heading;
}

/** After Back, the reader is where they left. Otherwise they stay in the control that they used, or start at the top. */
function arrive() {
  const focusedId = document.activeElement?.id;
  const heading = draw();
  /** @type {{ link: number, scroll: number } | null} */
  const left = history.state;
  const control = focusedId ? document.getElementById(focusedId) : null;
  heading.tabIndex = -1;
  scrollTo(0, left?.scroll ?? 0);
  ((left && viewBox.querySelectorAll("a")[left.link]) || control || heading).focus();
}

viewBox.addEventListener("click", ({ target }) => {
  const link = target instanceof Element && target.closest("a");
  if (link) history.replaceState({ link: [...viewBox.querySelectorAll("a")].indexOf(link), scroll: scrollY }, "");
});

// A search within the list keeps the list's filter. One search makes one step in the history, however it is typed.
searchBox.addEventListener("input", () => {
  const address = currentAddress();
  const filter = address.view === "cases" ? address : {};
  const fragment = fragmentOf({ ...filter, view: "cases", page: undefined, search: searchBox.value || undefined });
  if (filter.search === undefined) history.pushState(null, "", fragment);
  else history.replaceState(null, "", fragment);
  draw();
});

document.addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (event.key === "/" && !isTyping && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    searchBox.focus();
  }
});

addEventListener("hashchange", arrive);
byId("bar").hidden = false;
draw();
