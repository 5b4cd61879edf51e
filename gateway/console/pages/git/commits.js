/** @import { Binding, Commit } from "../../api/model.js" */

import { bindings } from "../../api/integrations.js";
import { go, href } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import { card, code, titled } from "../../ui/content.js";
import { formDialog } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { input } from "../../ui/fields.js";
import { shortSha, when } from "../../ui/format.js";
import { loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";

/** The branch's history, to roll back to. @param {Binding} binding */
export function commits({ id, branch }) {
  return card(
    { title: `Latest commits on ${branch}` },
    loadPages(
      () => bindings.commits(id),
      (all) =>
        table(
          all,
          {
            Message: ({ message, author_name }) => titled(message.split("\n")[0], author_name),
            Commit: ({ sha }) => code(shortSha(sha)),
            Committed: ({ committed_at }) => when(committed_at),
          },
          (commit) =>
            commit !== all[0] &&
            writeButton("Roll back", () => rollBack(id, commit), {
              look: "quiet",
              about: `to ${shortSha(commit.sha)}`,
            }),
        ),
    ),
  );
}

/** @param {string} id @param {Commit} commit */
function rollBack(id, { sha }) {
  formDialog({
    title: `Roll back to ${shortSha(sha)}`,
    fields: [
      h(
        "p",
        {},
        "This makes a workspace with the files of that commit. The repository changes only when you publish it.",
      ),
      input("workspace_name", "Workspace name", {
        required: true,
        value: `rollback-${shortSha(sha)}`,
      }),
    ],
    submit: "Prepare rollback",
    blame: { conflict: "workspace_name" },
    run: (values) =>
      bindings.rollBack(id, { commit_sha: sha, workspace_name: values.text("workspace_name") }),
    after: (workspace) => go(href("preflight", { id, workspace: workspace.id })),
  });
}
