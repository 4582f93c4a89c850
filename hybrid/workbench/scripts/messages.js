// What the planner must know about the file and the last search, at the top of the page.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId, redraw } from "./elements.js";
import { act } from "./server.js";

/** @import { Fault, State } from "./types.ts" */

/**
 * Add a banner with a heading, and a row for each fault.
 * @param {HTMLElement} parent
 * @param {string} heading
 * @param {Fault[]} [faults]
 * @param {"bad" | ""} [tone]
 */
export function banner(parent, heading, faults = [], tone = "") {
  const section = html(parent, "section", { class: `banner ${tone}` });
  html(section, "h2", {}, heading);
  if (faults.length) faultTable(section, faults);
  return section;
}

/** @param {HTMLElement} parent @param {Fault[]} faults */
function faultTable(parent, faults) {
  const table = html(html(parent, "div", { class: "scroll" }), "table");
  for (const [place, cause] of faults) {
    const row = html(table, "tr");
    if (place) html(row, "td", { class: "place" }, place);
    html(row, "td", { colspan: place ? 1 : 2 }, cause);
  }
}

/** @param {string[]} lines @returns {Fault[]} */
function unplaced(lines) {
  return lines.map((line) => ["", line]);
}

/** @param {State} state */
export function showMessages({ name, isWatched, errors, trouble, work }) {
  const shown = [name, errors, trouble, work?.failure, work?.notices, work?.dropped, work?.isBehindFile];
  redraw(byId("messages"), shown, (parent) => {
    if (trouble) banner(parent, trouble, [], "bad");
    if (errors.length) {
      const section = banner(parent, `${name} cannot be read`, errors, "bad");
      const meanwhile = work ? " Until then, the plan below is for the file as it was last read." : "";
      html(section, "p", { class: "note" }, `Mend it and save it, and it is read again.${meanwhile}`);
    }
    if (!work) return;
    if (work.failure) banner(parent, "The search failed. Your changes are kept.", unplaced([work.failure]), "bad");
    if (work.dropped.length) banner(parent, "These changes no longer fit, and were left out", unplaced(work.dropped));
    if (work.isBehindFile) {
      const section = banner(parent, `This plan is for an earlier state of ${name}`);
      if (isWatched) button(html(section, "p"), "Read the file again", () => act("read"));
    }
    if (work.notices.length) {
      const details = html(parent, "details", { class: "banner", open: "" });
      html(details, "summary", {}, `Notices on how ${name} was read`);
      faultTable(details, work.notices);
    }
  });
}
