// The names that the API ships with, and what they mean. An operator may add more of each.

export const SCOPES = {
  read: "Read everything",
  write: "Change all but keys, webhooks and the team",
  "read:sessions": "Read sessions",
  "write:sessions": "Run sessions",
  "read:profiles": "Read profiles",
  "write:profiles": "Change profiles",
  "read:webhooks": "Read webhooks",
  "read:api-keys": "List API keys",
  "read:audit": "Read the audit log",
  account_owner: "Everything, the team included",
};

/** Only the owner may create or rotate a key that has such a scope. @param {string} scope */
export const isOwnersScope = (scope) => /^(account_owner|admin|admin:.*)$/.test(scope);

/** @type {Record<string, string>} */
export const PROJECT_EVENTS = {
  "feedback.created": "Feedback was sent",
  "version.created": "A version was created",
  "version.published": "A version was published",
  "version.publish_failed": "Publishing failed",
  "git.sync_failed": "A Git sync failed",
};

/** @type {Record<string, string>} */
export const EVENTS = {
  "session.completed": "A session ended",
  "session.failed": "A session failed",
  "api_key.revoked": "An API key was revoked",
  "quota.warning_80pct": "80% of a quota is used",
  "quota.exceeded": "A quota is used up",
  "webhook_endpoint.failing": "A webhook keeps failing",
  "webhook_endpoint.disabled": "A webhook was switched off",
  "webhook_endpoint.paused": "A webhook was paused",
  "integration.paused": "An integration was paused",
  ...PROJECT_EVENTS,
};

/** @type {Record<string, string>} */
export const METERS = {
  session_minute: "Session minutes",
  navigate: "Navigations",
  interact: "Interactions",
  wait: "Waits",
  state_capture: "State captures",
  screenshot_capture: "Screenshots",
};

/** @type {Record<string, [title: string, when: string]>} */
export const EMAILS = {
  "signup-welcome": ["Welcome", "Once, when the account is verified."],
  "session-success-first": ["First successful session", "Once, when a session first ends well."],
  "session-failed-first": ["First failed session", "Once, when a session first fails."],
  "tier-changed": ["Plan changes", "When the account moves to another plan."],
  "billing-receipt": ["Receipts", "After each payment."],
  "billing-renewal-reminder": ["Renewal reminders", "Before the plan renews."],
};

export const FEEDBACK_KINDS = {
  bug: "Bug",
  feature_request: "Feature request",
  improvement: "Improvement",
  question: "Question",
};

/** @type {Record<string, string>} */
export const PROVIDERS = {
  github: "GitHub",
  gitlab: "GitLab",
  gitea: "Gitea or Forgejo",
  git: "Plain Git",
  jenkins: "Jenkins",
  slack: "Slack",
};

/** The reasons for a failed single sign-on that the person can act on. @type {Record<string, string>} */
export const SSO_FAILURES = {
  provider_disabled: "This identity provider is turned off.",
  state_invalid: "The sign-in took over 10 minutes, or was finished already.",
  cookie_missing: "A sign-in must end in the browser that started it, with cookies allowed.",
  provider_refused: "The identity provider refused the sign-in, or it was cancelled.",
  email_unverified: "The identity provider has not verified your address.",
  domain_not_allowed: "Your address is not in a domain that this team allows.",
  email_mismatch: "Your address at the identity provider is not this account's.",
  owner_not_allowed: "The owner of a team signs in with a password.",
  member_removed: "You have been removed from this team.",
};
