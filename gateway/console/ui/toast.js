import { h } from "./dom.js";
import { icon } from "./icons.js";

const SHOWN_MILLISECONDS = 7000;
const MOST_SHOWN = 3;

/** A passing message, which screen readers announce. @param {string} message @param {"info" | "success" | "alert"} [tone] */
export function toast(message, tone = "info") {
  const region = document.getElementById("toasts");
  const element = h("div", { class: `toast ${tone}` }, icon(tone), h("span", {}, message));
  region?.append(element);
  if (region && region.childElementCount > MOST_SHOWN) region.firstElementChild?.remove();
  setTimeout(() => element.remove(), SHOWN_MILLISECONDS);
}

/** @param {string} message */
export const done = (message) => toast(message, "success");
