// Draws a chart's axis and rows as SVG, for the screen and for paper alike.

import { fitting, svg, widthOf } from "./dom.js";
import { ticksOf } from "./ticks.js";

/** @import { Axis, Bar, ChartData, Interval, Match } from "./types.ts" */
/** @import { Scale } from "./scale.js" */

/**
 * @typedef {object} Scene What is to be drawn.
 * @property {ChartData} data
 * @property {Bar[][]} byRow Each row's bars, in order of time.
 * @property {Scale} scale
 * @property {Match | null} match
 */

export const ROW = 26; // pixels
const LINE = 17; // of the axis
const INSET = 3; // between a bar and the edge of its row
const MOST_BARS_LABELLED_ASIDE = 100; // in view; among more, such labels would be clutter
const MOST_BARS_OUTLINED = 400; // of those that a search finds; more only keep their colour
const NARROW = 9; // Narrower bars share one path for each colour, which keeps thousands of them quick to draw.

/**
 * The width that the rows' names get.
 * @param {ChartData} data
 * @param {number} width
 */
export function marginFor(data, width) {
  const longest = data.rows.reduce((most, row) => Math.max(most, widthOf(row.name)), 0);
  return Math.ceil(Math.min(longest + 14, 0.3 * width, 240));
}

/**
 * Draw the axis, and return its height.
 * @param {SVGElement} parent
 * @param {Scene} scene
 */
export function drawAxis(parent, { data, scale, match }) {
  const { major, shifts, minor } = ticksOf(data.axis, scale);
  const lines = data.axis.unit ? [major, shifts] : data.axis.shifts ? [shifts] : [];
  lines.forEach((ticks, line) => {
    for (const tick of ticks) {
      const x = scale.clamped(tick.start);
      const width = scale.clamped(tick.end) - x;
      if (width < 1) continue;
      const name = ticks === major ? "major" : "shift";
      svg(parent, "rect", { class: name, x, y: line * LINE, width, height: LINE });
      const label = fitting(tick.labels, width - (ticks === major ? 6 : 2));
      if (label) svg(parent, "text", { class: name, x: x + width / 2, y: (line + 0.5) * LINE }, label);
    }
  });
  // Without shifts, the times of day take their line whenever there are any.
  const line = data.axis.unit && !data.axis.shifts ? 1 : lines.length;
  let free = scale.left - 1;
  for (const tick of minor) {
    const x = scale.x(tick.start);
    const isOpen = Math.abs(scale.time(x + 1e-6) - tick.start) * scale.pixelsPerUnit < 1;
    const right = x + 3 + widthOf(tick.labels[0]);
    if (x < free || right > scale.right + 6 || !isOpen) continue;
    svg(parent, "path", { class: "grid", d: `M${x} ${line * LINE}v${LINE}` });
    svg(parent, "text", { class: "minor", x: x + 3, y: (line + 0.5) * LINE }, tick.labels[0]);
    free = right + 4;
  }
  if (match?.due !== undefined && scale.shows(match.due)) {
    svg(parent, "path", { class: "due-line", d: `M${scale.x(match.due)} ${line * LINE}v${LINE}` });
  }
  return (line + 1) * LINE;
}

/**
 * Draw the rows from `first` up to `last`, each at its own height in the whole chart.
 * @param {SVGElement} parent
 * @param {Scene} scene
 * @param {Interval} rows
 */
export function drawRows(parent, scene, [first, last]) {
  const { data, byRow, scale, match } = scene;
  drawGrid(parent, data.axis, scale, [first * ROW, last * ROW]);
  const back = new Layer(svg(parent, "g"));
  const front = new Layer(svg(parent, "g", { class: match ? "dimmed" : "" }));
  const isFew = match !== null && match.bars.size <= MOST_BARS_OUTLINED;
  back.labels = front.labels; // or the line of a pause would cross them out
  if (isFew) drawRoute(parent, scene, match);
  const lit = isFew ? new Layer(svg(parent, "g", { class: "lit" }), 3) : new Layer(svg(parent, "g"));
  const isInView = (/** @type {Bar} */ bar) => scale.x(bar.end) >= scale.left && scale.x(startOf(bar)) <= scale.right;
  const inView = byRow.slice(first, last).map((bars) => bars.filter(isInView));
  const isSparse = inView.flat().filter((bar) => !bar.shape).length <= MOST_BARS_LABELLED_ASIDE;
  const layerOf = (/** @type {Bar} */ bar) => (match?.bars.has(bar) ? lit : bar.shape === "back" ? back : front);
  inView.forEach((bars, index) => {
    drawName(parent, data.rows[first + index].name, scale.left, first + index);
    drawMarks(
      layerOf,
      scale,
      bars.filter((bar) => bar.shape === "mark"),
      match,
    );
    const blocks = bars.filter((bar) => bar.shape !== "thin");
    for (const bar of bars.filter((each) => each.shape !== "mark")) {
      if (drawBar(layerOf(bar), scale, bar) || bar.shape) continue;
      if (match ? !match.bars.has(bar) || match.bars.size > MOST_BARS_LABELLED_ASIDE : !isSparse) continue;
      const next = blocks[blocks.indexOf(bar) + 1];
      drawLabelAside(layerOf(bar), scale, bar, next ? scale.clamped(startOf(next)) : scale.right);
    }
  });
  for (const layer of [back, front, lit]) layer.finish();
  for (const [name, time] of Object.entries({ "now-line": data.axis.now, "due-line": match?.due })) {
    if (time === undefined || !scale.shows(time)) continue;
    svg(parent, "path", { class: name, d: `M${scale.x(time)} ${first * ROW}V${last * ROW}` });
  }
}

/** @param {SVGElement} parent @param {Axis} axis @param {Scale} scale @param {Interval} heights */
function drawGrid(parent, axis, scale, [top, bottom]) {
  const { major, shifts, minor } = ticksOf(axis, scale);
  const uprights = (/** @type {{start: number}[]} */ ticks) =>
    ticks
      .filter((tick) => scale.shows(tick.start))
      .map((tick) => `M${scale.x(tick.start)} ${top}V${bottom}`)
      .join("");
  const closed = (axis.closed ?? []).map(([start, end]) => [scale.clamped(start), scale.clamped(end)]);
  const bands = closed.filter(([left, right]) => left < right).map(([a, b]) => `M${a} ${top}H${b}V${bottom}H${a}z`);
  let rules = "";
  for (let y = top + ROW; y <= bottom; y += ROW) rules += `M0 ${y}H${scale.right}`;
  svg(parent, "path", { class: "band", d: bands.join("") });
  svg(parent, "path", { class: "rule", d: rules + uprights(shifts.length ? shifts : minor) });
  svg(parent, "path", { class: "grid", d: uprights(major) });
}

/** @param {SVGElement} parent @param {string} name @param {number} margin @param {number} row */
function drawName(parent, name, margin, row) {
  const letters = [...name].slice(0, 80);
  let shown = name;
  // The end of a name often tells it from its neighbours, so the middle gives way.
  for (let kept = letters.length - 4; widthOf(shown) > margin - 10 && kept > 0; kept--) {
    shown = `${letters.slice(0, kept).join("")}\u2026${[...name].slice(-3).join("")}`;
  }
  const text = svg(parent, "text", { class: "name", x: margin - 8, y: (row + 0.5) * ROW }, shown);
  if (shown !== name) svg(text, "title", {}, name);
}

/** Rectangles and labels that are drawn together. */
class Layer {
  /** @param {SVGElement} group @param {number} least The width of the narrowest bar. */
  constructor(group, least = 1) {
    this.least = least;
    this.lines = svg(group, "g");
    this.blocks = svg(group, "g");
    this.labels = svg(group, "g");
    /** @type {Map<string, string>} */
    this.paths = new Map();
  }

  /** @param {string} name @param {string} outline */
  path(name, outline) {
    this.paths.set(name, (this.paths.get(name) ?? "") + outline);
  }

  /** @param {string} name @param {Interval} across @param {number} y @param {number} height */
  box(name, [left, right], y, height) {
    const width = Math.max(this.least, right - left - (right - left > 3 ? 1 : 0));
    if (height >= ROW / 2 && (width >= NARROW || this.least > 1)) {
      svg(this.blocks, "rect", { class: `bar ${name}`, x: left, y, width, height, rx: 2 });
    } else {
      this.path(name, `M${left.toFixed(1)} ${y}h${width.toFixed(1)}v${height}h-${width.toFixed(1)}z`);
    }
  }

  finish() {
    for (const [name, d] of this.paths) {
      svg(name.endsWith("thin") ? this.lines : this.blocks, "path", { class: `bar ${name}`, d });
    }
  }
}

/**
 * Intervals as pixels. Those that a fold brings together become one.
 * @param {Scale} scale
 * @param {Interval[]} intervals
 */
function spans(scale, intervals) {
  /** @type {Interval[]} */
  const joined = [];
  for (const [start, end] of intervals) {
    if (scale.x(end) <= scale.left - (start === end ? 1 : 0) || scale.x(start) > scale.right) continue;
    const last = joined.at(-1);
    if (last && scale.clamped(start) - last[1] < 0.5) last[1] = scale.clamped(end);
    else joined.push([scale.clamped(start), scale.clamped(end)]);
  }
  return joined;
}

/** Draw a bar, and say whether its label fitted. @param {Layer} layer @param {Scale} scale @param {Bar} bar */
function drawBar(layer, scale, bar) {
  const top = bar.row * ROW;
  const middle = top + ROW / 2;
  let isLabelled = false;
  const height = ROW - 2 * INSET;
  const pieces = spans(scale, bar.pieces ?? [[bar.start, bar.end]]);
  if (bar.shape === "thin" || bar.pieces) {
    for (const span of spans(scale, [[bar.start, bar.end]])) layer.box(`${bar.tone} thin`, span, middle - 2, 4);
    if (bar.shape === "thin") return false;
  }
  for (const span of spans(scale, bar.setup ?? [])) layer.box("setup", span, middle - 5, 10);
  for (const span of pieces) {
    layer.box(bar.tone, span, top + INSET, height);
    if (bar.flags?.includes("late")) layer.box("flag-late", span, top + ROW - INSET - 3, 3);
    if (bar.flags?.includes("moved")) layer.box("flag-moved", span, top + INSET - 2, 3);
    const room = span[1] - span[0] - 3;
    const label = room > 6 && fitting([bar.label, bar.short], room);
    if (label) svg(layer.labels, "text", { class: `label ${bar.tone}`, x: (span[0] + span[1]) / 2, y: middle }, label);
    isLabelled ||= Boolean(label);
  }
  if (bar.flags?.includes("pinned") && pieces.length)
    layer.path("flag-pinned", `M${pieces[0][0]} ${top + INSET}h8l-8 8z`);
  return isLabelled;
}

/**
 * Label a bar on its right, if there is clearly room before the next one.
 * @param {Layer} layer
 * @param {Scale} scale
 * @param {Bar} bar
 * @param {number} limit
 */
function drawLabelAside(layer, scale, bar, limit) {
  const x = scale.clamped(bar.end) + 3;
  const label = fitting(
    [bar.label, bar.short].filter((name) => name && name.length > 1),
    limit - x - 12,
  );
  if (label) svg(layer.labels, "text", { class: "aside", x, y: (bar.row + 0.5) * ROW }, label);
}

/**
 * Draw one row's points in time. Of those that fall together, one stands for all: a lit one, or else a late one.
 * @param {(bar: Bar) => Layer} layerOf
 * @param {Scale} scale
 * @param {Bar[]} marks
 * @param {Match | null} match
 */
function drawMarks(layerOf, scale, marks, match) {
  const isLate = (/** @type {Bar} */ mark) => mark.flags?.includes("late");
  let free = scale.left;
  for (let first = 0, last = 0; first < marks.length; first = last) {
    while (last < marks.length && scale.x(marks[last].start) - scale.x(marks[first].start) < 4) last++;
    const together = marks.slice(first, last);
    const mark = together.find((each) => match?.bars.has(each)) ?? together.find(isLate) ?? together[0];
    const x = scale.x(mark.start);
    const y = (mark.row + 0.5) * ROW;
    layerOf(mark).path(mark.tone, isLate(mark) ? `M${x} ${y - 7}l6 7l-6 7l-6 -7z` : `M${x - 4} ${y - 4}h8l-4 9z`);
    const others = together.length > 1 ? ` +${together.length - 1}` : "";
    const label = fitting(
      [mark.label, mark.short].map((name) => name && name + others),
      x - 8 - free,
    );
    if (label) svg(layerOf(mark).labels, "text", { class: "name", x: x - 8, y }, label);
    free = x + 10;
  }
}

/** When a bar begins, its set-up included. @param {Bar} bar */
export function startOf(bar) {
  return bar.setup?.[0][0] ?? bar.start;
}

/** Join each lit bar to those before it. @param {SVGElement} parent @param {Scene} scene @param {Match} match */
function drawRoute(parent, { scale }, match) {
  const byId = new Map([...match.bars].map((bar) => [bar.id, bar]));
  let d = "";
  for (const bar of match.bars) {
    for (const before of (bar.after ?? []).map((id) => byId.get(id))) {
      if (!before || scale.x(bar.start) < scale.left || scale.x(before.end) > scale.right) continue;
      d += `M${scale.clamped(before.end)} ${(before.row + 0.5) * ROW}`;
      if (scale.shows(before.end)) d += `V${(bar.row + 0.5) * ROW}`;
      else d += `M${scale.left} ${(bar.row + 0.5) * ROW}`;
      d += `H${scale.clamped(bar.start)}`;
    }
  }
  svg(parent, "path", { class: "route", d });
}
