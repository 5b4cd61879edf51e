// One delivery, with its payload and each attempt.

/** @import { Attempt, DeliverySummary } from "../../api/model.js" */
/** @import { Tone } from "../../ui/content.js" */

import { webhooks } from "../../api/integrations.js";
import { badge, callout, code, codeBlock, facts, titled } from "../../ui/content.js";
import { dialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { moment, number, when } from "../../ui/format.js";
import { load } from "../../ui/load.js";

/** @type {Record<DeliverySummary["status"], [Tone, string]>} */
export const STATUSES = {
  pending: ["warning", "Pending"],
  in_flight: ["accent", "Sending"],
  delivered: ["good", "Delivered"],
  failed: ["neutral", "Failed"],
  dlq: ["bad", "Gave up"],
};

/** @param {DeliverySummary} summary */
export function showDelivery({ id, event_type }) {
  const content = load(
    () => webhooks.delivery(id),
    (delivery) => {
      const { status, last_error, last_response_excerpt, attempt_history: attempts } = delivery;
      return [
        last_error && callout("warning", last_error),
        facts({
          Status: badge(...STATUSES[status]),
          Response: delivery.last_response_status,
          Queued: moment(delivery.created_at),
          "Next attempt": status === "pending" && moment(delivery.next_attempt_at),
          "Event ID": code(delivery.event_id),
        }),
        section(titled("Payload", "Exactly as it is signed and sent."), exact(delivery.payload)),
        attempts.length > 0
          ? section(titled("Attempts"), h("ol", { class: "entries framed" }, attempts.map(attempt)))
          : last_response_excerpt && section(titled("Answer"), exact(last_response_excerpt)),
      ];
    },
  );
  dialog(`Delivery of ${event_type}`, () => content, { wide: true });
}

/** @param {Node} title @param {Node} content */
const section = (title, content) => h("section", { class: "field" }, title, content);

/** @param {string} text */
const exact = (text) => codeBlock(text, { wrapped: true });

/** @param {Attempt} attempt @param {number} index The newest is open. */
function attempt(attempt, index) {
  const { response_status, response_excerpt, error } = attempt;
  return h(
    "li",
    {},
    h(
      "details",
      { open: index === 0 },
      h(
        "summary",
        {},
        h(
          "span",
          { class: "row" },
          h("b", {}, `Attempt ${attempt.number}`),
          badge(error ? "bad" : "good", `${response_status ?? "No answer"}`),
        ),
        when(attempt.attempted_at),
      ),
      h(
        "p",
        { class: "muted" },
        `It began on ${moment(attempt.attempted_at)}, and took ${number(attempt.duration_ms)} ms. `,
        error,
      ),
      response_excerpt && exact(response_excerpt),
    ),
  );
}
