/** @import { Binding, Imported } from "../../api/model.js" */

import { hasCode } from "../../api/http.js";
import { bindings, projects } from "../../api/integrations.js";
import { go, href, parameter } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import {
  badge,
  callout,
  card,
  code,
  empty,
  facts,
  link,
  outsideLink,
  padded,
  page,
  titled,
} from "../../ui/content.js";
import { confirm } from "../../ui/dialog.js";
import { h } from "../../ui/dom.js";
import { plain, plural, shortSha, when, words } from "../../ui/format.js";
import { load, loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { done } from "../../ui/toast.js";
import { contents } from "../projects/parts.js";
import { commits } from "./commits.js";
import { editBinding } from "./form.js";
import { changes, health, STRATEGIES } from "./parts.js";

const RUN_TONES = /** @type {const} */ ({ running: "accent", succeeded: "good", failed: "bad" });

export default function bindingDetail() {
  const id = parameter("id");
  return load(
    async () => {
      const binding = await bindings.get(id);
      return { binding, project: await projects.get(binding.project_id) };
    },
    ({ binding, project }, reload) => {
      const active = binding.status === "active";
      const minutes = binding.scheduled_sync_interval_minutes;
      const triggers = [
        minutes > 0 && `Every ${plural(minutes, "minute")}`,
        binding.sync_on_webhook && "On a push",
      ];
      return page(
        {
          back: ["Git bindings", href("bindings")],
          title: binding.repository,
          status: health(binding),
          actions: actions(binding, reload),
        },
        !active &&
          callout("warning", "Its integration was deleted. Edit the binding to give it another."),
        card(
          {},
          padded(
            facts({
              Project: link(href("project", { id: project.id }), project.name),
              Branch: code(binding.branch),
              Folders: [code(binding.rules_path || "/"), " ", code(binding.decoders_path || "/")],
              Publishing: STRATEGIES[binding.publish_strategy],
              Imports: triggers.filter(Boolean).join(". ") || "By hand",
              Synced: when(binding.last_synced_at),
              Contents: binding.counts && contents(binding.counts),
            }),
          ),
        ),
        active && binding.publish_strategy === "review" && review(id),
        card({ title: "Runs" }, runs(id)),
        active && commits(binding),
      );
    },
  );
}

/** @param {Binding} binding @param {() => Promise<void>} reload */
function actions(binding, reload) {
  const { id } = binding;
  const off = binding.status === "orphaned" && "This binding has no integration.";
  return [
    writeButton(
      "Delete",
      () =>
        confirm({
          title: "Delete this binding?",
          text: "Its run history goes with it. The project and the repository stay as they are.",
          submit: "Delete binding",
          run: () => bindings.remove(id),
          after: () => go(href("bindings")),
        }),
      { look: "quiet danger" },
    ),
    writeButton("Edit", () => editBinding({ old: binding }, reload)),
    writeButton("Import", () => runImport(id, reload), { off }),
    writeButton("Review and publish", () => go(href("preflight", { id })), {
      look: "primary",
      off,
    }),
  ];
}

/** @param {string} id @param {() => Promise<void>} reload */
async function runImport(id, reload) {
  /** @param {Imported} result */
  function report({ changed, counts, skipped }) {
    const rest = skipped.length > 0 ? ` Passed over ${plural(skipped.length, "file")}.` : "";
    done(changed ? `Imported ${contents(counts)}.${rest}` : "The workspace is up to date.");
  }
  try {
    report(await bindings.import(id, false));
  } catch (error) {
    if (!hasCode(error, "workspace_dirty")) throw error;
    confirm({
      title: "Overwrite unpublished changes?",
      text: "The project's main workspace has edits that are not in Git. Importing replaces them for good. To keep them, duplicate the workspace first.",
      submit: "Overwrite and import",
      run: () => bindings.import(id, true).then(report),
      after: reload,
    });
  } finally {
    await reload();
  }
}

/** @param {string} id */
function review(id) {
  return load(
    () => bindings.review(id),
    ({ state, number, url }) =>
      state !== "none" &&
      callout(
        state === "open" ? "accent" : "neutral",
        outsideLink(url, `Review #${number}`),
        ` is ${state}.`,
      ),
  );
}

/** @param {string} id */
function runs(id) {
  return loadPages(
    () => bindings.runs(id),
    (all) => {
      if (all.length === 0)
        return empty("bindings", "No runs yet", "Import to fill the project from the repository.");
      return table(all, {
        Run: (run) => titled(words(run.run_type), words(run.trigger)),
        Status: (run) => badge(RUN_TONES[run.status], words(run.status)),
        Result: (run) =>
          h("span", {}, run.error ? plain(run.error.message) : changes(run.diff_summary)),
        Commit: (run) => run.commit_sha && code(shortSha(run.commit_sha)),
        Started: (run) => when(run.created_at),
      });
    },
  );
}
