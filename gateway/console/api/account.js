// The routes for sign-in, the account, its team, its keys and its records.

/** @import * as m from "./model.js" */
/** @import { Query } from "./rest.js" */

import { ApiError, events, request } from "./http.js";
import {
  at,
  atOrganization,
  everything,
  get,
  paged,
  patch,
  post,
  postAnonymously,
  put,
  remove,
  url,
} from "./rest.js";

/** @param {string} path @param {object} body @returns {Promise<string>} The new token. */
const startSession = async (path, body) => (await postAnonymously(path, body)).session.token;

export const auth = {
  /** @param {{ email: string, password: string, name?: string }} body */
  signUp: (body) => postAnonymously("/auth/signup", body),
  /** @param {string} token */
  verify: (token) => startSession("/auth/verify-email", { token }),
  /** @param {string} email */
  resend: (email) => postAnonymously("/auth/resend-verification", { email }),
  /** @param {string} email @param {string} password */
  logIn: (email, password) => startSession("/auth/login", { email, password }),
  /** @param {string} token */
  logOut: (token) => postAnonymously("/auth/logout", { token }),
  /** @param {string} email */
  requestReset: (email) => postAnonymously("/auth/password-reset/request", { email }),
  /** @param {string} token @param {string} new_password */
  reset: (token, new_password) =>
    startSession("/auth/password-reset/confirm", { token, new_password }),
  /** @param {string} provider */
  ssoUrl: (provider) => url(at`/auth/sso/${provider}/start`, { return_to: "console" }),
  /** @param {string} provider @returns {Promise<string>} */
  async ssoLinkUrl(provider) {
    return (await post(at`/auth/sso/${provider}/link`, { return_to: "console" })).authorization_url;
  },
};

export const account = {
  /** @param {string} [token] @returns {Promise<m.Me>} */
  me: async (token) => (await request("GET", url("/account/me"), { token })).json(),
  /** @param {string | null} name */
  rename: (name) => patch("/account/me", { name }),
  /** @returns {Promise<m.WebSession[]>} */
  webSessions: () => everything("/account/web-sessions"),
  /** @param {string} id */
  endWebSession: (id) => remove(at`/account/web-sessions/${id}`),
  endOtherWebSessions: () => remove("/account/web-sessions", { keep: "current" }),
  /** @returns {Promise<m.EmailPreference[]>} */
  emailPreferences: () => everything("/account/email-preferences"),
  /** @param {m.EmailPreference} preference */
  setEmailPreference: (preference) => put("/account/email-preferences", preference),
};

export const team = {
  /** @returns {Promise<m.Member[]>} */
  members: () => everything("/team/members"),
  /** @returns {Promise<m.Invite[]>} */
  invites: () => everything("/team/invites"),
  /** @param {string} email @param {string} role */
  invite: (email, role) => post("/team/invites", { email, role }),
  /** @param {string} id */
  revokeInvite: (id) => remove(at`/team/invites/${id}`),
  /** @param {string} token @returns {Promise<m.Member>} */
  accept: async (token) => (await post("/team/invites/accept", { token })).membership,
  /** @param {string} id */
  remove: (id) => remove(at`/team/members/${id}`),
  /** @param {string} id @param {string} role */
  setRole: (id, role) => patch(at`/team/members/${id}`, { role }),
  /** @param {string} owner */
  leave: (owner) => remove(at`/team/owners/${owner}`),
};

export const identityProviders = {
  /** @returns {Promise<m.IdentityProvider[]>} */
  list: () => everything(atOrganization`/identity-providers`),
  /** @param {object} body @returns {Promise<m.IdentityProvider>} */
  create: (body) => post(atOrganization`/identity-providers`, { kind: "oidc", ...body }),
  /** @param {string} id @param {object} body */
  update: (id, body) => patch(atOrganization`/identity-providers/${id}`, body),
  /** @param {string} id */
  remove: (id) => remove(atOrganization`/identity-providers/${id}`),
};

export const keys = {
  /** @returns {Promise<m.ApiKey[]>} */
  list: () => everything("/api-keys"),
  /** @param {{ name: string, scopes: string[], expires_at?: string }} body @returns {Promise<{ plaintext: string }>} */
  create: (body) => post("/api-keys", body),
  /** @param {string} id @returns {Promise<{ plaintext: string, grace_period_ends_at: string }>} */
  rotate: (id) => post(at`/api-keys/${id}/rotate`),
  /** @param {string} id */
  revoke: (id) => remove(at`/api-keys/${id}`),
};

export const usage = {
  /** @returns {Promise<m.Usage>} */
  month: () => get("/usage"),
  /** @param {{ from?: string, to?: string, interval: m.Interval }} range @returns {Promise<m.UsageSeries>} */
  series: (range) => get("/usage/series", range),
};

export const audit = {
  /** @param {Query} filters @returns {Promise<m.Page<m.AuditEntry>>} */
  list: (filters) => paged("/account/audit-log", filters),
  /** @param {string} format */
  async export(format) {
    const response = await request("GET", url("/account/audit-log/export", { format }));
    const name = response.headers.get("Content-Disposition")?.match(/filename="(.+)"/)?.[1];
    const content = await response.blob().catch(() => {
      const detail = "The export was cut off, so nothing was saved. Try again.";
      throw new ApiError(0, { code: "unreachable", detail });
    });
    return new File([content], name ?? `audit-log.${format}`);
  },
  /** Gives the verdict so far after each stretch of the chain. @param {m.ChainHead} [earlier] @returns {AsyncGenerator<m.Verdict>} */
  async *verify(earlier) {
    /** @type {Query | null} */
    let query = { earlier_sequence: earlier?.sequence, earlier_hash: earlier?.hash };
    while (query) {
      /** @type {m.Verdict} */
      const verdict = await get("/account/audit-log/verify", query);
      yield verdict;
      query = verdict.next_cursor ? { cursor: verdict.next_cursor } : null;
    }
  },
  /**
   * The place where the stream starts, and then each entry that is appended.
   * @param {number | undefined} after The default is the present head. @param {AbortSignal} signal
   * @returns {AsyncGenerator<{ sequence: number, entry: m.AuditEntry | null }>}
   */
  async *tail(after, signal) {
    const address = url("/account/audit-log/stream", { after_sequence: after?.toString() });
    yield* events(await request("GET", address, { signal }));
  },
};

export const inbox = {
  /** @param {boolean} unreadOnly @returns {Promise<m.Page<m.Notice>>} */
  list: (unreadOnly) => paged("/notifications", unreadOnly ? { unread: "true" } : {}),
  /** @param {string} id */
  markRead: (id) => post("/notifications/read", { ids: [id] }),
  markAllRead: () => post("/notifications/read", { all: true }),
  /** The unread count, at once and on each change. @param {AbortSignal} signal @returns {AsyncGenerator<number>} */
  async *counts(signal) {
    const response = await request("GET", url("/notifications/stream"), { signal });
    for await (const event of events(response)) {
      if (event.type === "count") yield event.unread;
    }
  },
};

export const feedback = {
  /** @param {string} kind @returns {Promise<m.Page<m.Feedback>>} */
  list: (kind) => paged(atOrganization`/feedback-reports`, { kind }),
  /** @param {object} body */
  create: (body) => post(atOrganization`/feedback-reports`, body),
};
