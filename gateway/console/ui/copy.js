import { button } from "./button.js";
import { fill, h } from "./dom.js";
import { icon } from "./icons.js";

/** @param {string} name What the text is. @param {string} text */
export function copyable(name, text) {
  const shown = h("code", {}, text);
  const status = h("span", { class: "unseen", role: "status" });
  const copy = button(
    "Copy",
    async () => {
      try {
        await navigator.clipboard.writeText(text);
        fill(copy, icon("success"), "Copied");
        fill(status, "Copied");
      } catch {
        // A page on plain HTTP has no clipboard.
        getSelection()?.selectAllChildren(shown);
        fill(copy, "Selected");
        fill(status, "Selected, for you to copy");
      }
    },
    { icon: "copy", about: name },
  );
  return h("div", { class: "copyable" }, shown, copy, status);
}
