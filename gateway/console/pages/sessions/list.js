import { profiles, sessions } from "../../api/browsers.js";
import { go, href } from "../../app/navigation.js";
import { addButton } from "../../ui/button.js";
import { card, empty, link, page, titled } from "../../ui/content.js";
import { formDialog } from "../../ui/dialog.js";
import { input, select } from "../../ui/fields.js";
import { shortId, when } from "../../ui/format.js";
import { loadPages } from "../../ui/load.js";
import { table } from "../../ui/table.js";
import { endButton, name, profileName, status } from "./parts.js";

export default function sessionList() {
  const list = loadPages(sessions.list, (all, reload) => {
    if (all.length === 0)
      return empty(
        "sessions",
        "No sessions yet",
        "A session is a browser that your code drives through the API.",
      );
    return table(
      all,
      {
        Session: (each) =>
          titled(
            link(href("session", { id: each.id }), name(each)),
            each.label && shortId(each.id),
          ),
        Status: status,
        Profile: profileName,
        Started: (each) => when(each.created_at),
      },
      (each) => endButton(each, reload),
    );
  });
  return page(
    {
      title: "Sessions",
      lead: "Browsers that are running on this account, and those that have ended.",
      actions: addButton("Start session", start),
    },
    card({}, list),
  );
}

async function start() {
  const saved = await profiles.all();
  formDialog({
    title: "Start a session",
    fields: [
      input("label", "Label", { placeholder: "Optional" }),
      select(
        "profile_id",
        "Profile",
        { "": "None", ...Object.fromEntries(saved.map((each) => [each.id, each.name])) },
        {},
        "A session uses minutes until it is ended.",
      ),
    ],
    submit: "Start session",
    blame: { profile_in_use: "profile_id" },
    run: (values) =>
      sessions.create({
        label: values.optional("label"),
        profile_id: values.optional("profile_id"),
      }),
    after: ({ id }) => go(href("session", { id })),
  });
}
