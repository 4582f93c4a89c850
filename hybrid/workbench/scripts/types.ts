// What the server sends. `hybrid/workbench/views/` writes it.

import type { ChartData } from "../../reports/pages/scripts/types.ts";

/** A place, such as a sheet and a cell, and what is wrong there. */
export type Fault = [string, string];

export interface State {
  /** Of the open file. */
  name: string | null;
  /** It is read again whenever it is saved. */
  isWatched: boolean;
  /** Why it could not be read, the last time. */
  errors: Fault[];
  /** Why work cannot be kept on disk. */
  trouble: string;
  /** In bytes. */
  largestFile: number;
  kinds: string[];
  /** The work that can be taken up again. */
  kept: { name: string; isFile: boolean }[];
  work: Work | null;
  /** For each part a token, which changes when the part does, or 0 if there is nothing to show. */
  parts: Record<keyof Parts, number>;
}

export interface Work {
  kind: string;
  /** Names the current step of the history. */
  step: string;
  /** What the planner did in that step. */
  label: string;
  /** The labels of the steps that can be undone and redone. */
  undo: string | null;
  redo: string | null;
  search: { purpose: string; activity: string; seconds: number; limit: number } | null;
  status: "optimal" | "feasible" | "infeasible" | "unknown" | null;
  verdict: string;
  reason: string | null;
  canOptimise: boolean;
  /** The plan rests on a search that was cut short. */
  isRough: boolean;
  hasPlan: boolean;
  figures: Figure[];
  /** Why the last search gave no answer. */
  failure: string;
  notices: Fault[];
  /** The edits that no longer fit the file. */
  dropped: string[];
  isBehindFile: boolean;
  edits: string[];
  frozenUntil: string | null;
  /** Null for a kind that does not count moves. */
  movesFirst: boolean | null;
  hasFront: boolean;
  /** The plan's values in the front's objectives. */
  values: number[] | null;
  scenarios: string[];
  hasDates: boolean;
  downloads: { what: string; title: string }[];
}

export interface Figure {
  name: string;
  title: string;
  value: string;
  /** Its bound and gap. */
  standing: string;
  /** From the plan before the last step. */
  change: string;
  isWorse: boolean;
}

export interface Parts {
  plan: {
    heading: string;
    chart: ChartData;
    summary: string;
    /** By the id of the element that it goes into. */
    html: Record<string, string>;
  };
  lists: { html: string };
  forms: {
    forms: Form[];
    /** For each order, the machines of each of its operations. */
    machines: [string, string[][]][];
  };
  front: { html: string; values: number[][]; isComplete: boolean };
  explanation: { html: string; repairs: { words: string; remark: string }[]; laws: string[] };
}

export type Value = string | number | boolean | null;
export type Values = Record<string, Value | string[]>;

export interface Form {
  title: string;
  action: string;
  /** What is sent beside the fields. */
  given: Values;
  fields: Field[];
}

export interface Field {
  name: string;
  label: string;
  /** `select`, or the type of an input. */
  type: string;
  value?: Value;
  isRequired?: boolean;
  /** Choosing an option puts what it `fills` into the other fields. */
  options?: { value: Value | string[]; label: string; fills?: Record<string, Value> }[];
}
