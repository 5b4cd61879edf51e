import { sessions } from "../../api/browsers.js";
import { ApiError } from "../../api/http.js";
import { readOnlyReason } from "../../app/identity.js";
import { href, parameter } from "../../app/navigation.js";
import { writeButton } from "../../ui/button.js";
import { card, code, empty, facts, padded, page } from "../../ui/content.js";
import { fill, h } from "../../ui/dom.js";
import { exactInput } from "../../ui/fields.js";
import { form } from "../../ui/form.js";
import { moment } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { toast } from "../../ui/toast.js";
import { endButton, name, profileName, status } from "./parts.js";

export default function sessionDetail() {
  const id = parameter("id");
  return load(
    () => sessions.get(id),
    (session, reload) =>
      page(
        {
          back: ["Sessions", href("sessions")],
          title: name(session),
          status: status(session),
          actions: endButton(session, reload),
        },
        card(
          {},
          padded(
            facts({
              ID: code(session.id),
              Profile: profileName(session),
              Started: moment(session.created_at),
              Ended: session.destroyed_at && moment(session.destroyed_at),
            }),
          ),
        ),
        session.destroyed_at
          ? card(
              {},
              empty(
                "sessions",
                "This session is over",
                "Its browser is closed, so there is nothing to show.",
              ),
            )
          : screen(id, reload),
      ),
  );
}

/** A screenshot counts as usage, so none is taken unasked. @param {string} id @param {() => unknown} reload */
function screen(id, reload) {
  const picture = h(
    "div",
    { class: "screen" },
    empty("sessions", "No screenshot yet", "Each one counts toward the account's usage."),
  );

  /** @param {string} [url] The page to open first. */
  async function shoot(url) {
    try {
      if (url) await sessions.navigate(id, /^\w+:\/\//.test(url) ? url : `https://${url}`);
      fill(
        picture,
        h("img", { src: await sessions.screenshot(id), alt: "What the session's browser shows" }),
      );
    } catch (error) {
      // These mean that the session is over.
      if (!(error instanceof ApiError && [410, 502, 504].includes(error.status))) throw error;
      toast(error.message, "alert");
      reload();
    }
  }

  const address = form({
    fields: exactInput("url", "Address", {
      required: true,
      inputmode: "url",
      placeholder: "https://example.com",
    }),
    submit: "Open",
    run: (values) => shoot(values.text("url")),
  });
  address.classList.add("inline");
  return card(
    { title: "Screen", actions: writeButton("Take screenshot", () => shoot()) },
    padded(!readOnlyReason() && address, picture),
  );
}
