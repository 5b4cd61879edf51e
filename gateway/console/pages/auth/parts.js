// What the pages outside the shell share.

/** @import { Child } from "../../ui/dom.js" */

import { auth } from "../../api/account.js";
import { pendingInvite } from "../../app/arrival.js";
import { button } from "../../ui/button.js";
import { callout } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { input } from "../../ui/fields.js";
import { done } from "../../ui/toast.js";

/** @param {string} title @param {Child} lead @param {...Child} content */
export const panel = (title, lead, ...content) =>
  h(
    "div",
    { class: "panel stack" },
    h("div", {}, h("h1", { tabindex: -1 }, title), lead && h("p", { class: "muted" }, lead)),
    content,
  );

/** Moves on to the next step. @param {Element} step @param {Element} next */
export function advance(step, next) {
  step.replaceWith(next);
  next.querySelector("h1")?.focus();
}

/** @param {...Child} content */
export const footnote = (...content) => h("p", { class: "footnote" }, content);

export const inviteReminder = () =>
  pendingInvite.get() &&
  callout("accent", "To join the team, use the address that the invitation was sent to.");

/** @param {string} name @param {string} label */
export const newPassword = (name, label) =>
  input(
    name,
    label,
    { type: "password", autocomplete: "new-password", required: true },
    "At least 12 characters.",
  );

/** @param {string} email */
export function awaitVerification(email) {
  const lead = [
    "Open the link that was sent to ",
    h("strong", {}, email),
    " to verify the address. It works for 30 minutes.",
  ];
  return panel(
    "Check your email",
    lead,
    button("Send the link again", async () => {
      await auth.resend(email);
      done("A new link is on its way.");
    }),
  );
}
