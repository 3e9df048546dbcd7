// The page works with the keyboard alone, in light and dark, on a phone, and with 40 cells.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { assertShows, listed, move, open } from "./reader.js";

/** @import { Page } from "playwright-core" */

/** @type {[page: string, address: Record<string, string>][]} */
const VIEWS = [
  ["green", {}],
  ["incomplete", {}],
  ["compared", {}],
  ["compared", { view: "changes" }],
  ["compared", { view: "causes" }],
  ["compared", { view: "cases", suite: "paged spec::words" }],
  ["compared", { view: "case", test: "words::text::breaks_on_one_server" }],
  ["unstarted", { view: "cases", cell: "…/mongod single" }],
];

/**
 * What axe finds with all its rules, which include WCAG 2.2's size for a target.
 * @param {Page} page
 */
async function violations(page) {
  /** @type {axe.AxeResults} */
  const results = await page.evaluate(
    'axe.run({ rules: { "target-size": { enabled: true } }, resultTypes: ["violations"] })',
  );
  assert.ok(results.passes.some((rule) => rule.id === "color-contrast"));
  return results.violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html} ${nodes[0]?.failureSummary}`);
}

/** @param {Page} page */
function overflow(page) {
  return page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
}

for (const [name, address] of VIEWS) {
  test(`axe finds nothing, and nothing runs off the screen, in ${name}#${new URLSearchParams(address)}`, async (t) => {
    const page = await open(t, name, { address });
    await page.evaluate(axe.source);
    for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
      await page.emulateMedia({ colorScheme });
      for (const width of [1280, 390]) {
        await page.setViewportSize({ width, height: 800 });
        assert.deepEqual([await violations(page), await overflow(page)], [[], 0], `${colorScheme} at ${width} px`);
      }
    }
  });
}

test("with 40 cells, the names and the headings stay in view", async (t) => {
  for (const width of [390, 1280]) {
    const page = await open(t, "forty", { viewport: { width, height: 400 } });
    const scroller = page.locator(".scroller");
    await scroller.evaluate((box) => {
      box.scrollIntoView();
      box.scrollTo(box.scrollWidth, box.scrollHeight);
    });
    assert.ok(await scroller.evaluate((box) => box.scrollLeft > 2000 && box.scrollTop > 0));
    for (const heading of [page.getByRole("rowheader").last(), page.getByRole("columnheader").last()]) {
      const isInView = await heading.evaluate((own) => {
        const { x, y, width, height } = own.getBoundingClientRect();
        return own.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });
      assert.ok(isInView, await heading.innerText());
    }
    assert.equal(await overflow(page), 0);
  }
  const address = { view: "case", test: "words::text::leaks" };
  const page = await open(t, "forty", { address, viewport: { width: 390, height: 800 } });
  assert.deepEqual([await page.locator(".cells li").count(), await overflow(page)], [40, 0]);
});

test("a name wraps between its words", async (t) => {
  const page = await open(t, "red", {
    address: { view: "cases", suite: "paged spec::words" },
    viewport: { width: 390, height: 800 },
  });
  const linesOfEachWord = await page.locator(".cases code").evaluateAll((names) =>
    names.flatMap((name) =>
      [...name.childNodes].map((word) => {
        const range = document.createRange();
        range.selectNodeContents(word);
        return range.getClientRects().length;
      }),
    ),
  );
  assert.equal(Math.max(...linesOfEachWord), 1);
});

test("the keyboard alone leads from the grid to a case, back, and to a search", async (t) => {
  const page = await open(t, "red");
  const { keyboard } = page;
  const focused = page.locator(":focus");
  const tabTo = async (/** @type {RegExp} */ text) => {
    for (let presses = 0; presses < 60; presses += 1) {
      await keyboard.press("Tab");
      if (text.test(await focused.innerText())) return;
    }
    assert.fail(`Tab does not reach ${text}`);
  };
  await tabTo(/^paged spec$/);
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowRight"]) await keyboard.press(key);
  await tabTo(/^4 failed$/);
  await move(page, () => keyboard.press("Enter"));
  await assertShows(focused, "4 cases");
  await tabTo(/^Leaks$/);
  await move(page, () => keyboard.press("Enter"));
  await tabTo(/^Copy$/);
  await move(page, () => page.goBack());
  await assertShows(focused, "Leaks");
  await move(page, () => page.goBack());
  await assertShows(focused, "4 failed");
  await keyboard.type("/is mended");
  assert.deepEqual(await listed(page), ["is_mended"]);
  await assertShows(page.getByRole("status"), "1 case");
});
