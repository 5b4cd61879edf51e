// The parts that pages are laid out from.

/** @import { Child } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
/** @typedef {"neutral" | "accent" | "good" | "warning" | "bad"} Tone */

import { h } from "./dom.js";
import { icon } from "./icons.js";

/**
 * @param {{ title: Child, lead?: Child, status?: Child, actions?: Child, back?: [label: string, href: string] }} head
 * @param {...Child} content
 */
export function page({ title, lead, status, actions, back }, ...content) {
  return h(
    "div",
    { class: "page" },
    h(
      "header",
      { class: "page-head" },
      h(
        "div",
        {},
        back && h("a", { class: "back", href: back[1] }, icon("back"), back[0]),
        h("div", { class: "row" }, h("h1", {}, title), status),
        lead && h("p", { class: "muted" }, lead),
      ),
      actions && h("div", { class: "row" }, actions),
    ),
    content,
  );
}

/** @param {{ title?: Child, lead?: Child, actions?: Child }} head @param {...Child} content */
export function card({ title, lead, actions }, ...content) {
  return h(
    "section",
    { class: "card" },
    (title || actions) &&
      h(
        "header",
        { class: "card-head" },
        h("div", {}, title && h("h2", {}, title), lead && h("p", { class: "muted" }, lead)),
        actions && h("div", { class: "row" }, actions),
      ),
    content,
  );
}

/** @param {...Child} content */
export const padded = (...content) => h("div", { class: "padded stack" }, content);

/** @param {IconName} name @param {string} title @param {Child} text @param {Child} [action] */
export function empty(name, title, text, action) {
  return h(
    "div",
    { class: "empty" },
    h("span", { class: "emblem" }, icon(name)),
    h("p", { class: "empty-title" }, title),
    h("p", { class: "muted" }, text),
    action,
  );
}

/** @param {Tone} tone @param {...Child} content */
export function callout(tone, ...content) {
  const name =
    tone === "good" ? "success" : tone === "bad" || tone === "warning" ? "alert" : "info";
  return h(
    "div",
    { class: `callout ${tone}`, role: tone === "bad" && "alert" },
    icon(name),
    h("div", {}, content),
  );
}

/** @param {Tone} tone @param {string} text */
export const badge = (tone, text) => h("span", { class: `badge ${tone}` }, text);

/** @param {string} text */
export const code = (text) => h("code", {}, text);

/** @param {string[]} names */
export const chips = (names) => h("span", { class: "chips" }, names.map(code));

/** A name with a quieter line below it. @param {Child} title @param {Child} [detail] */
export const titled = (title, detail) =>
  h("div", { class: "titled" }, h("strong", {}, title), detail && h("small", {}, detail));

/** @param {string} href @param {...Child} content */
export const link = (href, ...content) => h("a", { href }, content);

/** @param {string} href @param {string} label */
export const linkButton = (href, label, look = "") =>
  h("a", { href, class: `button ${look}` }, label);

/** A link to an address from someone's data. Any but http and https stays text. @param {string | null} url @param {string} label */
export function outsideLink(url, label) {
  if (!url || !/^https?:\/\//i.test(url)) return label;
  return h("a", { href: url, target: "_blank", rel: "noopener noreferrer" }, label);
}

/** Terms and their values. One with no value is left out. @param {Record<string, Child>} pairs */
export function facts(pairs) {
  const given = Object.entries(pairs).filter(([, value]) => value || value === 0);
  return h(
    "dl",
    { class: "facts" },
    given.map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))),
  );
}

/** @param {string} text */
export const codeBlock = (text, { wrapped = false } = {}) =>
  h("pre", { tabindex: 0, class: wrapped && "wrapped" }, text);
