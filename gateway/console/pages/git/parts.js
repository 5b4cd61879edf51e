/** @import { Binding, DiffSummary } from "../../api/model.js" */

import { badge } from "../../ui/content.js";

/** @param {Binding} binding */
export function health({ status, last_error, last_synced_at }) {
  if (status === "orphaned") return badge("bad", "No integration");
  if (last_error) return badge("bad", "Last run failed");
  return last_synced_at ? badge("good", "Synced") : badge("neutral", "Not synced yet");
}

export const STRATEGIES = { review: "Open a review", direct: "Commit directly" };

/** @param {DiffSummary} summary */
export function changes({ added, modified, deleted }) {
  const counts = Object.entries({ added, modified, deleted }).filter(
    ([, paths]) => paths.length > 0,
  );
  return counts.map(([how, paths]) => `${paths.length} ${how}`).join(", ") || "No changes";
}
