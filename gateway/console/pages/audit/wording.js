// Audit entries in words.

/** @import { AuditEntry, Json } from "../../api/model.js" */
/** @import { Child } from "../../ui/dom.js" */

import { code } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { shortId } from "../../ui/format.js";
import { changesIn } from "./changes.js";
import { SENTENCES } from "./sentences.js";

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
  const payload = entry.payload ?? {};
  const wording = Object.hasOwn(SENTENCES, action) && SENTENCES[action];
  if (!wording) return [h("b", {}, who), " did ", code(action), what && [" on ", h("b", {}, what)]];
  const template = typeof wording === "string" ? wording : wording(payload);
  const values = { ...payload, target: what };
  return [h("b", {}, who), " ", filled(template, values, named), changesIn(payload)];
}

/** @param {string} template @param {Json} values @param {(id: string) => string} named @returns {Child} */
function filled(template, values, named) {
  /** @param {string} name */
  function show(name) {
    const text = `${values[name] ?? "…"}`;
    return h("b", {}, name.endsWith("_id") ? named(text) : text);
  }
  return template.split(/[[\]]/).map((clause, place) => {
    const parts = clause.split(/[{}]/);
    const isWhole = parts.every(
      (part, index) => index % 2 === 0 || (values[part] ?? null) !== null,
    );
    return (
      (isWhole || place % 2 === 0) && parts.map((part, index) => (index % 2 ? show(part) : part))
    );
  });
}
