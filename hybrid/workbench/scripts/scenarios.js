// Plans that are kept by name, and two of them side by side.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { activate } from "../../reports/pages/scripts/sections.js";
import { byId, dialogById, redraw } from "./elements.js";
import { openForm } from "./forms.js";
import { act, get } from "./server.js";

/** @import { Chart } from "../../reports/pages/scripts/chart.js" */
/** @import { Work } from "./types.ts" */

/** @type {Chart[]} */
let charts = [];

/** @param {Work | null} work */
export function showScenarios(work) {
  const names = work?.scenarios ?? [];
  redraw(byId("scenarios"), names, (section) => {
    html(section, "h2", {}, "Scenarios");
    const buttons = html(section, "div", { class: "buttons" });
    button(buttons, "Keep this plan", () => askForName(names));
    if (names.length) button(buttons, "Compare", () => openComparison(names));
    const list = html(section, "ul", { class: "items" });
    for (const name of names) {
      const item = html(list, "li");
      html(item, "span", {}, name);
      button(item, "Open", () => act("restore", { name }), { "aria-label": `Open ${name}` });
      const remove = () => confirm(`Delete the scenario ${name}?`) && act("delete", { name });
      button(item, "\u00d7", remove, { "aria-label": `Delete ${name}`, title: "Delete it" });
    }
  });
}

/** @param {string[]} names */
function askForName(names) {
  let number = names.length + 1;
  while (names.includes(`Scenario ${number}`)) number++;
  const field = { name: "name", label: "Name", type: "text", value: `Scenario ${number}`, isRequired: true };
  openForm({ title: "Keep this plan as a scenario", action: "keep", given: {}, fields: [field] });
  dialogById("form").querySelector("input")?.select();
}

/** @param {string[]} names */
function openComparison(names) {
  const dialog = dialogById("comparison");
  dialog.replaceChildren();
  button(dialog, "Close", () => dialog.close(), { class: "close" });
  html(dialog, "h2", {}, "Compare scenarios");
  const tools = html(dialog, "div", { class: "tools" });
  const target = html(dialog, "div");
  const choose = (/** @type {string} */ label, /** @type {string} */ first) => {
    const select = html(html(tools, "label", {}, `${label} `), "select");
    html(select, "option", { value: "" }, "The current plan");
    for (const name of names) html(select, "option", { value: name }, name);
    select.value = first;
    select.addEventListener("change", () => compare());
    return select;
  };
  const left = choose("Left", names[0]);
  const right = choose("Right", "");
  const query = () => String(new URLSearchParams({ left: left.value, right: right.value }));

  async function compare() {
    const asked = query();
    const answer = await get(`/comparison?${asked}`).catch((refusal) => refusal);
    if (asked !== query() || !dialog.open) return;
    dropCharts();
    target.innerHTML = answer.html ?? "";
    if (answer instanceof Error) html(target, "p", { class: "late" }, answer.message);
    charts = activate(target);
  }

  dialog.showModal();
  compare();
}

function dropCharts() {
  for (const chart of charts.splice(0)) chart.destroy();
}

dialogById("comparison").addEventListener("close", () => {
  dropCharts();
  dialogById("comparison").replaceChildren();
});
