/** @import { IdentityProvider } from "../api/model.js" */

import { identityProviders } from "../api/account.js";
import { href } from "../app/navigation.js";
import { addButton, button, writeButton } from "../ui/button.js";
import { badge, card, chips, empty, page, titled } from "../ui/content.js";
import { copyable } from "../ui/copy.js";
import { confirm, dialog, formDialog } from "../ui/dialog.js";
import { checkbox, exactInput, input, secretInput, select, sideBySide } from "../ui/fields.js";
import { words } from "../ui/format.js";
import { load } from "../ui/load.js";
import { table } from "../ui/table.js";

export default function identityProvidersPage() {
  const list = load(identityProviders.list, (all, reload) => {
    if (all.length === 0)
      return empty(
        "identityProviders",
        "No identity providers yet",
        "Add one, and your people sign in with their work accounts.",
      );
    return table(
      all,
      {
        Provider: (each) => titled(each.name, each.issuer),
        Status: (each) => (each.enabled ? badge("good", "On") : badge("neutral", "Off")),
        "Joins as": (each) => words(each.effective_role),
        Domains: (each) => (each.allowed_domains.length > 0 ? chips(each.allowed_domains) : "Any"),
      },
      (each) => [
        button("Links", () => showLinks(each), { look: "quiet", about: `of ${each.name}` }),
        writeButton("Edit", () => edit(each, reload), { look: "quiet", about: each.name }),
        writeButton(
          "Delete",
          () =>
            confirm({
              title: `Delete ${each.name}?`,
              text: "Everyone who signed in through it is signed out. They stay on the team until you remove them.",
              submit: "Delete provider",
              run: () => identityProviders.remove(each.id),
              after: reload,
            }),
          { look: "quiet danger", about: each.name },
        ),
      ],
    );
  });
  return page(
    {
      title: "Identity providers",
      lead: "Single sign-on to this team, through OpenID Connect.",
      actions: addButton("Add provider", () => edit(null, list.reload)),
    },
    card({}, list),
  );
}

/** @param {IdentityProvider} provider */
function showLinks({ id, name, redirect_uri }) {
  dialog(`Links for ${name}`, () => [
    titled("Redirect URI", "Register exactly this one with the provider. Others may have another."),
    copyable("redirect URI", redirect_uri),
    titled("Sign-in link", "Share it with your team."),
    copyable("sign-in link", location.origin + href("sso", { provider: id })),
  ]);
}

/** @param {IdentityProvider | null} old @param {() => unknown} reload */
function edit(old, reload) {
  const derived =
    old?.discovery_url === `${old?.issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const role = old?.default_role ?? "member";
  formDialog({
    title: old ? `Edit ${old.name}` : "Add an identity provider",
    fields: [
      sideBySide(
        input("name", "Name", { required: true, value: old?.name }),
        select(
          "default_role",
          "New people join as",
          { member: "Member", admin: "Admin", [role]: words(role) },
          { value: role },
        ),
      ),
      exactInput(
        "issuer",
        "Issuer",
        {
          type: "url",
          required: true,
          value: old?.issuer,
          placeholder: "https://login.example.com",
        },
        old && "A new issuer needs the secret again, and unlinks everyone.",
      ),
      sideBySide(
        exactInput("client_id", "Client ID", { required: true, value: old?.client_id }),
        secretInput("client_secret", "Client secret", {
          required: !old,
          placeholder: old && "Unchanged",
        }),
      ),
      exactInput(
        "discovery_url",
        "Discovery URL",
        {
          type: "url",
          value: !derived && old?.discovery_url,
          placeholder: "Found from the issuer",
        },
        old && "A new one unlinks everyone too.",
      ),
      sideBySide(
        exactInput("scopes", "Scopes", {
          required: true,
          value: old?.scopes.join(" ") ?? "openid email profile",
        }),
        exactInput("allowed_domains", "Allowed email domains", {
          value: old?.allowed_domains.join(", "),
          placeholder: "Any",
        }),
      ),
      checkbox("require_verified_email", "Require an address that the provider has verified", {
        checked: old?.require_verified_email ?? true,
      }),
      checkbox("enabled", "Let people sign in", { checked: old?.enabled ?? true }),
    ],
    submit: old ? "Save" : "Add provider",
    run(values) {
      const body = {
        name: values.text("name"),
        default_role: values.text("default_role"),
        issuer: values.text("issuer"),
        client_id: values.text("client_id"),
        client_secret: values.optional("client_secret"),
        discovery_url: values.optional("discovery_url") ?? null,
        scopes: values.list("scopes", /[\s,]/),
        allowed_domains: values.list("allowed_domains", /[\s,]/),
        require_verified_email: values.checked("require_verified_email"),
        enabled: values.checked("enabled"),
      };
      return old ? identityProviders.update(old.id, body) : identityProviders.create(body);
    },
    after(saved) {
      if (!old) showLinks(saved);
      reload();
    },
  });
}
