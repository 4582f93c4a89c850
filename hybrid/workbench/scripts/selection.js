// The bar that has the focus, and what can be done with it.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId, redraw } from "./elements.js";
import { openForm, suggest } from "./forms.js";
import { canMove, isOperation, pinning, rowsFor } from "./moving.js";
import { act } from "./server.js";

/** @import { Chart } from "../../reports/pages/scripts/chart.js" */
/** @import { Axis, Bar } from "../../reports/pages/scripts/types.ts" */

/** @type {Chart | null} */
let shown = null;

/** A time as a form's field holds it. @param {Axis} axis @param {number} time */
function fieldValue({ origin, unit = 1 }, time) {
  return origin === undefined ? time : new Date(origin + time * unit * 60_000).toISOString().slice(0, 16);
}

/** @param {Chart} chart */
export function showSelection(chart) {
  shown = chart;
  const { axis, bars } = chart.data;
  const bar = chart.focused;
  const isMovable = bar !== null && canMove(bar);
  const hasTimes = bar && !bar.shape && (axis.origin !== undefined || !axis.unit);
  const times = hasTimes ? { start: fieldValue(axis, bar.start), end: fieldValue(axis, bar.end) } : null;
  suggest({ ...bar?.subject, like: bar?.subject?.job ?? null, ...times });
  const sample = bars.find(canMove);
  byId("selection").hidden = !sample;
  redraw(byId("selection"), isMovable ? bar : isOperation(sample?.subject), (parent) => {
    if (!isMovable) {
      const what = isOperation(sample?.subject) ? "an operation to another time or machine" : "a task to a person";
      html(parent, "span", { class: "note" }, `Drag ${what} to pin it there, or choose it and use Shift + arrows.`);
      return;
    }
    html(parent, "span", {}, bar.note.slice(0, 2).join(" \u00b7 "));
    button(parent, "Move\u2026", () => withFocused(openMove), { "aria-keyshortcuts": "M" });
    if (bar.flags?.includes("pinned")) button(parent, "Unpin", () => withFocused(unpin));
    else if (bar.subject?.machine || bar.subject?.person) button(parent, "Pin here", () => withFocused(pinHere));
  });
}

/** @param {(chart: Chart, bar: Bar) => void} action */
function withFocused(action) {
  if (shown?.focused && canMove(shown.focused)) action(shown, shown.focused);
}

/** @param {Chart} chart @param {Bar} bar */
function pinHere(chart, bar) {
  act("edit", pinning(chart, bar, bar.row, bar.start));
}

/** @param {Chart} _ @param {Bar} bar */
function unpin(_, { subject }) {
  const { job, step, task } = subject ?? {};
  act("edit", isOperation(subject) ? { edit: "pin", job, step } : { edit: "give", task });
}

/** Ask where a bar is to go. @param {Chart} chart @param {Bar} bar */
function openMove(chart, bar) {
  const { axis, rows } = chart.data;
  const name = isOperation(bar.subject) ? "machine" : "people";
  const valueFor = (/** @type {number} */ row) => pinning(chart, bar, row, bar.start)[name];
  const able = rowsFor(chart, bar).filter((row) => rows[row].subject);
  const options = able
    .toSorted((a, b) => Number(b === bar.row) - Number(a === bar.row))
    .map((row) => ({ value: valueFor(row), label: rows[row].name }));
  const where = { name, label: name === "machine" ? "Machine" : "Person", type: "select", options };
  const when = {
    name: "start",
    label: "Start; leave it empty to pin only the machine",
    type: axis.origin === undefined ? "number" : "datetime-local",
    value: fieldValue(axis, bar.start),
  };
  const given = pinning(chart, bar, bar.row, bar.start);
  openForm({
    title: `Move ${bar.note[0]}`,
    action: "edit",
    given,
    fields: name === "machine" ? [where, when] : [where],
  });
}

byId("chart").addEventListener("chartfocus", () => shown && showSelection(shown));
byId("chart").addEventListener("keydown", (event) => {
  const action = { m: openMove, delete: unpin, backspace: unpin }[event.key.toLowerCase()];
  if (!action || event.target !== shown?.frame || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  withFocused(action);
});
