// Makes the page's elements. Text from the report enters the page only here, and only as text nodes.

/** @typedef {Node | string | false | null | undefined | Child[]} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  appendTo(made, children);
  return made;
}

/**
 * @param {Element} parent
 * @param {Child} child
 */
export function appendTo(parent, child) {
  if (Array.isArray(child)) for (const each of child) appendTo(parent, each);
  else if (child) parent.append(child);
}

/**
 * An element that `page.html` has.
 * @param {string} id
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`page.html has no #${id}`);
  return found;
}

/**
 * Text from a fixture or a driver. It keeps its spaces, and its direction does not affect the words around it.
 * @param {string} text
 */
export function asWritten(text) {
  return element("bdi", { class: "written" }, breakable(text));
}

/**
 * Text whose names and paths may wrap after each of their parts.
 * @param {string} name
 * @returns {Child[]}
 */
export function breakable(name) {
  return name.split(/(?<=::|[_/]|[a-z]{2}\.(?=\D))/).map((part, index) => [index > 0 && element("wbr", {}), part]);
}

/**
 * A sign that repeats the words beside it.
 * @param {string} character
 */
export function sign(character) {
  return element("span", { "aria-hidden": "true", class: "sign" }, character);
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function panel(title, ...children) {
  return element("section", { class: "panel" }, element("h2", {}, title), children);
}

const NUMBERS = new Intl.NumberFormat("en-US");

/** @param {number} count */
export function number(count) {
  return NUMBERS.format(count);
}

/**
 * Such as "1 case" or "1,200 cases".
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun, plural = `${noun}s`) {
  return `${number(count)} ${count === 1 ? noun : plural}`;
}
