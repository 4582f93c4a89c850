// The controls above a chart.

import { button, html } from "./dom.js";
import { ZOOM_STEP } from "./gestures.js";

/** @import { Chart } from "./chart.js" */

/** A search box, buttons that zoom, a switch for closed time, and a line that says what was found. */
export class Toolbar {
  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    const bar = html(chart.element, "div", { class: "tools" });
    this.input = html(bar, "input", { type: "search", autocomplete: "off" });
    this.input.addEventListener("input", () => chart.find(this.input.value));
    this.input.addEventListener("keydown", (event) => event.key === "Enter" && chart.showMatch());
    button(bar, "\u2212", () => chart.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" });
    button(bar, "+", () => chart.zoom(ZOOM_STEP), { "aria-label": "Zoom in" });
    button(bar, "Whole plan", () => chart.fit());
    this.closed = html(bar, "label");
    const box = html(this.closed, "input", { type: "checkbox" });
    box.addEventListener("change", () => chart.fold(!box.checked));
    this.closed.append(" Show closed time");
    this.status = html(bar, "span", { class: "found", role: "status" });
  }

  /** Show the chart's present state. */
  refresh() {
    const { data, query, match } = this.chart;
    this.input.placeholder = `Find ${data.noun}`;
    this.input.setAttribute("aria-label", this.input.placeholder);
    if (this.input.value !== query) this.input.value = query;
    this.closed.hidden = !data.axis.closed?.length;
    this.status.textContent = match?.words ?? "";
  }
}
