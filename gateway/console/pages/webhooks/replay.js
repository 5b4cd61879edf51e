import { webhooks } from "../../api/integrations.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { number } from "../../ui/format.js";
import { done } from "../../ui/toast.js";

/** @param {string} id @param {() => Promise<void>} reload */
export function replayAll(id, reload) {
  formDialog({
    title: "Replay missed and failed events?",
    fields: h(
      "p",
      {},
      "This sends every event that failed, or that came while the endpoint was paused or off, as far back as events are kept. What has arrived is not sent again.",
    ),
    submit: "Replay all",
    run: () => webhooks.replayAll(id),
    after({ queued, replaying }) {
      if (replaying) done("The replay has begun.");
      else if (queued === 0) done("There was nothing to replay.");
      else
        done(queued === 1 ? "1 delivery is queued." : `${number(queued)} deliveries are queued.`);
      reload();
    },
  });
}
