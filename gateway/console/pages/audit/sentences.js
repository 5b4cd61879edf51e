// What each audit action is called.

/** @import { Json } from "../../api/model.js" */

/** @type {Map<unknown, string>} */
const SIGN_INS = new Map([
  ["password", "signed in with a password"],
  ["email_verification", "signed in by verifying their address"],
  ["password_reset", "signed in by resetting the password"],
  ["sso", "signed in by single sign-on"],
]);

/**
 * What follows the actor. `{target}` is what it was done to, and any other name is of the payload.
 * A part in square brackets is left out if the entry lacks one of its values.
 * @type {Record<string, string | ((payload: Json) => string)>}
 */
export const SENTENCES = {
  "account.created": "created the account",
  "account.email_preferences_changed": ({ opted_in }) =>
    `turned ${opted_in ? "on" : "off"} the mail {event_type}`,
  "account.email_verified": "verified the account's address",
  "account.limits_changed": "changed the account's limits",
  "account.login": ({ method }) => SIGN_INS.get(method) ?? "signed in",
  "account.logout": "signed out",
  "account.password_changed": "changed the password",
  "account.password_reset_requested": "asked for a password reset",
  "account.sign_up_contested": "tried to sign up again with this address",
  "account.status_changed": "changed the account's status from {from} to {to}",
  "account.updated": "updated the account's details",
  "account.verification_resent": "asked for a new verification link",
  "account.web_session_refreshed": "extended a sign-in",
  "account.web_session_revoked": ({ scope }) =>
    scope === "single" ? "ended a sign-in" : "signed out on other devices",
  "api_key.minted": "created the API key {target}",
  "api_key.revoked": "revoked the API key {target}",
  "api_key.rotated": "rotated the API key {target}",
  "feedback.created": "sent the feedback {target}",
  "git_binding.created": "added the Git binding {target}",
  "git_binding.deleted": "deleted the Git binding {target}",
  "git_binding.discovered": "scanned the Git binding {target}",
  "git_binding.imported": "imported through the Git binding {target}",
  "git_binding.publish_skipped": "found nothing to publish through the Git binding {target}",
  "git_binding.published": "published through the Git binding {target}",
  "git_binding.push_recovered": "recorded an interrupted push of the Git binding {target}",
  "git_binding.review_changed": "saw a change in review {number} of the Git binding {target}",
  "git_binding.rolled_back": "prepared a rollback of the Git binding {target}",
  "git_binding.run_failed": "ran the Git binding {target}, and the {run_type} failed",
  "git_binding.updated": "updated the Git binding {target}",
  "identity_provider.created": "added the identity provider {target}",
  "identity_provider.deleted": "deleted the identity provider {target}",
  "identity_provider.disabled": (payload) => {
    const cause = Object.keys(payload).find((key) => key.endsWith("_account_id"));
    return `turned off the identity provider {target}[, as {${cause}} is no longer an admin]`;
  },
  "identity_provider.updated": "updated the identity provider {target}",
  "integration.created": "added the integration {target}",
  "integration.deleted": "deleted the integration {target}",
  "integration.exported": "committed files through the integration {target}",
  "integration.paused":
    "paused the integration {target}[, as {admin_account_id} is no longer an admin]",
  "integration.resumed": "resumed the integration {target}",
  "integration.tested": ({ ok }) =>
    `tested the integration {target}, which ${ok ? "worked" : "failed"}`,
  "integration.updated": "updated the integration {target}",
  "pipeline_run.triggered": "ran a pipeline through {integration_id}[ on {branch}]",
  "pipeline_run.unconfirmed": "may have run a pipeline through {target}[ on {branch}]",
  "profile.created": "created the profile {target}",
  "profile.deleted": "deleted the profile {target}",
  "profile.updated": "updated the profile {target}",
  "project.created": "created the project {target}",
  "project.quality_gate_updated": "changed the quality gate of {target}",
  "project.updated": "updated the project {target}",
  "session.created": "started the session {target}",
  "session.destroyed": "ended the session {target}[ ({reason})]",
  "session.operated": "sent the action {operation} to the session {target}",
  "sso.identity_linked": "linked their account for single sign-on",
  "sso.login": "signed in by single sign-on",
  "subscription.tier_changed": "changed the plan from {from} to {to}",
  "team.invite_accepted": "joined the team as {role}",
  "team.invite_revoked": "withdrew the invite to {invitee_email}",
  "team.member_invited": "invited {invitee_email} as {role}",
  "team.member_joined": "joined the team by single sign-on",
  "team.member_left": "left the team",
  "team.member_removed": "removed the member {target}",
  "team.role_changed": "changed the role of {target}[ from {previous_role}] to {role}",
  "version.created": "created version {number}",
  "version.published": "published version {number}",
  "version.superseded": "archived version {number}, which a later one had overtaken",
  "webhook_delivery.replayed": "queued a delivery of {event_type}",
  "webhook_endpoint.created": "added the webhook {target}",
  "webhook_endpoint.deleted": "deleted the webhook {target}",
  "webhook_endpoint.disabled":
    "switched off the webhook {target}[ after {consecutive_failures} failures in a row]",
  "webhook_endpoint.paused":
    "paused the webhook {target}[, as {admin_account_id} is no longer an admin]",
  "webhook_endpoint.replayed": "replayed all that the webhook {target} had missed or failed",
  "webhook_endpoint.secret_rotated": "rotated the secret of the webhook {target}",
  "webhook_endpoint.updated": "updated the webhook {target}",
  "workspace.created": "created the workspace {target}",
  "workspace.updated": "edited the workspace {target}",
};
