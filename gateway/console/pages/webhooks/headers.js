// An endpoint's custom headers in a form. The API never gives their values, and replaces them whole.

/** @import { Webhook } from "../../api/model.js" */
/** @import { Values } from "../../ui/form.js" */

import { button, iconButton } from "../../ui/button.js";
import { h, uniqueId } from "../../ui/dom.js";
import { invalid } from "../../ui/errors.js";
import { exactInput, secretInput, sideBySide } from "../../ui/fields.js";

/** @param {Webhook} [old] */
export function headerFields(old) {
  const stored = old?.header_names ?? [];
  const rows = h("div", { class: "stack" }, stored.map(row));
  const add = button(
    "Add a header",
    () => rows.appendChild(row("")).querySelector("input")?.focus(),
    { icon: "plus" },
  );

  /** @param {string} name */
  function row(name) {
    const id = uniqueId();
    const element = h(
      "div",
      { class: "removable", id },
      sideBySide(
        exactInput(`${id}.name`, "Header name", { value: name, required: true }),
        secretInput(`${id}.value`, "Header value", {
          required: !name,
          placeholder: name && "Unchanged",
        }),
      ),
      iconButton("close", `Remove ${name || "this header"}`, () => {
        element.remove();
        add.focus();
      }),
    );
    return element;
  }

  /** Gives nothing if the stored ones are to stay. @param {Values} values */
  function read(values) {
    const typed = [...rows.children].map(({ id }) => ({
      id,
      name: values.text(`${id}.name`).toLowerCase(),
      value: values.text(`${id}.value`),
    }));
    const moved = stored.length > 0 && values.text("url") !== old?.url;
    const untouched =
      typed.length === stored.length &&
      typed.every(({ name, value }, index) => name === stored[index] && !value);
    if (untouched && !moved) return undefined;
    for (const [index, { id, name, value }] of typed.entries()) {
      if (typed.findIndex((each) => each.name === name) < index)
        throw invalid(`${id}.name`, "is given twice");
      if (!value)
        throw invalid(`${id}.value`, "must be entered again when the URL or any header changes");
    }
    return Object.fromEntries(typed.map(({ name, value }) => [name, value]));
  }

  const element = h(
    "fieldset",
    { class: "field" },
    h("legend", {}, "Custom headers"),
    h("small", {}, "Sent with each attempt. Values are sealed, and never shown again."),
    h("div", { class: "stack" }, rows, h("div", {}, add)),
  );
  return { element, read };
}
