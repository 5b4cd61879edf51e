// What each kind and provider of integration asks for.

/** @import { Capabilities, IntegrationKind } from "../../api/model.js" */

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {"text" | "list" | "flag" | "choice" | "events" | "secret" | "pem"} type
 * @property {boolean} [required]
 * @property {string} [example]
 * @property {string} [hint]
 * @property {Record<string, string>} [choices]
 *
 * @typedef {{ settings: Field[], ways: Record<string, Field[]> }} Needs
 *   `ways` are the alternative sets of credentials, by name.
 */

/** @type {Record<IntegrationKind, string>} */
export const KINDS = { git: "Git repositories", ci: "CI pipelines", messaging: "Messaging" };

/** @param {IntegrationKind} kind @param {Record<string, Capabilities>} git */
export const providersOf = (kind, git) =>
  ({
    git: ["github", "gitlab", "gitea", "git"].filter((name) => name in git),
    ci: ["github", "gitlab", "gitea", "jenkins"],
    messaging: ["slack"],
  })[kind];

/** @param {Field["type"]} type @returns {(key: string, label: string, more?: Partial<Field>) => Field} */
const typed = (type) => (key, label, more) => ({ key, label, type, ...more });
const [text, secret] = [typed("text"), typed("secret")];
const required = true;

/** @type {Record<string, string>} */
const PUBLIC_HOSTS = { github: "https://github.com", gitlab: "https://gitlab.com" };

/** @param {IntegrationKind} kind @param {string} provider @param {Capabilities | undefined} can @returns {Needs} */
export function needs(kind, provider, can) {
  const host = PUBLIC_HOSTS[provider];
  const server = text("base_url", "Server URL", {
    required: !host,
    example: host ?? "https://git.example.com",
  });
  const token = secret("token", "Token", { required });
  if (provider === "slack") return slack(token);
  if (provider === "jenkins") return jenkins(server, token);
  if (provider === "git") {
    return {
      settings: [
        server,
        typed("list")("repositories", "Repositories", {
          example: "acme/rules.git",
          hint: "Optional. Paths under the server's URL, separated by commas.",
        }),
      ],
      ways: { Password: [text("username", "User name"), secret("token", "Password or token")] },
    };
  }
  const pushes =
    kind === "git" && can?.supports_webhook_sync
      ? [
          secret("webhook_secret", "Webhook secret", {
            hint: "Optional. It lets a push start an import.",
          }),
        ]
      : [];
  const app = [
    text("app_id", "App ID", { required }),
    text("installation_id", "Installation ID", { required }),
    typed("pem")("private_key", "Private key", { required }),
  ];
  return {
    settings: [
      server,
      ...(provider === "github"
        ? [text("api_url", "API URL", { example: "Found from the server's URL" })]
        : []),
      ...(kind === "ci"
        ? pipeline(provider)
        : [text("organization", "Organization or group", { example: "Optional" })]),
    ],
    ways: {
      "Access token": [token, ...pushes],
      ...(can?.supports_app_auth && { App: [...app, ...pushes] }),
    },
  };
}

/** @param {string} provider */
function pipeline(provider) {
  return [
    text("repository", "Repository", { required, example: "acme/rules" }),
    provider === "gitlab"
      ? typed("choice")("inputs_as", "Send inputs as", {
          choices: { variables: "Variables", inputs: "Inputs" },
        })
      : text("workflow", "Workflow", { required, example: "deploy.yml" }),
  ];
}

/** @param {Field} server @param {Field} token @returns {Needs} */
function jenkins(server, token) {
  return {
    settings: [
      { ...server, example: "https://jenkins.example.com" },
      text("job", "Job", { required, example: "folder/name" }),
      text("branch_parameter", "Branch parameter", { example: "Optional" }),
      typed("flag")("multibranch", "It is a multibranch job"),
    ],
    ways: { "API token": [text("username", "User name", { required }), token] },
  };
}

/** @param {Field} token @returns {Needs} */
function slack(token) {
  return {
    settings: [
      text("channel", "Channel", { example: "#alerts", hint: "Only a bot token needs it." }),
      typed("events")("events", "Events to post"),
    ],
    ways: {
      "Incoming webhook": [secret("webhook_url", "Webhook URL", { required })],
      "Bot token": [token],
    },
  };
}
