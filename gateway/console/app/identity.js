// Who is signed in, and whom they act as.

/** @import { Me, Team } from "../api/model.js" */

import { account, auth, team as teams } from "../api/account.js";
import { ApiError, caller } from "../api/http.js";
import { toast } from "../ui/toast.js";

const TOKEN = "ds_web_session";
const ACT_AS = "ds_act_as_account";
const SINGLE_SIGN_ON = "ds_single_sign_on";

/** Fires `change` when the page no longer shows the right account, and `profile` for less. */
export const identity = new EventTarget();
/** @param {"change" | "profile"} type */
const announce = (type) => identity.dispatchEvent(new Event(type));

/** @type {Me | null} */
let profile = null;
let rechecking = false;

// A tab reads the choice once, so that a switch in another tab never redirects this one's writes.
caller.token = localStorage.getItem(TOKEN) ?? "";
caller.actingAs = localStorage.getItem(ACT_AS) ?? "";

caller.onRefusal = ({ status }) => {
  if (status === 401) {
    forget();
    toast("Your session has ended. Sign in again.");
    announce("change");
  } else if (caller.actingAs && (status === 403 || status === 404)) {
    recheck();
  }
};

addEventListener("storage", () => {
  if ((localStorage.getItem(TOKEN) ?? "") !== caller.token) location.reload();
});

export const isSignedIn = () => caller.token !== "";

/** Such a session works in one organization, and cannot reach the person's own account. */
export const isSingleSignOn = () => localStorage.getItem(SINGLE_SIGN_ON) !== null;

export function me() {
  if (!profile) throw new ApiError(401, { code: "unauthorized", detail: "You are not signed in." });
  return profile;
}

/** The team that the user acts on. There is none on their own account. */
export const actingTeam = () =>
  profile?.teams.find((team) => team.owner_account_id === caller.actingAs);

/** @param {Team} team */
export const teamName = (team) => team.owner_name ?? team.owner_email;

/** Why the user may change nothing here, if that is so. */
export function readOnlyReason() {
  const team = actingTeam();
  if (team?.role !== "member") return undefined;
  return `You are a read-only member of ${teamName(team)}. Making changes needs the admin role.`;
}

export async function loadProfile() {
  if (!profile) await refreshProfile();
}

/** Reads the user's teams afresh, and falls back to their own account if they have lost this one. */
export async function refreshProfile() {
  const token = caller.token;
  const fresh = await account.me();
  if (token !== caller.token) return;
  const [before, shown] = [actingTeam(), profile];
  profile = fresh;
  if (isSingleSignOn()) {
    choose(fresh.teams[0]?.owner_account_id ?? "");
  } else if (caller.actingAs && !actingTeam()) {
    const team = before ? teamName(before) : "that team";
    toast(`You no longer have access to ${team}, so this is your own account.`);
    choose("");
  }
  caller.account = caller.actingAs || fresh.id;
  if (shown) announce(before?.role === actingTeam()?.role ? "profile" : "change");
}

async function recheck() {
  if (rechecking) return;
  rechecking = true;
  // If this fails too, the refused request has already shown its own error.
  await refreshProfile().catch(() => {});
  rechecking = false;
}

/** @param {string} owner Empty for the user's own account. */
export function choose(owner) {
  caller.actingAs = owner;
  caller.account = owner || (profile?.id ?? "");
  if (owner) localStorage.setItem(ACT_AS, owner);
  else localStorage.removeItem(ACT_AS);
}

/** A session from single sign-on ends with its one team. @param {string} owner */
export async function leaveTeam(owner) {
  await teams.leave(owner);
  if (isSingleSignOn()) forget();
  else if (caller.actingAs === owner) choose("");
  profile = null;
  announce("change");
}

/** @param {string} token */
export function signIn(token, { singleSignOn = false } = {}) {
  forget(token);
  if (singleSignOn) localStorage.setItem(SINGLE_SIGN_ON, "true");
}

/** Forgets the token first, so that the browser is signed out even if the server is out of reach. */
export async function signOut() {
  const token = caller.token;
  forget();
  announce("change");
  await auth.logOut(token);
}

function forget(nextToken = "") {
  profile = null;
  choose("");
  localStorage.removeItem(SINGLE_SIGN_ON);
  caller.token = nextToken;
  if (nextToken) localStorage.setItem(TOKEN, nextToken);
  else localStorage.removeItem(TOKEN);
}
