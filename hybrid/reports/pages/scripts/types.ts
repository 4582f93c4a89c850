// The data that a chart draws. `hybrid/reports/pages/chart.py` writes it. Times are those of the plan.

export type Interval = [number, number];

export interface Axis {
  start: number;
  end: number;
  /** The minutes in a unit of time, if the axis shows days. */
  unit?: number;
  /** The date of time 0 on the wall clock, as milliseconds of UTC. Without it, time 0 is a Monday at 00:00. */
  origin?: number;
  /** Time that is folded away, in order. */
  closed?: Interval[];
  shifts?: { start: number; end: number; name: string }[];
  /** The time before which the plan is frozen. */
  now?: number;
}

export interface Row {
  name: string;
  /** What the row stands for, such as `{machine: "Saw"}` or `{person: "Ada"}`. */
  subject?: Record<string, string | number>;
}

export interface Bar {
  /** Its index among the rows. */
  row: number;
  start: number;
  end: number;
  /** Its colour, as a class of the style sheet. */
  tone: string;
  /** The lines of its tooltip. */
  note: string[];
  label?: string;
  /** What is shown where the label does not fit. */
  short?: string;
  /** `back` lies behind the others, `thin` is a line and `mark` a point in time. None of these can be dragged. */
  shape?: "back" | "thin" | "mark";
  /** The intervals worked, if it pauses. */
  pieces?: Interval[];
  setup?: Interval[];
  /** Names the same work in another plan of the problem. */
  id?: string;
  /** The bars that come before it on its route. */
  after?: string[];
  /** What a search finds it by, such as its order. */
  group?: string;
  /** `late`, `moved` or `pinned`. */
  flags?: string[];
  /** What the bar stands for, such as `{job, step, machine}` or `{task, person}`. */
  subject?: Record<string, string | number>;
}

export interface Group {
  name: string;
  note?: string;
  due?: number;
  /** The groups that light up with it, such as its parts. */
  parts?: string[];
}

export interface ChartData {
  title: string;
  /** What a group is, such as "order". */
  noun: string;
  axis: Axis;
  rows: Row[];
  bars: Bar[];
  groups: Group[];
}

/** What a search has lit up. */
export interface Match {
  bars: Set<Bar>;
  words: string;
  due?: number;
}

export interface Tick {
  start: number;
  end: number;
  /** The longest of these that fits is shown. */
  labels: string[];
}
