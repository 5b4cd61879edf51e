// An endpoint's state, in plain words.

/** @import { Webhook, WebhookSummary, WebhookState } from "../../api/model.js" */

import { badge, callout } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { moment, plural, words } from "../../ui/format.js";

/** @param {WebhookSummary & { state: WebhookState }} webhook */
export function health({ state, consecutive_failures }) {
  if (state === "deleted") return badge("neutral", "Deleted");
  if (state === "switched_off") return badge("bad", "Switched off");
  if (state === "paused") return badge("warning", "Paused");
  return consecutive_failures > 0 ? badge("bad", "Failing") : badge("good", "Active");
}

/** Why nothing new can be sent to it, if that is so. @param {Webhook} webhook */
export const whyIdle = ({ state }) =>
  state !== "active" && `This endpoint is ${words(state).toLowerCase()}.`;

/** What has happened to it and what to do, unless all is well. @param {Webhook} webhook */
export function explanation(webhook) {
  const { state, disabled_at, admin_left_at, failing_since, missed_since } = webhook;
  const later = "Then replay what it has missed.";
  if (state === "deleted") return null;
  if (state === "switched_off" && !admin_left_at)
    return callout(
      "warning",
      lead(`It was switched off${on(disabled_at)}, because it kept failing.`),
      `Nothing is sent to it. Mend your server, and switch it on. ${later}`,
    );
  if (admin_left_at)
    return callout(
      "warning",
      lead(`It was paused${on(admin_left_at)}, because the admin who set it up is no longer one.`),
      `Resume it only if the URL is still the team's, and rotate its secret. ${later}`,
    );
  return [
    state === "paused" &&
      callout(
        "neutral",
        lead("It is paused."),
        `It gets no new events until you resume it. ${later}`,
      ),
    failing_since &&
      callout(
        "warning",
        lead(`It has been failing since ${moment(failing_since)}.`),
        `${plural(webhook.consecutive_failures, "attempt")} in a row failed. `,
        "If no retry gets through, it will be switched off",
        webhook.switch_off_after && `, but not before ${moment(webhook.switch_off_after)}`,
        ".",
      ),
    state === "active" &&
      (webhook.replaying
        ? callout("accent", lead("A replay is under way."), "It goes on if you leave this page.")
        : missed_since &&
          callout(
            "accent",
            lead(`It may have missed events since ${moment(missed_since)}.`),
            "“Replay missed and failed” sends them.",
          )),
  ];
}

/** @param {string} text */
const lead = (text) => [h("strong", {}, text), " "];

/** @param {string | null} time */
const on = (time) => (time ? ` on ${moment(time)}` : "");
