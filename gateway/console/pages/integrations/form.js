/** @import { Capabilities, Integration, IntegrationKind, Json } from "../../api/model.js" */
/** @import { Values } from "../../ui/form.js" */
/** @import { Field, Needs } from "./providers.js" */

import { integrations } from "../../api/integrations.js";
import { EVENTS, PROJECT_EVENTS, PROVIDERS } from "../../api/names.js";
import { formDialog } from "../../ui/dialog.js";
import { fill, h } from "../../ui/dom.js";
import {
  checkbox,
  checklist,
  exactInput,
  input,
  secretInput,
  select,
  sideBySide,
  textArea,
} from "../../ui/fields.js";
import { KINDS, needs, providersOf } from "./providers.js";

/** @type {Record<keyof Capabilities, string>} */
const ABILITIES = {
  supports_repository_listing: "lists repositories",
  supports_branch_listing: "lists branches",
  supports_scan_discovery: "finds rule folders",
  supports_direct_publish: "commits directly",
  supports_review_publish: "opens reviews",
  supports_webhook_sync: "imports on a push",
  supports_app_auth: "signs in as an app",
};

/** @param {Integration | null} old @param {() => unknown} reload */
export async function editIntegration(old, reload) {
  const git = await integrations.capabilities();
  let kind = old?.kind ?? "git";
  let provider = old?.provider ?? "github";
  /** @type {Needs} */
  let asked;
  /** The credentials to send. There are none while the stored ones are kept. @type {Field[] | undefined} */
  let secrets;
  const [providerSlot, particulars, credentials] = [
    h("div"),
    h("div", { class: "stack" }),
    h("div", { class: "stack" }),
  ];

  /** @param {IntegrationKind} chosen */
  function chooseKind(chosen) {
    kind = chosen;
    const names = providersOf(kind, git);
    const choices = Object.fromEntries(names.map((name) => [name, PROVIDERS[name] ?? name]));
    fill(
      providerSlot,
      select("provider", "Provider", choices, {
        onchange: (event) => chooseProvider(event.target.value),
      }),
    );
    chooseProvider(names[0] ?? "");
  }

  /** @param {string} chosen */
  function chooseProvider(chosen) {
    provider = chosen;
    const can = git[provider];
    asked = needs(kind, provider, can);
    const names = Object.keys(asked.ways);
    const ways = {
      ...(old && { "": "Keep the stored credentials" }),
      ...Object.fromEntries(names.map((name) => [name, name])),
    };
    fill(
      particulars,
      kind === "git" && can && h("small", {}, abilities(can)),
      asked.settings.map((field) => control("settings", field, old?.settings[field.key])),
      Object.keys(ways).length > 1 &&
        select(
          "credentials",
          "Credentials",
          ways,
          { onchange: (event) => chooseWay(event.target.value) },
          old && "New credentials replace all of the stored ones. A new URL needs them.",
        ),
      credentials,
    );
    chooseWay(old ? "" : (names[0] ?? ""));
  }

  /** @param {string} way */
  function chooseWay(way) {
    secrets = asked.ways[way];
    fill(
      credentials,
      secrets?.map((field) => control("credentials", field)),
    );
  }

  if (old) chooseProvider(provider);
  else chooseKind(kind);

  formDialog({
    title: old ? `Edit ${old.name}` : "Add an integration",
    fields: [
      input("name", "Name", { required: true, value: old?.name }),
      !old &&
        sideBySide(
          select("kind", "Kind", KINDS, { onchange: (event) => chooseKind(event.target.value) }),
          providerSlot,
        ),
      particulars,
    ],
    submit: old ? "Save" : "Add integration",
    run(values) {
      const body = {
        name: values.text("name"),
        // The API replaces the settings whole, so those that the form does not show are sent back.
        settings: { ...old?.settings, ...read(values, "settings", asked.settings) },
        credentials: secrets && read(values, "credentials", secrets),
      };
      return old
        ? integrations.update(old.id, body)
        : integrations.create({ ...body, kind, provider });
    },
    after: reload,
  });
}

/** @param {Capabilities} can */
function abilities(can) {
  const names = /** @type {(keyof Capabilities)[]} */ (Object.keys(ABILITIES));
  return `This provider ${new Intl.ListFormat("en").format(names.filter((name) => can[name]).map((name) => ABILITIES[name]))}.`;
}

/** @param {string} group @param {Field} field @param {unknown} [stored] */
function control(group, { key, label, type, required, example, hint, choices = {} }, stored) {
  const name = `${group}.${key}`;
  const value = Array.isArray(stored) ? stored.join(", ") : `${stored ?? ""}`;
  const attributes = { required, value, placeholder: example };
  switch (type) {
    case "secret":
      return secretInput(name, label, attributes, hint);
    case "pem":
      return textArea(name, label, { ...attributes, class: "mono", spellcheck: "false" }, hint);
    case "flag":
      return checkbox(name, label, { checked: stored === true });
    case "choice":
      return select(name, label, choices, { value });
    case "events": {
      const chosen = Array.isArray(stored) ? stored : Object.keys(PROJECT_EVENTS);
      return checklist(
        name,
        label,
        { ...Object.fromEntries(chosen.map((event) => [event, ""])), ...EVENTS },
        chosen,
      );
    }
    default:
      return exactInput(name, label, attributes, hint);
  }
}

/** @param {Values} values @param {string} group @param {Field[]} fields @returns {Json} */
function read(values, group, fields) {
  return Object.fromEntries(
    fields.map(({ key, type }) => {
      const name = `${group}.${key}`;
      if (type === "flag") return [key, values.checked(name)];
      return [
        key,
        type === "list" || type === "events" ? values.list(name) : values.optional(name),
      ];
    }),
  );
}
