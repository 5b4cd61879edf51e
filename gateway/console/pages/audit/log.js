/** @import { AuditEntry } from "../../api/model.js" */

import { audit, team } from "../../api/account.js";
import { actingTeam, me, teamName } from "../../app/identity.js";
import { go, href, parameter, remember } from "../../app/navigation.js";
import { button } from "../../ui/button.js";
import { card, code, codeBlock, empty, facts, link, page } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { exactInput, input, select } from "../../ui/fields.js";
import { Values } from "../../ui/form.js";
import { moment, when } from "../../ui/format.js";
import { loadPages } from "../../ui/load.js";
import { toast } from "../../ui/toast.js";
import { namesIn, SENTENCES, sentence } from "./sentences.js";

const FILTERS = ["action", "actor", "target", "from", "to"];
const ACTORS = { "": "Anyone", customer: "The team", system: "The platform", staff: "Staff" };

export default function auditLog() {
  /** @type {[string, string][] | undefined} */
  let people;
  const list = loadPages(
    async () => {
      const [first, known] = await Promise.all([audit.list(query()), people ?? knownPeople()]);
      people = known;
      return first;
    },
    (entries) => {
      if (entries.length === 0) {
        return empty(
          "audit",
          "No entries match",
          "Widen the dates, or clear the filters.",
          button("Clear filters", () => go(href("audit"))),
        );
      }
      const names = new Map([...namesIn(entries), ...(people ?? [])]);
      return h(
        "ol",
        { class: "entries" },
        entries.map((entry) => row(entry, names)),
      );
    },
  );
  return page(
    {
      title: "Audit log",
      lead: "Who did what on this account. Entries are never changed or removed.",
      actions: ["csv", "json"].map((format) =>
        button(`Export ${format.toUpperCase()}`, () => download(format), { icon: "download" }),
      ),
    },
    card({}, filters(list.reload), list),
  );
}

/** @returns {Promise<[id: string, name: string][]>} */
async function knownPeople() {
  const acting = actingTeam();
  if (acting)
    return [
      [me().id, "You"],
      [acting.owner_account_id, teamName(acting)],
    ];
  const members = await team.members();
  return [
    [me().id, "You"],
    ...members.map(
      (member) => /** @type {[string, string]} */ ([member.member_account_id, member.member_email]),
    ),
  ];
}

function query() {
  /** A day is the user's own, as the times shown are. @param {string} name @param {string} time */
  const bound = (name, time) => new Date(`${parameter(name)}T${time}`).toJSON() ?? undefined;
  return {
    action: parameter("action"),
    actor_type: parameter("actor"),
    target_resource_id: parameter("target"),
    from: bound("from", "00:00:00.000"),
    to: bound("to", "23:59:59.999"),
  };
}

/** @param {() => unknown} reload */
function filters(reload) {
  const actions = [...new Set([...Object.keys(SENTENCES), parameter("action")])]
    .filter(Boolean)
    .sort();
  const form = h(
    "form",
    { class: "filters", "aria-label": "Filters" },
    select(
      "action",
      "Action",
      { "": "Any action", ...Object.fromEntries(actions.map((name) => [name, name])) },
      { value: parameter("action") },
    ),
    select("actor", "Actor", ACTORS, { value: parameter("actor") }),
    exactInput("target", "Resource ID", { value: parameter("target"), placeholder: "Any" }),
    input("from", "From", { type: "date", value: parameter("from") }),
    input("to", "To", { type: "date", value: parameter("to") }),
  );
  form.addEventListener("submit", (event) => event.preventDefault());
  // Typing a year passes through others, each of which would otherwise be a request.
  let pending = 0;
  form.addEventListener("change", () => {
    const values = new Values(form);
    remember(Object.fromEntries(FILTERS.map((name) => [name, values.text(name)])));
    clearTimeout(pending);
    pending = setTimeout(reload, 250);
  });
  return form;
}

/** @param {AuditEntry} entry @param {Map<string, string>} names */
function row(entry, names) {
  const { action, target_resource_id: target, payload } = entry;
  return h(
    "li",
    {},
    h(
      "details",
      {},
      h("summary", {}, h("span", {}, sentence(entry, names)), when(entry.timestamp)),
      facts({
        Time: moment(entry.timestamp),
        Action: link(href("audit", { action }), code(action)),
        Resource: target && link(href("audit", { target }), code(target)),
        Actor: entry.actor_account_id && code(entry.actor_account_id),
        Credential: entry.actor_key_id && code(entry.actor_key_id),
        Address: entry.ip_address,
        Client: entry.user_agent,
      }),
      payload && Object.keys(payload).length > 0 && codeBlock(JSON.stringify(payload, null, 2)),
    ),
  );
}

/** @param {string} format */
async function download(format) {
  const { file, truncated } = await audit.export(format);
  const address = URL.createObjectURL(file);
  h("a", { href: address, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  if (truncated) toast("The file has the newest 10,000 entries. Older ones are still listed here.");
  else if (FILTERS.some(parameter))
    toast("The file has the whole log. Filters do not apply to it.");
}
