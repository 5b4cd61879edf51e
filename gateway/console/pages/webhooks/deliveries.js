/** @import { Webhook } from "../../api/model.js" */
/** @import { Loaded } from "../../ui/load.js" */

import { webhooks } from "../../api/integrations.js";
import { button, writeButton } from "../../ui/button.js";
import { badge, card, empty, titled } from "../../ui/content.js";
import { filter } from "../../ui/fields.js";
import { shortId, when } from "../../ui/format.js";
import { loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { done } from "../../ui/toast.js";
import { STATUSES, showDelivery } from "./delivery.js";
import { replayAll } from "./replay.js";
import { whyIdle } from "./state.js";

const POLL_MILLISECONDS = 2000;
const MOST_POLLS = 10;

/** @param {Webhook} webhook @param {() => Promise<void>} reloadPage */
export function deliveries(webhook, reloadPage) {
  const off = webhook.state !== "paused" && whyIdle(webhook);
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
          button("Details", () => showDelivery(each), {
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
        writeButton("Replay missed and failed", () => replayAll(webhook.id, reloadPage), {
          off: whyIdle(webhook),
        }),
        writeButton("Send test event", () => webhooks.test(webhook.id).then(queued), {
          off: whyIdle(webhook),
        }),
      ],
    },
    list,
  );
}
