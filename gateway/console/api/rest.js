// The conventions of the API's version: its prefix, and how it pages lists.

/** @import { Page } from "./model.js" */
/** @typedef {Record<string, string | number | undefined>} Query */

import { caller, request } from "./http.js";

export const PREFIX = "/v1";
const PAGE_SIZE = 50;

/** A template tag that keeps each value within its segment. @param {TemplateStringsArray} parts @param {...string} values */
export const at = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

/** The same, under the account that requests work on. @type {typeof at} */
export const atOrganization = (parts, ...values) =>
  at`/platform/organizations/${caller.account}` + at(parts, ...values);

/** @param {string} path @param {Query} [query] Empty values are left out. */
export function url(path, query = {}) {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, `${value}`]] : [],
  );
  return PREFIX + path + (pairs.length ? `?${new URLSearchParams(pairs)}` : "");
}

/** @param {Response} response @returns {Promise<any>} */
const read = async (response) => (response.status === 204 ? undefined : response.json());

/** @param {string} path @param {Query} [query] */
export const get = (path, query) => request("GET", url(path, query)).then(read);
/** @param {string} path @param {Query} [query] */
export const remove = (path, query) => request("DELETE", url(path, query)).then(read);

/** @param {string} method @param {string} [token] @returns {(path: string, body?: object) => Promise<any>} */
const sender =
  (method, token) =>
  (path, body = {}) =>
    request(method, url(path), { body, token }).then(read);
export const post = sender("POST");
export const patch = sender("PATCH");
export const put = sender("PUT");
export const postAnonymously = sender("POST", "");

/** A list that is not paged. @param {string} path @returns {Promise<any[]>} */
export const list = async (path) => (await get(path)).data;

/** @param {string} path @param {Query} [query] @returns {Promise<Page<any>>} */
export async function byCursor(path, query = {}) {
  const page = await get(path, { limit: PAGE_SIZE, ...query });
  const cursor = page.next_cursor;
  return {
    items: page.data ?? page.items,
    next: cursor ? () => byCursor(path, { ...query, cursor }) : null,
  };
}

/** @param {string} path @param {Query} [query] @returns {Promise<Page<any>>} */
export async function byOffset(path, query = {}, offset = 0) {
  const limit = Number(query.limit ?? PAGE_SIZE);
  const page = await get(path, { ...query, limit, offset });
  const items = page.items ?? page;
  // A bare array has no total, so only a short one is known to be the last.
  const more = "total" in page ? offset + limit < page.total : items.length === limit;
  return { items, next: more ? () => byOffset(path, query, offset + limit) : null };
}

/** Every item of a list that is paged by offset. @param {string} path @param {Query} [query] */
export const everything = (path, query) => drain(byOffset(path, { ...query, limit: 200 }));

/** @template T @param {Promise<Page<T>>} first */
export async function drain(first) {
  let page = await first;
  const items = [...page.items];
  while (page.next) {
    page = await page.next();
    items.push(...page.items);
  }
  return items;
}
