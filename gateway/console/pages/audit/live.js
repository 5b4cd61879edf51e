// The switch that follows the log as it grows.

/** @import { AuditEntry } from "../../api/model.js" */

import { audit } from "../../api/account.js";
import { ApiError, sleep } from "../../api/http.js";
import { identity } from "../../app/identity.js";
import { fill, h } from "../../ui/dom.js";
import { explain } from "../../ui/errors.js";
import { toast } from "../../ui/toast.js";

const FIRST_WAIT = 1000;
const LONGEST_WAIT = 30_000;

/**
 * @param {() => unknown} started Every entry from now on will be given to `arrived`, once.
 * @param {(entry: AuditEntry) => void} arrived
 */
export function liveSwitch(started, arrived) {
  const state = h("span", { class: "muted", role: "status" });
  let following = new AbortController();

  /** @param {HTMLInputElement} box */
  async function toggle(box) {
    following.abort();
    fill(state);
    if (!box.checked) return;
    const mine = new AbortController();
    following = mine;
    const { signal } = mine;
    // The router draws another page on either of these.
    addEventListener("popstate", () => mine.abort(), { signal });
    identity.addEventListener("change", () => mine.abort(), { signal });
    try {
      await follow(signal);
    } catch (error) {
      mine.abort();
      box.checked = false;
      fill(state);
      toast(explain(error), "alert");
    }
  }

  /** After a break, it goes on from the last place that it saw. @param {AbortSignal} signal */
  async function follow(signal) {
    /** @type {number | undefined} */
    let reached;
    for (let wait = FIRST_WAIT; !signal.aborted; wait = Math.min(2 * wait, LONGEST_WAIT)) {
      try {
        for await (const { sequence, entry } of audit.tail(reached, signal)) {
          if (signal.aborted) return;
          if (entry) arrived(entry);
          else fill(state, "Waiting for new entries");
          if (reached === undefined) started();
          reached = sequence;
          wait = FIRST_WAIT;
        }
      } catch (error) {
        const refused = error instanceof ApiError && error.status >= 400 && error.status < 500;
        if (refused && !signal.aborted) throw error;
      }
      if (signal.aborted) return;
      fill(state, "Reconnecting…");
      await sleep(wait * (1 + Math.random()));
    }
  }

  const onchange = (/** @type {{ target: HTMLInputElement }} */ event) => toggle(event.target);
  return h(
    "div",
    { class: "row live" },
    h(
      "label",
      { class: "row" },
      h("input", { type: "checkbox", role: "switch", onchange }),
      "Live",
    ),
    state,
  );
}
