// From times to pixels and back, with closed time folded away.

/** @import { Interval } from "./types.ts" */

/**
 * How many items at the start of a sorted list pass a test.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} passes
 */
export function countWhile(items, passes) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Measures time with some intervals left out. An *offset* is a time less the folded time before it. */
export class Folding {
  /** @param {Interval[]} closed */
  constructor(closed) {
    let hidden = 0;
    this.folds = closed.map(([start, end]) => {
      const offset = start - hidden;
      hidden += end - start;
      return { start, end, offset };
    });
  }

  /** @param {number} time */
  offsetOf(time) {
    const fold = this.folds[countWhile(this.folds, (each) => each.start <= time) - 1];
    return fold ? fold.offset + Math.max(0, time - fold.end) : time;
  }

  /**
   * The time at an offset; on a fold, the time at which it opens again.
   * @param {number} offset
   */
  timeOf(offset) {
    const fold = this.folds[countWhile(this.folds, (each) => each.offset <= offset) - 1];
    return fold ? fold.end + offset - fold.offset : offset;
  }
}

/** A range of offsets, spread over the pixels from `left` to `right`. */
export class Scale {
  /**
   * @param {Folding} folding
   * @param {Interval} offsets
   * @param {Interval} pixels
   */
  constructor(folding, [from, to], [left, right]) {
    this.folding = folding;
    this.from = from;
    this.to = to;
    this.left = left;
    this.right = right;
    this.pixelsPerUnit = (right - left) / (to - from);
    this.start = folding.timeOf(from);
    this.end = folding.timeOf(to);
  }

  /** @param {number} time */
  x(time) {
    return this.left + (this.folding.offsetOf(time) - this.from) * this.pixelsPerUnit;
  }

  /**
   * As `x`, but kept within the chart.
   * @param {number} time
   */
  clamped(time) {
    return Math.min(this.right, Math.max(this.left, this.x(time)));
  }

  /** @param {number} time */
  shows(time) {
    return Math.abs(this.x(time) - this.clamped(time)) < 0.5;
  }

  /** @param {number} x */
  time(x) {
    return this.folding.timeOf(this.from + (x - this.left) / this.pixelsPerUnit);
  }
}
