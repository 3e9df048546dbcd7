// Times pages in Chromium: `node bench.js ROUNDS PAGE...`. Each time ends when the browser has painted the result.

import { statSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";

/** These match nothing, nearly every case, a few, the text of failures, and only word by word. */
const SEARCHES = ["no such words anywhere", "e", "number 1234", "does not match", "match operation not"];

/** The milliseconds from the start of the navigation to the end of the next frame. It runs in the page. */
function afterTheNextFrame() {
  return new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
}

/**
 * Searches as a reader does who pastes `text`, and gives the time at which that began. It runs in the page.
 * @param {string} text
 */
function search(text) {
  const [start, box] = [performance.now(), document.querySelector("input")];
  Object.assign(box ?? {}, { value: text });
  box?.dispatchEvent(new Event("input"));
  if (!document.getElementById("found")) throw new Error("the search gave no list");
  return start;
}

/** @param {number[]} times */
function medianAndWorst(times) {
  const sorted = times.map(Math.round).sort((one, other) => one - other);
  return `${sorted[Math.floor(sorted.length / 2)]} (${sorted.at(-1)})`;
}

const [rounds, ...files] = process.argv.slice(2);
const browser = await launch();
console.log("\n| page | MB | ms to open | ms for the first search | ms for the slowest later search |");
console.log("| --- | ---: | ---: | ---: | ---: |");
for (const file of files) {
  /** @type {[number[], number[], number[]]} */
  const [opening, first, later] = [[], [], []];
  for (let round = 0; round < Number(rounds); round += 1) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(pathToFileURL(file).href);
    opening.push(await page.evaluate(afterTheNextFrame));
    const times = [];
    for (const text of SEARCHES) {
      const timing = `(async (start) => (await (${afterTheNextFrame})()) - start)((${search})(${JSON.stringify(text)}))`;
      times.push(Number(await page.evaluate(timing)));
    }
    first.push(...times.slice(0, 1));
    later.push(Math.max(...times.slice(1)));
    await page.close();
  }
  const megabytes = (statSync(file).size / 1e6).toFixed(2);
  console.log(`| ${[basename(file), megabytes, ...[opening, first, later].map(medianAndWorst)].join(" | ")} |`);
}
await browser.close();
