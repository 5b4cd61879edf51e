// Content that comes from the API, with its loading and error states.

/** @import { Page } from "../api/model.js" */
/** @import { Child } from "./dom.js" */

import { hasCode } from "../api/http.js";
import { button } from "./button.js";
import { empty } from "./content.js";
import { fill, h } from "./dom.js";
import { explain } from "./errors.js";

/** @typedef {HTMLElement & { reload: () => Promise<void> }} Loaded */

/**
 * On a reload, the old content stays until the new is there.
 * @template T
 * @param {() => Promise<T>} fetch
 * @param {(data: T, reload: () => Promise<void>) => Child} draw
 * @returns {Loaded}
 */
export function load(fetch, draw) {
  const skeleton = h(
    "div",
    { class: "skeleton", role: "status", "aria-label": "Loading" },
    h("i"),
    h("i"),
    h("i"),
  );
  const element = h("div", { class: "loaded", tabindex: -1 }, skeleton);
  let latest = 0;

  async function reload() {
    const turn = ++latest;
    element.setAttribute("aria-busy", "true");
    /** @type {Child} */
    let content;
    try {
      const data = await fetch();
      content = turn === latest && draw(data, reload);
    } catch (error) {
      content = failed(error, reload);
    }
    if (turn !== latest) return;
    keepingFocus(element, () => fill(element, content));
    element.removeAttribute("aria-busy");
  }

  reload();
  return Object.assign(element, { reload });
}

/**
 * The same for a list, which grows by a page at the press of a button.
 * @template T
 * @param {() => Promise<Page<T>>} fetch
 * @param {(items: T[], reload: () => Promise<void>) => Child} draw
 */
export function loadPages(fetch, draw) {
  return load(fetch, (first, reload) => {
    const element = h("div", { tabindex: -1 });
    /** @param {T[]} items @param {Page<T>["next"]} next */
    function show(items, next) {
      const more =
        next &&
        button("Show more", async () => {
          const page = await next();
          keepingFocus(element, () => show([...items, ...page.items], page.next));
        });
      fill(element, draw(items, reload), more && h("div", { class: "more" }, more));
    }
    show(first.items, first.next);
    return element;
  });
}

/** @param {unknown} error @param {() => unknown} retry */
export function failed(error, retry) {
  const title = hasCode(error, "not_found") ? "Not found" : "This could not be loaded";
  return h(
    "div",
    { role: "alert" },
    empty("alert", title, explain(error), button("Try again", retry)),
  );
}

/** Moves the focus to the control's successor, or else to its region. @param {HTMLElement} region @param {() => void} redraw */
function keepingFocus(region, redraw) {
  /** @param {Element} control */
  const nameOf = (control) => control.getAttribute("aria-label") ?? control.textContent;
  const focused = document.activeElement;
  const name = focused && region.contains(focused) ? nameOf(focused) : null;
  redraw();
  if (name === null) return;
  const successor = [...region.querySelectorAll("a, button, select")].find(
    (each) => nameOf(each) === name,
  );
  (successor instanceof HTMLElement ? successor : region).focus({ preventScroll: true });
}
