// A button for each form that the server describes, and the dialog that shows it.

import { button, html } from "../../reports/pages/scripts/dom.js";
import { byId, dialogById, redraw } from "./elements.js";
import { post } from "./server.js";

/** @import { Field, Form, Parts, Value, Values } from "./types.ts" */

/** @type {Form[]} */
let forms = [];
/** @type {Record<string, Value | undefined>} */
let suggested = {};

/** Give the values that forms open with, by field: those of the chosen bar. @param {typeof suggested} values */
export function suggest(values) {
  suggested = values;
}

/** @param {Parts["forms"] | null} part */
export function showForms(part) {
  forms = part?.forms ?? [];
  const titles = forms.map((form) => form.title);
  redraw(byId("forms"), titles, (parent) => {
    titles.forEach((title, index) => {
      button(parent, title, () => openForm(forms[index], suggested));
    });
  });
}

/** One field of an open form. */
class Control {
  /** @param {HTMLElement} parent @param {Field} field */
  constructor(parent, field) {
    const label = html(parent, "label");
    html(label, "span", {}, field.label);
    this.field = field;
    this.element = field.options ? html(label, "select") : html(label, "input", { type: field.type });
    this.element.name = field.name;
    this.element.required = field.isRequired ?? false;
    for (const option of field.options ?? []) html(this.element, "option", {}, option.label);
    if (field.value !== undefined) this.set(field.value);
  }

  /** The option that is chosen, in a list. */
  get option() {
    return this.element instanceof HTMLSelectElement ? this.field.options?.[this.element.selectedIndex] : undefined;
  }

  get value() {
    const { element } = this;
    if (element instanceof HTMLSelectElement) return this.option?.value ?? null;
    if (element.type === "checkbox") return element.checked;
    if (!element.value.trim()) return null;
    return element.type === "number" ? element.valueAsNumber : element.value.trim();
  }

  /** @param {Value} value */
  set(value) {
    const { element, field } = this;
    const index = field.options?.findIndex((option) => option.value === value) ?? -1;
    if (element instanceof HTMLSelectElement) element.selectedIndex = Math.max(0, index);
    else element.value = String(value ?? "");
  }
}

/**
 * Show a form. It stays open, with the cause, if the server turns it down.
 * @param {Form} form
 * @param {typeof suggested} [values] For its lists and its times.
 */
export function openForm(form, values = {}) {
  const dialog = dialogById("form");
  dialog.replaceChildren();
  dialog.setAttribute("aria-label", form.title);
  const element = html(dialog, "form");
  html(element, "h2", {}, form.title);
  const controls = form.fields.map((field) => new Control(element, field));
  const fillFrom = (/** @type {Control} */ source) => {
    const fills = source.option?.fills ?? {};
    for (const control of controls.filter(({ field }) => field.name in fills)) control.set(fills[control.field.name]);
  };
  for (const control of controls) {
    const value = values[control.field.name];
    if (value !== undefined && control.field.type !== "text") control.set(value);
    control.element.addEventListener("change", () => fillFrom(control));
  }
  controls.forEach(fillFrom);
  const cause = html(element, "p", { class: "late", role: "alert" });
  const buttons = html(element, "div", { class: "buttons" });
  html(buttons, "button", { class: "primary" }, "Apply");
  button(buttons, "Cancel", () => dialog.close());
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    /** @type {Values} */
    const entered = Object.fromEntries(controls.map((control) => [control.field.name, control.value]));
    post(form.action, { ...form.given, ...entered }).then(
      () => dialog.close(),
      (refusal) => {
        cause.textContent = refusal.message;
      },
    );
  });
  dialog.showModal();
}
