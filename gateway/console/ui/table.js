/** @import { Child } from "./dom.js" */

import { h } from "./dom.js";

/**
 * Columns are named by their headings. At phone width each row is a card, titled by its first cell.
 * @template T
 * @param {T[]} rows
 * @param {Record<string, (row: T) => Child>} columns
 * @param {(row: T) => Child} [actions]
 */
export function table(rows, columns, actions) {
  const cells = Object.entries(columns);
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        cells.map(([heading]) => h("th", { scope: "col" }, heading)),
        actions && h("th", { scope: "col" }, h("span", { class: "unseen" }, "Actions")),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map((row) =>
        h(
          "tr",
          {},
          cells.map(([heading, cell]) =>
            h("td", { "data-heading": heading }, h("div", {}, cell(row))),
          ),
          actions && h("td", { class: "actions" }, h("div", {}, actions(row))),
        ),
      ),
    ),
  );
}
