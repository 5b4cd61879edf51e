// The conventions of the API's version: its prefix, and how it pages lists.

/** @import { Page } from "./model.js" */
/** @typedef {Record<string, string | number | undefined>} Query */

import { caller, request } from "./http.js";

const PREFIX = "/v2";
const LARGEST_PAGE = 200;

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

/** The first page of a list. @param {string} path @param {Query} [query] @returns {Promise<Page<any>>} */
export async function paged(path, query = {}) {
  const { items, next_cursor: cursor } = await get(path, query);
  return { items, next: cursor ? () => paged(path, { ...query, cursor }) : null };
}

/** Every item of a list. @param {string} path @param {Query} [query] @returns {Promise<any[]>} */
export async function everything(path, query) {
  let page = await paged(path, { ...query, limit: LARGEST_PAGE });
  const items = [...page.items];
  while (page.next) {
    page = await page.next();
    items.push(...page.items);
  }
  return items;
}
