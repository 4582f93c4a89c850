// Makes elements. Text is always set as text, and never parsed as markup.

const SVG = "http://www.w3.org/2000/svg";

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {Element} parent
 * @param {E} child
 * @param {Attributes} attributes
 * @param {string} [text]
 */
function added(parent, child, attributes, text) {
  for (const name in attributes) child.setAttribute(name, String(attributes[name]));
  if (text !== undefined) child.textContent = text;
  return parent.appendChild(child);
}

/**
 * Add an HTML element to a parent.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {Element} parent
 * @param {K} name
 * @param {Attributes} [attributes]
 * @param {string} [text]
 */
export function html(parent, name, attributes = {}, text) {
  return added(parent, document.createElement(name), attributes, text);
}

/**
 * Add an SVG element to a parent.
 * @template {keyof SVGElementTagNameMap} K
 * @param {Element} parent
 * @param {K} name
 * @param {Attributes} [attributes]
 * @param {string} [text]
 */
export function svg(parent, name, attributes = {}, text) {
  return added(parent, document.createElementNS(SVG, name), attributes, text);
}

/**
 * Add a button to a parent.
 * @param {Element} parent
 * @param {string} text
 * @param {() => void} action
 * @param {Attributes} [attributes]
 */
export function button(parent, text, action, attributes = {}) {
  const element = html(parent, "button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action);
  return element;
}

/**
 * The HTML elements within a root that match a selector.
 * @param {ParentNode} root
 * @param {string} selector
 */
export function all(root, selector) {
  return [...root.querySelectorAll(selector)].filter((element) => element instanceof HTMLElement);
}

/**
 * The data that Python has left in an element.
 * @param {Element} element
 */
export function dataIn(element) {
  return JSON.parse(element.querySelector(":scope > script")?.textContent ?? "null");
}

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = "12px system-ui, sans-serif";
/** @type {Map<string, number>} */
const widths = new Map();
const MOST_WIDTHS = 50_000;

/**
 * The pixels that a text takes in a chart.
 * @param {string} text
 */
export function widthOf(text) {
  let width = widths.get(text);
  if (width === undefined) {
    if (widths.size > MOST_WIDTHS) widths.clear();
    width = ruler ? ruler.measureText(text).width : 7 * text.length;
    widths.set(text, width);
  }
  return width;
}

/**
 * The first of some labels that fits whole. A label is never cut, since half a number misleads.
 * @param {(string | undefined)[]} labels
 * @param {number} room
 */
export function fitting(labels, room) {
  return labels.find((label) => label && widthOf(label) <= room);
}
