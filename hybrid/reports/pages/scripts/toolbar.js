// The controls above a chart.

import { button, html } from "./dom.js";
import { ZOOM_STEP } from "./gestures.js";

/** @import { Chart } from "./chart.js" */

/** A search box, controls that zoom and pan, a switch for closed time, and a line that says what was found. */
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
    this.slider = html(bar, "input", { type: "range", min: 0, max: 1, step: 0.005, "aria-label": "Move through time" });
    this.slider.addEventListener("input", () => chart.slide(this.slider.valueAsNumber));
    this.closed = html(bar, "label");
    const box = html(this.closed, "input", { type: "checkbox" });
    box.addEventListener("change", () => chart.fold(!box.checked));
    this.closed.append(" Show closed time");
    this.status = html(bar, "span", { class: "found", role: "status" });
  }

  /**
   * Show how far through the plan the view is.
   * @param {number | null} share From 0 to 1, or null if the whole plan is in view.
   */
  place(share) {
    this.slider.disabled = share === null;
    this.slider.valueAsNumber = share ?? 0;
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
