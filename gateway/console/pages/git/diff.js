// A unified diff, file by file.

import { h } from "../../ui/dom.js";
import { plural } from "../../ui/format.js";

/** Past this many lines, files start closed and are drawn when they are opened. */
const OPEN_LINES = 2000;

/**
 * @typedef {{ kind: "hunk" | "added" | "removed" | "same" | "remark", text: string, old?: number, new?: number }} Line
 * @typedef {{ path: string, lines: Line[] }} FileDiff
 */

/** @param {string} text */
export function diff(text) {
  let budget = OPEN_LINES;
  return parse(text).map(({ path, lines }) => {
    budget -= lines.length;
    /** @param {Line["kind"]} kind */
    const count = (kind) => lines.filter((line) => line.kind === kind).length;
    const [added, removed] = [count("added"), count("removed")];
    const element = h(
      "details",
      { class: "diff", open: budget >= 0 },
      h(
        "summary",
        {},
        h("span", { class: "mono" }, path),
        h(
          "span",
          { class: "tally", title: `${plural(added, "line")} added, ${removed} removed` },
          h("span", { class: "good" }, `+${added}`),
          h("span", { class: "bad" }, `−${removed}`),
        ),
      ),
    );
    const draw = () =>
      element.append(h("div", { class: "diff-lines", tabindex: 0 }, h("div", {}, lines.map(row))));
    if (element.open) draw();
    else element.addEventListener("toggle", draw, { once: true });
    return element;
  });
}

/** @param {Line} line */
const row = (line) =>
  h(
    "div",
    { class: line.kind },
    h("i", {}, line.old),
    h("i", {}, line.new),
    h("span", {}, line.text),
  );

/** Hunks are read by their lengths, since a removed line may look like a file's header. @param {string} text */
function parse(text) {
  /** @type {FileDiff[]} */
  const files = [];
  let [oldLine, newLine, oldLeft, newLeft] = [0, 0, 0, 0];
  let oldPath = "";
  for (const line of text.split(/\r?\n/)) {
    const lines = files.at(-1)?.lines ?? [];
    const hunk = line.match(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/);
    if (line.startsWith("\\")) {
      lines.push({ kind: "remark", text: line });
    } else if (oldLeft > 0 || newLeft > 0) {
      const kind = line.startsWith("+") ? "added" : line.startsWith("-") ? "removed" : "same";
      lines.push({
        kind,
        text: line,
        old: kind === "added" ? undefined : oldLine++,
        new: kind === "removed" ? undefined : newLine++,
      });
      if (kind !== "added") oldLeft--;
      if (kind !== "removed") newLeft--;
    } else if (hunk) {
      [oldLine, oldLeft, newLine, newLeft] = [
        Number(hunk[1]),
        Number(hunk[2] ?? 1),
        Number(hunk[3]),
        Number(hunk[4] ?? 1),
      ];
      lines.push({ kind: "hunk", text: line });
    } else if (line.startsWith("--- ")) {
      oldPath = pathIn(line);
    } else if (line.startsWith("+++ ")) {
      files.push({ path: pathIn(line) === "/dev/null" ? oldPath : pathIn(line), lines: [] });
    }
  }
  return files;
}

/** @param {string} header */
const pathIn = (header) =>
  header
    .slice("--- ".length)
    .trimEnd()
    .replace(/^"(.*)"$/, "$1")
    .replace(/^[ab]\//, "");
