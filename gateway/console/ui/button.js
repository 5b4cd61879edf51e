/** @import { IconName } from "./icons.js" */

import { readOnlyReason } from "../app/identity.js";
import { h } from "./dom.js";
import { explain } from "./errors.js";
import { icon } from "./icons.js";
import { toast } from "./toast.js";

/**
 * @typedef {object} Options
 * @property {"primary" | "danger" | "quiet" | "quiet danger"} [look]
 * @property {IconName} [icon]
 * @property {string} [about] What it acts on, for those who cannot see its row.
 * @property {string | false} [off] Why it cannot be used. It stays focusable, and says so.
 */

/** It is busy until `action` ends, and shows its failure. @param {string} label @param {() => unknown} action @param {Options} [options] */
export function button(label, action, options = {}) {
  const { off } = options;
  const element = h(
    "button",
    {
      type: "button",
      class: `button ${options.look ?? ""}`,
      title: off,
      "aria-disabled": off && "true",
      "aria-label": options.about && `${label} ${options.about}`,
    },
    options.icon && icon(options.icon),
    label,
  );
  element.addEventListener("click", () => {
    if (off) toast(off);
    else whileBusy(element, action).catch((error) => toast(explain(error), "alert"));
  });
  return element;
}

/** A button that changes the account, and so is off for a read-only member. @type {typeof button} */
export const writeButton = (label, action, options = {}) =>
  button(label, action, { ...options, off: readOnlyReason() ?? options.off });

/** A page's main action. @param {string} label @param {() => unknown} action @param {string | false} [off] */
export const addButton = (label, action, off) =>
  writeButton(label, action, { look: "primary", icon: "plus", off });

/** @param {IconName} name @param {string} label @param {() => unknown} action */
export function iconButton(name, label, action) {
  const element = button("", action, { look: "quiet", icon: name });
  element.classList.add("square");
  element.title = label;
  element.setAttribute("aria-label", label);
  return element;
}

/** Ignores a second press while the first is at work. @param {HTMLElement} element @param {() => unknown} action */
export async function whileBusy(element, action) {
  if (element.hasAttribute("aria-busy")) return;
  element.setAttribute("aria-busy", "true");
  try {
    await action();
  } finally {
    element.removeAttribute("aria-busy");
  }
}
