/** @import { Webhook } from "../../api/model.js" */
/** @import { Values } from "../../ui/form.js" */

import { EVENTS } from "../../api/names.js";
import { checklist, exactInput, input } from "../../ui/fields.js";
import { headerFields } from "./headers.js";

/** An endpoint's fields, and how to read a request from them. @param {Webhook} [old] */
export function endpointForm(old) {
  const events = old?.events ?? [];
  const others = events.filter((type) => !(type in EVENTS)).join(", ");
  const headers = headerFields(old);
  return {
    fields: [
      exactInput("url", "Endpoint URL", {
        type: "url",
        required: true,
        value: old?.url,
        placeholder: "https://example.com/hooks",
      }),
      input("description", "Description", { value: old?.description, placeholder: "Optional" }),
      checklist("events", "Events", EVENTS, events),
      exactInput(
        "events",
        "Other events",
        { value: others },
        "Optional. Separate them with commas.",
      ),
      headers.element,
    ],
    /** @param {Values} values */
    read: (values) => ({
      url: values.text("url"),
      description: values.optional("description") ?? null,
      events: values.list("events"),
      headers: headers.read(values),
    }),
  };
}
