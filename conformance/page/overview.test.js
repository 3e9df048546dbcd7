// The first screen answers, and each of its counts leads to exactly its cases.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertShows, follow, listed, move, open, saved } from "./reader.js";

/** @import { Page } from "playwright-core" */

/**
 * The grid's entry for a suite in the cell with this index.
 * @param {Page} page
 * @param {string} suite
 * @param {number} cell
 */
function entry(page, suite, cell) {
  return page
    .locator("tr", { has: page.getByRole("rowheader", { name: suite, exact: true }) })
    .locator("td")
    .nth(cell);
}

test("the top says whether the run was green, whose it is, of which commit and when", async (t) => {
  for (const [name, verdict] of Object.entries({
    green: "The run is green.",
    red: "The run is red.",
    incomplete: "The run is red. It is incomplete.",
    part: "The run is green. It is only a part.",
  })) {
    const [page, { about }] = [await open(t, name), saved(name)];
    assert.equal((await page.locator("#verdict").innerText()).slice(2), verdict);
    const fixtures = `acme/fixtures at ${about.fixtures[0].commit.slice(0, 12)}`;
    await assertShows(
      page.locator("header"),
      "paged 1.2.0",
      about.commit.slice(0, 12),
      about.date.slice(0, 10),
      fixtures,
    );
  }
});

test("the causes, the legend and the grid are on the first screen", async (t) => {
  const page = await open(t, "compared");
  for (const selector of [".trouble", ".strip", ".groups", ".legend", ".total"]) {
    const box = await page.locator(selector).boundingBox();
    assert.ok(box && box.y + box.height <= 800, `${selector} is at ${JSON.stringify(box)}`);
  }
});

test("only what makes the run red is red, and every colour has a sign and words", async (t) => {
  const green = await open(t, "green");
  assert.equal(await green.locator("td.red, .trouble").count(), 0);
  assert.equal(await entry(green, "words", 0).getAttribute("class"), "amber");
  await assertShows(entry(green, "words", 0), "△", "5 / 7", "2 known");
  await assertShows(entry(green, "paged spec", 0), "△", "1 never fired");
  await assertShows(entry(green, "many", 0), "✓", "120 / 120");

  const red = await open(t, "red");
  assert.equal(await entry(red, "words", 0).getAttribute("class"), "red");
  await assertShows(entry(red, "words", 0), "✗", "4 failed", "1 unexpected pass", "1 known");
  await assertShows(red.locator(".trouble"), "5 tests failed, with 13 results in 3 cells");
  await follow(red, "1 case passed, though declared to fail");
  assert.deepEqual(await listed(red), ["is_mended"]);
});

test("a count in the grid lists the cases that the JSON has for it", async (t) => {
  const [page, { cells }] = [await open(t, "red"), saved("red")];
  for (const [index, cell] of cells.entries()) {
    const cases = Object.entries(cell.suites["paged spec::words"].cases);
    for (const [outcome, words] of Object.entries({
      failed: / failed/,
      expected_failure: / known/,
      ignored: / ignored/,
    })) {
      await follow(page, words, entry(page, "words", index));
      const expected = cases.filter(([, own]) => own.outcome === outcome).map(([name]) => name.replace(/.*::/, ""));
      assert.deepEqual(await listed(page), expected);
      await move(page, () => page.goBack());
    }
  }
});

test("every count on every page leads to that many cases", async (t) => {
  for (const name of ["compared", "incomplete", "part"]) {
    const page = await open(t, name);
    const mismatches = await page.evaluate(async () => {
      const go = (/** @type {string} */ hash) =>
        new Promise((done) => {
          addEventListener("hashchange", done, { once: true });
          location.hash = hash;
        });
      const counts = new Map();
      for (const view of ["causes", "changes", "overview"]) {
        await go(`view=${view}`);
        for (const { hash, textContent } of document.querySelectorAll("a")) {
          const said = textContent.match(/^\d+(?= |$)/)?.[0];
          if (said && hash.startsWith("#view=cases")) counts.set(hash, new Set([...(counts.get(hash) ?? []), said]));
        }
      }
      const checked = [];
      for (const [hash, said] of counts) {
        await go(hash);
        const found = document.getElementById("found")?.textContent.match(/^\d+/)?.[0];
        checked.push({ hash, said: [...said].join(), found });
      }
      return checked.length < 8 ? "too few counts" : checked.filter(({ said, found }) => said !== found);
    });
    assert.deepEqual(mismatches, [], name);
  }
});

test("causes and reasons are grouped, with the largest first", async (t) => {
  const page = await open(t, "green", { address: { view: "causes" } });
  const groups = (/** @type {string} */ title) =>
    page.locator("section", { hasText: title }).getByRole("link").allInnerTexts();
  assert.deepEqual(await groups("Known failures, by cause"), ["2 cases: out does not match"]);
  assert.deepEqual(await groups("never ran, by reason"), ["2 cases: it takes an hour"]);
  assert.deepEqual(
    (await groups("ignored in some cell")).map((group) => group[0]),
    ["2", "1", "1"],
  );
  await follow(page, "1 case: needs server 9");
  assert.deepEqual(await listed(page), ["breaks_on_one_server"]);

  const red = await open(t, "red", { address: { view: "causes" } });
  assert.equal(
    await red
      .locator("section", { hasText: /^Failures, by cause/ })
      .getByRole("link")
      .count(),
    5,
  );
});

test("a cell that did not start has one notice, with its lines, and no failed case", async (t) => {
  for (const name of ["unstarted", "incomplete"]) {
    const page = await open(t, name);
    const notice = page.locator(".notice", { hasText: "did not start" });
    assert.equal(await notice.count(), 1);
    assert.match(await notice.locator("pre").innerText(), /first line of …\/mongod\n.* {2}second line/);
    await assertShows(page.getByRole("columnheader").last(), "…/mongod", "did not start");
    assert.doesNotMatch(await page.locator(".total td").last().innerText(), /failed/);
  }
});

test("the verdict and the scores can be read without scripts", async (t) => {
  const page = await open(t, "red", { javaScriptEnabled: false });
  await assertShows(page.locator("body"), "The run is red.", "paged spec::words", "2/7, 4 failed");
});
