/** @import { Session } from "../../api/model.js" */
/** @import { Tone } from "../../ui/content.js" */

import { sessions } from "../../api/browsers.js";
import { writeButton } from "../../ui/button.js";
import { badge } from "../../ui/content.js";
import { confirm } from "../../ui/dialog.js";
import { shortId } from "../../ui/format.js";

/** @type {Record<Session["status"], [Tone, string]>} */
const STATUSES = {
  creating: ["accent", "Starting"],
  ready: ["good", "Ready"],
  busy: ["accent", "Busy"],
  destroyed: ["neutral", "Ended"],
  errored: ["bad", "Failed"],
};

/** @param {Session} session */
export const status = (session) => badge(...STATUSES[session.status]);

/** @param {Session} session */
export const name = (session) => session.label || shortId(session.id);

/** @param {Session} session */
export const profileName = ({ metadata }) =>
  `${(metadata?.profile_id && metadata.profile_name) ?? "None"}`;

/** @param {Session} session @param {() => unknown} reload */
export const endButton = (session, reload) =>
  !session.destroyed_at &&
  writeButton(
    "End session",
    () =>
      confirm({
        title: `End ${name(session)}?`,
        text: "Its browser closes, and any program that drives it is refused from then on.",
        submit: "End session",
        run: () => sessions.end(session.id),
        after: reload,
      }),
    { look: "quiet danger", about: name(session) },
  );
