// The range and interval of the charts, which are kept in the page's address.

/** @import { Interval } from "../../api/model.js" */

import { parameter, remember } from "../../app/navigation.js";
import { fill, h } from "../../ui/dom.js";
import { filter, segments } from "../../ui/fields.js";
import { words } from "../../ui/format.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** The API gives no more in one series. */
const MOST_BUCKETS = 1000;
/** @type {[interval: Interval, shortest: number][]} */
const INTERVALS = [
  ["hour", HOUR],
  ["day", DAY],
  ["month", 28 * DAY],
];

/** @param {number} time */
const dateOf = (time) => new Date(time).toISOString().slice(0, 10);
/** Today is the last of them. @param {number} count */
const firstOfDays = (count) => dateOf(Date.now() - (count - 1) * DAY);

/** @typedef {{ name: string, interval: Interval, from: () => string }} Preset */

/** @type {Preset} */
const USUAL = { name: "30 days", interval: "day", from: () => firstOfDays(30) };
/** @type {Map<string, Preset>} */
const PRESETS = new Map([
  [
    "24h",
    {
      name: "24 hours",
      interval: "hour",
      from: () => new Date(Date.now() - 23 * HOUR).toISOString(),
    },
  ],
  ["7d", { name: "7 days", interval: "day", from: () => firstOfDays(7) }],
  ["30d", USUAL],
  ["90d", { name: "90 days", interval: "day", from: () => firstOfDays(90) }],
  [
    "12m",
    {
      name: "12 months",
      interval: "month",
      from: () => {
        const now = new Date();
        return dateOf(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - 11));
      },
    },
  ],
]);

/** What the address asks for, by a longer interval if its own would give too many buckets. */
export function chosenRange() {
  const custom = parameter("range") === "custom";
  const preset = PRESETS.get(parameter("range")) ?? USUAL;
  const from = (custom && parameter("from")) || preset.from();
  const to = (custom && parameter("to")) || undefined;
  const span = Date.parse(to ?? dateOf(Date.now())) + DAY - Date.parse(from);
  const intervals = INTERVALS.filter(([, length]) => span / length <= MOST_BUCKETS).map(
    ([name]) => name,
  );
  const interval =
    [parameter("by"), preset.interval]
      .map((wanted) => intervals.find((each) => each === wanted))
      .find(Boolean) ?? "month";
  return {
    custom,
    name: custom ? "this range" : preset.name,
    intervals,
    query: { from, to, interval },
  };
}

/** @param {() => unknown} changed */
export function rangeControls(changed) {
  const dates = h("div", { class: "row dates" });
  const intervals = h("div");
  let pending = 0;

  function drawIntervals() {
    const range = chosenRange();
    const choices = Object.fromEntries(range.intervals.map((name) => [name, words(name)]));
    fill(
      intervals,
      segments("Interval", choices, range.query.interval, (by) => {
        remember({ by });
        changed();
      }),
    );
  }

  /** @param {"from" | "to"} name @param {string} value */
  function date(name, value) {
    const control = h("input", { type: "date", class: "filter", "aria-label": words(name), value });
    control.addEventListener("change", () => {
      remember({ [name]: control.value });
      drawIntervals();
      // Typing a year passes through others, each of which would otherwise be a request.
      clearTimeout(pending);
      pending = setTimeout(changed, 400);
    });
    return control;
  }

  function draw() {
    const { custom, query } = chosenRange();
    fill(dates, custom && [date("from", query.from), date("to", query.to ?? dateOf(Date.now()))]);
    drawIntervals();
  }

  const presets = Object.fromEntries([...PRESETS].map(([key, { name }]) => [key, `Last ${name}`]));
  const choices = { ...presets, custom: "Choose dates" };
  const chosen = Object.hasOwn(choices, parameter("range")) ? parameter("range") : "30d";
  const range = filter("Range", choices, chosen, (range) => {
    remember({ range, from: "", to: "", by: "" });
    draw();
    changed();
  });
  draw();
  return h("div", { class: "row" }, range, dates, intervals);
}
