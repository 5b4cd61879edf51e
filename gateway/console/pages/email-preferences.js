/** @import { EmailPreference } from "../api/model.js" */

import { account } from "../api/account.js";
import { EMAILS } from "../api/names.js";
import { actingTeam, me, readOnlyReason } from "../app/identity.js";
import { whileBusy } from "../ui/button.js";
import { card, page, titled } from "../ui/content.js";
import { h } from "../ui/dom.js";
import { explain } from "../ui/errors.js";
import { words } from "../ui/format.js";
import { load } from "../ui/load.js";
import { toast } from "../ui/toast.js";

export default function emailPreferences() {
  const address = actingTeam()?.owner_email ?? me().email;
  return page(
    {
      title: "Email preferences",
      lead: `What is sent to ${address}. Verification, reset and invitation mail always goes out.`,
    },
    card(
      {},
      load(account.emailPreferences, (all) => h("div", {}, all.map(row))),
    ),
  );
}

/** @param {EmailPreference} preference */
function row({ event_type, opted_in }) {
  const [title, occasion] = EMAILS[event_type] ?? [words(event_type), ""];
  const off = readOnlyReason();
  const control = h("input", {
    type: "checkbox",
    role: "switch",
    checked: opted_in,
    title: off,
    "aria-disabled": off && "true",
  });
  control.addEventListener("click", async (event) => {
    if (off) toast(off);
    if (off || control.hasAttribute("aria-busy")) return event.preventDefault();
    const wanted = control.checked;
    try {
      await whileBusy(control, () => account.setEmailPreference({ event_type, opted_in: wanted }));
    } catch (error) {
      control.checked = !wanted;
      toast(explain(error), "alert");
    }
  });
  return h("label", { class: "setting" }, titled(title, occasion), control);
}
