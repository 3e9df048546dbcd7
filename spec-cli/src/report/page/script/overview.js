// The first screen: what makes the run red, what changed, the largest causes and the grid.

import { linkToCases } from "./address.js";
import { largestCauses } from "./causes.js";
import { changesPanel } from "./change_summary.js";
import { element, number, panel, sign } from "./elements.js";
import { countOf, spreadOf } from "./entries.js";
import { legend, scoreGrid } from "./grid.js";
import { noticesOf } from "./notices.js";
import { OUTCOMES, SIGNS } from "./outcomes.js";
import { isMatrix, ranOf, report } from "./report.js";
import { select } from "./selection.js";

/** @import { Outcome, Tone } from "./outcomes.js" */

/**
 * A line for each of `outcomes` that any case has.
 * @param {[Outcome, Tone][]} outcomes
 */
function outcomeLines(outcomes) {
  const lines = outcomes.flatMap(([outcome, tone]) => {
    const { matches } = select({ outcome });
    if (matches.length === 0) return [];
    const link = linkToCases({ outcome }, element("b", {}, countOf(matches)), ` ${OUTCOMES[outcome].label}`);
    const spread = outcome !== "never_ran" && element("small", {}, spreadOf(matches));
    return element("li", { class: tone === "red" ? "alarm" : "" }, sign(SIGNS[tone]), link, spread);
  });
  return lines.length > 0 && element("ul", { class: "lines" }, lines);
}

function redPanel() {
  const lines = outcomeLines([
    ["failed", "red"],
    ["unexpected_pass", "red"],
    ["not_run", "red"],
  ]);
  const notices = noticesOf("unfinished");
  if (!lines && notices.length === 0) return undefined;
  const made = panel("What makes the run red", lines, notices);
  made.classList.add("trouble");
  return made;
}

function scorePanel() {
  const totals = report.cells.map((cell) => cell.total);
  const passed = totals.reduce((sum, total) => sum + total.passed, 0);
  const ran = totals.reduce((sum, total) => sum + ranOf(total), 0);
  const subject = isMatrix ? "results are passes. A result is one test in one cell." : "tests that ran passed.";
  return panel(
    "The score",
    element("p", {}, element("b", { class: "score" }, `${number(passed)} of ${number(ran)}`), ` ${subject}`),
    outcomeLines([
      ["passed", "green"],
      ["expected_failure", "amber"],
      ["never_fired", "amber"],
      ["flaky", "amber"],
      ["never_ran", "grey"],
      ["left_out", "grey"],
    ]),
    noticesOf("caveat"),
  );
}

export function overview() {
  const changes = report.comparison && changesPanel(report.comparison);
  return [
    element("div", { class: "panels" }, redPanel(), scorePanel(), largestCauses()),
    changes,
    element("div", { class: "headline" }, element("h2", {}, isMatrix ? "Suites by cells" : "Suites"), legend()),
    scoreGrid(),
  ];
}
