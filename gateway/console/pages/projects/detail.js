/** @import { Binding, Criteria, Project, WorkspaceSummary } from "../../api/model.js" */

import { bindings, projects, workspaces } from "../../api/integrations.js";
import { go, href, parameter, remember } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import { badge, card, code, link, page, titled } from "../../ui/content.js";
import { formDialog } from "../../ui/dialog.js";
import { filter, input, select, sideBySide } from "../../ui/fields.js";
import { shortSha, when, words } from "../../ui/format.js";
import { load, loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { editBinding } from "../git/form.js";
import { addFileButton, fileTable } from "./files.js";
import { CRITERIA, contents, fields, gateCard, read, status } from "./parts.js";

export default function projectDetail() {
  const id = parameter("id");
  return load(
    () => Promise.all([projects.get(id), workspaces.list(id), bindings.list(id)]),
    ([project, all, [binding]], reload) => {
      const chosen =
        all.find((each) => each.id === parameter("workspace"))?.id ?? project.default_workspace_id;
      return page(
        {
          back: ["Projects", href("projects")],
          title: project.name,
          status: status(project),
          lead: project.description,
          actions: [
            writeButton("Edit", () => edit(project, reload), { about: "project" }),
            nextStep(project, binding, chosen),
          ],
        },
        workspaceCards(project, binding, all, chosen),
        versions(id),
      );
    },
  );
}

/** @param {Project} project @param {Binding | undefined} binding @param {string} first */
function nextStep(project, binding, first) {
  const options = /** @type {const} */ ({ look: "primary", off: archived(project) });
  if (!binding)
    return writeButton(
      "Bind to Git",
      () => editBinding({ project: project.id }, ({ id }) => go(href("binding", { id }))),
      options,
    );
  return writeButton(
    "Review and publish",
    () => go(href("preflight", { id: binding.id, workspace: parameter("workspace") || first })),
    options,
  );
}

/** @param {Project} project */
const archived = (project) => project.status === "archived" && "This project is archived.";

/** @param {Project} project @param {Binding | undefined} binding @param {WorkspaceSummary[]} all @param {string} first */
function workspaceCards(project, binding, all, first) {
  const off = archived(project);
  let chosen = first;
  return load(
    () => workspaces.get(project.id, chosen),
    (workspace, reload) => [
      card(
        {
          title: "Files",
          lead: [
            `${contents(workspace.counts)}. `,
            workspace.dirty && "There are unpublished changes. ",
            binding && [
              "Bound to ",
              link(href("binding", { id: binding.id }), binding.repository),
              ".",
            ],
          ],
          actions: [
            filter(
              "Workspace",
              all.map((each) => [each.id, `Workspace: ${each.name}`]),
              chosen,
              (id) => {
                chosen = id;
                remember({ workspace: id });
                reload();
              },
            ),
            writeButton("Duplicate", () => duplicate(workspace), { off, about: "workspace" }),
            addFileButton(workspace, off, reload),
          ],
        },
        fileTable(workspace, off, reload),
      ),
      gateCard(
        workspace.gate,
        writeButton("Criteria", () => editCriteria(project.id, reload), { off }),
      ),
    ],
  );
}

/** @param {string} id */
function versions(id) {
  return loadPages(
    () => projects.versions(id),
    (all) =>
      all.length > 0 &&
      card(
        { title: "Versions" },
        table(all, {
          Version: ({ number, label }) => titled(`Version ${number}`, label),
          Status: (version) =>
            badge(version.status === "published" ? "good" : "neutral", words(version.status)),
          Contents: ({ counts }) => contents(counts),
          Commit: ({ commit_sha }) => commit_sha && code(shortSha(commit_sha)),
          Created: ({ created_at }) => when(created_at),
        }),
      ),
  );
}

/** @param {Project} project @param {() => unknown} reload */
function edit(project, reload) {
  formDialog({
    title: `Edit ${project.name}`,
    fields: [
      fields(project),
      select(
        "status",
        "Status",
        { active: "Active", archived: "Archived" },
        { value: project.status },
        "An archived project can only be read, and does not sync.",
      ),
    ],
    submit: "Save",
    blame: { conflict: "name" },
    run: (values) =>
      projects.update(project.id, { ...read(values), status: values.text("status") }),
    after: reload,
  });
}

/** @param {WorkspaceSummary} workspace */
function duplicate(workspace) {
  formDialog({
    title: `Duplicate ${workspace.name}`,
    fields: input("name", "Name of the new workspace", { required: true }),
    submit: "Duplicate",
    blame: { conflict: "name" },
    run: (values) => workspaces.copy(workspace, values.text("name")),
    after: (copy) => go(href("project", { id: copy.project_id, workspace: copy.id })),
  });
}

/** @param {string} id @param {() => unknown} reload */
async function editCriteria(id, reload) {
  const criteria = await projects.criteria(id);
  const names = /** @type {(keyof Criteria)[]} */ (Object.keys(CRITERIA));
  formDialog({
    title: "What publishing requires",
    fields: sideBySide(
      names.map((name) =>
        input(name, CRITERIA[name], {
          type: "number",
          value: criteria[name],
          placeholder: "No limit",
        }),
      ),
    ),
    submit: "Save",
    run: (values) =>
      projects.setCriteria(
        id,
        Object.fromEntries(names.map((name) => [name, values.number(name)])),
      ),
    after: reload,
  });
}
