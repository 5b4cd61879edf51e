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
import { liveSwitch } from "./live.js";
import { SENTENCES } from "./sentences.js";
import { verify } from "./verify.js";
import { namesIn, sentence } from "./wording.js";

const FILTERS = ["action", "actor", "target", "from", "to"];
const ACTORS = { "": "Anyone", customer: "The team", system: "The platform", staff: "Staff" };
/** Past this many live entries, the list is read again, so that a burst cannot swamp the page. */
const MOST_ARRIVALS = 200;

export default function auditLog() {
  /** @type {[string, string][] | undefined} */
  let people;
  /** @type {Map<string, string>} */
  let names = new Map();
  /** The ids in the list. @type {Set<string>} */
  let listed = new Set();
  /** Live entries that the list does not have yet. */
  const arrivals = h("ol", { class: "entries arrivals" });
  let reloading = 0;

  const list = loadPages(
    async () => {
      const superseded = [...arrivals.children];
      const [first, known] = await Promise.all([audit.list(query()), people ?? knownPeople()]);
      people = known;
      for (const each of superseded) each.remove();
      return first;
    },
    (entries) => {
      listed = new Set(entries.map(({ id }) => id));
      for (const each of arrivals.querySelectorAll("li"))
        if (listed.has(each.dataset.id ?? "")) each.remove();
      names = new Map([...namesIn(entries), ...(people ?? [])]);
      if (entries.length === 0) {
        return empty(
          "audit",
          "No entries match",
          "Widen the dates, or clear the filters.",
          button("Clear filters", () => go(href("audit"))),
        );
      }
      return h(
        "ol",
        { class: "entries" },
        entries.map((entry) => row(entry, names)),
      );
    },
  );

  /** @param {AuditEntry} entry */
  function arrived(entry) {
    if (listed.has(entry.id) || !matches(entry)) return;
    if (listed.size > 0 && arrivals.childElementCount < MOST_ARRIVALS) {
      names = new Map([...namesIn([entry]), ...names]);
      arrivals.prepend(row(entry, names));
    } else if (!reloading) {
      reloading = setTimeout(() => {
        reloading = 0;
        list.reload();
      }, 1000);
    }
  }

  return page(
    {
      title: "Audit log",
      lead: "Who did what on this account. Entries are never changed or removed.",
      actions: [
        ["csv", "json"].map((format) =>
          button(`Export ${format.toUpperCase()}`, () => download(format), { icon: "download" }),
        ),
        button("Verify", verify, { icon: "success" }),
      ],
    },
    card({}, filters(list.reload), liveSwitch(list.reload, arrived), arrivals, list),
  );
}

/** @returns {Promise<[id: string, name: string][]>} */
async function knownPeople() {
  const names = new Map(
    (await team.members()).map((each) => [each.member_account_id, each.member_email]),
  );
  const acting = actingTeam();
  if (acting) names.set(acting.owner_account_id, teamName(acting));
  return [...names.set(me().id, "You")];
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

/** The stream has no filters, so they are applied here. @param {AuditEntry} entry */
function matches(entry) {
  const { action, actor_type, target_resource_id, from, to } = query();
  const time = Date.parse(entry.timestamp);
  return (
    (!action || action === entry.action) &&
    (!actor_type || actor_type === entry.actor_type) &&
    (!target_resource_id || target_resource_id === entry.target_resource_id) &&
    (!from || time >= Date.parse(from)) &&
    (!to || time <= Date.parse(to))
  );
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
    { "data-id": entry.id },
    h(
      "details",
      {},
      h(
        "summary",
        {},
        h("span", {}, sentence(entry, names)),
        h(
          "div",
          { class: "stamp" },
          when(entry.timestamp),
          h("small", { class: "place", title: "Its place in the chain" }, `#${entry.sequence}`),
        ),
      ),
      facts({
        Time: moment(entry.timestamp),
        Action: link(href("audit", { action }), code(action)),
        Resource: target && link(href("audit", { target }), code(target)),
        Actor: entry.actor_account_id && code(entry.actor_account_id),
        Credential: entry.actor_key_id && code(entry.actor_key_id),
        Address: entry.ip_address,
        Client: entry.user_agent,
        Hash: code(entry.hash),
      }),
      payload && Object.keys(payload).length > 0 && codeBlock(JSON.stringify(payload, null, 2)),
    ),
  );
}

/** @param {string} format */
async function download(format) {
  const file = await audit.export(format);
  const address = URL.createObjectURL(file);
  h("a", { href: address, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  if (FILTERS.some(parameter)) toast("The file has the whole log. Filters do not apply to it.");
}
