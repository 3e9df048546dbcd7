// A comparison shows every change, with the outcome before and after.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertShows, follow, listed, move, open, saved } from "./reader.js";

test("each kind of change lists the tests that the JSON has for it", async (t) => {
  const page = await open(t, "compared", { address: { view: "cases" } });
  /** @type {Record<string, { test: string }[]>} */
  const changes = saved("compared").changes;
  assert.deepEqual(Object.keys(changes), ["no_longer_passes", "now_passes", "added", "removed"]);
  for (const [kind, tests] of Object.entries(changes)) {
    await move(page, () => page.getByLabel("change").selectOption(kind));
    assert.deepEqual((await listed(page)).sort(), tests.map((own) => own.test.replace(/.*::/, "")).sort());
  }
});

test("a case has its outcome before and after, even if it was removed with its suite", async (t) => {
  const page = await open(t, "compared");
  await follow(page, "1 case: removed");
  assert.deepEqual(await page.locator(".change dd").allInnerTexts(), ["✓passed", "○no such test"]);
  await move(page, () => page.locator(".cases > li > a").click());
  await assertShows(page.locator("main"), "earlier::own", "Removed in 8.0.23 single auth, 8.0.23 replicaset");

  await follow(page, "Overview");
  await follow(page, "1 case: now passes");
  await assertShows(page.locator(".change"), "failed as expected a bug", "passed, though declared to fail");
});

test("whole cells and suites are shown before and after", async (t) => {
  const page = await open(t, "compared");
  const row = (/** @type {string} */ name) =>
    page.locator("tr", { has: page.getByRole("rowheader", { name, exact: true }) });
  await assertShows(row("words"), "5 changed", "4 lost passes");
  assert.doesNotMatch(await row("many").innerText(), /changed/);
  await assertShows(page.locator(".strip"), "1 cell only in this run", "1 suite only in the earlier run");

  await follow(page, "Changes");
  assert.deepEqual(await row("no server").locator("td").allInnerTexts(), [
    "✓green 126 / 128 passed, 2 known, 3 ignored",
    "no such cell",
    "–",
  ]);
  await assertShows(row("8.0.23 single auth"), "green 127 / 129", "red 124 / 130");
  await assertShows(row("earlier"), "Before: 1 / 1 passed\nNow: no results");
  await assertShows(row("later"), "Before: no results\nNow: 1 / 1 passed");
  assert.equal(await row("many").count(), 0);
});

test("a renamed case is listed, and its earlier address still opens it", async (t) => {
  const page = await open(t, "renamed", { address: { view: "case", test: "many::many::number_7" } });
  await assertShows(page.locator("main"), "several::many::number_7", "Renamed");
  await follow(page, "Overview");
  await assertShows(
    page.locator(".strip"),
    "120 cases: renamed",
    "1 suite only in this run",
    "1 suite only in the earlier run",
  );
});

test("a suite that was only filtered out is not called gone", async (t) => {
  const page = await open(t, "narrowed");
  await assertShows(page.locator(".strip"), "12 tests: filtered out");
  assert.doesNotMatch(await page.locator(".strip").innerText(), /suite/);
});

test("a removed case is not mistaken for the case that now has its name", async (t) => {
  const page = await open(t, "replaced", { address: { view: "cases", change: "any" } });
  assert.deepEqual(await page.locator(".cases > li > a").allInnerTexts(), ["Number 7", "Was removed"]);
  await follow(page, "Was removed");
  await assertShows(page.locator("main"), "Was removed", "no such test");
});
