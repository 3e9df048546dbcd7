// The address of each view. All that decides what is shown is in the address's fragment, by name and not by
// position, so that an address works in any copy of the page, and in the page of a later run.

import { element } from "./elements.js";

/** @import { Child } from "./elements.js" */

const KEYS = /** @type {const} */ ([
  "view",
  "suite",
  "cell",
  "outcome",
  "cause",
  "reason",
  "change",
  "search",
  "page",
  "target",
  "test",
  "replaced",
]);

/** @typedef {{ [Key in (typeof KEYS)[number]]?: string | undefined }} Address */

/** @returns {Address} */
export function currentAddress() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(KEYS.map((key) => [key, parameters.get(key) ?? undefined]));
}

/** @param {Address} address */
export function fragmentOf(address) {
  const parameters = new URLSearchParams();
  for (const key of KEYS) {
    const value = address[key];
    if (value !== undefined) parameters.set(key, value);
  }
  return `#${parameters}`;
}

/**
 * @param {Address} address
 * @param {Child[]} children
 */
export function linkTo(address, ...children) {
  return element("a", { href: fragmentOf(address) }, children);
}

/**
 * A link to the list of the cases that `filter` chooses.
 * @param {Address} filter
 * @param {Child[]} children
 */
export function linkToCases(filter, ...children) {
  return linkTo({ ...filter, view: "cases" }, children);
}
