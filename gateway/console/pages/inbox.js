/** @import { Json, Notice } from "../api/model.js" */

import { inbox } from "../api/account.js";
import { EVENTS } from "../api/names.js";
import { href, parameter, remember } from "../app/navigation.js";
import { unread } from "../app/unread.js";
import { button } from "../ui/button.js";
import { card, codeBlock, empty, linkButton, page } from "../ui/content.js";
import { h } from "../ui/dom.js";
import { segments } from "../ui/fields.js";
import { shortId, when, words } from "../ui/format.js";
import { loadPages } from "../ui/load.js";

/** These notices' own messages are for the API's users, and name its fields. @type {Record<string, string>} */
const ADVICE = {
  "webhook_endpoint.failing": "It will be switched off unless a delivery gets through.",
  "webhook_endpoint.disabled": "Mend your server, switch it on, and replay what it missed.",
  "webhook_endpoint.paused": "The admin who set it up is no longer one. Check it, and resume it.",
  "integration.paused": "The admin who set it up is no longer one. Check it, and resume it.",
};

export default function inboxPage() {
  const unreadOnly = () => parameter("show") === "unread";
  const list = loadPages(
    () => inbox.list(unreadOnly()),
    (notices, reload) => {
      if (notices.length === 0)
        return empty(
          "inbox",
          "You are all caught up",
          "Quota warnings, revoked keys and other events appear here.",
        );
      return h(
        "ol",
        { class: "entries" },
        notices.map((notice) => row(notice, reload)),
      );
    },
  );

  let known = unread.count;
  unread.addEventListener("change", function showNews() {
    if (!list.isConnected) return unread.removeEventListener("change", showNews);
    if (unread.count > known) list.reload();
    known = unread.count;
  });

  return page(
    {
      title: "Notifications",
      lead: "What has happened on this account. Your read marks are your own.",
      actions: [
        segments("Show", { "": "All", unread: "Unread" }, parameter("show"), (show) => {
          remember({ show });
          list.reload();
        }),
        button("Mark all as read", () => inbox.markAllRead().then(list.reload)),
      ],
    },
    card({}, list),
  );
}

/** @param {Notice} notice @param {() => Promise<void>} reload */
function row({ id, type, data, read, created_at }, reload) {
  const subject = [
    ADVICE[type],
    data.name,
    data.project_name,
    data.repository,
    data.title,
    data.error_message,
    data.message,
    data.session_id,
    data.metric,
  ].find((value) => typeof value === "string");
  const title = EVENTS[type] ?? words(type);
  return h(
    "li",
    { class: !read && "unread" },
    h(
      "details",
      {},
      h(
        "summary",
        {},
        h(
          "span",
          {},
          !read && h("span", { class: "unseen" }, "Unread: "),
          h("b", {}, title),
          subject && h("small", {}, shortId(subject)),
        ),
        when(created_at),
      ),
      codeBlock(JSON.stringify(data, null, 2)),
    ),
    Object.hasOwn(ADVICE, type) && shortcut(data),
    !read && button("Mark as read", () => inbox.markRead(id).then(reload), { look: "quiet" }),
  );
}

/** @param {Json} data */
const shortcut = ({ endpoint_id: id }) =>
  typeof id === "string"
    ? linkButton(href("webhook", { id }), "Open the webhook", "quiet")
    : linkButton(href("integrations"), "Open integrations", "quiet");
