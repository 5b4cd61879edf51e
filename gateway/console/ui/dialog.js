/** @import { Child } from "./dom.js" */
/** @import { Options, Values } from "./form.js" */

import { button, iconButton } from "./button.js";
import { callout } from "./content.js";
import { copyable } from "./copy.js";
import { h, uniqueId } from "./dom.js";
import { form } from "./form.js";

/** Opens a modal dialog. Closing it gives the focus back. @param {string} title @param {(close: () => void) => Child} content */
export function dialog(title, content, { wide = false } = {}) {
  const id = uniqueId();
  const element = h("dialog", { class: wide && "wide", "aria-labelledby": id });
  const close = () => element.close();
  const body = h("div", { class: "dialog-body" }, content(close));
  element.append(
    h("header", {}, h("h2", { id }, title), iconButton("close", "Close", close)),
    body,
  );
  element.addEventListener("close", () => element.remove());
  document.body.append(element);
  element.showModal();
  const first =
    body.querySelector("[autofocus]") ?? body.querySelector("input, select, textarea, button");
  if (first instanceof HTMLElement) first.focus();
  return element;
}

/**
 * A form in a dialog, which closes once `run` has succeeded and then calls `after` with its result.
 * @template T
 * @param {Omit<Options, "run"> & { title: string, wide?: boolean, run: (values: Values) => Promise<T>, after: (result: T) => unknown }} options
 */
export function formDialog({ title, wide, run, after, beside, ...options }) {
  return dialog(
    title,
    (close) =>
      form({
        ...options,
        beside: [beside, button("Cancel", close)],
        async run(values) {
          const result = await run(values);
          close();
          after(result);
        },
      }),
    { wide },
  );
}

/**
 * Asks before something that cannot be undone. The focus starts on Cancel.
 * @template T
 * @param {{ title: string, text: Child, submit: string, run: () => Promise<T>, after: (result: T) => unknown }} options
 */
export function confirm({ text, ...options }) {
  formDialog({ ...options, look: "danger", fields: h("p", {}, text) });
}

/** Shows a secret that the API gives only once. @param {string} title @param {string} secret @param {Child} note */
export function reveal(title, secret, note) {
  dialog(title, (close) => [
    callout("warning", "Copy it now. It is shown only once."),
    copyable("secret", secret),
    h("p", { class: "muted" }, note),
    h("div", { class: "form-buttons" }, button("Done", close, { look: "primary" })),
  ]);
}
