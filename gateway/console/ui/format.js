// Numbers, times and names as people read them.

import { h } from "./dom.js";

// The console's words are English, so its numbers and dates are too, in the user's own variety.
const LOCALE = navigator.languages.find((tag) => /^en(-[A-Z]{2})?$/.test(tag)) ?? "en";

export const number = new Intl.NumberFormat(LOCALE).format;
export const compact = new Intl.NumberFormat(LOCALE, {
  notation: "compact",
  maximumFractionDigits: 1,
}).format;

const DAY = new Intl.DateTimeFormat(LOCALE, { month: "short", day: "numeric", timeZone: "UTC" });
const HOUR = new Intl.DateTimeFormat(LOCALE, {
  month: "short",
  day: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
  timeZone: "UTC",
});
const MONTH = new Intl.DateTimeFormat(LOCALE, { month: "short", year: "numeric", timeZone: "UTC" });
const MOMENT = new Intl.DateTimeFormat(LOCALE, { dateStyle: "medium", timeStyle: "short" });
const RELATIVE = new Intl.RelativeTimeFormat(LOCALE);

/** A day in UTC, as usage counts them. @param {string} time */
export const day = (time) => DAY.format(new Date(time));

/** @type {typeof day} */
export const hour = (time) => HOUR.format(new Date(time));
/** @type {typeof day} */
export const month = (time) => MONTH.format(new Date(time));

/** In the user's time zone. @param {string} time */
export const moment = (time) => MOMENT.format(new Date(time));

/** Such as "3 hours ago", with the exact time as its tooltip. @param {string | null} time */
export function when(time, otherwise = "Never") {
  if (!time) return h("span", { class: "muted" }, otherwise);
  return h("time", { datetime: time, title: moment(time) }, relative(time));
}

/** @param {string} time */
function relative(time) {
  const minutes = (Date.parse(time) - Date.now()) / 60_000;
  const size = Math.abs(minutes);
  if (size < 1) return "just now";
  if (size < 60) return RELATIVE.format(Math.round(minutes), "minute");
  if (size < 24 * 60) return RELATIVE.format(Math.round(minutes / 60), "hour");
  return RELATIVE.format(Math.round(minutes / 60 / 24), "day");
}

/** @param {number} count @param {string} noun */
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** `api_builder` as "API builder". @param {string} name */
export function words(name) {
  const spaced = name.replace(/[._-]+/g, " ").replace(/\bapi\b/, "API");
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** An id's prefix and the end of its UUID, since the start may be a time. @param {string} id */
export const shortId = (id) => id.replace(/[0-9a-f-]{28}(?=[0-9a-f]{8}$)/, "…");

/** One of the API's sentences, without the backticks around its names. @param {string} message */
export const plain = (message) => message.replaceAll("`", "");

/** @param {string} sha */
export const shortSha = (sha) => sha.slice(0, 7);
