// Moves a bar, by dragging or with Shift and the arrows, and pins it where it is let go.

import { toast } from "./elements.js";
import { act } from "./server.js";

/** @import { Chart } from "../../reports/pages/scripts/chart.js" */
/** @import { Bar } from "../../reports/pages/scripts/types.ts" */
/** @import { Parts, Values } from "./types.ts" */

const SLOP = 4; // pixels that a click may move
const MAGNET = 5; // pixels within which a bar is drawn to the end of another, or to the start of a shift
const LEAST_STEP = 3; // pixels between the times that a bar can be dropped at
const KEY_STEP = 8; // pixels that a key moves it by, at least
const MINUTES = [1, 5, 15, 30, 60, 120, 240, 480];

/** @type {Map<string, string[][]>} */
let machines = new Map();
/** @type {{bar: Bar, row: number, start: number} | null} Where the bar that is being moved would go. */
let move = null;
/** @type {{bar: Bar, x: number, y: number} | null} */
let press = null;

/** @param {Parts["forms"] | null} part */
export function setMachines(part) {
  machines = new Map(part?.machines);
}

/** Whether the planner holds a bar. The chart must then stay as it is. */
export function isMoving() {
  return move !== null || press !== null;
}

/** Whether a bar is a shop's operation or a tour's task. @param {Bar} bar */
export function canMove({ shape, subject }) {
  return !shape && (isOperation(subject) || subject?.task !== undefined);
}

/** @param {Bar["subject"]} subject */
export function isOperation(subject) {
  return subject?.machine !== undefined && machines.has(String(subject.job));
}

/** The rows that a bar can go to: those of an operation's machines, or of all people. @param {Chart} chart @param {Bar} bar */
export function rowsFor(chart, { subject, row: own }) {
  const able = machines.get(String(subject?.job))?.[Number(subject?.step)] ?? [];
  return chart.data.rows.flatMap((row, index) => {
    const fits = isOperation(subject) ? able.includes(String(row.subject?.machine)) : row.subject?.person !== undefined;
    return fits || index === own ? [index] : [];
  });
}

/**
 * The edit that pins a bar to a row and a start. The others of a task's team are pinned with it.
 * @param {Chart} chart
 * @param {Bar} bar
 * @param {number} row
 * @param {number} start
 * @returns {Values}
 */
export function pinning(chart, bar, row, start) {
  const { job, step, task } = bar.subject ?? {};
  const { machine, person } = chart.data.rows[row].subject ?? {};
  if (isOperation(bar.subject)) return { edit: "pin", job, step, machine, start };
  const team = chart.data.bars.filter((other) => other !== bar && other.subject?.task === task);
  const people = [...team.map((other) => other.subject?.person), person].filter((name) => name !== undefined);
  return { edit: "give", task, people: [...new Set(people.map(String))] };
}

/** The round step of time that takes at least some pixels. @param {Chart} chart @param {number} pixels */
function stepOf(chart, pixels) {
  const least = pixels / chart.scale.pixelsPerUnit;
  const { unit } = chart.data.axis;
  const round = unit ? MINUTES.map((minutes) => minutes / unit).filter(Number.isInteger) : [];
  return round.find((step) => step >= least) ?? Math.max(1, Math.ceil(least));
}

/**
 * The start for a bar whose left edge is at a position: that of a shift, the end of another bar, or a round time.
 * @param {Chart} chart
 * @param {Bar} bar
 * @param {number} row
 * @param {number} x
 */
function startAt(chart, bar, row, x) {
  const { axis } = chart.data;
  const ends = chart.byRow[row].filter((other) => other !== bar).map((other) => other.end);
  const distance = (/** @type {number} */ time) => Math.abs(chart.xOf(time) - x);
  const edges = [bar.start, ...(axis.shifts ?? []).map((shift) => shift.start), ...ends];
  const nearest = edges.reduce((best, time) => (distance(time) < distance(best) ? time : best));
  const step = stepOf(chart, LEAST_STEP);
  const time = distance(nearest) <= MAGNET ? nearest : Math.round(chart.timeAt(x) / step) * step;
  return opened(chart, time);
}

/** The first time from this one that the chart shows as open. @param {Chart} chart @param {number} time */
function opened({ folding, data }, time) {
  return Math.round(folding.timeOf(folding.offsetOf(Math.max(data.axis.start, Math.min(time, data.axis.end)))));
}

/** @param {Chart} chart @param {Bar} bar @param {number} row @param {number} start */
function hold(chart, bar, row, start) {
  move = { bar, row, start };
  chart.preview(bar, row, start);
}

/** Let go. If it is `isPinned`, the outline stays until the new plan comes. @param {Chart} chart @param {boolean} isPinned */
function release(chart, isPinned) {
  const made = move;
  move = null;
  press = null;
  chart.frame.classList.remove("refuses");
  if (made && isPinned && (made.row !== made.bar.row || made.start !== made.bar.start)) {
    act("edit", pinning(chart, made.bar, made.row, made.start)).then((isDone) => isDone || chart.preview(null));
  } else if (made) {
    chart.preview(null);
  }
  dispatchEvent(new Event("moveend"));
}

/** @param {Chart} chart */
function followDrags(chart) {
  const { frame } = chart;
  /** @type {number | null} The row under the pointer, if the bar cannot go there. */
  let refused = null;
  frame.addEventListener("pointerdown", (event) => {
    const bar = chart.barAt(event.clientX, event.clientY);
    release(chart, false);
    if (event.button === 0 && bar && canMove(bar)) press = { bar, x: event.clientX, y: event.clientY };
  });
  frame.addEventListener("pointermove", (event) => {
    if (!press) {
      const bar = chart.barAt(event.clientX, event.clientY);
      frame.classList.toggle("grabs", bar !== null && canMove(bar));
      return;
    }
    const { bar, x, y } = press;
    if (!move && Math.hypot(event.clientX - x, event.clientY - y) <= SLOP) return;
    frame.setPointerCapture(event.pointerId);
    const under = chart.rowAt(event.clientY);
    const isAble = under !== null && rowsFor(chart, bar).includes(under);
    const row = isAble ? under : (move?.row ?? bar.row);
    refused = isAble ? null : under;
    frame.classList.toggle("refuses", refused !== null);
    const left = chart.xOf(bar.start) + event.clientX - x;
    hold(chart, bar, row, isOperation(bar.subject) ? startAt(chart, bar, row, left) : bar.start);
  });
  addEventListener("pointerup", () => {
    if (!press) return;
    const { bar } = press;
    if (move) chart.focus(bar);
    if (move && refused !== null) {
      const able = rowsFor(chart, bar).map((row) => chart.data.rows[row].name);
      toast(isOperation(bar.subject) ? `It can only run on ${able.join(" or ")}.` : "Drop it on a person's row.");
    }
    release(chart, refused === null);
  });
  addEventListener("pointercancel", () => press && release(chart, false));
}

/** @param {Chart} chart @param {Bar} bar @param {string} key */
function nudge(chart, bar, key) {
  let { row, start } = move ?? bar;
  const rows = rowsFor(chart, bar);
  if (key === "ArrowUp" || key === "ArrowDown") {
    row = rows[rows.indexOf(row) + (key === "ArrowUp" ? -1 : 1)] ?? row;
  } else if (isOperation(bar.subject)) {
    const step = stepOf(chart, KEY_STEP) * (key === "ArrowLeft" ? -1 : 1);
    start = opened(chart, chart.folding.timeOf(chart.folding.offsetOf(start) + step));
    if (!chart.scale.shows(start)) chart.pan(chart.scale.x(start) - (chart.scale.left + chart.scale.right) / 2);
  }
  hold(chart, bar, row, start);
}

/** @param {Chart} chart */
function followKeys(chart) {
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    const bar = chart.focused;
    const isArrow = event.key.startsWith("Arrow");
    if (event.target !== chart.frame) return;
    if (isArrow && bar && canMove(bar) && (event.shiftKey || move)) nudge(chart, bar, event.key);
    else if (move && ["Enter", "Escape"].includes(event.key)) release(chart, event.key === "Enter");
    else return;
    event.preventDefault(); // the chart then leaves the key alone
  };
  chart.element.addEventListener("keydown", onKey, { capture: true });
  chart.frame.addEventListener("blur", () => move && release(chart, false));
}

/** @param {Chart} chart */
export function followMoves(chart) {
  followDrags(chart);
  followKeys(chart);
}
