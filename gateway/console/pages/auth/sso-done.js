import { account } from "../../api/account.js";
import { SSO_FAILURES } from "../../api/names.js";
import { arrive, keepDestination } from "../../app/arrival.js";
import { teamName } from "../../app/identity.js";
import { go, href, takeToken } from "../../app/navigation.js";
import { button } from "../../ui/button.js";
import { code, linkButton } from "../../ui/content.js";
import { load } from "../../ui/load.js";
import { panel } from "./parts.js";
import { STARTED } from "./sso.js";

export default function ssoDone() {
  const outcome = new URLSearchParams(location.hash.slice(1));
  const token = takeToken();
  const startedHere = sessionStorage.getItem(STARTED) !== null;
  sessionStorage.removeItem(STARTED);
  if (!token)
    return outcome.get("error") === "sso_link_required"
      ? linkFirst()
      : refused(outcome.get("reason") ?? "");

  const enter = () => arrive(token, { singleSignOn: true });
  return load(
    () => account.me(token),
    ({ email, teams: [team] }) => {
      if (startedHere) return void enter();
      // Anyone can make a link with their own token in it, so the user first sees whose it is.
      return panel(
        "Is this you?",
        `This link signs you in as ${email}${team ? `, on the team ${teamName(team)}` : ""}.`,
        button("Continue", enter, { look: "primary" }),
        linkButton(href("usage"), "Cancel"),
      );
    },
  );
}

function linkFirst() {
  return panel(
    "Your address already has an account",
    "Sign in with its password once, to link it to this provider.",
    button(
      "Sign in and link",
      () => {
        keepDestination(href("sso"));
        go(href("signIn"));
      },
      { look: "primary" },
    ),
  );
}

/** @param {string} reason */
function refused(reason) {
  // Anyone can write the address, so only what looks like one of the API's reasons is shown.
  const hint = /^[a-z_]{1,40}$/.test(reason) && [
    " If it fails again, tell your admin: ",
    code(reason),
  ];
  const lead = Object.hasOwn(SSO_FAILURES, reason)
    ? SSO_FAILURES[reason]
    : ["The sign-in could not be finished.", hint];
  return panel("Single sign-on failed", lead, linkButton(href("sso"), "Try again", "primary"));
}
