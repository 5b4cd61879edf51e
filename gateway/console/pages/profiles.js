/** @import { Profile } from "../api/model.js" */

import { profiles } from "../api/browsers.js";
import { addButton, writeButton } from "../ui/button.js";
import { card, chips, empty, page, titled } from "../ui/content.js";
import { confirm, formDialog } from "../ui/dialog.js";
import { input, sideBySide, textArea } from "../ui/fields.js";
import { when } from "../ui/format.js";
import { loadPages } from "../ui/load.js";
import { table } from "../ui/table.js";

export default function profilesPage() {
  const list = loadPages(profiles.list, (all, reload) => {
    if (all.length === 0)
      return empty(
        "profiles",
        "No profiles yet",
        "Start sessions with a profile to pick up where the last one left off.",
      );
    return table(
      all,
      {
        Profile: (each) => titled(each.name, each.description),
        Folder: (each) => each.folder,
        Tags: (each) => each.tags.length > 0 && chips(each.tags),
        "Last used": (each) => when(each.last_used_at),
      },
      (each) => [
        writeButton("Edit", () => edit(each, reload), { look: "quiet", about: each.name }),
        writeButton(
          "Delete",
          () =>
            confirm({
              title: `Delete ${each.name}?`,
              text: "The profile and all that it has saved are gone for good.",
              submit: "Delete profile",
              run: () => profiles.remove(each.id),
              after: reload,
            }),
          { look: "quiet danger", about: each.name },
        ),
      ],
    );
  });
  return page(
    {
      title: "Profiles",
      lead: "Cookies and local storage that carry over from one session to the next.",
      actions: addButton("Create profile", () => edit(null, list.reload)),
    },
    card({}, list),
  );
}

/** @param {Profile | null} profile @param {() => unknown} reload */
function edit(profile, reload) {
  const tags = profile?.tags.join(", ");
  formDialog({
    title: profile ? `Edit ${profile.name}` : "Create a profile",
    fields: [
      input("name", "Name", { required: true, value: profile?.name }),
      textArea("description", "Description", {
        rows: 3,
        value: profile?.description,
        placeholder: "Optional",
      }),
      sideBySide(
        input("folder", "Folder", { value: profile?.folder, placeholder: "Optional" }),
        input("tags", "Tags", { value: tags, placeholder: "Separated by commas" }),
      ),
    ],
    submit: profile ? "Save" : "Create profile",
    blame: { conflict: "name" },
    run(values) {
      const body = {
        name: values.text("name"),
        description: values.optional("description") ?? null,
        folder: values.optional("folder") ?? null,
        // A tag may hold a comma, so untouched tags are not split again.
        tags: values.raw("tags") === tags ? undefined : values.list("tags"),
      };
      return profile ? profiles.update(profile.id, body) : profiles.create(body);
    },
    after: reload,
  });
}
