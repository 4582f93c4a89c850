// The current plan: its heading, its chart and its lists.

import { Chart } from "../../reports/pages/scripts/chart.js";
import { activate, showIn } from "../../reports/pages/scripts/sections.js";
import { byId, capitalised, redraw, setText } from "./elements.js";
import { canMove, followMoves } from "./moving.js";
import { showSelection } from "./selection.js";

/** @import { Parts } from "./types.ts" */

/** @type {Chart | null} */
let chart = null;
/** @type {Chart[]} */
let chartsInLists = [];

/**
 * Put markup from the server into an element, and return its charts. The server has escaped all text.
 * @param {string} id
 * @param {string} markup
 */
function fill(id, markup) {
  redraw(byId(id), markup, (element) => {
    element.innerHTML = markup;
  });
  return activate(byId(id));
}

/** @param {Parts["plan"] | null} part */
export function showPlan(part) {
  setText("heading", part?.heading ?? "");
  setText("summary", part?.summary ? `${capitalised(part.summary.replace(/^none$/, "nothing has moved"))}.` : "");
  byId("current").hidden = !part;
  if (!part) return;
  if (chart) {
    chart.update(part.chart);
  } else {
    chart = new Chart(byId("chart"), part.chart, { grabs: canMove });
    followMoves(chart);
  }
  chart.preview(null);
  showSelection(chart);
  for (const [id, markup] of Object.entries(part.html)) fill(id, markup);
}

/** Drop the zoom and the search, which mean nothing for another file. */
export function resetView() {
  chart?.pick(null);
  chart?.fit();
}

/** @param {Parts["lists"] | null} part */
export function showLists(part) {
  const charts = fill("lists", part?.html ?? "");
  const isStill = (/** @type {Chart} */ each) => each.element.isConnected;
  for (const old of chartsInLists.filter((each) => !isStill(each))) old.destroy();
  chartsInLists = [...chartsInLists.filter(isStill), ...charts];
}

/**
 * Fade what belongs to an earlier plan.
 * @param {boolean} isPlanOutdated
 * @param {boolean} areListsOutdated
 */
export function markOutdated(isPlanOutdated, areListsOutdated) {
  for (const id of ["heading", "current"]) byId(id).classList.toggle("outdated", isPlanOutdated);
  byId("summary").hidden = isPlanOutdated;
  byId("lists").classList.toggle("outdated", areListsOutdated);
}

// A name in any list leads to the main chart, so this comes before the listeners that `activate` adds.
byId("stage").addEventListener(
  "click",
  (event) => {
    if (!(chart && event.target instanceof Element && event.target.matches("button.find"))) return;
    event.stopPropagation();
    showIn(chart, event.target.textContent ?? "");
  },
  { capture: true },
);
