/** @import { MeterUsage, Usage, UsageSeries } from "../../api/model.js" */

import { usage } from "../../api/account.js";
import { METERS } from "../../api/names.js";
import { actingTeam, me, refreshProfile } from "../../app/identity.js";
import { href } from "../../app/navigation.js";
import { badge, card, empty, linkButton, page } from "../../ui/content.js";
import { fill, h } from "../../ui/dom.js";
import { day, number, words } from "../../ui/format.js";
import { load } from "../../ui/load.js";
import { chart } from "./chart.js";
import { chosenRange, rangeControls } from "./range.js";

const NEARLY_USED = 0.8;

/** @param {string} meter */
const meterName = (meter) => METERS[meter] ?? words(meter);

export default function usagePage() {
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
  const series = load(
    async () => {
      const { query, name } = chosenRange();
      return { series: await usage.series(query), name };
    },
    ({ series, name }) => charts(series, name),
  );
  return page(
    { title: "Usage", status: plan, lead: period },
    month,
    h(
      "div",
      { class: "section-head" },
      h(
        "div",
        {},
        h("h2", {}, "Over time"),
        h("p", { class: "muted" }, "In UTC, up to the latest call."),
      ),
      rangeControls(series.reload),
    ),
    series,
  );
}

/** The meters that ship come first, then the operator's own. @template T @param {Record<string, T>} byMeter */
function inOrder(byMeter) {
  const shipped = Object.keys(METERS);
  /** @param {string} meter */
  const place = (meter) => (shipped.includes(meter) ? shipped.indexOf(meter) : shipped.length);
  return Object.entries(byMeter).sort(([a], [b]) => place(a) - place(b));
}

/** @param {[string, MeterUsage]} meter */
const hasTile = ([name, { limit }]) => limit !== null || name === "session_minute";

/** @param {Usage} month */
function quotas({ meters, caps }) {
  // The API counts live sessions and saved profiles only for the caller's own account.
  const own = actingTeam() ? null : me();
  return h(
    "div",
    { class: "tiles" },
    inOrder(meters)
      .filter(hasTile)
      .map(([meter, { used, limit }]) => quota(meterName(meter), used, limit)),
    quota("Concurrent sessions", own?.concurrent_session_active, caps.concurrent_sessions),
    quota("Profiles", own?.profile_count, caps.profiles),
  );
}

/** @param {Usage} month */
function unlimited({ meters }) {
  const counts = inOrder(meters)
    .filter((meter) => !hasTile(meter) && meter[1].used > 0)
    .map(([meter, { used }]) => `${meterName(meter)}: ${number(used)}`);
  return (
    counts.length > 0 &&
    h("p", { class: "muted" }, `This month, with no quota. ${counts.join(" · ")}`)
  );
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

/** @param {UsageSeries} series @param {string} range */
function charts(series, range) {
  if (!series.buckets.some(({ totals }) => Object.values(totals).some(Boolean))) {
    return card(
      {},
      empty(
        "usage",
        `No usage in ${range}`,
        "A call appears here as soon as it is counted.",
        linkButton(href("keys"), "Go to API keys"),
      ),
    );
  }
  return h(
    "div",
    { class: "tiles charts" },
    inOrder(series.buckets[0]?.totals ?? {}).map(([meter]) =>
      chart(meterName(meter), meter, series, range),
    ),
  );
}
