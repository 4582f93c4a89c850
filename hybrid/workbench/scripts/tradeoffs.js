// The front of two objectives. A click on a point or its row makes that plan the current one.

import { all, html } from "../../reports/pages/scripts/dom.js";
import { FrontView } from "../../reports/pages/scripts/front.js";
import { byId, onClick, redraw } from "./elements.js";
import { act } from "./server.js";

/** @import { Parts, Work } from "./types.ts" */

/** @type {FrontView | null} */
let view = null;
/** @type {number[][]} */
let values = [];
let isClosed = false;
let isSearching = false;

/** @param {Parts["front"] | null} part */
export function showFront(part) {
  byId("trade-offs").hidden = !part || isClosed;
  values = part?.values ?? [];
  const scrolled = byId("front-part").querySelector(".scroll")?.scrollTop ?? 0;
  redraw(byId("front-part"), [part?.html, isClosed], (parent) => {
    parent.innerHTML = part?.html ?? "";
    const plot = parent.querySelector(".front");
    const take = (/** @type {number} */ point) => act("take", { values: values[point] });
    view = plot instanceof HTMLElement ? new FrontView(plot, all(parent, "#points tbody tr"), take) : null;
    parent.querySelector(".scroll")?.scrollTo(0, scrolled);
    if (!view) return;
    const proof = part?.isComplete ? "It is proven that these are all the best trade-offs." : "";
    html(parent, "p", { class: "note" }, proof || "More time may find further or better plans.");
  });
}

/** Mark the point that is the current plan, if one is. @param {Work | null} work */
export function markPoint(work) {
  isSearching = work?.search?.purpose === "front";
  values.forEach((point, index) => {
    const isCurrent = String(point) === String(work?.values);
    for (const element of [view?.rows[index], view?.marks[index]]) element?.classList.toggle("chosen", isCurrent);
  });
}

onClick("explore", () => {
  // A front that has only been closed is shown again, and one that is open is searched anew.
  if (!isSearching && !(isClosed && values.length)) act("front");
  isClosed = false;
  byId("trade-offs").hidden = !values.length;
  scrollTo(0, 0);
});
onClick("close-trade-offs", () => {
  isClosed = true;
  byId("trade-offs").hidden = true;
  byId("explore").focus();
});
