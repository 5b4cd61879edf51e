/** @import { Webhook } from "../../api/model.js" */

import { webhooks } from "../../api/integrations.js";
import { href, parameter } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import { card, chips, code, facts, padded, page } from "../../ui/content.js";
import { confirm, formDialog, reveal } from "../../ui/dialog.js";
import { moment, when } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { deliveries } from "./deliveries.js";
import { endpointForm } from "./form.js";
import { explanation, health } from "./state.js";

export default function webhookDetail() {
  const id = parameter("id");
  return load(
    () => webhooks.get(id),
    (webhook, reload) => {
      const grace = webhook.rotation_grace_expires_at;
      return page(
        {
          back: ["Webhooks", href("webhooks")],
          title: webhook.url,
          status: health(webhook),
          lead: webhook.description,
          actions: webhook.state !== "deleted" && actions(webhook, reload),
        },
        explanation(webhook),
        card(
          {},
          padded(
            facts({
              Events: chips(webhook.events),
              "Signing secret": code(`${webhook.secret_prefix}…`),
              "Old secret ends": grace && when(grace),
              "Custom headers": webhook.header_names.length > 0 && chips(webhook.header_names),
              "Last success": when(webhook.last_success_at),
              Deleted: webhook.state === "deleted" && when(webhook.disabled_at),
            }),
          ),
        ),
        deliveries(webhook, reload),
      );
    },
  );
}

/** @param {Webhook} webhook @param {() => Promise<void>} reload */
function actions(webhook, reload) {
  const { id, active, state } = webhook;
  return [
    writeButton("Edit", () => {
      const { fields, read } = endpointForm(webhook);
      formDialog({
        title: "Edit the endpoint",
        fields,
        submit: "Save",
        run: (values) => webhooks.update(id, read(values)),
        after: reload,
      });
    }),
    writeButton(
      active ? "Pause" : state === "paused" ? "Resume" : "Switch on",
      () => webhooks.update(id, { active: !active }).then(reload),
      { look: active ? undefined : "primary" },
    ),
    writeButton("Rotate secret", () =>
      confirm({
        title: "Rotate the signing secret?",
        text: "For 24 hours, deliveries are signed with both the new secret and the present one.",
        submit: "Rotate secret",
        run: () => webhooks.rotate(id),
        after({ secret, grace_expires_at }) {
          reveal(
            "Your new signing secret",
            secret,
            `The old secret stops signing on ${moment(grace_expires_at)}.`,
          );
          reload();
        },
      }),
    ),
    writeButton(
      "Delete",
      () =>
        confirm({
          title: "Delete this endpoint for good?",
          text: "Its pending deliveries fail, and it cannot be turned on again. To stop it for a while, pause it.",
          submit: "Delete endpoint",
          run: () => webhooks.remove(id),
          after: reload,
        }),
      { look: "quiet danger" },
    ),
  ];
}
