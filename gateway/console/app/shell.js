// The frames around a page: the sidebar for a signed-in user, or nothing but the name.

/** @import { PageName } from "./navigation.js" */
/** @import { IconName } from "../ui/icons.js" */

import { iconButton } from "../ui/button.js";
import { badge, callout } from "../ui/content.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import {
  actingTeam,
  choose,
  identity,
  isSingleSignOn,
  me,
  readOnlyReason,
  signOut,
  teamName,
} from "./identity.js";
import { go, href } from "./navigation.js";
import { ROUTES } from "./routes.js";
import { unread, watchUnread } from "./unread.js";

/** @type {[heading: string, pages: (PageName & IconName)[]][]} */
const MENU = [
  ["", ["usage", "inbox", "audit"]],
  ["Build", ["keys", "webhooks", "sessions", "profiles"]],
  ["Publish", ["projects", "bindings", "integrations"]],
  ["Settings", ["team", "identityProviders", "emailPreferences", "feedback"]],
];

const PICKER = "acting-as";

/** @type {PageName} */
let current = "usage";

const main = h("main", { tabindex: -1 });
const sidebar = h("div", { class: "sidebar", id: "sidebar" });
const count = h("span", { class: "count" });
/** Names the team at phone width, where the picker is out of sight. */
const actingBadge = badge("accent", "");
const menuButton = iconButton("menu", "Menu", () =>
  setMenu(!frame.classList.contains("menu-open")),
);
menuButton.setAttribute("aria-controls", sidebar.id);
const frame = h(
  "div",
  { class: "shell" },
  h(
    "button",
    { class: "skip button", type: "button", onclick: () => main.focus() },
    "Skip to content",
  ),
  h("header", { class: "masthead" }, brand(), actingBadge, menuButton),
  sidebar,
  main,
);

frame.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || !frame.classList.contains("menu-open")) return;
  setMenu(false);
  menuButton.focus();
});
identity.addEventListener("profile", drawSidebar);
identity.addEventListener("change", () => watchUnread(false));
unread.addEventListener("change", () => {
  const shown = unread.count > 99 ? "99+" : unread.count;
  fill(count, unread.count > 0 && [shown, h("span", { class: "unseen" }, " unread")]);
  menuButton.classList.toggle("has-news", unread.count > 0);
});

/** @param {Node} page */
export function bare(page) {
  watchUnread(false);
  return h("div", { class: "bare" }, brand(), h("main", { tabindex: -1 }, page));
}

/** @param {PageName} section @param {Node} page */
export function shell(section, page) {
  current = section;
  // The arrow keys change a closed picker, so whoever is using them must stay on it.
  if (document.activeElement?.id === PICKER)
    queueMicrotask(() => document.getElementById(PICKER)?.focus());
  drawSidebar();
  setMenu(false);
  watchUnread(true);
  const reason = section !== "account" && readOnlyReason();
  fill(main, reason && callout("neutral", reason), page);
  return frame;
}

/** @param {boolean} open */
function setMenu(open) {
  frame.classList.toggle("menu-open", open);
  menuButton.setAttribute("aria-expanded", `${open}`);
}

function brand() {
  return h(
    "a",
    { class: "brand", href: href("usage") },
    h("img", { src: "/console/icon.svg", alt: "", width: 26, height: 26 }),
    "Driftstack",
  );
}

let drawn = "";

function drawSidebar() {
  // Drawing it needlessly would take the focus from someone who is using it.
  const { name, email, teams } = me();
  const state = JSON.stringify([current, name, email, teams, actingTeam()]);
  if (state === drawn) return;
  drawn = state;
  const acting = actingTeam();
  fill(actingBadge, acting && teamName(acting));
  const groups = MENU.map(([heading, pages]) => [
    heading && h("p", { class: "menu-heading" }, heading),
    pages.map((page) =>
      h(
        "a",
        { href: href(page), "aria-current": page === current && "page" },
        icon(page),
        ROUTES[page].title,
        page === "inbox" && count,
      ),
    ),
  ]);
  const reference = h("a", { href: "/docs", target: "_blank" }, icon("book"), "API reference");
  fill(sidebar, picker(), h("nav", { "aria-label": "Console" }, groups, reference), user());
}

function picker() {
  const acting = actingTeam();
  const select = h(
    "select",
    { id: PICKER },
    !isSingleSignOn() && h("option", { value: "" }, "Your own account"),
    me().teams.map((team) =>
      h(
        "option",
        { value: team.owner_account_id, selected: team === acting },
        `${teamName(team)} (${team.role})`,
      ),
    ),
  );
  select.addEventListener("change", () => {
    choose(select.value);
    go(href(current));
  });
  return h(
    "div",
    { class: acting ? "picker acting" : "picker" },
    h("label", { for: select.id }, "Acting as"),
    select,
  );
}

function user() {
  const { name, email } = me();
  return h(
    "div",
    { class: "user" },
    h(
      "a",
      {
        href: href("account"),
        "aria-current": current === "account" && "page",
        title: "Your account",
      },
      h(
        "span",
        { class: "avatar", "aria-hidden": "true" },
        (name ?? email).match(/[\p{L}\p{N}]/u)?.[0],
      ),
      h(
        "span",
        { class: "user-names" },
        h("strong", {}, name ?? "Your account"),
        h("small", {}, email),
      ),
    ),
    iconButton("signOut", "Sign out", signOut),
  );
}
