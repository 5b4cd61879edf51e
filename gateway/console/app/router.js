// Draws the page that the address names.

/** @import { PageName } from "./navigation.js" */

import { h } from "../ui/dom.js";
import { failed } from "../ui/load.js";
import { keepDestination, proceed } from "./arrival.js";
import { identity, isSignedIn, loadProfile } from "./identity.js";
import { go, href, PATHS, parameter } from "./navigation.js";
import { ROUTES } from "./routes.js";
import { bare, shell } from "./shell.js";

let latest = 0;

export function start() {
  addEventListener("popstate", draw);
  addEventListener("click", followLink);
  identity.addEventListener("change", () => {
    // A detail of the account that was left does not exist in the next.
    const parent = ROUTES[pageAt(location.pathname) ?? "usage"].parent;
    if (parent && isSignedIn()) go(href(parent), { replace: true });
    else draw();
  });
  draw();
}

/** @param {string} path */
function pageAt(path) {
  return /** @type {PageName[]} */ (Object.keys(PATHS)).find((name) => PATHS[name] === path);
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || link.target || modified || event.defaultPrevented) return;
  if (link.protocol !== location.protocol || link.host !== location.host || !pageAt(link.pathname))
    return;
  event.preventDefault();
  go(link.pathname + link.search);
}

async function draw() {
  const turn = ++latest;
  const name = pageAt(location.pathname) ?? "usage";
  const route = ROUTES[name];
  if (route.open === "guests" && isSignedIn()) return proceed();
  if (!route.open && !isSignedIn()) {
    keepDestination();
    return go(href("signIn"), { replace: true });
  }
  if (route.parent && !parameter("id")) return go(href(route.parent), { replace: true });
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();

  try {
    const [page] = await Promise.all([route.load(), route.open ? null : loadProfile()]);
    if (turn !== latest) return;
    show(route.open ? bare(page.default()) : shell(route.parent ?? name, page.default()));
  } catch (error) {
    if (turn !== latest) return;
    // A browser does not ask again for a module that failed to load.
    show(bare(failed(error, () => location.reload())));
  }
  document.title = `${route.title} · Driftstack`;
}

/** @param {HTMLElement} frame */
function show(frame) {
  const app = document.getElementById("app") ?? h("div");
  const first = !app.firstChild;
  if (app.firstChild !== frame) app.replaceChildren(frame);
  scrollTo(0, 0);
  const target =
    frame.querySelector("main [autofocus]") ?? (first ? null : frame.querySelector("main"));
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
}
