// Opens a problem: a dropped file, earlier work or a template.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId, capitalised, onClick, redraw, toast } from "./elements.js";
import { banner } from "./messages.js";
import { act, Refusal, save, upload } from "./server.js";

/** @import { State } from "./types.ts" */

/** @type {Record<string, string>} */
const KINDS = {
  shop: "Orders on machines, with the crew's timetable",
  roster: "A rotating shift roster",
  workload: "Work that can be interrupted, with limits on each operator's load",
  tour: "Fixed tasks, shared fairly among people",
};

let hasWork = false;
let mostBytes = Infinity;

/** @param {boolean} isWanted */
function offer(isWanted) {
  byId("start").hidden = hasWork && !isWanted;
  byId("open").setAttribute("aria-expanded", String(isWanted));
  byId("refused").replaceChildren();
}

/** @param {State} state */
export function showStart({ name, work, kinds, kept, largestFile }) {
  mostBytes = largestFile;
  if (hasWork !== (work !== null) || !work) {
    hasWork = work !== null;
    byId("start").hidden = hasWork;
  }
  const others = kept.filter((each) => each.name !== name);
  redraw(byId("kept"), others, (parent) => {
    if (others.length) html(parent, "h2", {}, "Go on with earlier work");
    const list = html(parent, "ul", { class: "items" });
    for (const { name, isFile } of others) {
      const item = html(list, "li");
      html(item, "span", {}, name);
      button(item, "Open", () => open("continue", name), { "aria-label": `Open ${name}` });
      const forget = () => confirm(`Delete your changes and scenarios for ${name}?`) && act("forget", { name });
      if (!isFile) button(item, "Forget", forget, { "aria-label": `Forget ${name}` });
    }
  });
  redraw(byId("templates"), kinds, (parent) => {
    for (const kind of kinds) {
      const card = html(parent, "div");
      html(card, "b", {}, capitalised(kind));
      html(card, "span", {}, KINDS[kind] ?? "");
      const buttons = html(card, "div", { class: "buttons" });
      button(buttons, "Try it", () => open("example", kind), { "aria-label": `Try the ${kind} template` });
      const download = () => save(`/templates/${kind}`).catch((refusal) => toast(refusal.message));
      button(buttons, "Get the workbook", download, { "aria-label": `Get the ${kind} workbook` });
    }
  });
}

/** @param {string} action @param {string} name */
async function open(action, name) {
  if (await act(action, { name })) offer(false);
}

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  try {
    // The server would refuse it too, but a browser that is still sending does not hear the cause.
    if (file.size > mostBytes) throw new Refusal([["", `the file is larger than ${mostBytes / 2 ** 20} MB`]]);
    await upload(file);
    offer(false);
  } catch (refusal) {
    offer(true);
    const { faults } = /** @type {Refusal} */ (refusal);
    banner(byId("refused"), `${file.name} cannot be read`, faults, "bad");
    scrollTo(0, 0);
  }
}

onClick("open", () => {
  offer(Boolean(byId("start").hidden));
  scrollTo(0, 0);
});

const input = /** @type {HTMLInputElement} */ (byId("file"));
input.addEventListener("change", async () => {
  await openFile(input.files?.[0]);
  input.value = ""; // so that the same file can be chosen again, once it is mended
});

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  openFile(event.dataTransfer?.files[0]);
});
