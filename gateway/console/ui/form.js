/** @import { Child } from "./dom.js" */

import { ApiError } from "../api/http.js";
import { whileBusy } from "./button.js";
import { callout } from "./content.js";
import { fill, h } from "./dom.js";
import { explain } from "./errors.js";
import { plain } from "./format.js";
import { toast } from "./toast.js";

/** What a form holds. */
export class Values {
  /** @param {HTMLFormElement} form */
  constructor(form) {
    this.data = new FormData(form);
  }

  /** Exactly as typed. @param {string} name */
  raw(name) {
    return `${this.data.get(name) ?? ""}`;
  }

  /** @param {string} name */
  text(name) {
    return this.raw(name).trim();
  }

  /** @param {string} name */
  optional(name) {
    return this.text(name) || undefined;
  }

  /** @param {string} name */
  number(name) {
    return this.text(name) ? Number(this.text(name)) : null;
  }

  /** @param {string} name */
  checked(name) {
    return this.data.has(name);
  }

  /** The ticked boxes and comma-separated items of that name, each once. @param {string} name */
  list(name, separator = /,/) {
    const items = this.data.getAll(name).flatMap((value) => `${value}`.split(separator));
    return [...new Set(items.map((item) => item.trim()).filter(Boolean))];
  }
}

/**
 * @typedef {object} Options
 * @property {Child} fields
 * @property {string} submit The button's label.
 * @property {(values: Values) => unknown} run
 * @property {"primary" | "danger"} [look]
 * @property {Child} [beside] Other buttons.
 * @property {Record<string, string>} [blame] The field that each error code is about.
 */

/** @param {Options} options */
export function form({ fields, submit, run, look = "primary", beside, blame = {} }) {
  const summary = h("div", { class: "form-error" });
  const button = h("button", { class: `button ${look}` }, submit);
  const element = h(
    "form",
    { class: "form" },
    h("div", { class: "form-fields" }, fields),
    summary,
    h("div", { class: "form-buttons" }, beside, button),
  );
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    fill(summary);
    for (const note of element.querySelectorAll(".field-error")) fill(note);
    for (const control of element.querySelectorAll("[aria-invalid]"))
      control.removeAttribute("aria-invalid");
    try {
      await whileBusy(button, () => run(new Values(element)));
    } catch (error) {
      if (!element.isConnected) {
        toast(explain(error), "alert");
      } else if (
        !(error instanceof ApiError && showBesideFields(element, error, blame[error.code]))
      ) {
        fill(summary, callout("bad", explain(error)));
      }
    }
  });
  return element;
}

/** Gives whether all of the error found a field. @param {HTMLFormElement} form @param {ApiError} error @param {string} [blamed] */
function showBesideFields(form, error, blamed) {
  const fields = [...form.querySelectorAll("[data-field]")];
  const issues = Object.entries(blamed ? { [blamed]: [error.message] } : error.fieldErrors);
  const placed = issues.map(([path, reasons]) => {
    // An error in `scopes[2]` belongs to the field `scopes`.
    const field = fields.find((each) =>
      [path, path.replace(/\[\d+\]$/, "")].includes(each.getAttribute("data-field") ?? ""),
    );
    field?.querySelector(".field-error")?.append(reasons.map(sentence).join(" "), " ");
    field?.querySelector("input, select, textarea")?.setAttribute("aria-invalid", "true");
    return field;
  });
  const first = form.querySelector("[aria-invalid]");
  if (first instanceof HTMLElement) first.focus();
  return placed.length > 0 && placed.every(Boolean);
}

/** "must be a URL" as "This must be a URL." @param {string} reason */
function sentence(reason) {
  const text = plain(reason);
  return /^\p{Ll}/u.test(text) ? `This ${text}.` : text;
}
