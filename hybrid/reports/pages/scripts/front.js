// A front: its points as a scatter plot or as parallel coordinates, and the plan of the one that is chosen.

import { all, dataIn, svg } from "./dom.js";
import { activate } from "./sections.js";
import { roundStep } from "./ticks.js";

/** @import { Chart } from "./chart.js" */
/** @import { Interval } from "./types.ts" */

/**
 * @typedef {object} FrontData
 * @property {string[]} names The objectives.
 * @property {number[][]} values By point and objective.
 * @property {boolean[]} proven By point.
 */

const MOST_NUMBERED = 25; // points
const HEIGHT = 330;
const TOP = 40;
const BOTTOM = 280;

/** The plot and the table of a front. */
export class FrontView {
  /**
   * @param {HTMLElement} element Holds the plot's data.
   * @param {HTMLElement[]} rows One for each point, which its `data-point` names.
   * @param {(point: number) => void} onChoice
   */
  constructor(element, rows, onChoice) {
    /** @type {FrontData} */
    this.data = dataIn(element);
    this.rows = rows.toSorted((a, b) => Number(a.dataset.point) - Number(b.dataset.point));
    this.onChoice = onChoice;
    this.chosen = 0;
    const width = Math.min(1000, Math.max(element.clientWidth, this.data.names.length > 2 ? 700 : 320));
    this.left = this.data.names.length > 2 ? 100 : 64;
    this.right = width - (this.data.names.length > 2 ? 100 : 30);
    this.plot = svg(element, "svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": "The trade-offs" });
    this.ranges = this.data.names.map((_, axis) => {
      const column = this.data.values.map((point) => point[axis]);
      return [Math.min(...column), Math.max(...column)];
    });
    /** @type {(Interval | null)[]} By axis, the heights between which a line must pass. */
    this.filters = this.data.names.map(() => null);
    this.marks = this.data.names.length === 2 ? this.#scatter() : this.#parallel();
    this.rows.forEach((row, point) => {
      row.addEventListener("click", () => this.choose(point));
      row.addEventListener("keydown", (event) => event.key === "Enter" && this.choose(point));
      this.marks[point].addEventListener("click", () => {
        this.choose(point);
        row.scrollIntoView({ block: "nearest" });
      });
    });
  }

  /** @param {number} point */
  choose(point) {
    this.chosen = point;
    this.#refresh();
    this.onChoice(point);
  }

  /** @param {number} axis @param {number} value */
  #share(axis, value) {
    const [low, high] = this.ranges[axis];
    return high > low ? (value - low) / (high - low) : 0.5;
  }

  /** @param {number} axis @param {number} value */
  #y(axis, value) {
    return BOTTOM - this.#share(axis, value) * (BOTTOM - TOP);
  }

  /** @param {number} share */
  #x(share) {
    return this.left + share * (this.right - this.left);
  }

  /** Round values along an axis, each with its label. @param {number} axis @returns {[number, string][]} */
  #ticks(axis) {
    const [low, high] = this.ranges[axis];
    const isWhole = this.data.values.every((point) => Number.isInteger(point[axis]));
    const step = low === high ? 0 : roundStep(Math.max((high - low) / 6, isWhole ? 1 : 0));
    const first = Math.ceil(low / step);
    const count = Math.floor(high / step) - first + 1;
    const values = step ? Array.from({ length: count }, (_, index) => (first + index) * step) : [low];
    return values.map((value) => [value, value.toLocaleString("en", { maximumFractionDigits: 4 })]);
  }

  #scatter() {
    const { plot, left, right, data } = this;
    for (const [value, label] of this.#ticks(0)) {
      const x = this.#x(this.#share(0, value));
      svg(plot, "path", { class: "rule", d: `M${x} ${TOP}V${BOTTOM}` });
      svg(plot, "text", { class: "tick", x, y: BOTTOM + 22 }, label);
    }
    for (const [value, label] of this.#ticks(1)) {
      const y = this.#y(1, value);
      svg(plot, "path", { class: "rule", d: `M${left} ${y}H${right}` });
      svg(plot, "text", { class: "name", x: left - 14, y }, label);
    }
    svg(plot, "text", { class: "title", x: this.#x(0.5), y: BOTTOM + 44 }, data.names[0]);
    svg(plot, "text", { class: "title start", x: 0, y: TOP - 22 }, data.names[1]);
    return data.values.map(([first, second], point) => {
      const centre = { cx: this.#x(this.#share(0, first)), cy: this.#y(1, second) };
      if (data.values.length <= MOST_NUMBERED)
        svg(plot, "text", { x: centre.cx + 10, y: centre.cy - 6 }, String(point));
      return svg(plot, "circle", { class: data.proven[point] ? "point" : "point open", ...centre, r: 7 });
    });
  }

  #parallel() {
    const { plot, data } = this;
    const place = (/** @type {number} */ axis) => this.#x(axis / (data.names.length - 1));
    const lines = data.values.map((point) => {
      const corners = point.map((value, axis) => [place(axis), this.#y(axis, value)]);
      return svg(plot, "polyline", { class: "line", points: corners.join(" ") });
    });
    data.names.forEach((name, axis) => {
      const x = place(axis);
      svg(plot, "path", { class: "upright", d: `M${x} ${TOP}V${BOTTOM}` });
      svg(plot, "text", { class: "title", x, y: TOP - 22 }, name);
      for (const [value, label] of this.#ticks(axis)) {
        svg(plot, "text", { class: "name halo", x: x - 12, y: this.#y(axis, value) }, label);
      }
      this.#brush(axis, x);
    });
    return lines;
  }

  /** Let a drag along an axis filter the points. @param {number} axis @param {number} x */
  #brush(axis, x) {
    const brush = svg(this.plot, "rect", { class: "brush", x: x - 9, width: 18, y: TOP, height: 0 });
    const grip = svg(this.plot, "rect", {
      class: "grip",
      x: x - 16,
      width: 32,
      y: TOP - 12,
      height: BOTTOM - TOP + 24,
    });
    const heightOf = (/** @type {PointerEvent} */ event) =>
      new DOMPoint(event.clientX, event.clientY).matrixTransform(this.plot.getScreenCTM()?.inverse()).y;
    let from = 0;
    const move = (/** @type {PointerEvent} */ event) => {
      if (!grip.hasPointerCapture(event.pointerId)) return;
      const top = Math.min(from, heightOf(event));
      const bottom = Math.max(from, heightOf(event));
      this.filters[axis] = bottom - top > 2 ? [top, bottom] : null;
      brush.setAttribute("y", String(top));
      brush.setAttribute("height", String(this.filters[axis] ? bottom - top : 0));
      this.#refresh();
    };
    grip.addEventListener("pointerdown", (event) => {
      from = heightOf(event);
      grip.setPointerCapture(event.pointerId);
      move(event);
    });
    grip.addEventListener("pointermove", move);
  }

  #refresh() {
    const passes = (/** @type {number} */ value, /** @type {number} */ axis) => {
      const [top, bottom] = this.filters[axis] ?? [-Infinity, Infinity];
      return top <= this.#y(axis, value) && this.#y(axis, value) <= bottom;
    };
    this.data.values.forEach((values, point) => {
      const row = this.rows[point];
      row.hidden = !values.every(passes);
      this.marks[point].classList.toggle("out", row.hidden);
      for (const element of [this.marks[point], row]) element.classList.toggle("chosen", point === this.chosen);
    });
  }
}

/** The markup that a row carries, compressed. @param {HTMLElement} row */
function unpacked(row) {
  const bytes = Uint8Array.from(atob(row.dataset.plan ?? ""), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/**
 * Draw a page's front, and show the plan of each point that is chosen.
 * @param {HTMLElement} element
 * @param {HTMLElement} target Where the plan goes.
 */
export function activateFront(element, target) {
  const rows = all(document, "#points tbody tr");
  /** @type {Chart[]} */
  let charts = [];
  const view = new FrontView(element, rows, async (point) => {
    const markup = await unpacked(view.rows[point]);
    if (view.chosen !== point) return;
    const before = charts;
    target.innerHTML = markup;
    charts = activate(target);
    before.forEach((old, index) => {
      old.destroy();
      if (!charts[index]) return;
      charts[index].view = old.view;
      charts[index].find(old.query);
    });
  });
  view.choose(Number(rows[0].dataset.point));
}
