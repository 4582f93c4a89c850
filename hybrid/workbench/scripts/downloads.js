// The dialog that offers the plan and the changed problem as files.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { dialogById, onClick, redraw } from "./elements.js";
import { save } from "./server.js";

/** @import { Work } from "./types.ts" */

/** @param {Work | null} work */
export function showDownloads(work) {
  const dialog = dialogById("downloads");
  redraw(dialog, [work?.downloads, work?.hasDates], () => {
    html(dialog, "h2", {}, "Download");
    html(dialog, "p", { class: "note" }, "Your own file is never overwritten.");
    const list = html(dialog, "ul", { class: "items" });
    const label = html(dialog, "label", { class: "note" }, "For the calendars, the plan starts on ");
    const start = html(label, "input", { type: "datetime-local" });
    label.hidden = Boolean(work?.hasDates || !work?.hasPlan);
    const cause = html(dialog, "p", { class: "late", role: "alert" });
    for (const { what, title } of work?.downloads ?? []) {
      button(html(list, "li"), title, async () => {
        cause.textContent = "";
        await save(`/downloads/${what}?start=${start.value}`).catch((refusal) => {
          cause.textContent = refusal.message;
        });
      });
    }
    button(html(dialog, "div", { class: "buttons" }), "Close", () => dialog.close());
  });
}

onClick("download", () => dialogById("downloads").showModal());
