/** @import { Usage, UsageDay } from "../../api/model.js" */

import { usage } from "../../api/account.js";
import { METERS } from "../../api/names.js";
import { actingTeam, me, refreshProfile } from "../../app/identity.js";
import { href, parameter, remember } from "../../app/navigation.js";
import { badge, card, empty, linkButton, page } from "../../ui/content.js";
import { fill, h } from "../../ui/dom.js";
import { segments } from "../../ui/fields.js";
import { day, number, words } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { chart } from "./chart.js";

const RANGES = { 7: "7 days", 30: "30 days", 90: "90 days" };
const NEARLY_USED = 0.8;

/** @param {string} meter */
const meterName = (meter) => METERS[meter] ?? words(meter);

export default function usagePage() {
  const range = () => (Object.hasOwn(RANGES, parameter("days")) ? parameter("days") : "30");
  const plan = h("span");
  const period = h("span", {}, "This month");
  const month = load(
    () => Promise.all([usage.month(), actingTeam() || refreshProfile()]),
    ([month]) => {
      fill(plan, badge("accent", `${words(month.tier)} plan`));
      fill(
        period,
        `Since ${day(month.period_start)}. Monthly quotas start again on ${day(month.period_end)}.`,
      );
      return [quotas(month), unlimited(month)];
    },
  );
  const series = load(() => usage.days(Number(range())), charts);
  return page(
    { title: "Usage", status: plan, lead: period },
    month,
    h(
      "div",
      { class: "section-head" },
      h(
        "div",
        {},
        h("h2", {}, "By day"),
        h("p", { class: "muted" }, "Whole days in UTC, up to yesterday."),
      ),
      segments("Range", RANGES, range(), (days) => {
        remember({ days });
        series.reload();
      }),
    ),
    series,
  );
}

/** @param {Usage} month */
function quotas(month) {
  const monthly = Object.entries(month.quotas).filter(
    ([meter, limit]) => limit !== null || meter === "session_minute",
  );
  // The API counts live sessions and saved profiles only for the caller's own account.
  const own = actingTeam() ? null : me();
  return h(
    "div",
    { class: "tiles" },
    monthly.map(([meter, limit]) => quota(meterName(meter), month.totals[meter] ?? 0, limit)),
    quota("Concurrent sessions", own?.concurrent_session_active, month.concurrent_sessions_limit),
    quota("Profiles", own?.profile_count, month.profiles_limit),
  );
}

/** The charts stop at yesterday, so this is where today's calls show. @param {Usage} month */
function unlimited({ quotas, totals }) {
  const counts = Object.keys(quotas)
    .filter((meter) => quotas[meter] === null && meter !== "session_minute" && totals[meter])
    .map((meter) => `${meterName(meter)}: ${number(totals[meter] ?? 0)}`);
  return counts.length > 0 && h("p", { class: "muted" }, `With no quota. ${counts.join(" · ")}`);
}

/** @param {string} title @param {number | undefined} used @param {number | null} limit */
function quota(title, used, limit) {
  /** @param {string} figure @param {string} note @param {...Node} more */
  const tile = (figure, note, ...more) =>
    h(
      "section",
      { class: "card padded", "aria-label": title },
      h("h3", {}, title),
      h("p", { class: "reading" }, h("strong", {}, figure), " ", note),
      more,
    );
  if (used === undefined)
    return limit === null ? tile("No limit", "") : tile(number(limit), "at most");
  if (limit === null) return tile(number(used), "with no limit");
  const tone = used > limit ? "bad" : used >= limit * NEARLY_USED ? "warning" : "accent";
  return tile(
    number(used),
    `of ${number(limit)}`,
    h("progress", { class: tone, value: used, max: limit || 1, "aria-label": title }),
    h("small", {}, used > limit ? `${number(used - limit)} over` : `${number(limit - used)} left`),
  );
}

/** @param {UsageDay[]} days */
function charts(days) {
  if (!days.some(({ totals }) => Object.values(totals).some(Boolean))) {
    return card(
      {},
      empty(
        "usage",
        `No usage in the last ${days.length} days`,
        "Each day appears here once it has ended. Today's calls are already in the totals above.",
        linkButton(href("keys"), "Go to API keys"),
      ),
    );
  }
  const meters = new Set([...Object.keys(METERS), ...Object.keys(days[0]?.totals ?? {})]);
  return h(
    "div",
    { class: "tiles charts" },
    [...meters].map((meter) => chart(meterName(meter), meter, days)),
  );
}
