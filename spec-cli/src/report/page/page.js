"use strict";
// Text from the report goes into the page only as text nodes, never as markup.

const report = JSON.parse(document.getElementById("data").textContent);
const [search, outcome, change, found] = ["search", "outcome", "change", "found"].map((id) => document.getElementById(id));

/** How many cases of a suite are shown at a time. */
const BATCH = 100;
const LABELS = { passed: "✓ pass", failed: "✗ fail", expected_failure: "△ known", ignored: "○ ignored", not_run: "✗ not run" };
const VERBS = { passed: "Passed", failed: "Failed", expected_failure: "Failed as expected", ignored: "Ignored", not_run: "Did not run" };
for (const result of report.results) result.outcome ??= "not_run";

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function wideRow(...children) {
  const cell = element("td", "", ...children);
  cell.colSpan = report.cells.length + 1;
  return element("tr", "detail", cell);
}

const isOpen = (button) => button.getAttribute("aria-expanded") === "true";
const resultsOf = (test) => test.results.filter((index) => index !== null).map((index) => report.results[index]);

/** The test's full name, its description, its place, and each distinct result with the cells that had it. */
function detailRow(suite, test) {
  const lines = [element("p", "", element("code", "", suite.module + test.name))];
  if (test.description) lines.push(element("p", "", test.description));
  if (test.place) lines.push(element("p", "", "Written at ", element("code", "", test.place)));
  const where = (cells) => (cells.length < report.cells.length ? ` on ${cells.join(", ")}` : "");
  for (const index of new Set(test.results.filter((index) => index !== null))) {
    const { outcome, why, message } = report.results[index];
    const cells = report.cells.filter((_, cell) => test.results[cell] === index);
    lines.push(element("p", "", element("b", "", VERBS[outcome]), where(cells), why && `: ${why}`));
    if (message) lines.push(element("pre", "", message));
  }
  for (const { kind, cells } of test.changes) lines.push(element("p", "", element("b", "", kind), where(cells)));
  return wideRow(...lines);
}

function caseRow(suite, test) {
  const button = element("button", "", test.name);
  const heading = element("th", "", button, ...test.changes.map(({ kind }) => element("mark", "", kind)));
  heading.scope = "row";
  const cells = test.results.map((index) => {
    const result = report.results[index];
    return result ? element("td", result.outcome, LABELS[result.outcome]) : element("td", "", "–");
  });
  const row = element("tr", "case", heading, ...cells);
  button.setAttribute("aria-expanded", false);
  row.addEventListener("click", () => {
    if (isOpen(button)) row.nextElementSibling.remove();
    else row.after(detailRow(suite, test));
    button.setAttribute("aria-expanded", !isOpen(button));
  });
  return row;
}

/** Appends the next batch of matching cases, and a button for the rest. Gives the first new row. */
function showFrom(suite, start) {
  const rows = suite.matching.slice(start, start + BATCH).map((test) => caseRow(suite, test));
  suite.body.append(...rows);
  const left = suite.matching.length - start - BATCH;
  if (left > 0) {
    const button = element("button", "", `Show more cases (${left} left)`);
    const row = suite.body.appendChild(wideRow(button));
    button.addEventListener("click", () => {
      row.remove();
      showFrom(suite, start + BATCH).querySelector("button").focus();
    });
  }
  return rows[0];
}

function setOpen(suite, open) {
  while (suite.body.rows.length > 1) suite.body.lastElementChild.remove();
  suite.button.setAttribute("aria-expanded", open);
  if (open) showFrom(suite, 0);
}

function matches(suite, test, words) {
  const results = resultsOf(test);
  test.text ??= [suite.button.textContent, suite.module + test.name, test.description, test.place, ...new Set(results.map(({ why }) => why))].join("\n").toLowerCase();
  const hasOutcome = outcome.value === "never_ran"
    ? results.length > 0 && results.every((result) => result.outcome === "ignored")
    : !outcome.value || results.some((result) => result.outcome === outcome.value);
  const hasChange = !change.value || test.changes.some(({ kind }) => change.value === "any" || kind === change.value);
  return hasOutcome && hasChange && words.every((word) => test.text.includes(word));
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const isFiltered = Boolean(words.length || outcome.value || change.value);
  let count = 0;
  for (const suite of report.suites) {
    suite.matching = isFiltered ? suite.cases.filter((test) => matches(suite, test, words)) : suite.cases;
    suite.body.hidden = isFiltered && suite.matching.length === 0;
    // Suites open by themselves only until a few screens are full.
    setOpen(suite, (isFiltered || report.suites.length === 1) && count < 3 * BATCH);
    count += suite.matching.length;
  }
  found.textContent = isFiltered ? `${count} ${count === 1 ? "case matches" : "cases match"}` : "";
}

document.querySelectorAll("tbody").forEach((body, index) => {
  const suite = Object.assign(report.suites[index], { body, button: body.querySelector("button") });
  body.rows[0].addEventListener("click", () => setOpen(suite, !isOpen(suite.button)));
});
change.parentElement.hidden = report.kinds === null;
for (const kind of report.kinds ?? []) change.add(new Option(kind.toLowerCase(), kind));
for (const control of [search, outcome, change]) control.addEventListener(control === search ? "input" : "change", filter);
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
filter();
