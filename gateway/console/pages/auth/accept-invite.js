import { team } from "../../api/account.js";
import { ApiError, hasCode } from "../../api/http.js";
import { pendingInvite } from "../../app/arrival.js";
import {
  choose,
  isSignedIn,
  isSingleSignOn,
  loadProfile,
  me,
  refreshProfile,
  signOut,
} from "../../app/identity.js";
import { go, href, takeToken } from "../../app/navigation.js";
import { button } from "../../ui/button.js";
import { linkButton } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { load } from "../../ui/load.js";
import { done } from "../../ui/toast.js";
import { advance, panel } from "./parts.js";

export default function acceptInvite() {
  const token = takeToken() || pendingInvite.get();
  if (!token) return spent();
  pendingInvite.set(token);
  if (isSignedIn())
    return isSingleSignOn() ? otherAccount() : load(loadProfile, () => invitation(token));
  return panel(
    "You are invited to a team",
    "To join, use the address that the invitation was sent to.",
    linkButton(href("signUp"), "Create an account", "primary"),
    linkButton(href("signIn"), "Sign in"),
  );
}

/** Opening a link is no consent, so the token is spent only by a press. @param {string} token */
function invitation(token) {
  const step = panel(
    "Join the team?",
    ["You are signed in as ", h("strong", {}, me().email), ". The team will see that address."],
    button("Accept invitation", accept, { look: "primary" }),
    notNow(),
  );
  return step;

  async function accept() {
    const refusal = await join(token);
    if (refusal) advance(step, refusal);
  }
}

/** Gives what to show if the user could not join. @param {string} token */
async function join(token) {
  try {
    const membership = await team.accept(token);
    await refreshProfile();
    pendingInvite.clear();
    choose(membership.owner_account_id);
    go(href("usage"), { replace: true });
    done("You have joined the team.");
    return null;
  } catch (error) {
    if (error instanceof ApiError && error.refusesToken) return spent();
    if (hasCode(error, "not_found", "bad_request")) return spent();
    if (hasCode(error, "conflict")) return otherAccount();
    throw error;
  }
}

function spent() {
  pendingInvite.clear();
  return panel(
    "This invitation no longer works",
    "It was used or replaced, or is over 7 days old. Ask the team for a new one.",
    linkButton(href("usage"), "Go to the console", "primary"),
  );
}

function otherAccount() {
  return panel(
    "This invitation is for another account",
    "Sign in with the address that it was sent to, and a password.",
    button("Sign out and continue", signOut, { look: "primary" }),
    notNow(),
  );
}

function notNow() {
  return button("Not now", () => {
    pendingInvite.clear();
    go(href("usage"), { replace: true });
  });
}
