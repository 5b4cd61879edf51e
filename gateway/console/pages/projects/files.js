// A workspace's files, and their editor.

/** @import { RuleFile, Workspace } from "../../api/model.js" */

import { workspaces } from "../../api/integrations.js";
import { readOnlyReason } from "../../app/identity.js";
import { button, writeButton } from "../../ui/button.js";
import { codeBlock, empty, titled } from "../../ui/content.js";
import { confirm, dialog, formDialog } from "../../ui/dialog.js";
import { invalid } from "../../ui/errors.js";
import { exactInput, select, sideBySide, textArea } from "../../ui/fields.js";
import { number, words } from "../../ui/format.js";
import { table } from "../../ui/table.js";
import { toast } from "../../ui/toast.js";

/** @param {Workspace} workspace @param {string | false} off @param {() => unknown} reload */
export const addFileButton = (workspace, off, reload) =>
  writeButton("Add file", () => edit(workspace, null, reload), { icon: "plus", off });

/** @param {Workspace} workspace @param {string | false} off @param {() => unknown} reload */
export function fileTable(workspace, off, reload) {
  if (workspace.files.length === 0)
    return empty(
      "audit",
      "This workspace has no files",
      "Add one, or import them through a Git binding.",
    );
  return table(
    workspace.files,
    {
      File: (file) => titled(file.path),
      Kind: (file) => words(file.kind),
      Lines: (file) => number(file.content.trimEnd().split("\n").length),
    },
    (file) => [
      off || readOnlyReason()
        ? button("View", () => dialog(file.path, () => codeBlock(file.content), { wide: true }), {
            look: "quiet",
            about: file.path,
          })
        : button("Edit", () => edit(workspace, file, reload), { look: "quiet", about: file.path }),
      writeButton(
        "Delete",
        () =>
          confirm({
            title: `Delete ${file.path}?`,
            text: "It leaves this workspace now, and the repository when the workspace is published.",
            submit: "Delete file",
            run: () => workspaces.changeFiles(workspace, [], [file]),
            after: reload,
          }),
        { look: "quiet danger", about: file.path, off },
      ),
    ],
  );
}

/** @param {RuleFile} one @param {RuleFile} other */
const samePlace = (one, other) => one.kind === other.kind && one.path === other.path;

/** @param {Workspace} workspace @param {RuleFile | null} old @param {() => unknown} reload */
function edit(workspace, old, reload) {
  const editor = formDialog({
    title: old ? `Edit ${old.path}` : "Add a file",
    wide: true,
    fields: [
      sideBySide(
        exactInput("put_files[0].path", "Path", {
          required: true,
          value: old?.path,
          placeholder: "local_rules.xml",
        }),
        select(
          "put_files[0].kind",
          "Kind",
          { rules: "Rules", decoders: "Decoders" },
          { value: old?.kind },
        ),
      ),
      textArea("put_files[0].content", "Content", {
        value: old?.content,
        rows: 18,
        class: "mono",
        wrap: "off",
        spellcheck: "false",
        autocapitalize: "off",
        autofocus: !!old,
      }),
    ],
    submit: "Save file",
    async run(values) {
      const file = {
        kind: values.text("put_files[0].kind"),
        path: values.text("put_files[0].path"),
        content: withLineEnds(values.raw("put_files[0].content"), old?.content ?? ""),
      };
      if (workspace.files.some((other) => other !== old && samePlace(other, file))) {
        throw invalid("put_files[0].path", "is the path of another file");
      }
      await workspaces.changeFiles(workspace, [file], old && !samePlace(old, file) ? [old] : []);
    },
    after: reload,
  });
  editor.addEventListener(
    "input",
    () =>
      editor.addEventListener("keydown", (event) => {
        if (event.key !== "Escape") return;
        event.preventDefault();
        toast("Save the file, or press Cancel to drop your changes.");
      }),
    { once: true },
  );
}

/** A text area knows only `\n`. Keeping a file's own line ends keeps its diff small. @param {string} typed @param {string} original */
function withLineEnds(typed, original) {
  if (typed === original.replace(/\r\n?/g, "\n")) return original;
  return original.includes("\r\n") ? typed.replace(/\r?\n/g, "\r\n") : typed;
}
