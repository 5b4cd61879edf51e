// The routes for webhooks, integrations, projects and Git bindings.

/** @import * as m from "./model.js" */

import { ApiError } from "./http.js";
import { at, atOrganization, everything, get, paged, patch, post, remove } from "./rest.js";

export const webhooks = {
  /** A list does not say whether an endpoint is switched off or deleted, but can be filtered on it. */
  async list() {
    /** @type {m.WebhookSummary[]} */
    const all = await everything("/webhooks");
    const off = all.some((each) => each.disabled_at)
      ? await everything("/webhooks", { state: "switched_off" })
      : [];
    /** @param {m.WebhookSummary} webhook @returns {m.WebhookState} */
    function stateOf({ id, active, disabled_at }) {
      if (!disabled_at) return active ? "active" : "paused";
      return off.some((each) => each.id === id) ? "switched_off" : "deleted";
    }
    return all.map((each) => ({ ...each, state: stateOf(each) }));
  },
  /** @param {string} id @returns {Promise<m.Webhook>} */
  get: (id) => get(at`/webhooks/${id}`),
  /** @param {object} body @returns {Promise<{ secret: string }>} */
  create: (body) => post("/webhooks", body),
  /** @param {string} id @param {object} body */
  update: (id, body) => patch(at`/webhooks/${id}`, body),
  /** @param {string} id */
  remove: (id) => remove(at`/webhooks/${id}`),
  /** @param {string} id @returns {Promise<{ secret: string, grace_expires_at: string }>} */
  rotate: (id) => post(at`/webhooks/${id}/rotate-secret`),
  /** @param {string} id */
  test: (id) => post(at`/webhooks/${id}/test`),
  /** @param {string} id @param {string} status @returns {Promise<m.Page<m.DeliverySummary>>} */
  deliveries: (id, status) => paged(at`/webhooks/${id}/deliveries`, { status }),
  /** @param {string} delivery */
  replay: (delivery) => post(at`/webhook-deliveries/${delivery}/replay`),
  /** @param {string} id @returns {Promise<{ queued: number, replaying: boolean }>} */
  replayAll: (id) => post(at`/webhooks/${id}/replay`),
  /** @param {string} delivery @returns {Promise<m.Delivery>} */
  delivery: (delivery) => get(at`/webhook-deliveries/${delivery}`),
};

export const integrations = {
  /** @param {m.IntegrationKind} [kind] @returns {Promise<m.Integration[]>} */
  list: (kind) => everything(atOrganization`/integrations`, { kind }),
  /** Those whose admin has left. @returns {Promise<m.Integration[]>} */
  paused: () => everything(atOrganization`/integrations`, { paused: "true" }),
  /** @param {string} id */
  resume: (id) => post(atOrganization`/integrations/${id}/resume`),
  /** By Git provider. @returns {Promise<Record<string, m.Capabilities>>} */
  capabilities: () => get("/platform/git-providers/capabilities"),
  /** @param {object} body */
  create: (body) => post(atOrganization`/integrations`, body),
  /** @param {string} id @param {object} body */
  update: (id, body) => patch(atOrganization`/integrations/${id}`, body),
  /** @param {string} id */
  remove: (id) => remove(atOrganization`/integrations/${id}`),
  /** @param {string} id @returns {Promise<m.IntegrationTest>} */
  test: (id) => post(atOrganization`/integrations/${id}/test`),
  /** @param {string} id @returns {Promise<{ full_name: string }[]>} */
  repositories: (id) => everything(atOrganization`/integrations/${id}/repositories`),
  /** @param {string} id @param {string} repository @returns {Promise<{ name: string }[]>} */
  branches: (id, repository) =>
    everything(atOrganization`/integrations/${id}/branches`, { repository }),
  /** @param {string} id @param {{ repository: string, branch?: string }} body @returns {Promise<m.Discovery>} */
  discover: (id, body) => post(atOrganization`/integrations/${id}/discover`, body),
  /** @param {string} id @param {string} branch @returns {Promise<m.PipelineRun>} */
  runPipeline: (id, branch) => post(atOrganization`/integrations/${id}/pipeline-runs`, { branch }),
  /** @param {string} id @param {string} run @returns {Promise<m.PipelineRun>} */
  pipelineRun: (id, run) => get(atOrganization`/integrations/${id}/pipeline-runs/${run}`),
};

export const projects = {
  /** @returns {Promise<m.Project[]>} */
  list: () => everything("/platform/projects"),
  /** @param {string} id @returns {Promise<m.Project>} */
  get: (id) => get(at`/platform/projects/${id}`),
  /** @param {object} body @returns {Promise<m.Project>} */
  create: (body) => post("/platform/projects", body),
  /** @param {string} id @param {object} body */
  update: (id, body) => patch(at`/platform/projects/${id}`, body),
  /** @param {string} id @returns {Promise<m.Criteria>} */
  criteria: (id) => get(at`/platform/projects/${id}/quality-gate`),
  /** @param {string} id @param {object} body */
  setCriteria: (id, body) => patch(at`/platform/projects/${id}/quality-gate`, body),
  /** @param {string} id @returns {Promise<m.Page<m.Version>>} */
  versions: (id) => paged(at`/platform/projects/${id}/versions`),
};

export const workspaces = {
  /** @param {string} project @returns {Promise<m.WorkspaceSummary[]>} */
  list: (project) => everything(at`/platform/projects/${project}/workspaces`, { order: "asc" }),
  /** @param {string} project @param {string} id @returns {Promise<m.Workspace>} */
  get: (project, id) => get(at`/platform/projects/${project}/workspaces/${id}`),
  /** @param {m.WorkspaceSummary} from @param {string} name @returns {Promise<m.Workspace>} */
  copy: (from, name) =>
    post(at`/platform/projects/${from.project_id}/workspaces`, {
      name,
      from_workspace_id: from.id,
    }),
  /**
   * Refused if someone else has changed the workspace since it was read.
   * @param {m.WorkspaceSummary} workspace @param {m.RuleFile[]} put @param {m.RuleFile[]} gone
   */
  changeFiles: (workspace, put, gone) =>
    patch(at`/platform/projects/${workspace.project_id}/workspaces/${workspace.id}`, {
      put_files: put,
      delete_files: gone.map(({ kind, path }) => ({ kind, path })),
      expected_revision: workspace.revision,
    }),
};

export const bindings = {
  /** @param {string} [project_id] @returns {Promise<m.Binding[]>} */
  list: (project_id) => everything(atOrganization`/git-bindings`, { project_id }),
  /** The API reads bindings only as a list. @param {string} id @returns {Promise<m.Binding>} */
  async get(id) {
    const found = (await bindings.list()).find((binding) => binding.id === id);
    if (!found)
      throw new ApiError(404, { code: "not_found", detail: "The binding was not found." });
    return found;
  },
  /** @param {object} body @returns {Promise<m.BindingCheck>} */
  validate: (body) => post(atOrganization`/git-bindings/validate`, body),
  /** @param {object} body @returns {Promise<m.Binding>} */
  create: (body) => post(atOrganization`/git-bindings`, body),
  /** @param {string} id @param {object} body @returns {Promise<m.Binding>} */
  update: (id, body) => patch(atOrganization`/git-bindings/${id}`, body),
  /** @param {string} id */
  remove: (id) => remove(atOrganization`/git-bindings/${id}`),
  /** @param {string} id @param {boolean} force @returns {Promise<m.Imported>} */
  import: (id, force) => post(atOrganization`/git-bindings/${id}/import`, { force }),
  /** @param {string} id @returns {Promise<m.Page<m.Run>>} */
  runs: (id) => paged(atOrganization`/git-bindings/${id}/runs`, { limit: 10 }),
  /** @param {string} id @returns {Promise<m.Page<m.Commit>>} */
  commits: (id) => paged(atOrganization`/git-bindings/${id}/commits`, { limit: 20 }),
  /** @param {string} id @returns {Promise<m.Review>} */
  review: (id) => get(atOrganization`/git-bindings/${id}/review-status`),
  /** @param {string} id @param {string} workspace_id @returns {Promise<m.Preflight>} */
  preflight: (id, workspace_id) =>
    post(atOrganization`/git-bindings/${id}/preflight`, { workspace_id }),
  /** @param {string} id @param {{ workspace_id: string, commit_message?: string }} body @returns {Promise<m.Published>} */
  publish: (id, body) => post(atOrganization`/git-bindings/${id}/publish`, body),
  /** @param {string} id @param {{ commit_sha: string, workspace_name?: string }} body @returns {Promise<m.Workspace>} */
  rollBack: async (id, body) =>
    (await post(atOrganization`/git-bindings/${id}/rollback`, body)).workspace,
};
