// What a time axis says: days or weeks, shifts, and hours; or plain numbers where there are no days.

/** @import { Axis, Tick } from "./types.ts" */
/** @import { Scale } from "./scale.js" */

const MINUTE = 60_000;
const DAY = 1440;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const A_MONDAY = Date.UTC(2024, 0, 1);
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 240, 360, 720]; // minutes
const LEAST_DAY = 44; // pixels, below which the axis shows weeks
const LEAST_STEP = 46; // pixels between the times of day

/** @param {Axis} axis @param {number} time */
function dateAt(axis, time) {
  return new Date((axis.origin ?? A_MONDAY) + Math.round(time * (axis.unit ?? 1) * MINUTE));
}

/** @param {Axis} axis @param {number} milliseconds */
function timeOf(axis, milliseconds) {
  return (milliseconds - (axis.origin ?? A_MONDAY)) / MINUTE / (axis.unit ?? 1);
}

/**
 * A day's names, the longest first.
 * @param {Axis} axis
 * @param {number} time
 */
function dayLabels(axis, time) {
  const date = dateAt(axis, time);
  const weekday = WEEKDAYS[date.getUTCDay()];
  if (axis.origin === undefined) {
    return axis.end > 8 * DAY ? [`${weekday}, week ${Math.floor(time / DAY / 7) + 1}`, weekday] : [weekday];
  }
  const day = `${weekday} ${date.getUTCDate()}`;
  return [`${day} ${MONTHS[date.getUTCMonth()]}`, day, `${weekday[0]} ${date.getUTCDate()}`];
}

/** @param {Axis} axis @param {number} time */
function weekLabels(axis, time) {
  if (axis.origin === undefined) {
    const week = Math.floor(time / DAY / 7) + 1;
    return [`Week ${week}`, `${week}`];
  }
  const [whole] = dayLabels(axis, time);
  return [`Week of ${whole.slice(4)}`, whole.slice(4)];
}

/** @param {Axis} axis @param {number} time */
function clockLabel(axis, time) {
  return dateAt(axis, time).toISOString().slice(-13, -8);
}

/**
 * A time in words, such as "Tue 2 Mar 06:30".
 * @param {Axis} axis
 * @param {number} time
 */
export function timeWords(axis, time) {
  return axis.unit ? `${dayLabels(axis, time)[0]} ${clockLabel(axis, time)}` : String(Math.round(time));
}

/**
 * The periods of some minutes that are in view. They are counted from a Monday at 00:00.
 * @param {Axis} axis
 * @param {Pick<Scale, "start" | "end">} view
 * @param {number} minutes
 * @param {(start: number) => string[]} labels
 * @returns {Tick[]}
 */
export function periods(axis, view, minutes, labels) {
  const length = minutes * MINUTE;
  const first = A_MONDAY + Math.floor((dateAt(axis, view.start).getTime() - A_MONDAY) / length) * length;
  const ticks = [];
  for (let moment = first; timeOf(axis, moment) < view.end; moment += length) {
    const start = timeOf(axis, moment);
    ticks.push({ start, end: timeOf(axis, moment + length), labels: labels(start) });
  }
  return ticks;
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that reaches a size.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/** @param {Scale} scale @returns {Tick[]} */
function numbers(scale) {
  const step = roundStep(Math.max(1, (30 + 8 * String(Math.round(scale.end)).length) / scale.pixelsPerUnit));
  const ticks = [];
  for (let start = Math.ceil(scale.start / step) * step; start <= scale.end; start += step) {
    ticks.push({ start, end: start + step, labels: [String(start)] });
  }
  return ticks;
}

/**
 * The lines of an axis: `major` periods, `shifts`, and `minor` ticks, which name the moment at which they start.
 * @param {Axis} axis
 * @param {Scale} scale
 * @returns {{major: Tick[], shifts: Tick[], minor: Tick[]}}
 */
export function ticksOf(axis, scale) {
  const inView = (axis.shifts ?? []).filter((shift) => shift.start < scale.end && scale.start < shift.end);
  const hasRoom = inView.length * 12 < scale.right - scale.left;
  const shifts = (hasRoom ? inView : []).map(({ start, end, name }) => ({
    start,
    end,
    labels: [name, name.match(/\d+$/)?.[0] ?? [...name][0]],
  }));
  const days = ((scale.end - scale.start) * (axis.unit ?? 0)) / DAY;
  const dayWidth = (scale.right - scale.left) / days;
  if (!axis.unit || Number.isNaN(dateAt(axis, axis.end).getTime())) return { major: [], shifts, minor: numbers(scale) };
  if (dayWidth < LEAST_DAY) {
    const weeks = Math.ceil(LEAST_DAY / (7 * dayWidth));
    const major = periods(axis, scale, weeks * 7 * DAY, (start) =>
      weekLabels(axis, start).slice(dayWidth < 18 ? 1 : 0),
    );
    const initial = (/** @type {number} */ start) => [dayLabels(axis, start)[0].slice(0, dayWidth < 28 ? 1 : 3)];
    return { major, shifts: dayWidth < 13 ? [] : periods(axis, scale, DAY, initial), minor: [] };
  }
  const perMinute = scale.pixelsPerUnit / axis.unit;
  const step = CLOCK_STEPS.find((minutes) => minutes * perMinute >= LEAST_STEP);
  return {
    major: periods(axis, scale, DAY, (start) => dayLabels(axis, start)),
    shifts,
    minor: step ? periods(axis, scale, step, (start) => [clockLabel(axis, start)]) : [],
  };
}
