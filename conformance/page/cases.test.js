// Lists, searches, single cases, and the addresses of them all.

import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { assertShows, follow, listed, move, open, PAGES, saved } from "./reader.js";

const HOSTILE = `</script><img src=x onerror="document.title='run'"> @@data@@ #&view=causes 100%`;
const SCRIPTS = "می\u200cخواهم 👩\u200d👧 Привет 接続\u3000文字列";

test("a case shows its description, each cell, the whole failure, its command and its line upstream", async (t) => {
  const page = await open(t, "red", { address: { view: "cases", outcome: "failed" } });
  await follow(page, "Breaks on one server");
  const name = "words::text::breaks_on_one_server";
  const failure = saved("red").cells[0].suites["paged spec::words"].cases[name];
  assert.ok(failure.message.includes('actual: "two  spaces <b>&amp;</b> 👩\u200d👧"'), failure.message);
  await assertShows(
    page.locator("main"),
    failure.message,
    failure.rerun,
    "needs server 9",
    "spec-files/fetched/text.yml:4",
  );
  await assertShows(page.locator("main"), `--cell no-server-`, `--test spec -- --include-ignored --exact ${name}`);
  assert.deepEqual(await page.locator(".cells .chip").allInnerTexts(), ["✗failed", "○ignored", "✓passed"]);
  assert.equal(
    await page.getByRole("link", { name: "upstream" }).getAttribute("href"),
    `https://example.invalid/acme/fixtures/blob/${saved("red").about.fixtures[0].commit}/cases/text.yml#L4`,
  );
});

test("text is shown as it was written, and stays text in an address", async (t) => {
  const page = await open(t, "red");
  for (const text of [HOSTILE, SCRIPTS]) {
    await follow(page, "Causes");
    await move(page, () => page.locator(".groups a", { hasText: text.slice(0, 7) }).click());
    await page.reload();
    assert.deepEqual(await page.locator(".cases > li > a").allInnerTexts(), [text]);
    await move(page, () => page.locator(".cases > li > a").click());
    await assertShows(page.locator("main pre").first(), `the test panicked: ${text}`);
    assert.doesNotMatch(await page.locator("main").innerText(), /\\u\{/);
  }
  await page.getByLabel("Search").fill("a known failure");
  assert.deepEqual(await page.locator(".cases > li > a").allInnerTexts(), ["A known   failure"]);
  assert.equal(await page.locator("img, i").count(), 0);
});

test("the machine's folders are left out of a failure, and a path that is only text is not", async (t) => {
  const page = await open(t, "red", { address: { view: "case", test: "words::text::leaks" } });
  await assertShows(page.locator("main"), "mongodb://spec:***@", '", ".", "', " /tmp/mongodb-27017.sock");
});

test("a filter and a search apply to the same cell", async (t) => {
  const page = await open(t, "red", { address: { view: "cases", search: "needs server 9" } });
  assert.deepEqual(await listed(page), ["breaks_on_one_server"]);
  await move(page, () => page.getByLabel("outcome").selectOption("failed"));
  await assertShows(page.locator("#found"), "No case matches");
});

test("a search finds a phrase, other scripts, a test's name and a value, and else the words", async (t) => {
  const page = await open(t, "red");
  for (const [search, count] of Object.entries({
    "number 11": 11,
    "ПРИВЕТ 接続 文字列": 1,
    "words::text::is_mended": 1,
    "<b>&amp;": 1,
    "server one breaks": 1,
    "text.yml:4": 1,
    "nothing of the kind at all": 0,
  })) {
    await page.getByLabel("Search").fill(search);
    assert.equal((await listed(page)).length, count, search);
  }
});

test("a view survives a reload, Back, and a copy of the page elsewhere", async (t) => {
  const page = await open(t, "compared");
  const state = async (own = page) => [
    await own.locator("#view").innerText(),
    await own.locator("input, select").evaluateAll((all) => all.map((control) => Reflect.get(control, "value"))),
  ];
  const steps = [
    () => follow(page, "Changes"),
    () => follow(page, "Cases", page.getByRole("navigation")),
    () => move(page, () => page.getByLabel("cell", { exact: true }).selectOption("no server [<i>new</i>]")),
    () => page.getByLabel("Search").pressSequentially("number"),
    () => follow(page, "Next page"),
    () => move(page, () => page.locator(".cases > li > a").last().click()),
    () => follow(page, "Previous case"),
  ];
  const folder = mkdtempSync(join(tmpdir(), "page é "));
  t.after(() => rmSync(folder, { recursive: true }));
  copyFileSync(join(PAGES, "compared.html"), join(folder, "index.html"));
  const states = [await state()];
  for (const step of steps) {
    await step();
    const now = await state();
    assert.notDeepEqual(now, states.at(-1));
    states.push(now);
    await page.reload();
    assert.deepEqual(await state(), now);
  }
  const address = Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
  assert.deepEqual(await state(await open(t, "index", { folder, address })), states.at(-1));
  for (const earlier of states.reverse().slice(1)) {
    await move(page, () => page.goBack());
    assert.deepEqual(await state(), earlier);
  }
});

test("an address that this report cannot answer says so", async (t) => {
  const page = await open(t, "red", { address: { view: "cases", suite: HOSTILE, outcome: "constructor", page: "-3" } });
  await assertShows(page.locator("#found"), "No case matches");
  assert.equal(await page.getByLabel("suite").inputValue(), HOSTILE);
  const other = await open(t, "red", { address: { view: "case", test: HOSTILE } });
  await assertShows(other.locator("main"), "no such case", HOSTILE);
});
