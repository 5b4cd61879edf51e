// Line icons on a 24 by 24 grid.

import { svg } from "./dom.js";

const RING = "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0";

const SHAPES = {
  usage: "M4 4v16h16M9 16v-4m4 4V8m4 8v-6",
  inbox: "M6 16v-6a6 6 0 0 1 12 0v6l2 2H4zm4 5h4",
  audit: "M6 3h9l4 4v14H6zm4 9h5m-5 4h5m-5-8h2",
  keys: "M12 16a4 4 0 1 1-8 0 4 4 0 0 1 8 0m-1-3 9-9m-4 4 3 3",
  webhooks: "M13 3 5 14h6l-1 7 9-11h-7z",
  sessions: "M3 5h18v14H3zm0 4h18",
  profiles: "m12 3 9 5-9 5-9-5zm-9 9 9 5 9-5M3 16l9 5 9-5",
  projects: "M3 5h6l2 3h10v11H3z",
  bindings:
    "M7 3v13m2.5 2.5a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0M20 6a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0m-2.5 2.5c0 4-6 3-10.5 6",
  integrations: "M9 3v5m6-5v5M6 8h12v3a6 6 0 0 1-12 0zm6 9v4",
  team: "M13 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0M2 20c1-6 13-6 14 0m0-16c4 1 4 7 0 8m3 4c2 1 3 2 3 4",
  identityProviders: "m12 3 8 3v6c0 4-3 7-8 9-5-2-8-5-8-9V6zm-3 9 2 2 4-4",
  emailPreferences: "M3 5h18v14H3zm0 2 9 6 9-6",
  feedback: "M4 4h16v12H9l-5 4z",
  book: "m8 7-5 5 5 5m8-10 5 5-5 5M13 5l-2 14",
  signOut: "M10 4H4v16h6m5-12 4 4-4 4m4-4H9",
  menu: "M4 7h16M4 12h16M4 17h16",
  close: "m6 6 12 12M18 6 6 18",
  plus: "M12 5v14m-7-7h14",
  back: "m14 6-6 6 6 6",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  download: "M12 4v11m-4-4 4 4 4-4M4 17v3h16v-3",
  info: `${RING}m-9-1v5m0-8v.01`,
  success: `${RING}m-13 0 3 3 5-6`,
  alert: "m12 4 10 16H2zm0 6v4m0 3v.01",
};

/** @typedef {keyof typeof SHAPES} IconName */

/** @param {IconName} name */
export const icon = (name) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: SHAPES[name] }),
  );
