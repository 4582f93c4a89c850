// Small helpers for a page that is redrawn while the planner works in it.

const TOAST_MILLISECONDS = 8000;

/** One of the page's own elements. @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** One of the page's dialogs. @param {string} id */
export function dialogById(id) {
  return /** @type {HTMLDialogElement} */ (byId(id));
}

/**
 * Set an element's text unless it has it already, which a screen reader would read out again.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Enable a button or not. It stays focusable either way, so that the keyboard does not lose its place.
 * @param {string} id
 * @param {unknown} isEnabled
 */
export function enable(id, isEnabled) {
  byId(id).setAttribute("aria-disabled", String(!isEnabled));
}

/**
 * Act on a click of a button, if it is enabled.
 * @param {string} id
 * @param {() => void} action
 */
export function onClick(id, action) {
  byId(id).addEventListener("click", () => byId(id).getAttribute("aria-disabled") === "true" || action());
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();
const FOCUSABLE = "button, input, select, [tabindex]";

/**
 * Draw an element's content again if its data has changed. The focus stays at the same position within it.
 * @param {HTMLElement} element
 * @param {unknown} data
 * @param {(element: HTMLElement) => void} draw
 */
export function redraw(element, data, draw) {
  const text = JSON.stringify(data);
  if (drawnFrom.get(element) === text) return;
  drawnFrom.set(element, text);
  const controls = () => /** @type {HTMLElement[]} */ ([...element.querySelectorAll(FOCUSABLE)]);
  const position = controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
  element.replaceChildren();
  draw(element);
  if (position >= 0) (controls()[position] ?? controls().at(-1))?.focus({ preventScroll: true });
}

let toastTimer = 0;

/** Say for a few seconds why something was not done; with no text, stop saying it. @param {string} text */
export function toast(text) {
  const element = byId("toast");
  element.textContent = text;
  element.hidden = !text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => {
    element.hidden = true;
  }, TOAST_MILLISECONDS);
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
