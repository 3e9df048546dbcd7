// What the tests share: the pages that `conformance/tests/black_box/page.rs` makes of real runs, and ways to read them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launch } from "./browser.js";

/**
 * @import { BrowserContextOptions, Locator, Page } from "playwright-core"
 * @import { TestContext } from "node:test"
 */

export const PAGES = process.env.PAGES ?? fileURLToPath(new URL("../../target/pages", import.meta.url));

const browser = await launch();
after(() => browser.close());

/**
 * Opens the page `name`. The test fails if the page loads anything else, or has an error.
 * @param {TestContext} test
 * @param {string} name
 * @param {BrowserContextOptions & { address?: Record<string, string>, folder?: string }} options
 */
export async function open(test, name, { address = {}, folder = PAGES, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const url = pathToFileURL(join(folder, `${name}.html`)).href;
  /** @type {string[]} */
  const surprises = [];
  page.on("request", (request) => request.url().startsWith(url) || surprises.push(request.url()));
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("console", (message) => surprises.push(message.text()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(surprises, []);
  });
  await page.goto(`${url}#${new URLSearchParams(address)}`);
  return page;
}

/**
 * The JSON report from which the page `name` was made.
 * @param {string} name
 */
export function saved(name) {
  return JSON.parse(readFileSync(join(PAGES, `${name}.json`), "utf8"));
}

/**
 * Does something that changes the address, and waits until the page has drawn the new view.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 */
export async function move(page, action) {
  const old = await page.locator("#view > *").first().elementHandle();
  await action();
  await page.waitForFunction((element) => !element?.isConnected, old);
}

/**
 * @param {Page} page
 * @param {string | RegExp} name
 * @param {Page | Locator} within
 */
export function follow(page, name, within = page) {
  return move(page, () => within.getByRole("link", { name }).first().click());
}

/**
 * The names of the tests in the list that is shown, without their modules.
 * @param {Page} page
 */
export async function listed(page) {
  const names = await page.locator(".cases > li code").allTextContents();
  return names.map((name) => name.replace(/.*::/, ""));
}

/**
 * Asserts that the text, as it is rendered, has each of `parts`.
 * @param {Locator} locator
 * @param {string[]} parts
 */
export async function assertShows(locator, ...parts) {
  const text = await locator.innerText();
  for (const part of parts) assert.ok(text.includes(part), `no ${JSON.stringify(part)} in:\n${text}`);
}
