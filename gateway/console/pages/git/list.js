import { bindings, projects } from "../../api/integrations.js";
import { go, href } from "../../app/navigation.js";
import { addButton } from "../../ui/button.js";
import { card, empty, link, page, titled } from "../../ui/content.js";
import { when } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { editBinding } from "./form.js";
import { health, STRATEGIES } from "./parts.js";

export default function bindingList() {
  const list = load(
    () => Promise.all([bindings.list(), projects.list()]),
    ([all, bound]) => {
      if (all.length === 0)
        return empty(
          "bindings",
          "No bindings yet",
          "Bind a project to a branch to import its files and publish changes.",
        );
      return table(all, {
        Repository: ({ id, repository, branch }) =>
          titled(link(href("binding", { id }), repository), branch),
        Project: ({ project_id: id }) =>
          link(href("project", { id }), bound.find((project) => project.id === id)?.name ?? id),
        Status: health,
        Publishing: (binding) => STRATEGIES[binding.publish_strategy],
        Synced: (binding) => when(binding.last_synced_at),
      });
    },
  );
  return page(
    {
      title: "Git bindings",
      lead: "Where each project lives in Git.",
      actions: addButton("Add binding", () =>
        editBinding({}, ({ id }) => go(href("binding", { id }))),
      ),
    },
    card({}, list),
  );
}
