// Finds the bars that a few typed letters mean.

/** @import { ChartData, Group, Match } from "./types.ts" */

/** @param {string} text */
export function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

/**
 * The items with just that name; or else with that as their last word, so that 12 finds Order 12 and not Order 120; or
 * else with that anywhere in their name.
 * @template {{name: string}} T
 * @param {T[]} items
 * @param {string} text
 */
function named(items, text) {
  const wanted = folded(text);
  const names = items.map((item) => folded(item.name));
  /** @type {((name: string, index: number) => boolean)[]} */
  const tests = [
    (_, index) => items[index].name === text,
    (name) => name === wanted,
    (name) => name.split(/[\s\-_/#]+/).at(-1) === wanted,
    (name) => name.includes(wanted),
  ];
  for (const [rank, test] of tests.entries()) {
    const found = items.filter((_, index) => test(names[index], index));
    if (found.length) return { found, rank };
  }
  return { found: [], rank: tests.length };
}

/** Some groups' names, with those of their parts and of their parts' parts. @param {ChartData} data @param {Group[]} groups */
function withParts(data, groups) {
  const parts = new Map(data.groups.map((group) => [group.name, group.parts ?? []]));
  const names = new Set(groups.map((group) => group.name));
  for (const name of names) for (const part of parts.get(name) ?? []) names.add(part);
  return names;
}

/**
 * What a text names in a chart: groups, such as orders, or else rows. A blank text is no search.
 * @param {ChartData} data
 * @param {string} text
 * @returns {Match | null}
 */
export function search(data, text) {
  if (!folded(text)) return null;
  const groups = named(data.groups, text);
  const rows = named(data.rows, text);
  if (rows.rank < groups.rank) {
    const found = new Set(rows.found);
    const bars = data.bars.filter((bar) => found.has(data.rows[bar.row]) && bar.shape !== "back");
    return { bars: new Set(bars), words: found.size === 1 ? rows.found[0].name : `${found.size} rows match.` };
  }
  const names = withParts(data, groups.found);
  const bars = new Set(data.bars.filter((bar) => bar.group !== undefined && names.has(bar.group)));
  if (groups.found.length !== 1) return { bars, words: `${groups.found.length || "No"} matches.` };
  const [{ name, note, due }] = groups.found;
  return { bars, words: note ?? name, due };
}
