// Labelled controls. A field's name is the API's, so that a form can put errors beside it.

/** @import { Attributes, Child } from "./dom.js" */
/** @typedef {Record<string, string> | [value: string, label: string][]} Choices */

import { h, uniqueId } from "./dom.js";

/** @param {string} label @param {HTMLElement} control @param {Child} [hint] */
function field(label, control, hint) {
  control.id = uniqueId();
  control.setAttribute("aria-describedby", `${control.id}-hint ${control.id}-error`);
  return h(
    "div",
    { class: "field", "data-field": control.getAttribute("name") },
    h("label", { for: control.id }, label),
    control,
    h("small", { id: `${control.id}-hint` }, hint),
    h("small", { id: `${control.id}-error`, class: "field-error" }),
  );
}

/** @param {string} name @param {string} label @param {Attributes} [attributes] @param {Child} [hint] */
export const input = (name, label, attributes = {}, hint) =>
  field(label, h("input", { name, autocomplete: "off", ...attributes }), hint);

/** For addresses, ids and paths, which a phone must not correct. @type {typeof input} */
export const exactInput = (name, label, attributes = {}, hint) =>
  input(name, label, { autocapitalize: "off", spellcheck: "false", ...attributes }, hint);

/** For a secret that is not the user's own password. @type {typeof input} */
export const secretInput = (name, label, attributes = {}, hint) =>
  input(name, label, { type: "password", autocomplete: "new-password", ...attributes }, hint);

/** The API judges addresses, since browsers refuse some good ones. @param {Attributes} [attributes] @param {Child} [hint] */
export const emailInput = (attributes = {}, hint) =>
  exactInput("email", "Email", { inputmode: "email", required: true, ...attributes }, hint);

/** @param {string} name @param {string} label @param {Attributes & { value?: string | null }} [attributes] @param {Child} [hint] */
export const textArea = (name, label, { value, ...attributes } = {}, hint) =>
  field(label, h("textarea", { name, rows: 4, ...attributes }, value), hint);

/** @param {Choices} choices */
const pairs = (choices) => (Array.isArray(choices) ? choices : Object.entries(choices));

/** @param {Choices} choices @param {unknown} chosen */
const options = (choices, chosen) =>
  pairs(choices).map(([value, text]) => h("option", { value, selected: value === chosen }, text));

/** @param {string} name @param {string} label @param {Choices} choices @param {Attributes} [attributes] @param {Child} [hint] */
export const select = (name, label, choices, { value, ...attributes } = {}, hint) =>
  field(label, h("select", { name, ...attributes }, options(choices, value)), hint);

/** A choice that takes effect at once. @param {string} label @param {Choices} choices @param {string} chosen @param {(value: string) => unknown} change */
export function filter(label, choices, chosen, change) {
  const control = h("select", { class: "filter", "aria-label": label }, options(choices, chosen));
  control.addEventListener("change", () => change(control.value));
  return control;
}

/** The same, with every choice in sight. @type {(...all: Parameters<typeof filter>) => HTMLElement} */
export function segments(label, choices, chosen, change) {
  const name = uniqueId();
  return h(
    "div",
    { class: "segments", role: "radiogroup", "aria-label": label },
    pairs(choices).map(([value, text]) =>
      h(
        "label",
        {},
        h("input", {
          type: "radio",
          name,
          checked: value === chosen,
          onchange: () => change(value),
        }),
        text,
      ),
    ),
  );
}

/** @param {string} name @param {Child} label @param {Attributes} [attributes] @param {Child} [hint] */
export const checkbox = (name, label, attributes = {}, hint) =>
  h(
    "label",
    { class: "check" },
    h("input", { type: "checkbox", name, ...attributes }),
    h("span", {}, label, hint && h("small", {}, hint)),
  );

/**
 * A box for each of the API's names, with what it means.
 * @param {string} name @param {string} legend @param {Record<string, string>} choices @param {string[]} chosen
 */
export function checklist(name, legend, choices, chosen) {
  const id = uniqueId();
  return h(
    "fieldset",
    { class: "field", "data-field": name, "aria-describedby": id },
    h("legend", {}, legend),
    h(
      "div",
      { class: "checklist" },
      Object.entries(choices).map(([value, hint]) =>
        checkbox(name, value, { value, checked: chosen.includes(value) }, hint),
      ),
    ),
    h("small", { id, class: "field-error" }),
  );
}

/** Fields that share a line where there is room. @param {...Child} fields */
export const sideBySide = (...fields) => h("div", { class: "side-by-side" }, fields);
