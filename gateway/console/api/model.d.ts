// What the console reads of the API's records. Times are RFC 3339 text.

export type Json = Record<string, unknown>;
export type Role = "member" | "admin";

/** A page of a list. `next` follows its cursor, and is null on the last. */
export interface Page<T> {
  items: T[];
  next: (() => Promise<Page<T>>) | null;
}

export interface Problem {
  code: string;
  detail: string;
  instance?: string;
  details?: Json;
  issues?: { fieldErrors: Record<string, string[]> };
}

export interface Team {
  owner_account_id: string;
  owner_email: string;
  owner_name: string | null;
  role: Role;
}
export interface Me {
  id: string;
  email: string;
  name: string | null;
  tier: string;
  concurrent_session_active: number;
  profile_count: number;
  teams: Team[];
}
export interface WebSession {
  id: string;
  os: string;
  browser: string;
  last_used_at: string;
  current: boolean;
}
export interface Member {
  id: string;
  owner_account_id: string;
  member_account_id: string;
  member_email: string;
  role: Role;
  accepted_at: string;
}
export interface Invite {
  id: string;
  invitee_email: string;
  role: Role;
  expires_at: string;
}
export interface EmailPreference {
  event_type: string;
  opted_in: boolean;
}

export interface ApiKey {
  id: string;
  name: string;
  key_prefix: string;
  scopes: string[];
  last_used_at: string | null;
  revoked_at: string | null;
  expires_at: string | null;
  created_at: string;
}

export interface Usage {
  period_start: string;
  period_end: string;
  tier: string;
  meters: Record<string, MeterUsage>;
  caps: { concurrent_sessions: number; profiles: number | null };
}
export interface MeterUsage {
  used: number;
  limit: number | null;
}
export type Interval = "hour" | "day" | "month";
export interface UsageSeries {
  interval: Interval;
  buckets: { start: string; totals: Record<string, number> }[];
}

export interface AuditEntry {
  id: string;
  account_id: string;
  actor_type: "customer" | "system" | "staff";
  actor_account_id: string | null;
  actor_key_id: string | null;
  action: string;
  target_resource_id: string | null;
  payload: Json | null;
  ip_address: string | null;
  user_agent: string | null;
  timestamp: string;
  sequence: number;
  hash: string;
}
export interface ChainHead {
  sequence: number;
  hash: string;
}
export interface Verdict {
  status: "intact" | "broken" | "incomplete";
  verified_entries: number;
  head: ChainHead | null;
  fault: { sequence: number; detail: string } | null;
  next_cursor: string | null;
}

export type WebhookState = "active" | "paused" | "switched_off" | "deleted";
export interface WebhookSummary {
  id: string;
  url: string;
  description: string | null;
  events: string[];
  active: boolean;
  secret_prefix: string;
  rotation_grace_expires_at: string | null;
  consecutive_failures: number;
  last_success_at: string | null;
  disabled_at: string | null;
  delivery_counts: { delivered: number; failed: number; dlq: number };
}
export interface Webhook extends WebhookSummary {
  state: WebhookState;
  header_names: string[];
  failing_since: string | null;
  switch_off_after: string | null;
  admin_left_at: string | null;
  missed_since: string | null;
  replaying: boolean;
}
export interface DeliverySummary {
  id: string;
  event_id: string;
  event_type: string;
  status: "pending" | "in_flight" | "delivered" | "failed" | "dlq";
  attempts: number;
  next_attempt_at: string;
  last_response_status: number | null;
  last_response_excerpt: string | null;
  last_error: string | null;
  created_at: string;
}
export interface Delivery extends DeliverySummary {
  payload: string;
  attempt_history: Attempt[];
}
export interface Attempt {
  number: number;
  attempted_at: string;
  duration_ms: number;
  response_status: number | null;
  response_excerpt: string | null;
  error: string | null;
}
export interface Notice {
  id: string;
  type: string;
  data: Json;
  read: boolean;
  created_at: string;
}
export interface Feedback {
  id: string;
  kind: string;
  title: string;
  description: string;
  status: string;
  attachments: { name: string; url: string }[];
  created_at: string;
}

export interface Session {
  id: string;
  status: "creating" | "ready" | "busy" | "destroyed" | "errored";
  label: string | null;
  metadata: Json | null;
  created_at: string;
  destroyed_at: string | null;
}
export interface Profile {
  id: string;
  name: string;
  description: string | null;
  folder: string | null;
  tags: string[];
  last_used_at: string | null;
}

export type IntegrationKind = "git" | "ci" | "messaging";
export interface Failure {
  code: string;
  message: string;
}
export interface IntegrationTest {
  ok: boolean;
  checked_at: string;
  latency_ms: number;
  error: Failure | null;
}
export interface Integration {
  id: string;
  name: string;
  kind: IntegrationKind;
  provider: string;
  settings: Json;
  credential_fields: string[];
  last_test: IntegrationTest | null;
  webhook_url: string | null;
}
export interface Capabilities {
  supports_repository_listing: boolean;
  supports_branch_listing: boolean;
  supports_scan_discovery: boolean;
  supports_direct_publish: boolean;
  supports_review_publish: boolean;
  supports_app_auth: boolean;
  supports_webhook_sync: boolean;
}
export interface PipelineRun {
  external_run_id: string;
  status: string;
  url: string | null;
}
export interface IdentityProvider {
  id: string;
  name: string;
  issuer: string;
  client_id: string;
  discovery_url: string | null;
  scopes: string[];
  default_role: string;
  effective_role: Role;
  allowed_domains: string[];
  enabled: boolean;
  require_verified_email: boolean;
  redirect_uri: string;
}

export interface Project {
  id: string;
  name: string;
  description: string | null;
  status: "active" | "archived";
  default_workspace_id: string;
  published_version_id: string | null;
  updated_at: string;
}
export interface Criteria {
  max_errors: number | null;
  max_warnings: number | null;
  max_info: number | null;
  min_score: number | null;
}
export interface Counts {
  rule_files: number;
  decoder_files: number;
  rules: number;
  decoders: number;
}
export interface RuleFile {
  kind: string;
  path: string;
  content: string;
}
export interface Finding {
  code: string;
  severity: "error" | "warning" | "info";
  kind: string;
  path: string;
  line: number;
  message: string;
}
export interface Gate {
  passed: boolean;
  score: number;
  errors: number;
  warnings: number;
  info: number;
  failed_criteria: { name: keyof Criteria; limit: number; actual: number }[];
  violations: Finding[];
  truncated: boolean;
}
export interface WorkspaceSummary {
  id: string;
  project_id: string;
  name: string;
  revision: number;
  source: "manual" | "import" | "rollback";
  dirty: boolean;
  counts: Counts;
}
export interface Workspace extends WorkspaceSummary {
  files: RuleFile[];
  gate: Gate;
}
export interface Version {
  id: string;
  number: number;
  label: string | null;
  status: "draft" | "published" | "archived";
  counts: Counts;
  commit_sha: string | null;
  created_at: string;
}

export interface Binding {
  id: string;
  project_id: string;
  integration_id: string | null;
  repository: string;
  branch: string;
  rules_path: string;
  decoders_path: string;
  recursive: boolean;
  publish_strategy: "review" | "direct";
  scheduled_sync_interval_minutes: number;
  sync_on_webhook: boolean;
  status: "active" | "orphaned";
  last_synced_commit_sha: string | null;
  last_synced_at: string | null;
  last_error: Failure | null;
  counts: Counts | null;
}
export interface BindingCheck {
  valid: boolean;
  errors: (Failure & { field: string })[];
  warnings: Failure[];
}
export interface Discovery {
  branch: string;
  rules_path: string | null;
  decoders_path: string | null;
  counts: Counts;
}
export interface DiffSummary {
  added: string[];
  modified: string[];
  deleted: string[];
}
export interface Run {
  run_type: string;
  status: "running" | "succeeded" | "failed";
  trigger: string;
  commit_sha: string | null;
  error: Failure | null;
  diff_summary: DiffSummary;
  created_at: string;
}
export interface Commit {
  sha: string;
  message: string;
  author_name: string;
  committed_at: string;
}
export interface Review {
  state: "none" | "open" | "merged" | "closed";
  number: number | null;
  url: string | null;
}
export interface Imported {
  changed: boolean;
  counts: Counts;
  skipped: { path: string; reason: string }[];
}
export interface Preflight {
  can_publish: boolean;
  strategy: "review" | "direct";
  head_sha: string;
  diff: string;
  diff_truncated: boolean;
  diff_summary: DiffSummary;
  conflicts: string[];
  gate: Gate;
}
export interface Published {
  outcome: "committed" | "review_opened" | "review_updated" | "no_changes";
  commit_sha: string;
  review: Review | null;
}
