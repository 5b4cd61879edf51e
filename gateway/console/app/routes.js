// What each of the paths in `paths.json` shows.

/** @import { PageName } from "./navigation.js" */

/**
 * @typedef {object} Route
 * @property {string} title
 * @property {() => Promise<{ default: () => Node }>} load
 * @property {"guests" | "anyone"} [open] Who may see it, outside the shell. Otherwise it needs a sign-in.
 * @property {PageName} [parent] The list that it is a detail of.
 */

/** @type {Record<PageName, Route>} */
export const ROUTES = {
  signIn: { title: "Sign in", open: "guests", load: () => import("../pages/auth/sign-in.js") },
  signUp: { title: "Sign up", open: "guests", load: () => import("../pages/auth/sign-up.js") },
  forgotPassword: {
    title: "Reset your password",
    open: "anyone",
    load: () => import("../pages/auth/forgot-password.js"),
  },
  resetPassword: {
    title: "Choose a password",
    open: "anyone",
    load: () => import("../pages/auth/reset-password.js"),
  },
  verifyEmail: {
    title: "Verify your email",
    open: "anyone",
    load: () => import("../pages/auth/verify-email.js"),
  },
  acceptInvite: {
    title: "Join a team",
    open: "anyone",
    load: () => import("../pages/auth/accept-invite.js"),
  },
  sso: { title: "Single sign-on", open: "anyone", load: () => import("../pages/auth/sso.js") },
  ssoDone: {
    title: "Single sign-on",
    open: "anyone",
    load: () => import("../pages/auth/sso-done.js"),
  },

  usage: { title: "Usage", load: () => import("../pages/usage/usage.js") },
  inbox: { title: "Notifications", load: () => import("../pages/inbox.js") },
  audit: { title: "Audit log", load: () => import("../pages/audit/log.js") },
  sessions: { title: "Sessions", load: () => import("../pages/sessions/list.js") },
  session: {
    title: "Session",
    parent: "sessions",
    load: () => import("../pages/sessions/detail.js"),
  },
  profiles: { title: "Profiles", load: () => import("../pages/profiles.js") },
  keys: { title: "API keys", load: () => import("../pages/keys.js") },
  webhooks: { title: "Webhooks", load: () => import("../pages/webhooks/list.js") },
  webhook: {
    title: "Webhook",
    parent: "webhooks",
    load: () => import("../pages/webhooks/detail.js"),
  },
  integrations: { title: "Integrations", load: () => import("../pages/integrations/list.js") },
  projects: { title: "Projects", load: () => import("../pages/projects/list.js") },
  project: {
    title: "Project",
    parent: "projects",
    load: () => import("../pages/projects/detail.js"),
  },
  bindings: { title: "Git bindings", load: () => import("../pages/git/list.js") },
  binding: {
    title: "Git binding",
    parent: "bindings",
    load: () => import("../pages/git/detail.js"),
  },
  preflight: {
    title: "Preflight",
    parent: "bindings",
    load: () => import("../pages/git/preflight.js"),
  },
  team: { title: "Team", load: () => import("../pages/team.js") },
  identityProviders: {
    title: "Identity providers",
    load: () => import("../pages/identity-providers.js"),
  },
  emailPreferences: {
    title: "Email preferences",
    load: () => import("../pages/email-preferences.js"),
  },
  feedback: { title: "Feedback", load: () => import("../pages/feedback.js") },
  account: { title: "Your account", load: () => import("../pages/account.js") },
};
