// Gives each list a filter, and a button that prints it alone.

import { all, button, html } from "./dom.js";
import { folded } from "./search.js";

const MOST_ROWS_UNFOLDED = 400; // by a filter; more would be slow to lay out

/**
 * Hide the rows that lack a text. A part whose heading has it is kept whole.
 * @param {HTMLElement} section
 * @param {string} text
 */
function filter(section, text) {
  const wanted = folded(text);
  const parts = all(section, "details");
  let shown = 0;
  for (const part of parts.length ? parts : [section]) {
    const isNamed = folded(part.querySelector("summary")?.textContent ?? "").includes(wanted);
    let count = 0;
    for (const body of all(part, "tbody")) {
      const rows = [.../** @type {HTMLTableSectionElement} */ (body).rows];
      const heading = rows[0]?.classList.contains("group") ? rows.shift() : undefined;
      const isWhole = isNamed || (heading !== undefined && wordsOf(heading).includes(wanted));
      for (const row of rows) row.hidden = !isWhole && !wordsOf(row).includes(wanted);
      const kept = rows.filter((row) => !row.hidden).length;
      body.hidden = !kept;
      count += kept;
    }
    shown += count;
    if (part instanceof HTMLDetailsElement) {
      part.dataset.open ??= String(part.open);
      part.hidden = !count;
      part.open = wanted ? shown <= MOST_ROWS_UNFOLDED || shown === count : part.dataset.open === "true";
    }
  }
  return shown;
}

/** @param {HTMLTableRowElement} row */
function wordsOf(row) {
  row.dataset.words ??= folded([...row.cells].map((cell) => cell.textContent).join("\n"));
  return row.dataset.words;
}

/** Print one section, with all its parts unfolded. @param {HTMLElement} section */
function printAlone(section) {
  const closed = [...section.querySelectorAll("details")].filter((part) => !part.open);
  const mark = (/** @type {boolean} */ isOn) => {
    for (const part of closed) part.open = isOn;
    section.classList.toggle("printed", isOn);
  };
  mark(true);
  addEventListener("afterprint", () => mark(false), { once: true });
  print();
}

/** @param {HTMLElement} section */
export function equipList(section) {
  const tools = html(section, "div", { class: "tools" });
  const heading = section.querySelector("h2");
  heading?.after(tools);
  const input = html(tools, "input", { type: "search", placeholder: "Filter" });
  input.setAttribute("aria-label", `Filter: ${heading?.textContent}`);
  button(tools, "Print this list", () => printAlone(section));
  const status = html(tools, "span", { class: "found", role: "status" });
  input.addEventListener("input", () => {
    const shown = filter(section, input.value);
    status.textContent = input.value ? `${shown} ${shown === 1 ? "row" : "rows"}` : "";
  });
}
