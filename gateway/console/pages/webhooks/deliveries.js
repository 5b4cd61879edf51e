/** @import { Delivery, Webhook } from "../../api/model.js" */
/** @import { Loaded } from "../../ui/load.js" */
/** @import { Tone } from "../../ui/content.js" */

import { webhooks } from "../../api/integrations.js";
import { button, writeButton } from "../../ui/button.js";
import { badge, callout, card, code, codeBlock, empty, facts, titled } from "../../ui/content.js";
import { dialog } from "../../ui/dialog.js";
import { filter } from "../../ui/fields.js";
import { moment, shortId, when } from "../../ui/format.js";
import { loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { done } from "../../ui/toast.js";

const POLL_MILLISECONDS = 2000;
const MOST_POLLS = 10;

/** @type {Record<Delivery["status"], [Tone, string]>} */
const STATUSES = {
  pending: ["warning", "Pending"],
  in_flight: ["accent", "Sending"],
  delivered: ["good", "Delivered"],
  failed: ["neutral", "Dropped"],
  dlq: ["bad", "Gave up"],
};

/** @param {Webhook} webhook */
export function deliveries(webhook) {
  const off = webhook.disabled_at !== null && "This endpoint is disabled.";
  let status = "";
  let polls = 0;
  let timer = 0;

  /** @type {Loaded} */
  const list = loadPages(
    () => webhooks.deliveries(webhook.id, status),
    (all) => {
      clearTimeout(timer);
      const awaited = all.some(
        (each) => each.status === "in_flight" || (each.status === "pending" && each.attempts === 0),
      );
      if (awaited && polls++ < MOST_POLLS)
        timer = setTimeout(() => list.isConnected && list.reload(), POLL_MILLISECONDS);
      if (all.length === 0)
        return empty("webhooks", "No deliveries here", "Send a test event to see one arrive.");
      return table(
        all,
        {
          Event: (each) => titled(each.event_type, shortId(each.id)),
          Status: (each) => badge(...STATUSES[each.status]),
          Response: (each) =>
            each.last_response_status ?? (each.last_error ? "No answer" : "None yet"),
          Attempts: (each) => each.attempts,
          Queued: (each) => when(each.created_at),
        },
        (each) => [
          button("Details", () => details(each), {
            look: "quiet",
            about: `of ${shortId(each.id)}`,
          }),
          writeButton("Replay", () => webhooks.replay(each.id).then(queued), {
            look: "quiet",
            about: shortId(each.id),
            off,
          }),
        ],
      );
    },
  );

  function queued() {
    polls = 0;
    done("The delivery is queued.");
    return list.reload();
  }

  const choices = Object.fromEntries(
    Object.entries(STATUSES).map(([value, [, label]]) => [value, label]),
  );
  return card(
    {
      title: "Deliveries",
      actions: [
        filter("Status", { "": "Any status", ...choices }, status, (chosen) => {
          status = chosen;
          list.reload();
        }),
        button("Refresh", list.reload),
        writeButton("Send test event", () => webhooks.test(webhook.id).then(queued), {
          off: off || (!webhook.active && "This endpoint is paused."),
        }),
      ],
    },
    list,
  );
}

/** @param {Delivery} delivery */
function details(delivery) {
  dialog(`Delivery of ${delivery.event_type}`, () => [
    delivery.last_error && callout("warning", delivery.last_error),
    facts({
      Status: badge(...STATUSES[delivery.status]),
      Response: delivery.last_response_status,
      Queued: moment(delivery.created_at),
      "Next attempt": delivery.status === "pending" && moment(delivery.next_attempt_at),
      "Event ID": code(delivery.event_id),
    }),
    delivery.last_response_excerpt && codeBlock(delivery.last_response_excerpt),
  ]);
}
