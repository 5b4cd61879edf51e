import { auth } from "../../api/account.js";
import { isSignedIn, isSingleSignOn } from "../../app/identity.js";
import { href, parameter } from "../../app/navigation.js";
import { link } from "../../ui/content.js";
import { invalid } from "../../ui/errors.js";
import { exactInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { footnote, panel } from "./parts.js";

/** Marks the tab that left for a provider, so that its return can be told from a forged link. */
export const STARTED = "ds_sso_started";
const LAST_PROVIDER = "ds_sso_provider";

export default function sso() {
  const value = parameter("provider") || localStorage.getItem(LAST_PROVIDER);
  const linking = isSignedIn() && !isSingleSignOn();
  const lead = linking
    ? "You are signed in, so this links your account to the provider. It can then sign you in to its team, and to nothing else."
    : "Continue with your organization's identity provider.";
  return panel(
    "Single sign-on",
    lead,
    form({
      fields: exactInput(
        "provider",
        "Sign-in link or provider ID",
        { value, required: true, autofocus: true, placeholder: "idp_…" },
        "An admin of your team has it.",
      ),
      submit: linking ? "Link and continue" : "Continue",
      async run(values) {
        const provider = values.text("provider").match(/idp_[0-9a-f-]{36}/)?.[0];
        if (!provider) throw invalid("provider", "must hold an ID that starts with idp_");
        const address = linking ? await auth.ssoLinkUrl(provider) : auth.ssoUrl(provider);
        localStorage.setItem(LAST_PROVIDER, provider);
        sessionStorage.setItem(STARTED, "true");
        location.assign(address);
      },
    }),
    footnote(
      isSignedIn()
        ? link(href("usage"), "Back to the console")
        : link(href("signIn"), "Sign in with a password"),
    ),
  );
}
