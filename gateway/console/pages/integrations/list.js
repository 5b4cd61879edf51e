/** @import { Integration } from "../../api/model.js" */

import { integrations } from "../../api/integrations.js";
import { PROVIDERS } from "../../api/names.js";
import { addButton, button, writeButton } from "../../ui/button.js";
import { badge, card, code, empty, facts, outsideLink, page, titled } from "../../ui/content.js";
import { copyable } from "../../ui/copy.js";
import { confirm, dialog, formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { exactInput } from "../../ui/fields.js";
import { plain, when, words } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { editIntegration } from "./form.js";
import { KINDS } from "./providers.js";

export default function integrationList() {
  const list = load(
    () => Promise.all([integrations.list(), integrations.paused()]),
    ([all, paused], reload) => {
      /** @param {Integration} integration */
      const isPaused = ({ id }) => paused.some((each) => each.id === id);
      if (all.length === 0)
        return empty(
          "integrations",
          "No integrations yet",
          "Connect GitHub, GitLab, Gitea, any Git server, Jenkins or Slack.",
        );
      return table(
        all,
        {
          Integration: ({ name, settings }) =>
            titled(name, `${settings.base_url ?? settings.channel ?? ""}`),
          Provider: ({ provider, kind }) => [
            PROVIDERS[provider] ?? provider,
            h("small", {}, KINDS[kind]),
          ],
          Status: (each) =>
            isPaused(each)
              ? [
                  badge("warning", "Paused"),
                  h("small", {}, "The admin who set it up is no longer one."),
                ]
              : lastTest(each),
        },
        (each) => [isPaused(each) && resumeButton(each, reload), actions(each, reload)],
      );
    },
  );
  return page(
    {
      title: "Integrations",
      lead: "Connections to Git hosts, CI and Slack. Credentials are sealed, and never shown again.",
      actions: addButton("Add integration", () => editIntegration(null, list.reload)),
    },
    card({}, list),
  );
}

/** @param {Integration} integration */
function lastTest({ last_test: test }) {
  if (!test) return badge("neutral", "Not tested");
  return [
    badge(test.ok ? "good" : "bad", test.ok ? "Works" : "Failed"),
    h("small", {}, test.error ? plain(test.error.message) : when(test.checked_at)),
  ];
}

/** @param {Integration} integration @param {() => Promise<void>} reload */
function resumeButton({ id, name }, reload) {
  const ask = () =>
    formDialog({
      title: `Resume ${name}?`,
      fields: h("p", {}, "Do so only if its address and credentials are still the team's."),
      submit: "Resume integration",
      run: () => integrations.resume(id),
      after: reload,
    });
  return writeButton("Resume", ask, { look: "quiet", about: name });
}

/** @param {Integration} integration @param {() => Promise<void>} reload */
function actions(integration, reload) {
  const { id, name, kind, webhook_url } = integration;
  const quiet = /** @type {const} */ ({ look: "quiet", about: name });
  return [
    webhook_url &&
      button(
        "Push URL",
        () =>
          dialog("Import on a push", () => [
            h(
              "p",
              {},
              "Add this as a webhook for pushes at the Git host, with the integration's webhook secret.",
            ),
            copyable("push URL", webhook_url),
          ]),
        quiet,
      ),
    kind === "ci" && writeButton("Run", () => runPipeline(integration), quiet),
    writeButton("Test", () => integrations.test(id).then(reload), quiet),
    writeButton("Edit", () => editIntegration(integration, reload), quiet),
    writeButton(
      "Delete",
      () =>
        confirm({
          title: `Delete ${name}?`,
          text: "Its credentials are erased. Bindings that use it stop until they are given another integration.",
          submit: "Delete integration",
          run: () => integrations.remove(id),
          after: reload,
        }),
      { look: "quiet danger", about: name },
    ),
  ];
}

/** @param {Integration} integration */
function runPipeline({ id, name }) {
  formDialog({
    title: `Run ${name}`,
    fields: exactInput("branch", "Branch", { required: true, value: "main" }),
    submit: "Run pipeline",
    run: (values) => integrations.runPipeline(id, values.text("branch")),
    after({ external_run_id }) {
      const run = load(
        () => integrations.pipelineRun(id, external_run_id),
        ({ status, url }) =>
          facts({
            Status: words(status),
            Run: url ? outsideLink(url, "Open at the provider") : code(external_run_id),
          }),
      );
      dialog(`${name} has started`, () => [
        run,
        h("div", { class: "form-buttons" }, button("Refresh", run.reload)),
      ]);
    },
  });
}
