/** @import { Feedback } from "../api/model.js" */

import { feedback } from "../api/account.js";
import { FEEDBACK_KINDS } from "../api/names.js";
import { parameter, remember } from "../app/navigation.js";
import { addButton, button } from "../ui/button.js";
import { badge, card, empty, outsideLink, page } from "../ui/content.js";
import { formDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { exactInput, filter, input, select, sideBySide, textArea } from "../ui/fields.js";
import { when, words } from "../ui/format.js";
import { loadPages } from "../ui/load.js";

export default function feedbackPage() {
  const list = loadPages(
    () => feedback.list(parameter("kind")),
    (reports) => {
      if (reports.length === 0)
        return empty("feedback", "No reports here", "Tell us what is broken, missing or unclear.");
      return h("ol", { class: "entries" }, reports.map(row));
    },
  );
  return page(
    {
      title: "Feedback",
      lead: "Bugs, requests and questions from this team.",
      actions: [
        filter("Kind", { "": "All kinds", ...FEEDBACK_KINDS }, parameter("kind"), (kind) => {
          remember({ kind });
          list.reload();
        }),
        addButton("Send feedback", () => create(list.reload)),
      ],
    },
    card({}, list),
  );
}

/** @param {Feedback} report */
function row({ kind, title, description, attachments, created_at }) {
  return h(
    "li",
    {},
    h(
      "details",
      {},
      h(
        "summary",
        {},
        h(
          "span",
          { class: "row" },
          h("b", {}, title),
          badge(kind === "bug" ? "bad" : "neutral", words(kind)),
        ),
        when(created_at),
      ),
      h("p", { class: "prose" }, description),
      attachments.length > 0 &&
        h(
          "p",
          { class: "row" },
          attachments.map(({ name, url }) => outsideLink(url, name)),
        ),
    ),
  );
}

/** @param {() => unknown} reload */
function create(reload) {
  const links = h("div", { class: "stack" });
  function addLink() {
    const at = `attachments[${links.childElementCount}]`;
    const pair = sideBySide(
      exactInput(`${at}.url`, "Link", { type: "url" }),
      input(`${at}.name`, "Label"),
    );
    links.append(pair);
    pair.querySelector("input")?.focus();
  }
  formDialog({
    title: "Send feedback",
    fields: [
      select("kind", "Kind", FEEDBACK_KINDS),
      input("title", "Title", { required: true }),
      textArea("description", "Description", { required: true, rows: 6 }),
      links,
      h("div", {}, button("Attach a link", addLink, { icon: "plus" })),
    ],
    submit: "Send",
    run(values) {
      const attachments = [...links.children].flatMap((_, index) => {
        const url = values.text(`attachments[${index}].url`);
        return url
          ? [{ url, name: values.optional(`attachments[${index}].name`) ?? `Link ${index + 1}` }]
          : [];
      });
      return feedback.create({
        kind: values.text("kind"),
        title: values.text("title"),
        description: values.text("description"),
        attachments,
      });
    },
    after: reload,
  });
}
