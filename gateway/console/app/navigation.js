// The console's addresses, and moving between them.

import paths from "../paths.json" with { type: "json" };

export const PATHS = { ...paths.linked, ...paths.other };

/** @typedef {keyof typeof PATHS} PageName */
/** @typedef {Record<string, string | undefined>} Parameters */

/** @param {PageName} page @param {Parameters} [parameters] Empty values are left out. */
export function href(page, parameters = {}) {
  return PATHS[page] + search(parameters);
}

/** @param {Parameters} parameters */
function search(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value ? [[name, value]] : [],
  );
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

/** @param {string} address */
export function go(address, { replace = false } = {}) {
  history[replace ? "replaceState" : "pushState"](null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** @param {string} name */
export const parameter = (name) => new URLSearchParams(location.search).get(name) ?? "";

/** Keeps a page's filters in its address, without drawing it again. @param {Parameters} parameters */
export function remember(parameters) {
  const present = Object.fromEntries(new URLSearchParams(location.search));
  history.replaceState(
    history.state,
    "",
    location.pathname + search({ ...present, ...parameters }),
  );
}

/** Takes a link's token out of the address bar. The history entry keeps it, for a reload. */
export function takeToken() {
  const given = parameter("token") || new URLSearchParams(location.hash.slice(1)).get("token");
  /** @type {string} */
  const token = given || (history.state?.token ?? "");
  history.replaceState({ token }, "", location.pathname);
  return token;
}
