import { account } from "../api/account.js";
import { isSingleSignOn, me, refreshProfile } from "../app/identity.js";
import { href } from "../app/navigation.js";
import { button } from "../ui/button.js";
import { badge, card, code, facts, link, padded, page, titled } from "../ui/content.js";
import { confirm, formDialog } from "../ui/dialog.js";
import { input, segments } from "../ui/fields.js";
import { when } from "../ui/format.js";
import { load } from "../ui/load.js";
import { table } from "../ui/table.js";

const THEMES = { system: "System", light: "Light", dark: "Dark" };

export default function accountPage() {
  const personal = !isSingleSignOn();
  const details = load(
    async () => me(),
    ({ id, name, email }) =>
      padded(
        facts({
          Name: name ?? "Not set",
          Email: email,
          "Account ID": code(id),
          Password: personal
            ? link(href("forgotPassword"), "Change by email")
            : "You use single sign-on",
        }),
      ),
  );
  const root = document.documentElement;
  const theme = segments("Theme", THEMES, root.dataset.theme ?? "system", (chosen) => {
    root.dataset.theme = chosen;
    localStorage.setItem("ds_theme", chosen);
  });
  return page(
    { title: "Your account", lead: "These settings are yours, whomever you act as." },
    card(
      {
        title: "Details",
        actions: personal && button("Change name", () => rename(details.reload)),
      },
      details,
    ),
    card({ title: "Appearance", lead: "Kept in this browser.", actions: theme }),
    personal && devices(),
  );
}

/** @param {() => unknown} reload */
function rename(reload) {
  formDialog({
    title: "Change your name",
    fields: input(
      "name",
      "Name",
      { value: me().name, autocomplete: "name" },
      "Your teammates see it as the name of your team.",
    ),
    submit: "Save",
    run: (values) => account.rename(values.optional("name") ?? null).then(refreshProfile),
    after: reload,
  });
}

function devices() {
  const list = load(account.webSessions, (all, reload) =>
    table(
      all,
      {
        Device: (each) => titled(`${each.browser} on ${each.os}`),
        "Last active": (each) =>
          each.current ? badge("good", "This device") : when(each.last_used_at),
      },
      (each) =>
        !each.current &&
        button(
          "Sign out",
          () =>
            confirm({
              title: `Sign out ${each.browser} on ${each.os}?`,
              text: "Whoever uses it must sign in again.",
              submit: "Sign out",
              run: () => account.endWebSession(each.id),
              after: reload,
            }),
          { look: "quiet danger", about: `${each.browser} on ${each.os}` },
        ),
    ),
  );
  const endOthers = () =>
    confirm({
      title: "Sign out everywhere else?",
      text: "Every other device must sign in again. API keys keep working.",
      submit: "Sign out others",
      run: account.endOtherWebSessions,
      after: list.reload,
    });
  return card(
    { title: "Where you are signed in", actions: button("Sign out everywhere else", endOthers) },
    list,
  );
}
