import { projects } from "../../api/integrations.js";
import { go, href } from "../../app/navigation.js";
import { addButton } from "../../ui/button.js";
import { card, empty, link, page, titled } from "../../ui/content.js";
import { formDialog } from "../../ui/dialog.js";
import { when } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { fields, read, status } from "./parts.js";

export default function projectList() {
  const list = load(projects.list, (all) => {
    if (all.length === 0)
      return empty(
        "projects",
        "No projects yet",
        "Create one, then bind it to a Git repository to import and publish.",
      );
    return table(all, {
      Project: ({ id, name, description }) =>
        titled(link(href("project", { id }), name), description),
      Status: status,
      Published: (project) => (project.published_version_id ? "Yes" : "Not yet"),
      Updated: (project) => when(project.updated_at),
    });
  });
  const create = () =>
    formDialog({
      title: "Create a project",
      fields: fields(),
      submit: "Create project",
      blame: { conflict: "name" },
      run: (values) => projects.create(read(values)),
      after: ({ id }) => go(href("project", { id })),
    });
  return page(
    {
      title: "Projects",
      lead: "Sets of Wazuh rules and decoders, checked before they are published.",
      actions: addButton("Create project", create),
    },
    card({}, list),
  );
}
