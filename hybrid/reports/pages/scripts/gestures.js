// How the mouse, fingers and keys steer a chart.

/** @import { Chart } from "./chart.js" */
/** @import { Bar } from "./types.ts" */

const SLOP = 4; // pixels that a click may move
export const ZOOM_STEP = 2;

/**
 * Drag to pan, pinch or Ctrl and the wheel to zoom, click to light up, and point for a tooltip.
 * @param {Chart} chart
 */
export function followPointers(chart) {
  const { frame } = chart;
  /** @type {Map<number, number>} Where each pointer that is down was last seen. */
  const down = new Map();
  let travelled = 0;
  frame.addEventListener("pointerdown", (event) => {
    const bar = chart.barAt(event.clientX, event.clientY);
    travelled = 0;
    if (event.button === 0 && !(bar && chart.options.grabs?.(bar))) down.set(event.pointerId, event.clientX);
  });
  frame.addEventListener("pointermove", (event) => {
    const before = down.get(event.pointerId);
    if (before === undefined || !event.buttons) {
      down.delete(event.pointerId);
      travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
      chart.describe(event.buttons ? null : chart.barAt(event.clientX, event.clientY));
      return;
    }
    travelled += Math.abs(event.clientX - before);
    down.set(event.pointerId, event.clientX);
    if (travelled <= SLOP) return;
    frame.setPointerCapture(event.pointerId);
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    if (other === undefined) chart.pan(before - event.clientX);
    else if (Math.abs(before - other) > SLOP) chart.zoom(Math.abs((event.clientX - other) / (before - other)), other);
  });
  frame.addEventListener("pointerup", (event) => down.delete(event.pointerId));
  frame.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  frame.addEventListener("pointerleave", () => chart.describe(null));
  frame.addEventListener("click", (event) => {
    if (travelled <= SLOP) chart.pick(chart.barAt(event.clientX, event.clientY));
  });
  frame.addEventListener("dblclick", (event) => chart.zoom(ZOOM_STEP, event.clientX));
  const turn = (/** @type {WheelEvent} */ event) => {
    if (event.ctrlKey || event.metaKey) chart.zoom(ZOOM_STEP ** (-event.deltaY / 200), event.clientX);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) chart.pan(event.deltaX || event.deltaY);
    else return;
    event.preventDefault();
  };
  frame.addEventListener("wheel", turn, { passive: false });
}

/**
 * The bar beside the focused one: along its row, or the nearest in time in the next row that has any.
 * @param {Chart} chart
 * @param {number} along
 * @param {number} across
 */
function neighbour(chart, along, across) {
  const rows = chart.byRow.map((bars) => bars.filter((bar) => bar.shape !== "back" && bar.shape !== "thin"));
  const from = chart.focused;
  if (!from) return rows.flat().find((bar) => !bar.shape && bar.end > chart.scale.start);
  if (along) return rows[from.row][rows[from.row].indexOf(from) + along];
  const distance = (/** @type {Bar} */ bar) => Math.abs(bar.start - from.start);
  const beyond = across > 0 ? rows.slice(from.row + 1) : rows.slice(0, from.row).reverse();
  return beyond.find((bars) => bars.length)?.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best));
}

/**
 * Arrows go from bar to bar, Enter lights up, Escape clears, plus and minus zoom, and 0 shows all. Keys with Ctrl or
 * Alt, arrows with Shift, and any key whose default has been prevented are left to the page.
 * @param {Chart} chart
 */
export function followKeys(chart) {
  const step = (/** @type {number} */ along, /** @type {number} */ across) => () =>
    chart.focus(neighbour(chart, along, across) ?? chart.focused);
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: step(-1, 0),
    ArrowRight: step(1, 0),
    ArrowUp: step(0, -1),
    ArrowDown: step(0, 1),
    Enter: () => chart.pick(chart.focused),
    Escape: () => chart.pick(null),
    "+": () => chart.zoom(ZOOM_STEP),
    "=": () => chart.zoom(ZOOM_STEP),
    "-": () => chart.zoom(1 / ZOOM_STEP),
    0: () => chart.fit(),
  };
  chart.frame.addEventListener("keydown", (event) => {
    const isModified = event.ctrlKey || event.altKey || event.metaKey || (event.shiftKey && event.key.length > 1);
    if (isModified || event.defaultPrevented || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}
