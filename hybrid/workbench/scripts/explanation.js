// Why there is no plan, and the repairs that a click makes.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId } from "./elements.js";
import { act } from "./server.js";

/** @import { Parts } from "./types.ts" */

/** @param {Parts["explanation"] | null} part */
export function showExplanation(part) {
  const parent = byId("explanation");
  parent.innerHTML = part?.html ?? "";
  if (!part) return;
  if (part.repairs.length) html(parent, "h3", {}, "Ways out");
  const list = html(parent, "ul", { class: "items" });
  part.repairs.forEach(({ words, remark }, index) => {
    const item = html(list, "li");
    const sentence = html(item, "span", {}, `${words}. `);
    if (remark) html(sentence, "span", { class: "note" }, `(${remark})`);
    button(item, "Apply", () => act("repair", { index }), { "aria-label": `Apply: ${words}` });
  });
  const buttons = html(parent, "div", { class: "buttons" });
  if (part.laws.length)
    button(buttons, `Let these give too: ${part.laws.join(", ")}`, () => act("explain", { on: true }));
}
