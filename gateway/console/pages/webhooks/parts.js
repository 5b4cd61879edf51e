/** @import { Webhook } from "../../api/model.js" */
/** @import { Values } from "../../ui/form.js" */

import { EVENTS } from "../../api/names.js";
import { badge } from "../../ui/content.js";
import { checklist, exactInput, input } from "../../ui/fields.js";

/** @param {Webhook} webhook */
export function health({ disabled_at, active, consecutive_failures }) {
  if (disabled_at) return badge("neutral", "Disabled");
  if (!active) return badge("warning", "Paused");
  return consecutive_failures > 0 ? badge("bad", "Failing") : badge("good", "Active");
}

/** @param {Webhook} [webhook] */
export function fields(webhook) {
  const events = webhook?.events ?? [];
  const others = events.filter((type) => !(type in EVENTS)).join(", ");
  return [
    exactInput("url", "Endpoint URL", {
      type: "url",
      required: true,
      value: webhook?.url,
      placeholder: "https://example.com/hooks",
    }),
    input("description", "Description", { value: webhook?.description, placeholder: "Optional" }),
    checklist("events", "Events", EVENTS, events),
    exactInput("events", "Other events", { value: others }, "Optional. Separate them with commas."),
  ];
}

/** @param {Values} values */
export const read = (values) => ({
  url: values.text("url"),
  description: values.optional("description") ?? null,
  events: values.list("events"),
});
