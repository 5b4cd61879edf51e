// The routes for browser sessions and profiles.

/** @import * as m from "./model.js" */

import { at, everything, get, paged, patch, post, remove } from "./rest.js";

export const sessions = {
  /** @returns {Promise<m.Page<m.Session>>} */
  list: () => paged("/sessions"),
  /** @param {string} id @returns {Promise<m.Session>} */
  get: (id) => get(at`/sessions/${id}`),
  /** @param {{ label?: string, profile_id?: string }} body @returns {Promise<m.Session>} */
  create: (body) => post("/sessions", body),
  /** @param {string} id */
  end: (id) => remove(at`/sessions/${id}`),
  /** @param {string} id @param {string} url @returns {Promise<{ final_url: string, status: number }>} */
  navigate: (id, url) => post(at`/sessions/${id}/navigate`, { url }),
  /** @param {string} id @returns {Promise<string>} A `data:` URL. */
  async screenshot(id) {
    const { data } = await post(at`/sessions/${id}/capture`, { kind: "screenshot" });
    return `data:image/png;base64,${data}`;
  },
};

export const profiles = {
  /** @returns {Promise<m.Page<m.Profile>>} */
  list: () => paged("/profiles"),
  /** @returns {Promise<m.Profile[]>} */
  all: () => everything("/profiles"),
  /** @param {object} body */
  create: (body) => post("/profiles", body),
  /** @param {string} id @param {object} body */
  update: (id, body) => patch(at`/profiles/${id}`, body),
  /** @param {string} id */
  remove: (id) => remove(at`/profiles/${id}`),
};
