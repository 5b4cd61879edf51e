/** @import { Counts, Criteria, Gate, Project } from "../../api/model.js" */
/** @import { Values } from "../../ui/form.js" */

import { badge, callout, card, padded, titled } from "../../ui/content.js";
import { h } from "../../ui/dom.js";
import { input, textArea } from "../../ui/fields.js";
import { plain, plural, words } from "../../ui/format.js";
import { table } from "../../ui/table.js";

/** @type {Record<keyof Criteria, string>} */
export const CRITERIA = {
  max_errors: "Most errors",
  max_warnings: "Most warnings",
  max_info: "Most notes",
  min_score: "Least score",
};

const TONES = /** @type {const} */ ({ error: "bad", warning: "warning", info: "neutral" });

/** @param {Counts} counts */
export const contents = ({ rules, decoders }) =>
  `${plural(rules, "rule")}, ${plural(decoders, "decoder")}`;

/** @param {Project} project */
export const status = (project) =>
  badge(project.status === "active" ? "good" : "neutral", words(project.status));

/** @param {Project} [project] */
export const fields = (project) => [
  input("name", "Name", { required: true, value: project?.name }),
  textArea("description", "Description", {
    rows: 3,
    value: project?.description,
    placeholder: "Optional",
  }),
];

/** @param {Values} values */
export const read = (values) => ({
  name: values.text("name"),
  description: values.optional("description") ?? null,
});

/** The quality gate's verdict and findings. @param {Gate} gate @param {Node} [action] */
export function gateCard(gate, action) {
  const missed = gate.failed_criteria.map(
    ({ name, limit, actual }) => `${CRITERIA[name]} allowed: ${limit}. Found: ${actual}.`,
  );
  return card(
    {
      title: h(
        "span",
        { class: "row" },
        "Quality gate",
        gate.passed ? badge("good", "Passed") : badge("bad", "Failed"),
      ),
      lead: `Score ${gate.score} of 100, with ${plural(gate.errors, "error")}, ${plural(gate.warnings, "warning")} and ${plural(gate.info, "note")}.`,
      actions: action,
    },
    missed.length > 0 &&
      padded(
        callout(
          "warning",
          missed.map((line) => h("p", {}, line)),
        ),
      ),
    gate.violations.length > 0 &&
      table(gate.violations, {
        Finding: ({ message, code }) => titled(plain(message), code),
        Severity: ({ severity }) =>
          badge(TONES[severity], severity === "info" ? "Note" : words(severity)),
        Place: ({ path, line }) => h("span", { class: "mono" }, `${path}:${line}`),
      }),
    gate.truncated && padded(h("small", {}, "Only the first findings are listed.")),
  );
}
