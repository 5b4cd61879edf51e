/** @import { Binding, Preflight, Published } from "../../api/model.js" */

import { ApiError } from "../../api/http.js";
import { bindings, projects, workspaces } from "../../api/integrations.js";
import { readOnlyReason } from "../../app/identity.js";
import { go, href, parameter, remember } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import {
  callout,
  card,
  chips,
  code,
  empty,
  link,
  linkButton,
  padded,
  page,
} from "../../ui/content.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { filter, textArea } from "../../ui/fields.js";
import { shortSha } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { done } from "../../ui/toast.js";
import { gateCard } from "../projects/parts.js";
import { commits } from "./commits.js";
import { diff } from "./diff.js";
import { changes } from "./parts.js";

export default function preflightPage() {
  const id = parameter("id");
  return load(
    async () => {
      const binding = await bindings.get(id);
      const [project, all] = await Promise.all([
        projects.get(binding.project_id),
        workspaces.list(binding.project_id),
      ]);
      return { binding, project, all };
    },
    ({ binding, project, all }) => {
      let workspace =
        all.find((each) => each.id === parameter("workspace"))?.id ?? project.default_workspace_id;
      const result = readOnlyReason()
        ? null
        : load(
            () => bindings.preflight(id, workspace),
            (preflight) => verdict(binding, workspace, preflight),
          );
      return page(
        {
          back: [binding.repository, href("binding", { id })],
          title: "Review and publish",
          lead: [
            "What publishing ",
            link(href("project", { id: project.id }), project.name),
            " would change on ",
            code(binding.branch),
            ".",
          ],
          actions: filter(
            "Workspace",
            all.map((each) => [each.id, `Workspace: ${each.name}`]),
            workspace,
            (chosen) => {
              workspace = chosen;
              remember({ workspace });
              result?.reload();
            },
          ),
        },
        result ??
          card(
            {},
            empty(
              "bindings",
              "The preflight is for admins",
              "You can read the project's files, and the binding's runs.",
            ),
          ),
        commits(binding),
      );
    },
  );
}

/** @param {Binding} binding @param {string} workspace @param {Preflight} preflight */
function verdict(binding, workspace, preflight) {
  const { gate, conflicts, diff_summary: summary } = preflight;
  const unchanged = Object.values(summary).every((paths) => paths.length === 0);
  const off =
    (!gate.passed && "The quality gate fails. Fix its findings first.") ||
    (conflicts.length > 0 && "Publishing would overwrite changes made in Git.") ||
    (!preflight.can_publish && "This project is archived.") ||
    (unchanged && "There is nothing to publish.");
  return [
    conflicts.length > 0 &&
      callout(
        "bad",
        h(
          "p",
          {},
          "These files have changed in Git since this workspace was filled. Duplicate it to keep your edits, then import.",
        ),
        chips(conflicts),
      ),
    gateCard(gate),
    card(
      {
        title: "Changes",
        lead: [
          `${changes(summary)}, compared with `,
          code(shortSha(preflight.head_sha)),
          ". ",
          !unchanged && off,
        ],
        actions: [
          linkButton(href("project", { id: binding.project_id, workspace }), "Edit files"),
          writeButton("Publish", () => publish(binding, workspace, preflight), {
            look: "primary",
            off,
          }),
        ],
      },
      unchanged
        ? empty("success", "Nothing to publish", "The branch has these files already.")
        : diff(preflight.diff),
      preflight.diff_truncated &&
        padded(callout("warning", "The diff is too long to show in full.")),
    ),
  ];
}

/** @param {Binding} binding @param {string} workspace_id @param {Preflight} preflight */
function publish(
  { id, repository, branch },
  workspace_id,
  { strategy, diff_summary, diff: shown },
) {
  const how =
    strategy === "direct" ? "This commits straight to " : "This opens or updates a review against ";
  formDialog({
    title: "Publish these changes?",
    fields: [
      h("p", {}, how, code(branch), ` of ${repository}: ${changes(diff_summary)}.`),
      textArea(
        "commit_message",
        "Commit message",
        { rows: 3 },
        "Optional. The default names the project and the version.",
      ),
    ],
    submit: "Publish",
    async run(values) {
      // The API publishes the workspace as it is now, which a teammate may have edited.
      if ((await bindings.preflight(id, workspace_id)).diff !== shown) {
        const detail =
          "The files have changed since this diff was made. Reload the page to review them.";
        throw new ApiError(409, { code: "conflict", detail });
      }
      return bindings.publish(id, {
        workspace_id,
        commit_message: values.optional("commit_message"),
      });
    },
    after(result) {
      go(href("binding", { id }));
      done(outcome(result));
    },
  });
}

/** @param {Published} result */
const outcome = ({ outcome, commit_sha, review }) =>
  ({
    committed: `Published as ${shortSha(commit_sha)}.`,
    review_opened: `Opened review #${review?.number}.`,
    review_updated: `Added a commit to review #${review?.number}.`,
    no_changes: "The repository had these files already.",
  })[outcome];
