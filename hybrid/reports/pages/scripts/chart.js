// Bars over time, in rows: the chart of every kind of plan.

import { html, svg } from "./dom.js";
import { drawAxis, drawRows, marginFor, ROW, startOf } from "./drawing.js";
import { followKeys, followPointers } from "./gestures.js";
import { drawOnPaper } from "./paper.js";
import { Folding, Scale } from "./scale.js";
import { search } from "./search.js";
import { timeWords } from "./ticks.js";
import { Toolbar } from "./toolbar.js";

/** @import { Bar, ChartData, Interval, Match } from "./types.ts" */

const MOST_ROWS_UNSCROLLED = 60;
const SPARE_ROWS = 6; // drawn beyond those in view
const REACH = 5; // pixels by which a pointer may miss a narrow bar
const LEAST_VIEW = 4; // units of time
const CROWDED = 8; // pixels for each bar of the fullest row, below which the chart opens zoomed in
const ROOMY = 40; // and how many each then gets
const RIGHT_MARGIN = 8;

/**
 * Draws plain data into an element, and lets the reader zoom, pan and search it.
 *
 * Positions are in the coordinates of the window, as those of pointer events are. The element sends `chartpick` for a
 * click or Enter, and `chartfocus` when another bar gets the focus; the `detail` of both is the bar, or null.
 */
export class Chart {
  /**
   * @param {HTMLElement} element
   * @param {ChartData} data
   * @param {{grabs?: (bar: Bar) => boolean}} [options] A press on a bar that the caller `grabs` does not pan.
   */
  constructor(element, data, options = {}) {
    this.element = element;
    this.data = data;
    this.options = options;
    /** @type {Bar[][]} */
    this.byRow = [];
    /** @type {Interval | null} The times in view, or null for the whole plan. */
    this.view = null;
    /** @type {Bar | null} */
    this.focused = null;
    /** @type {Match | null} */
    this.match = null;
    this.query = "";
    this.isFolded = true;
    this.folding = new Folding([]);
    this.scale = new Scale(this.folding, [0, 1], [0, 1]);

    element.replaceChildren();
    element.classList.add("chart");
    this.toolbar = new Toolbar(this);
    this.frame = html(element, "div", { class: "frame", tabindex: 0, role: "application" });
    this.axis = svg(this.frame, "svg", { class: "axis" });
    this.body = svg(this.frame, "svg", { class: "rows" });
    this.picture = svg(this.body, "g");
    this.ring = svg(this.body, "rect", { class: "ring", visibility: "hidden" });
    this.ghost = svg(this.body, "rect", { class: "ghost", visibility: "hidden" });
    this.tooltip = html(element, "div", { class: "tooltip", role: "status", hidden: "" });
    this.paper = html(element, "div", { class: "paper" });

    followPointers(this);
    followKeys(this);
    this.frame.addEventListener("scroll", () => this.draw());
    this.frame.addEventListener("blur", () => this.describe(null));
    this.lifetime = new AbortController();
    const { signal } = this.lifetime;
    addEventListener("beforeprint", () => this.#print(), { signal });
    addEventListener("afterprint", () => this.paper.replaceChildren(), { signal });
    addEventListener("scroll", () => this.tooltip.hidden || this.describe(this.#described), { signal });
    const observer = new ResizeObserver(() => this.frame.clientWidth !== this.#width && this.draw());
    observer.observe(this.frame);
    signal.addEventListener("abort", () => observer.disconnect());
    this.update(data);
    this.#open();
  }

  /** Where the whole plan is too crowded to read, begin with its first part that is still to come. */
  #open() {
    const { from, to, left, right } = this.scale;
    const fullest = this.byRow.reduce((most, bars) => Math.max(most, bars.filter((bar) => !bar.shape).length), 1);
    const room = (right - left) / fullest;
    if (room >= CROWDED || !this.#width) return;
    const start = Math.max(from, this.folding.offsetOf(this.data.axis.now ?? 0));
    this.#showOffsets(start, start + ((to - from) * room) / ROOMY);
    this.#opening = this.view;
  }

  #width = 0;
  /** @type {Interval | null} The view that was chosen for the reader. */
  #opening = null;
  /** @type {Bar | null} */
  #described = null;

  /** Stop listening to the window, before the element is dropped. */
  destroy() {
    this.lifetime.abort();
  }

  /**
   * Show other data, and keep the zoom, the search and the focus.
   * @param {ChartData} data
   */
  update(data) {
    const id = this.focused?.id;
    this.data = data;
    this.byRow = data.rows.map(() => []);
    for (const bar of data.bars.toSorted((a, b) => a.start - b.start)) this.byRow[bar.row].push(bar);
    this.focused = id === undefined ? null : (data.bars.find((bar) => bar.id === id) ?? null);
    this.match = search(data, this.query);
    this.frame.setAttribute("aria-label", `${data.title}. Arrow keys go from bar to bar, and plus and minus zoom.`);
    this.frame.classList.toggle("tall", data.rows.length > MOST_ROWS_UNSCROLLED);
    this.body.setAttribute("height", String(data.rows.length * ROW + 1));
    this.toolbar.refresh();
    this.fold(this.isFolded);
  }

  /** Fold closed time away, or show it. @param {boolean} isFolded */
  fold(isFolded) {
    this.isFolded = isFolded;
    this.folding = new Folding(isFolded ? (this.data.axis.closed ?? []) : []);
    this.draw();
  }

  /** Draw what is in view. */
  draw() {
    const { data, frame } = this;
    this.#width = frame.clientWidth;
    const width = Math.max(this.#width, 200);
    const [start, end] = this.view ?? [data.axis.start, data.axis.end];
    const offsets = this.#withinPlan(this.folding.offsetOf(start), this.folding.offsetOf(end));
    this.scale = new Scale(this.folding, offsets, [marginFor(data, width), width - RIGHT_MARGIN]);
    const first = Math.max(0, Math.floor(frame.scrollTop / ROW) - SPARE_ROWS);
    const last = Math.min(data.rows.length, Math.ceil((frame.scrollTop + frame.clientHeight) / ROW) + SPARE_ROWS);
    this.axis.replaceChildren();
    this.picture.replaceChildren();
    this.axis.setAttribute("height", String(drawAxis(this.axis, this)));
    drawRows(this.picture, this, [first, last]);
    this.#outline(this.ring, this.focused);
    this.describe(null);
    const [from, to] = this.#whole();
    const hidden = to - from - (offsets[1] - offsets[0]);
    this.toolbar.place(this.view && hidden > 0 ? (offsets[0] - from) / hidden : null);
  }

  /** The offsets of the whole plan. @returns {Interval} */
  #whole() {
    const first = this.folding.offsetOf(this.data.axis.start);
    return [first, Math.max(first + 1, this.folding.offsetOf(this.data.axis.end))];
  }

  /** @param {number} from @param {number} to @returns {Interval} */
  #withinPlan(from, to) {
    const [first, last] = this.#whole();
    const whole = last - first;
    const length = Math.min(whole, Math.max(LEAST_VIEW, to - from));
    const start = Math.max(first, Math.min((from + to - length) / 2, first + whole - length));
    return [start, start + length];
  }

  /** @param {number} from @param {number} to */
  #showOffsets(from, to) {
    const [start, end] = this.#withinPlan(from, to);
    const [first, last] = this.#whole();
    this.view = end - start >= last - first ? null : [this.folding.timeOf(start), this.folding.timeOf(end)];
    this.draw();
  }

  /** Show the times from `start` to `end`, with a little room around them. @param {number} start @param {number} end */
  show(start, end) {
    const from = this.folding.offsetOf(start);
    const to = this.folding.offsetOf(end);
    this.#showOffsets(from - 0.06 * (to - from), to + 0.06 * (to - from));
  }

  /** Show the whole plan. */
  fit() {
    this.view = null;
    this.draw();
  }

  /**
   * Magnify by a factor, around a position; by default around the focused bar, or else the middle.
   * @param {number} factor
   * @param {number} [x]
   */
  zoom(factor, x) {
    const { from, to } = this.scale;
    const focus = this.focused && this.scale.shows(this.focused.start) ? this.focused.start : undefined;
    const time = x === undefined ? focus : this.timeAt(x);
    const centre = time === undefined ? (from + to) / 2 : this.folding.offsetOf(time);
    const share = Math.max(1 / Math.max(factor, 0.01), Math.min(1, LEAST_VIEW / (to - from)));
    this.#showOffsets(centre - (centre - from) * share, centre + (to - centre) * share);
  }

  /** Move the view on by some pixels. @param {number} pixels */
  pan(pixels) {
    const { from, to, pixelsPerUnit } = this.scale;
    if (this.view) this.#showOffsets(from + pixels / pixelsPerUnit, to + pixels / pixelsPerUnit);
  }

  /** Move the view to a share of its way through the plan. @param {number} share */
  slide(share) {
    const [first, last] = this.#whole();
    const length = this.scale.to - this.scale.from;
    const from = first + share * (last - first - length);
    this.#showOffsets(from, from + length);
  }

  /** Light up what a text names, such as an order and its route. @param {string} text */
  find(text) {
    this.query = text;
    this.match = search(this.data, text);
    this.toolbar.refresh();
    const bars = [...(this.match?.bars ?? [])];
    if (bars.length && !bars.some((bar) => bar.start < this.scale.end && this.scale.start < bar.end)) this.showMatch();
    else this.draw();
    if (bars.length && this.frame.classList.contains("tall") && !this.focused) this.#scrollTo(bars[0].row);
  }

  /** Zoom to what is lit. */
  showMatch() {
    const bars = [...(this.match?.bars ?? [])];
    if (!bars.length) return;
    const start = bars.reduce((least, bar) => Math.min(least, startOf(bar)), Infinity);
    const end = bars.reduce((most, bar) => Math.max(most, bar.end), start);
    this.show(start, end);
  }

  /** Choose a bar as a click does: focus it and light up its group. @param {Bar | null} bar */
  pick(bar) {
    this.focused = bar;
    this.find(bar?.group ?? "");
    this.#announce(bar, "chartfocus");
    this.#announce(bar, "chartpick");
  }

  /** Give a bar the keyboard's focus, and bring it into view. @param {Bar | null} bar */
  focus(bar) {
    this.focused = bar;
    this.frame.focus({ preventScroll: true });
    if (bar && !this.scale.shows(bar.start))
      this.pan(this.scale.x(bar.start) - (this.scale.left + this.scale.right) / 2);
    if (bar) this.#scrollTo(bar.row);
    this.#outline(this.ring, bar);
    if (bar) this.ring.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#announce(bar, "chartfocus");
  }

  /** @param {Bar | null} bar @param {string} name */
  #announce(bar, name) {
    this.describe(bar);
    this.element.dispatchEvent(new CustomEvent(name, { detail: bar, bubbles: true }));
  }

  /** @param {number} row */
  #scrollTo(row) {
    const { frame } = this;
    const hidden = row * ROW < frame.scrollTop || (row + 4) * ROW > frame.scrollTop + frame.clientHeight;
    if (hidden) frame.scrollTop = row * ROW - frame.clientHeight / 2;
  }

  /** The horizontal position of a time. @param {number} time */
  xOf(time) {
    return this.body.getBoundingClientRect().left + this.scale.x(time);
  }

  /** The time at a horizontal position. It is not rounded, and never lies in a fold. @param {number} x */
  timeAt(x) {
    return this.scale.time(x - this.body.getBoundingClientRect().left);
  }

  /** The vertical position of a row's middle. @param {number} row */
  yOf(row) {
    return this.body.getBoundingClientRect().top + (row + 0.5) * ROW;
  }

  /** The index of the row at a vertical position, or null. @param {number} y */
  rowAt(y) {
    const row = Math.floor((y - this.body.getBoundingClientRect().top) / ROW);
    return row >= 0 && row < this.data.rows.length ? row : null;
  }

  /** The bar at a position, or null. Work comes before what lies behind it. @param {number} x @param {number} y */
  barAt(x, y) {
    const row = this.rowAt(y);
    const within = x - this.body.getBoundingClientRect().left;
    if (row === null || within < this.scale.left - REACH || y < this.axis.getBoundingClientRect().bottom) return null;
    let best = null;
    let least = 2 * REACH;
    for (const bar of this.byRow[row]) {
      /** @type {Interval[]} */
      const parts = [[bar.start, bar.end], ...(bar.setup ?? [])];
      const misses = parts.map(([start, end]) => Math.max(0, this.scale.x(start) - within, within - this.scale.x(end)));
      const miss = Math.min(...misses);
      const distance = miss + (bar.shape === "back" || bar.shape === "thin" ? REACH : 0);
      if (miss <= REACH && distance < least) [best, least] = [bar, distance];
    }
    return best;
  }

  /** The part of a bar that is in view, pauses included. @param {Pick<Bar, "row" | "start" | "end">} bar */
  boxOf({ row, start, end }) {
    const { left, top } = this.body.getBoundingClientRect();
    const x = this.scale.clamped(start);
    return new DOMRect(left + x, top + row * ROW + 2, Math.max(2, this.scale.clamped(end) - x), ROW - 4);
  }

  /** A time in words, as the axis names it. @param {number} time */
  timeWords(time) {
    return timeWords(this.data.axis, time);
  }

  /**
   * Outline where a bar would lie if it were moved, and say when it would start. With null, stop that.
   * @param {Bar | null} bar
   * @param {number} [row]
   * @param {number} [start]
   */
  preview(bar, row = bar?.row ?? 0, start = bar?.start ?? 0) {
    const { folding } = this;
    const length = bar ? folding.offsetOf(bar.end) - folding.offsetOf(bar.start) : 0;
    const end = folding.timeOf(folding.offsetOf(start) + length);
    const moved = bar && { ...bar, row, start, end, note: [`${this.data.rows[row].name}, ${this.timeWords(start)}`] };
    this.#outline(this.ghost, moved);
    this.describe(moved);
  }

  /** @param {SVGRectElement} shape @param {Bar | null} bar */
  #outline(shape, bar) {
    const isShown = bar && this.scale.x(bar.end) >= this.scale.left && this.scale.x(bar.start) <= this.scale.right;
    shape.setAttribute("visibility", isShown ? "visible" : "hidden");
    if (!isShown) return;
    const x = this.scale.clamped(bar.start);
    const width = Math.max(2, this.scale.clamped(bar.end) - x);
    const box = { x: x - 1, y: bar.row * ROW + 1, width: width + 1, height: ROW - 2 };
    for (const [name, value] of Object.entries(box)) shape.setAttribute(name, String(value));
  }

  /** Show a bar's tooltip, or with null hide it. @param {Bar | null} bar */
  describe(bar) {
    const { tooltip } = this;
    tooltip.hidden = !bar;
    if (bar && bar !== this.#described) {
      tooltip.replaceChildren();
      for (const line of bar.note) html(tooltip, "div", {}, line);
    }
    this.#described = bar;
    if (!bar) return;
    const box = this.boxOf(bar);
    const fitsBelow = box.bottom + tooltip.offsetHeight + 8 < innerHeight;
    tooltip.style.left = `${Math.max(4, Math.min(box.left, document.body.clientWidth - tooltip.offsetWidth - 4))}px`;
    tooltip.style.top = `${fitsBelow ? box.bottom + 6 : box.top - tooltip.offsetHeight - 6}px`;
  }

  #print() {
    this.paper.replaceChildren();
    const { from, to } = this.scale;
    drawOnPaper(this.paper, this, this.view === this.#opening ? this.#whole() : [from, to]);
  }
}
