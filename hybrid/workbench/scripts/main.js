// Keeps the page in step with the server.

import { showDownloads } from "./downloads.js";
import { byId, dialogById, onClick, toast } from "./elements.js";
import { showExplanation } from "./explanation.js";
import { showForms } from "./forms.js";
import { showMessages } from "./messages.js";
import { isMoving, setMachines } from "./moving.js";
import { markOutdated, resetView, showLists, showPlan } from "./plan.js";
import { showScenarios } from "./scenarios.js";
import { get, listen, seen } from "./server.js";
import { showStart } from "./start.js";
import { showStatus } from "./status.js";
import { markPoint, showFront } from "./tradeoffs.js";

/** @import { Parts, State } from "./types.ts" */

const LEAST_REST = 500; // milliseconds between two drawings of a part during one search
const REST_SHARE = 4; // and at least this many times as long as the last drawing took, which the search needs too
const LISTS_DELAY = 1500; // milliseconds for which a plan must have stood before a running search's lists are drawn

/** @type {{[Name in keyof Parts]: (part: Parts[Name] | null) => void}} */
const SHOW = {
  forms: (part) => {
    showForms(part);
    setMachines(part);
  },
  plan: showPlan,
  explanation: showExplanation,
  front: showFront,
  lists: showLists,
};

/** @type {Record<string, {token: number, step: string, restsUntil: number}>} What is on the page, by part. */
const drawn = {};
let planDrawnAt = 0;
/** @type {string | null} */
let openName = null;

/**
 * Whether a part that has changed should wait.
 * @param {keyof Parts} name
 * @param {State} state
 */
function shouldWait(name, state) {
  const { work, parts } = state;
  if (name === "plan" && isMoving()) return true;
  if (!work?.search) return false;
  // Until a change has its plan, the one before it stays as it is drawn.
  if (["plan", "lists"].includes(name) && !work.hasPlan && parts.plan && drawn[name]?.token) return true;
  if (!parts[name]) return false;
  if (name === "lists") return performance.now() < planDrawnAt + LISTS_DELAY;
  return performance.now() < (drawn[name]?.restsUntil ?? 0) && drawn[name].step === ownStep(state);
}

/** The step whose plan is shown. While a step has none, the one before it is shown. @param {State} state */
function ownStep({ name, work }) {
  return work?.hasPlan ? `${name}/${work.step}` : "";
}

/**
 * @template {keyof Parts} Name
 * @param {Name} name
 * @param {State} state
 */
async function refreshPart(name, state) {
  if (drawn[name]?.token === state.parts[name] || shouldWait(name, state)) return;
  const began = performance.now();
  const part = state.parts[name] ? await get(`/parts/${name}`) : { token: 0 };
  if (name === "plan" && part.token && isMoving()) return;
  SHOW[name](part.token ? part : null);
  const now = performance.now();
  const rest = part.token ? Math.max(LEAST_REST, REST_SHARE * (now - began)) : 0;
  drawn[name] = { token: part.token, step: ownStep(state), restsUntil: now + rest };
  if (name === "plan") planDrawnAt = now;
}

async function refresh() {
  /** @type {State | null} */
  const state = await get("/state").catch(() => null);
  byId("offline").hidden = state !== null;
  if (!state) return;
  const { work, parts } = state;
  seen.step = work?.step ?? "";
  if (state.name !== openName) resetView();
  openName = state.name;
  showStart(state);
  showMessages(state);
  showStatus(state);
  showScenarios(work);
  showDownloads(work);
  for (const name of /** @type {(keyof Parts)[]} */ (Object.keys(SHOW))) {
    await refreshPart(name, state);
    if (name === "plan") markOutdated(!work?.hasPlan, drawn.lists?.token !== parts.lists);
  }
  markOutdated(!work?.hasPlan, drawn.lists?.token !== parts.lists);
  markPoint(work);
  document.body.dataset.step = drawn.plan?.token === parts.plan && work?.hasPlan ? work.step : "";
}

let isRefreshing = false;
let hasNews = false;

/** Refresh, one time after another. News that comes meanwhile needs only one more. */
async function catchUp() {
  hasNews = true;
  if (isRefreshing) return;
  isRefreshing = true;
  while (hasNews) {
    hasNews = false;
    await refresh().catch((error) => toast(error.message));
  }
  isRefreshing = false;
}

history.replaceState(null, "", "/"); // the cookie does for the key from here on
onClick("help", () => dialogById("keys").showModal());
addEventListener("moveend", catchUp);
listen(catchUp);
catchUp();
