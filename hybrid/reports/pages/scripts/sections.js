// Brings the sections that Python has written to life.

import { Chart } from "./chart.js";
import { all, dataIn } from "./dom.js";
import { equipList } from "./lists.js";

/**
 * Draw the charts within an element, and equip its lists. Call `destroy` on the charts before replacing them.
 * @param {ParentNode} root
 */
export function activate(root) {
  for (const section of all(root, "section.list:not(:has(> .tools))")) equipList(section);
  const charts = all(root, ".chart:has(> script)").map((element) => new Chart(element, dataIn(element)));
  for (const link of all(root, "button.find")) {
    const chart = charts.find((each) => link.closest(".plan")?.contains(each.element));
    if (chart) link.addEventListener("click", () => showIn(chart, link.textContent ?? ""));
  }
  return charts;
}

/**
 * Scroll to a chart, and zoom to what a name stands for.
 * @param {Chart} chart
 * @param {string} name
 */
export function showIn(chart, name) {
  chart.find(name);
  chart.showMatch();
  chart.element.scrollIntoView({ block: "start" });
  chart.frame.focus({ preventScroll: true });
}
