// What an audit entry says has changed, in a few words. Its payload has the rest.

/** @import { Json } from "../../api/model.js" */
/** @import { Child } from "../../ui/dom.js" */

import { h } from "../../ui/dom.js";
import { shortId } from "../../ui/format.js";

const MOST_FIELDS = 4;
const LONGEST_VALUE = 60;
const ALREADY_SAID = ["published_version_id"];

/** Such as ": name from A to B, and client secret". @param {Json} payload @returns {Child} */
export function changesIn(payload) {
  const values = isRecord(payload.changes) ? payload.changes : between(payload.from, payload.to);
  // A secret is named here and has no values, as has every field of an older entry.
  const named = [payload.changed, payload.fields].filter(Array.isArray).flat();
  if (payload.headers_replaced) named.push("headers");
  const fields = [...new Set([...Object.keys(values), ...named.map(String)])].filter(
    (field) => !ALREADY_SAID.includes(field),
  );
  const shown = fields.slice(0, MOST_FIELDS).map((field) => change(field, values[field]));
  if (fields.length > MOST_FIELDS) shown.push(`and ${fields.length - MOST_FIELDS} more`);
  return shown.map((part, index) => [index ? ", " : ": ", part]);
}

/** @param {unknown} from @param {unknown} to @returns {Json} */
function between(from, to) {
  if (!isRecord(from) || !isRecord(to)) return {};
  const differs = Object.keys({ ...from, ...to }).filter(
    (field) => JSON.stringify(from[field]) !== JSON.stringify(to[field]),
  );
  return Object.fromEntries(differs.map((field) => [field, { from: from[field], to: to[field] }]));
}

/** @param {string} field @param {unknown} values @returns {Child} */
function change(field, values) {
  const name = field.replaceAll("_", " ");
  if (!isRecord(values)) return name;
  const [from, to] = [brief(values.from), brief(values.to)];
  return from && to ? [name, " from ", h("b", {}, from), " to ", h("b", {}, to)] : name;
}

/** Nothing for a value that does not fit in a sentence. @param {unknown} value */
function brief(value) {
  if (isRecord(value)) return undefined;
  if (typeof value === "boolean") return value ? "yes" : "no";
  const text = Array.isArray(value) ? value.join(", ") : shortId(`${value ?? ""}`);
  return text.length > LONGEST_VALUE ? undefined : text || "none";
}

/** @param {unknown} value @returns {value is Json} */
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
