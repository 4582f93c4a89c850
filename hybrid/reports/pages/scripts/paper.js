// A chart for print: strips that each fit a sheet and have their own axis.

import { svg } from "./dom.js";
import { drawAxis, drawRows, marginFor, ROW } from "./drawing.js";
import { Scale } from "./scale.js";
import { periods } from "./ticks.js";

/** @import { Chart } from "./chart.js" */
/** @import { Interval } from "./types.ts" */

const WIDTH = 1360;
const MOST_ROWS = 32; // in a strip
const MOST_STRIPS = 60;
const BARS_ACROSS = 45; // in the fullest row of a strip, beyond which labels no longer fit
const LEAST_PART = 0.3; // of the longest; a shorter first or last part joins its neighbour
const WEEK = 10080;

/**
 * Cut some time so that its bars can be read: into whole weeks if it has weeks, and else into equal parts.
 * @param {Chart} chart
 * @param {Scale} scale
 * @returns {Interval[]} Offsets.
 */
function windows({ data, byRow }, scale) {
  const inView = byRow.map((bars) => bars.filter((bar) => !bar.shape && scale.shows(bar.start)).length);
  const most = Math.max(1, Math.floor(MOST_STRIPS / Math.ceil(data.rows.length / MOST_ROWS)));
  const count = Math.min(most, Math.ceil(inView.reduce((a, b) => Math.max(a, b), 1) / BARS_ACROSS));
  const weeks = ((scale.end - scale.start) * (data.axis.unit ?? 0)) / WEEK;
  const edges =
    weeks > 1.5 && weeks <= most && count <= 2 * weeks
      ? periods(data.axis, scale, WEEK, () => []).map((week) =>
          Math.max(scale.from, scale.folding.offsetOf(week.start)),
        )
      : Array.from({ length: count }, (_, index) => scale.from + (index * (scale.to - scale.from)) / count);
  const cuts = [...new Set([...edges, scale.to])];
  const length = (/** @type {number} */ index) => cuts[index + 1] - cuts[index];
  const least = LEAST_PART * Math.max(...cuts.slice(1).map((_, index) => length(index)));
  if (length(0) < least) cuts.splice(1, 1);
  if (length(cuts.length - 2) < least) cuts.splice(-2, 1);
  return cuts.slice(1).map((cut, index) => [cuts[index], cut]);
}

/**
 * Draw a part of a chart for print.
 * @param {Element} parent
 * @param {Chart} chart
 * @param {Interval} offsets
 */
export function drawOnPaper(parent, chart, offsets) {
  const { data, byRow, match } = chart;
  const parts = windows(chart, new Scale(chart.folding, offsets, [0, WIDTH]));
  const longest = Math.max(...parts.map(([from, to]) => to - from));
  const left = marginFor(data, WIDTH);
  const rowsEach = Math.ceil(data.rows.length / Math.ceil(data.rows.length / MOST_ROWS));
  for (const [from, to] of parts) {
    // A part fills the sheet, unless it is much shorter than the others.
    const right = left + (WIDTH - 8 - left) * Math.min(1, (to - from) / (longest * (1 - LEAST_PART)));
    const scene = { data, byRow, match, scale: new Scale(chart.folding, [from, to], [left, right]) };
    for (let first = 0; first < data.rows.length; first += rowsEach) {
      const last = Math.min(first + rowsEach, data.rows.length);
      const strip = svg(parent, "svg");
      const rows = svg(strip, "g");
      const top = drawAxis(svg(strip, "g"), scene);
      rows.setAttribute("transform", `translate(0 ${top - first * ROW})`);
      drawRows(rows, scene, [first, last]);
      strip.setAttribute("viewBox", `0 0 ${WIDTH} ${top + (last - first) * ROW + 1}`);
    }
  }
}
