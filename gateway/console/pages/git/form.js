// The form for a binding. It offers only what the chosen integration's provider can do.

/** @import { Binding, Capabilities, Integration } from "../../api/model.js" */

import { ApiError } from "../../api/http.js";
import { bindings, integrations, projects } from "../../api/integrations.js";
import { href } from "../../app/navigation.js";
import { button } from "../../ui/button.js";
import { callout, linkButton } from "../../ui/content.js";
import { dialog, formDialog } from "../../ui/dialog.js";
import { fill, h, uniqueId } from "../../ui/dom.js";
import { explain } from "../../ui/errors.js";
import { checkbox, exactInput, input, select, sideBySide } from "../../ui/fields.js";
import { Values } from "../../ui/form.js";
import { toast } from "../../ui/toast.js";
import { contents } from "../projects/parts.js";
import { STRATEGIES } from "./parts.js";

/** @param {{ old?: Binding, project?: string }} subject @param {(binding: Binding) => unknown} after */
export async function editBinding({ old, project }, after) {
  const [hosts, capabilities, free] = await Promise.all([
    integrations.list("git"),
    integrations.capabilities(),
    old || project ? null : unboundProjects(),
  ]);
  const first = hosts.find((each) => each.id === old?.integration_id) ?? hosts[0];
  if (!first)
    return needsFirst(
      "A binding reaches its repository through a Git integration.",
      "Add an integration",
      href("integrations"),
    );
  if (free?.length === 0)
    return needsFirst(
      "A binding needs an active project that has none yet.",
      "Create a project",
      href("projects"),
    );

  const particulars = h("div", { class: "stack" });
  /** @param {Integration} host */
  const show = (host) =>
    fill(
      particulars,
      place(host, capabilities[host.provider], old),
      behaviour(capabilities[host.provider], old),
    );
  show(first);

  formDialog({
    title: old ? "Edit the binding" : "Bind a project to Git",
    fields: [
      sideBySide(
        free &&
          select(
            "project_id",
            "Project",
            free.map(({ id, name }) => [id, name]),
          ),
        select(
          "integration_id",
          "Integration",
          hosts.map(({ id, name }) => [id, name]),
          {
            value: first.id,
            onchange: (event) => show(hosts[event.target.selectedIndex] ?? first),
          },
        ),
      ),
      particulars,
    ],
    submit: old ? "Save" : "Add binding",
    async run(values) {
      if (old) return bindings.update(old.id, read(values));
      const body = { ...read(values), project_id: project ?? values.text("project_id") };
      await check(body);
      return bindings.create(body);
    },
    after,
  });
}

async function unboundProjects() {
  const [all, bound] = await Promise.all([projects.list(), bindings.list()]);
  return all.filter(
    ({ id, status }) => status === "active" && !bound.some((binding) => binding.project_id === id),
  );
}

/** @param {string} reason @param {string} label @param {string} address */
function needsFirst(reason, label, address) {
  dialog("One thing first", () => [
    h("p", {}, reason),
    h("div", { class: "form-buttons" }, linkButton(address, label, "primary")),
  ]);
}

/** The repository, branch and folders. @param {Integration} host @param {Capabilities | undefined} can @param {Binding} [old] */
function place(host, can, old) {
  const [repositories, branches] = [
    h("datalist", { id: uniqueId() }),
    h("datalist", { id: uniqueId() }),
  ];
  const note = h("div", { role: "status" });
  /** The fields take any text, so suggestions that fail only leave a note. @param {Element} list @param {Promise<string[]>} names */
  const suggest = (list, names) =>
    names.then(
      (all) =>
        fill(
          list,
          all.map((value) => h("option", { value })),
        ),
      (error) => fill(note, callout("warning", explain(error))),
    );
  const known = host.settings.repositories;
  suggest(
    repositories,
    can?.supports_repository_listing
      ? integrations.repositories(host.id).then((all) => all.map((each) => each.full_name))
      : Promise.resolve(Array.isArray(known) ? known : []),
  );

  /** @param {string} repository */
  function suggestBranches(repository) {
    fill(note);
    if (!repository || !can?.supports_branch_listing) return;
    suggest(
      branches,
      integrations.branches(host.id, repository).then((all) => all.map((each) => each.name)),
    );
  }

  async function findFolders() {
    const form = note.closest("form");
    if (!form) return;
    const values = new Values(form);
    try {
      const found = await integrations.discover(host.id, {
        repository: values.text("repository"),
        branch: values.optional("branch"),
      });
      for (const name of /** @type {const} */ (["branch", "rules_path", "decoders_path"])) {
        const control = form.elements.namedItem(name);
        if (control instanceof HTMLInputElement) control.value = found[name] ?? control.value;
      }
      fill(note, callout("good", `Found ${contents(found.counts)}.`));
    } catch (error) {
      fill(note, callout("warning", explain(error)));
    }
  }

  return [
    sideBySide(
      exactInput("repository", "Repository", {
        required: true,
        value: old?.repository,
        list: repositories.id,
        placeholder: "acme/rules",
        onchange: (event) => suggestBranches(event.target.value.trim()),
      }),
      exactInput("branch", "Branch", {
        required: true,
        value: old?.branch ?? "main",
        list: branches.id,
      }),
    ),
    sideBySide(
      exactInput("rules_path", "Rules folder", {
        value: old?.rules_path ?? "rules/",
        placeholder: "The root",
      }),
      exactInput("decoders_path", "Decoders folder", {
        value: old?.decoders_path ?? "decoders/",
        placeholder: "The root",
      }),
    ),
    h(
      "div",
      { class: "row spread" },
      checkbox("recursive", "Include subfolders", { checked: old?.recursive ?? true }),
      can?.supports_scan_discovery && button("Find the folders", findFolders),
    ),
    note,
    repositories,
    branches,
  ];
}

/** How it publishes and syncs. @param {Capabilities | undefined} can @param {Binding} [old] */
function behaviour(can, old) {
  const strategies = Object.entries(STRATEGIES).filter(([name]) =>
    name === "review" ? can?.supports_review_publish : can?.supports_direct_publish,
  );
  return [
    sideBySide(
      select(
        "publish_strategy",
        "Publishing",
        strategies,
        { value: old?.publish_strategy },
        !can?.supports_review_publish && "This provider has no reviews.",
      ),
      input("scheduled_sync_interval_minutes", "Minutes between imports", {
        type: "number",
        value: old?.scheduled_sync_interval_minutes || "",
        placeholder: "No schedule",
      }),
    ),
    can?.supports_webhook_sync &&
      checkbox("sync_on_webhook", "Import on every push", { checked: old?.sync_on_webhook }),
  ];
}

/** @param {Values} values */
const read = (values) => ({
  integration_id: values.text("integration_id"),
  repository: values.text("repository"),
  branch: values.text("branch"),
  rules_path: values.text("rules_path"),
  decoders_path: values.text("decoders_path"),
  recursive: values.checked("recursive"),
  publish_strategy: values.text("publish_strategy"),
  scheduled_sync_interval_minutes: values.number("scheduled_sync_interval_minutes") ?? 0,
  sync_on_webhook: values.checked("sync_on_webhook"),
});

/** Creating a binding does not contact the repository, so this does. @param {object} body */
async function check(body) {
  const { valid, errors, warnings } = await bindings.validate(body);
  if (!valid) {
    const fieldErrors = Object.fromEntries(errors.map(({ field, message }) => [field, [message]]));
    throw new ApiError(422, {
      code: "unprocessable",
      detail: errors.map(({ message }) => message).join(" "),
      issues: { fieldErrors },
    });
  }
  for (const { message } of warnings) toast(message);
}
