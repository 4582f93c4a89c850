// Talks to the server, which holds all the state. A tab holds only what it shows.

import { capitalised, toast } from "./elements.js";

/** @import { Fault } from "./types.ts" */

/** A request that the server has turned down, or that did not reach it. */
export class Refusal extends Error {
  /** @param {Fault[]} faults */
  constructor(faults) {
    super(faults.map((fault) => capitalised(fault.filter(Boolean).join(": ").replace(/^\//, ""))).join("\n"));
    this.faults = faults;
  }
}

/** @param {string} path @param {RequestInit} [init] */
async function request(path, init) {
  const response = await fetch(path, init).catch(() => null);
  if (response?.ok) return response;
  const answer = await response?.json().catch(() => null);
  const cause = response ? `the workbench answered: ${response.statusText}` : "the workbench does not answer";
  throw new Refusal(answer?.faults ?? [["", cause]]);
}

/** @param {string} path */
export async function get(path) {
  return (await request(path)).json();
}

/** The step of the history that this tab shows. The server refuses what would mean something else by now. */
export const seen = { step: "" };
/** @type {Promise<unknown>} */
let lastAction = Promise.resolve();

/**
 * Ask the server to do something. Actions arrive in the order in which they were made.
 * @param {string} action
 * @param {object} [fields]
 */
export function post(action, fields = {}) {
  const path = `/actions/${action}?step=${seen.step}`;
  const answer = lastAction.then(() => request(path, { method: "POST", body: JSON.stringify(fields) }));
  lastAction = answer.catch(() => null);
  return answer;
}

/**
 * As `post`, but a refusal is shown. It resolves to whether the action was done.
 * @param {string} action
 * @param {object} [fields]
 */
export function act(action, fields) {
  toast("");
  return post(action, fields).then(
    () => true,
    (refusal) => {
      toast(refusal.message);
      return false;
    },
  );
}

/** @param {File} file */
export function upload(file) {
  return request(`/upload?${new URLSearchParams({ name: file.name })}`, { method: "POST", body: file });
}

/** Have the browser save what an address gives, under the name that the server gives it. @param {string} path */
export async function save(path) {
  const response = await request(path);
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? "");
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Call back whenever the server has news, or has gone.
 *
 * A browser keeps only six connections to a host. So one tab listens and tells the others, and when it closes the
 * next one takes over.
 * @param {() => void} onNews
 */
export function listen(onNews) {
  const channel = new BroadcastChannel("news");
  channel.addEventListener("message", onNews);
  navigator.locks.request("listener", () => {
    const events = new EventSource("/events");
    for (const type of ["message", "error"]) {
      events.addEventListener(type, () => {
        channel.postMessage(null);
        onNews();
      });
    }
    // A tab of an ended workbench is refused by the next one on its port, and must then let a new tab listen.
    return new Promise((release) => {
      events.addEventListener("error", () => events.readyState === EventSource.CLOSED && release(null));
    });
  });
}
