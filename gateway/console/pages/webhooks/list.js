import { webhooks } from "../../api/integrations.js";
import { href } from "../../app/navigation.js";
import { addButton } from "../../ui/button.js";
import { card, empty, link, page, titled } from "../../ui/content.js";
import { formDialog, reveal } from "../../ui/dialog.js";
import { number, plural, when } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { endpointForm } from "./form.js";
import { health } from "./state.js";

export default function webhookList() {
  const list = load(webhooks.list, (all) => {
    if (all.length === 0)
      return empty(
        "webhooks",
        "No endpoints yet",
        "Add one, and events are posted to your server as they happen.",
      );
    return table(all, {
      Endpoint: ({ id, url, description }) =>
        titled(link(href("webhook", { id }), url), description),
      Status: health,
      Events: ({ events }) => plural(events.length, "type"),
      Delivered: ({ delivery_counts }) => number(delivery_counts.delivered),
      "Last success": ({ last_success_at }) => when(last_success_at),
    });
  });
  function create() {
    const { fields, read } = endpointForm();
    formDialog({
      title: "Add an endpoint",
      fields,
      submit: "Add endpoint",
      run: (values) => webhooks.create(read(values)),
      after({ secret }) {
        reveal(
          "Your signing secret",
          secret,
          "Check each delivery's X-Driftstack-Signature header with it.",
        );
        list.reload();
      },
    });
  }
  return page(
    {
      title: "Webhooks",
      lead: "Signed events for your own servers, retried when they fail.",
      actions: addButton("Add endpoint", create),
    },
    card({}, list),
  );
}
