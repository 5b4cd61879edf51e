/** @import { ApiKey } from "../api/model.js" */

import { keys } from "../api/account.js";
import { isOwnersScope, SCOPES } from "../api/names.js";
import { actingTeam } from "../app/identity.js";
import { addButton, writeButton } from "../ui/button.js";
import { badge, card, chips, empty, page, titled } from "../ui/content.js";
import { confirm, formDialog, reveal } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { checklist, exactInput, input, select, sideBySide } from "../ui/fields.js";
import { moment, when } from "../ui/format.js";
import { load } from "../ui/load.js";
import { table } from "../ui/table.js";

const DAY = 24 * 60 * 60 * 1000;
/** @type {[string, string][]} */
const LIFETIMES = [
  ["", "Never"],
  ["7", "In 7 days"],
  ["30", "In 30 days"],
  ["90", "In 90 days"],
  ["365", "In a year"],
];

/** @param {ApiKey} key */
const isLive = (key) =>
  !key.revoked_at && !(key.expires_at && Date.parse(key.expires_at) <= Date.now());

export default function keysPage() {
  const list = load(keys.list, (all, reload) => {
    if (all.length === 0)
      return empty("keys", "No API keys yet", "A key lets a program call the API on this account.");
    return table(
      [...all.filter(isLive), ...all.filter((key) => !isLive(key))],
      {
        Key: (key) => titled(key.name, h("span", { class: "mono" }, `${key.key_prefix}…`)),
        Status: status,
        Scopes: (key) => chips(key.scopes),
        "Last used": (key) => when(key.last_used_at),
        Created: (key) => when(key.created_at),
      },
      (key) =>
        isLive(key) && [
          writeButton("Rotate", () => rotate(key, reload), {
            look: "quiet",
            about: key.name,
            off:
              actingTeam() &&
              key.scopes.some(isOwnersScope) &&
              "Only the owner can rotate a key that has the owner's powers.",
          }),
          writeButton("Revoke", () => revoke(key, reload), {
            look: "quiet danger",
            about: key.name,
          }),
        ],
    );
  });
  return page(
    {
      title: "API keys",
      lead: "Give each program a key of its own, with only the scopes that it needs.",
      actions: addButton("Create key", () => create(list.reload)),
    },
    card({}, list),
  );
}

/** @param {ApiKey} key */
function status(key) {
  if (!isLive(key)) return badge("neutral", key.revoked_at ? "Revoked" : "Expired");
  return [
    badge("good", "Active"),
    key.expires_at && h("small", {}, "Expires ", when(key.expires_at)),
  ];
}

/** @param {() => unknown} reload */
function create(reload) {
  const offered = Object.entries(SCOPES).filter(
    ([scope]) => !(actingTeam() && isOwnersScope(scope)),
  );
  formDialog({
    title: "Create an API key",
    fields: [
      sideBySide(
        input("name", "Name", { required: true, placeholder: "Production" }),
        select("days", "Expires", LIFETIMES),
      ),
      checklist("scopes", "Scopes", Object.fromEntries(offered), ["read"]),
      exactInput("scopes", "Other scopes", {}, "Optional. Separate them with commas."),
    ],
    submit: "Create key",
    run(values) {
      const days = values.number("days");
      // Counted from the hour, so that a retry is the same request.
      const start = new Date().setMinutes(0, 0, 0);
      const expires_at = days ? new Date(start + days * DAY).toISOString() : undefined;
      return keys.create({ name: values.text("name"), scopes: values.list("scopes"), expires_at });
    },
    after({ plaintext }) {
      reveal(
        "Your new key",
        plaintext,
        "Send it in the Authorization header, after the word Bearer.",
      );
      reload();
    },
  });
}

/** @param {ApiKey} key @param {() => unknown} reload */
function rotate(key, reload) {
  confirm({
    title: `Rotate ${key.name}?`,
    text: "You get a new key with the same scopes. The present one works for 24 more hours at most.",
    submit: "Rotate key",
    run: () => keys.rotate(key.id),
    after({ plaintext, grace_period_ends_at }) {
      reveal(
        "Your new key",
        plaintext,
        `The old key stops working on ${moment(grace_period_ends_at)}.`,
      );
      reload();
    },
  });
}

/** @param {ApiKey} key @param {() => unknown} reload */
function revoke(key, reload) {
  confirm({
    title: `Revoke ${key.name}?`,
    text: "Any program that uses this key is refused from its next request. This cannot be undone.",
    submit: "Revoke key",
    run: () => keys.revoke(key.id),
    after: reload,
  });
}
