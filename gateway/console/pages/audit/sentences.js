// Audit entries in words.

/** @import { AuditEntry } from "../../api/model.js" */
/** @import { Child } from "../../ui/dom.js" */

import { code } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { shortId } from "../../ui/format.js";

/**
 * What follows the actor. `{target}` is what it was done to, and any other name is of the payload.
 * @type {Record<string, string>}
 */
export const SENTENCES = {
  "account.created": "created the account",
  "account.email_preferences_changed": "changed the email preference {event_type}",
  "account.email_verified": "verified the account's address",
  "account.limits_changed": "changed the account's limits",
  "account.login": "signed in",
  "account.logout": "signed out",
  "account.password_changed": "changed the password",
  "account.password_reset_requested": "asked for a password reset",
  "account.sign_up_contested": "tried to sign up again with this address",
  "account.status_changed": "changed the account's status from {from} to {to}",
  "account.updated": "updated the account's details",
  "account.verification_resent": "asked for a new verification link",
  "account.web_session_refreshed": "extended a sign-in",
  "account.web_session_revoked": "signed out on other devices",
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
  "git_binding.review_changed": "saw a review of the Git binding {target} change state",
  "git_binding.rolled_back": "prepared a rollback of the Git binding {target}",
  "git_binding.run_failed": "had a run of the Git binding {target} fail",
  "git_binding.updated": "updated the Git binding {target}",
  "identity_provider.created": "added the identity provider {target}",
  "identity_provider.deleted": "deleted the identity provider {target}",
  "identity_provider.disabled": "turned off the identity provider {target}",
  "identity_provider.updated": "updated the identity provider {target}",
  "integration.created": "added the integration {target}",
  "integration.deleted": "deleted the integration {target}",
  "integration.exported": "committed files through the integration {target}",
  "integration.paused": "paused the integration {target}, whose admin has left",
  "integration.resumed": "resumed the integration {target}",
  "integration.tested": "tested the integration {target}",
  "integration.updated": "updated the integration {target}",
  "pipeline_run.triggered": "ran a pipeline through {target}",
  "pipeline_run.unconfirmed": "may have run a pipeline through {target}",
  "profile.created": "created the profile {target}",
  "profile.deleted": "deleted the profile {target}",
  "profile.updated": "updated the profile {target}",
  "project.created": "created the project {target}",
  "project.quality_gate_updated": "changed the quality gate of {target}",
  "project.updated": "updated the project {target}",
  "session.created": "started the session {target}",
  "session.destroyed": "ended the session {target}",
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
  "team.role_changed": "changed the role of {target} to {role}",
  "version.created": "created version {number}",
  "version.published": "published version {number}",
  "version.superseded": "archived version {number}, which a later one had overtaken",
  "webhook_delivery.replayed": "queued a delivery of {event_type}",
  "webhook_endpoint.created": "added the webhook {target}",
  "webhook_endpoint.deleted": "disabled the webhook {target}",
  "webhook_endpoint.disabled": "disabled the webhook {target}, which kept failing",
  "webhook_endpoint.paused": "paused the webhook {target}, whose admin has left",
  "webhook_endpoint.replayed": "replayed what the webhook {target} had missed",
  "webhook_endpoint.secret_rotated": "rotated the secret of the webhook {target}",
  "webhook_endpoint.updated": "updated the webhook {target}",
  "workspace.created": "created the workspace {target}",
  "workspace.updated": "edited the workspace {target}",
};

const JOININGS = ["team.invite_accepted", "team.member_joined"];

/**
 * Entries hold ids. Other entries may tell their names, even of people and things that are gone.
 * @param {AuditEntry[]} entries Newest first.
 * @returns {[id: string, name: string][]} Oldest first.
 */
export function namesIn(entries) {
  return entries.toReversed().flatMap((entry) => {
    const name = nameIn(entry);
    const ids = [
      entry.target_resource_id,
      JOININGS.includes(entry.action) && entry.actor_account_id,
    ];
    return ids.flatMap((id) => (id && name ? [/** @type {[string, string]} */ ([id, name])] : []));
  });
}

/** @param {AuditEntry} entry */
function nameIn({ action, payload }) {
  const name =
    payload?.name ??
    payload?.title ??
    payload?.url ??
    payload?.repository ??
    (action.startsWith("team.") && (payload?.invitee_email ?? payload?.email));
  return typeof name === "string" ? name : undefined;
}

/** @param {AuditEntry} entry @param {Map<string, string>} names @returns {Child} */
export function sentence(entry, names) {
  /** @param {string} id */
  const named = (id) => names.get(id) ?? shortId(id);
  const { actor_type, actor_account_id: actor, target_resource_id: target, action } = entry;
  const who = {
    staff: "Staff",
    system: "The platform",
    customer: actor ? named(actor) : "Someone",
  }[actor_type];
  const what = target && (nameIn(entry) ?? named(target));
  const template = Object.hasOwn(SENTENCES, action) && SENTENCES[action];
  /** @type {Record<string, unknown>} */
  const values = { ...entry.payload, target: what };
  const rest = template
    ? template
        .split(/[{}]/)
        .map((part, index) => (index % 2 ? h("b", {}, `${values[part] ?? "…"}`) : part))
    : ["did ", code(action), what && [" on ", h("b", {}, what)]];
  return [h("b", {}, who), " ", rest];
}
