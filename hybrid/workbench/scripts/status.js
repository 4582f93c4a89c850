// The bar at the top, and the figures and changes at the side.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId, capitalised, enable, onClick, redraw, setText } from "./elements.js";
import { act } from "./server.js";

/** @import { State, Work } from "./types.ts" */

/** @param {State} state */
export function showStatus({ name, work }) {
  setText("name", name ?? "hybrid");
  document.title = name ? `${name} - hybrid` : "hybrid";
  byId("controls").hidden = !work;
  byId("work").hidden = !work;
  if (!work) return;
  showControls(work);
  setText("verdict", work.verdict);
  byId("rough").hidden = !work.isRough;
  setText("label", work.label);
  byId("last-step").hidden = !work.undo;
  byId("no-plan").hidden = work.hasPlan || !work.status;
  setText("no-plan-heading", work.verdict);
  setText("reason", work.reason ? `${capitalised(work.reason)}.` : "");
  redraw(byId("figures"), work.figures, (list) => drawFigures(list, work));
  redraw(byId("edits"), [work.edits, work.frozenUntil, work.movesFirst], (section) => drawEdits(section, work));
}

/** @param {Work} work */
function showControls(work) {
  const { search } = work;
  enable("undo", work.undo);
  enable("redo", work.redo);
  byId("undo").title = work.undo ? `Undo: ${work.undo}` : "";
  byId("redo").title = work.redo ? `Redo: ${work.redo}` : "";
  enable("stop", search);
  enable("optimise", work.canOptimise);
  setText("optimise", work.hasPlan || search ? "Optimise" : "Search again");
  byId("explore").hidden = !work.hasFront;
  enable("explore", work.hasPlan);
  setText("activity", search ? `${search.activity}, ${Math.floor(search.seconds)} of ${search.limit} s` : "");
  byId("progress").hidden = !search;
  byId("progress").setAttribute("value", String(search?.limit ? search.seconds / search.limit : 0));
}

/** @param {HTMLElement} list @param {Work} work */
function drawFigures(list, work) {
  for (const figure of work.figures) {
    html(list, "dt", {}, figure.title);
    const entry = html(list, "dd", { "data-objective": figure.name });
    html(entry, "b", {}, figure.value);
    if (figure.change) html(entry, "span", { class: figure.isWorse ? "worse" : "better" }, figure.change);
    if (figure.standing) html(entry, "span", { class: "note" }, figure.standing);
  }
}

/** @param {HTMLElement} section @param {Work} work */
function drawEdits(section, work) {
  html(section, "h2", {}, "Your changes");
  const note =
    work.edits.length || work.frozenUntil
      ? "They are kept here, not in your file."
      : "None: this is your file as it is.";
  html(section, "p", { class: "note" }, note);
  const list = html(section, "ul", { class: "items" });
  const addItem = (/** @type {string} */ words, /** @type {() => void} */ takeBack) => {
    const item = html(list, "li");
    html(item, "span", {}, words);
    button(item, "\u00d7", takeBack, { "aria-label": `Take back: ${words}`, title: "Take it back" });
  };
  work.edits.forEach((words, index) => {
    addItem(words, () => act("remove", { index }));
  });
  if (work.frozenUntil) addItem(`Frozen until ${work.frozenUntil}`, () => act("freeze"));
  if (work.edits.length > 1) button(section, "Take all back", () => act("discard"));
  if (work.movesFirst === null) return;
  const label = html(section, "label", { title: "Otherwise it also moves work to stay within 5% of the best plan" });
  const box = html(label, "input", { type: "checkbox" });
  box.checked = work.movesFirst;
  box.addEventListener("change", () => act("moves-first", { on: box.checked }));
  label.append(" Move as little as possible");
}

for (const action of ["undo", "redo", "stop", "optimise"]) onClick(action, () => act(action));

addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement && event.target.type === "search";
  if (!(event.ctrlKey || event.metaKey) || isTyping || document.querySelector("dialog[open]")) return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo", ".": "stop" }[event.key.toLowerCase()];
  if (!action || byId("work").hidden) return;
  event.preventDefault();
  act(action);
});
