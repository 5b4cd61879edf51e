// The live count of unread notifications.

import { inbox } from "../api/account.js";
import { caller, sleep } from "../api/http.js";

const FIRST_WAIT = 1000;
const LONGEST_WAIT = 60_000;

/** Fires `change` when `count` has a new value. */
export const unread = Object.assign(new EventTarget(), { count: 0 });

let connection = new AbortController();
/** The token and account whose inbox is watched. Empty for none. */
let watched = "";

/** @param {boolean} wanted */
export function watchUnread(wanted) {
  const subject = wanted ? `${caller.token} ${caller.account}` : "";
  if (subject === watched) return;
  watched = subject;
  report(0);
  reconnect();
}

// A caller may have only a few streams, so a hidden tab gives its own up.
document.addEventListener("visibilitychange", reconnect);

function reconnect() {
  connection.abort();
  connection = new AbortController();
  if (watched && !document.hidden) listen(connection.signal);
}

/** @param {AbortSignal} signal */
async function listen(signal) {
  for (let wait = FIRST_WAIT; !signal.aborted; wait = Math.min(2 * wait, LONGEST_WAIT)) {
    const opened = Date.now();
    try {
      for await (const count of inbox.counts(signal)) report(count);
    } catch {
      // The last count stands until the stream is back.
    }
    if (Date.now() - opened > LONGEST_WAIT) wait = FIRST_WAIT;
    await sleep(wait * (1 + Math.random()));
  }
}

/** @param {number} count */
function report(count) {
  if (count === unread.count) return;
  unread.count = count;
  unread.dispatchEvent(new Event("change"));
}
