// Checks the log's chain, against an earlier head if the user has kept one.

/** @import { ChainHead, Verdict } from "../../api/model.js" */

import { audit } from "../../api/account.js";
import { button } from "../../ui/button.js";
import { callout } from "../../ui/content.js";
import { copyable } from "../../ui/copy.js";
import { dialog } from "../../ui/dialog.js";
import { fill, h } from "../../ui/dom.js";
import { invalid } from "../../ui/errors.js";
import { exactInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { number, plain } from "../../ui/format.js";

export function verify() {
  const result = h("div", { class: "stack verdict", role: "status" });
  dialog("Verify the audit log", (close) =>
    form({
      fields: [
        h(
          "p",
          {},
          "Each entry is signed together with the one before it, so that a change or a gap shows.",
        ),
        exactInput(
          "earlier",
          "Earlier head",
          { placeholder: "Optional" },
          "The head from an earlier check proves that nothing has been cut off since.",
        ),
        result,
      ],
      submit: "Verify",
      beside: button("Done", close),
      async run(values) {
        fill(result);
        const earlier = readHead(values.text("earlier"));
        for await (const verdict of audit.verify(earlier)) {
          if (!result.isConnected) return;
          fill(result, describe(verdict, earlier));
        }
      },
    }),
  );
}

/** Takes a head as it is shown here, or as the API's JSON. @param {string} text @returns {ChainHead | undefined} */
function readHead(text) {
  if (!text) return undefined;
  const hash = text.match(/\b[0-9a-f]{64}\b/i)?.[0];
  const places = hash ? text.replace(hash, "").match(/\d+/g) : null;
  const sequence = places?.length === 1 ? Number(places[0]) : 0;
  if (!hash || !sequence || !Number.isSafeInteger(sequence))
    throw invalid("earlier", "must be a whole head: its place, a colon and 64 hexadecimal digits");
  return { sequence, hash };
}

/** @param {Verdict} verdict @param {ChainHead} [earlier] */
function describe({ status, verified_entries, head, fault }, earlier) {
  const checked = `${number(verified_entries)} ${verified_entries === 1 ? "entry" : "entries"}`;
  if (fault)
    return callout("bad", `The check failed at #${fault.sequence}. ${plain(fault.detail)}`);
  if (status === "incomplete") return h("p", { class: "muted" }, `${checked} checked so far…`);
  return [
    callout(
      "good",
      `The log is intact: ${checked} checked.`,
      earlier && ` It still holds everything up to #${earlier.sequence}.`,
    ),
    head && [
      h("p", {}, "This is its head. Keep it somewhere else, for your next check."),
      copyable("head", `${head.sequence}:${head.hash}`),
    ],
  ];
}
