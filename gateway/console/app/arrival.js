// Where a user goes once they have signed in.

import { signIn } from "./identity.js";
import { go, href } from "./navigation.js";

const INVITE = "ds_pending_invite";
const DESTINATION = "ds_destination";

/** It outlives the tab, because a verification mail opens a new one. */
export const pendingInvite = {
  get: () => localStorage.getItem(INVITE),
  /** @param {string} token */
  set: (token) => localStorage.setItem(INVITE, token),
  clear: () => localStorage.removeItem(INVITE),
};

export function keepDestination(address = location.pathname + location.search) {
  sessionStorage.setItem(DESTINATION, address);
}

export function proceed({ acceptInvite = true } = {}) {
  const destination = sessionStorage.getItem(DESTINATION) ?? href("usage");
  sessionStorage.removeItem(DESTINATION);
  go(acceptInvite && pendingInvite.get() ? href("acceptInvite") : destination, { replace: true });
}

/** @param {string} token */
export function arrive(token, { singleSignOn = false } = {}) {
  signIn(token, { singleSignOn });
  proceed({ acceptInvite: !singleSignOn });
}
