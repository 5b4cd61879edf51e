--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: audit; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA audit;


--
-- Name: integration; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA integration;


--
-- Name: session; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA session;


--
-- Name: team; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA team;


--
-- Name: usage; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA usage;


--
-- Name: span; Type: TYPE; Schema: usage; Owner: -
--

CREATE TYPE usage.span AS ENUM (
    'hour',
    'day'
);


--
-- Name: refuse_change(); Type: FUNCTION; Schema: audit; Owner: -
--

CREATE FUNCTION audit.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION 'the audit log is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END
$$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: _kit_migrations; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit._kit_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: actions; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.actions (
    name text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: chain_key; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.chain_key (
    only_row boolean DEFAULT true NOT NULL,
    fingerprint bytea NOT NULL,
    CONSTRAINT chain_key_only_row_check CHECK (only_row)
);


--
-- Name: entries; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.entries (
    account_id uuid NOT NULL,
    id uuid NOT NULL,
    "position" bigint NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    actor_type text NOT NULL,
    actor_account_id text,
    actor_key_id text,
    action text NOT NULL COLLATE pg_catalog."C",
    target_resource_id text COLLATE pg_catalog."C",
    payload json,
    ip_address text,
    user_agent text,
    mac bytea NOT NULL,
    CONSTRAINT entries_actor_type_check CHECK ((actor_type = ANY (ARRAY['customer'::text, 'system'::text, 'staff'::text]))),
    CONSTRAINT entries_occurred_at_check CHECK (((occurred_at >= '0001-01-01 00:00:00+00'::timestamp with time zone) AND (occurred_at < '10000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT entries_position_check CHECK (("position" > 0))
);


--
-- Name: heads; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.heads (
    account_id uuid NOT NULL,
    "position" bigint DEFAULT 0 NOT NULL,
    entry_mac bytea DEFAULT '\x'::bytea NOT NULL,
    mac bytea DEFAULT '\x'::bytea NOT NULL
)
WITH (fillfactor='70');


--
-- Name: idempotency_keys; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.idempotency_keys (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    holder uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    answer bytea,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: audit; Owner: -
--

CREATE TABLE audit.outbox (
    id uuid NOT NULL,
    destination text NOT NULL,
    payload bytea NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    available_at timestamp with time zone,
    last_error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: _kit_migrations; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration._kit_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: connections; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.connections (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    name text NOT NULL,
    kind text NOT NULL,
    provider text NOT NULL,
    settings jsonb NOT NULL,
    credentials bytea NOT NULL,
    credential_fields text[] NOT NULL,
    events text[] NOT NULL,
    revision bigint DEFAULT 1 NOT NULL,
    last_test bytea,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: deliveries; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.deliveries (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    event_id uuid NOT NULL,
    channel text NOT NULL,
    destination_id uuid NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    due_at timestamp with time zone DEFAULT now(),
    lease uuid,
    next_attempt_at timestamp with time zone NOT NULL,
    last_response_status integer,
    last_response_excerpt text,
    last_error text,
    delivered_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    CONSTRAINT deliveries_channel_check CHECK ((channel = ANY (ARRAY['webhook'::text, 'slack'::text]))),
    CONSTRAINT deliveries_check CHECK (((due_at IS NOT NULL) = (status = ANY (ARRAY['pending'::text, 'in_flight'::text])))),
    CONSTRAINT deliveries_check1 CHECK (((lease IS NOT NULL) = (status = 'in_flight'::text)))
);


--
-- Name: endpoints; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.endpoints (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    url text NOT NULL,
    events text[] NOT NULL,
    description text,
    active boolean DEFAULT true NOT NULL,
    secret bytea NOT NULL,
    secret_prefix text NOT NULL,
    prev_secret bytea,
    prev_secret_prefix text,
    grace_ends_at timestamp with time zone,
    consecutive_failures integer DEFAULT 0 NOT NULL,
    last_success_at timestamp with time zone,
    last_failure_at timestamp with time zone,
    disabled_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    CONSTRAINT endpoints_check CHECK (((disabled_at IS NULL) OR (NOT active)))
);


--
-- Name: events; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.events (
    account_id uuid NOT NULL,
    id uuid NOT NULL,
    number bigint,
    created_at timestamp with time zone NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    body text NOT NULL
);


--
-- Name: feedback_reports; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.feedback_reports (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    kind text NOT NULL,
    title text NOT NULL,
    description text NOT NULL,
    attachments jsonb NOT NULL,
    status text DEFAULT 'open'::text NOT NULL,
    created_by uuid,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: git_bindings; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.git_bindings (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    project_id uuid NOT NULL,
    connection_id uuid,
    repository text NOT NULL,
    branch text NOT NULL,
    rules_path text NOT NULL,
    decoders_path text NOT NULL,
    recursive boolean NOT NULL,
    strategy text NOT NULL,
    interval_minutes integer NOT NULL,
    sync_on_webhook boolean NOT NULL,
    sync_requested boolean DEFAULT false NOT NULL,
    next_sync_at timestamp with time zone,
    last_synced_commit_sha text,
    last_synced_at timestamp with time zone,
    last_error jsonb,
    counts jsonb,
    last_look jsonb,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: git_push_deliveries; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.git_push_deliveries (
    connection_id uuid NOT NULL,
    delivery bytea NOT NULL,
    received_at timestamp with time zone NOT NULL
);


--
-- Name: git_reviews; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.git_reviews (
    binding_id uuid NOT NULL,
    version_id uuid NOT NULL,
    state text NOT NULL,
    number bigint NOT NULL,
    url text NOT NULL,
    source_branch text NOT NULL,
    target_branch text NOT NULL,
    head_sha text,
    merge_commit_sha text,
    pushed jsonb NOT NULL
);


--
-- Name: git_runs; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.git_runs (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    binding_id uuid NOT NULL,
    run_type text NOT NULL,
    trigger text NOT NULL,
    status text DEFAULT 'running'::text NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    commit_sha text,
    error jsonb,
    diff_summary jsonb,
    created_at timestamp with time zone NOT NULL,
    finished_at timestamp with time zone
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.idempotency_keys (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    holder uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    answer bytea,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: inboxes; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.inboxes (
    account_id uuid NOT NULL,
    last_number bigint NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.outbox (
    id uuid NOT NULL,
    destination text NOT NULL,
    payload bytea NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    available_at timestamp with time zone,
    last_error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: pipeline_runs; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.pipeline_runs (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    connection_id uuid NOT NULL,
    target text NOT NULL,
    branch text NOT NULL,
    number bigint,
    clue bigint,
    dropped boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: project_files; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.project_files (
    holder_id uuid NOT NULL,
    kind text NOT NULL,
    path text NOT NULL COLLATE pg_catalog."C",
    project_id uuid NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: project_texts; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.project_texts (
    project_id uuid NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C",
    content text NOT NULL
);


--
-- Name: projects; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.projects (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    name text NOT NULL,
    description text,
    status text DEFAULT 'active'::text NOT NULL,
    owner_id uuid NOT NULL,
    default_workspace_id uuid NOT NULL,
    published_version_id uuid,
    max_errors integer DEFAULT 0,
    max_warnings integer,
    max_info integer,
    min_score integer,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: read_marks; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.read_marks (
    account_id uuid NOT NULL,
    event_id uuid NOT NULL,
    reader uuid NOT NULL
);


--
-- Name: readers; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.readers (
    account_id uuid NOT NULL,
    reader uuid NOT NULL,
    read_through bigint NOT NULL
);


--
-- Name: streams; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.streams (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    reader uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL
);


--
-- Name: triggers_in_doubt; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.triggers_in_doubt (
    key_hash bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: versions; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.versions (
    id uuid NOT NULL,
    project_id uuid NOT NULL,
    number integer NOT NULL,
    label text,
    notes text,
    workspace_id uuid NOT NULL,
    lineage bigint NOT NULL,
    base_commit_sha text,
    base jsonb,
    counts jsonb NOT NULL,
    status text DEFAULT 'draft'::text NOT NULL,
    created_by uuid NOT NULL,
    published_at timestamp with time zone,
    commit_sha text,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: workspaces; Type: TABLE; Schema: integration; Owner: -
--

CREATE TABLE integration.workspaces (
    id uuid NOT NULL,
    project_id uuid NOT NULL,
    name text NOT NULL,
    revision bigint DEFAULT 1 NOT NULL,
    lineage bigint DEFAULT 1 NOT NULL,
    source text NOT NULL,
    base_commit_sha text,
    base jsonb,
    dirty boolean NOT NULL,
    counts jsonb NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: _kit_migrations; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session._kit_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session.idempotency_keys (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    holder uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    answer bytea,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session.outbox (
    id uuid NOT NULL,
    destination text NOT NULL,
    payload bytea NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    available_at timestamp with time zone,
    last_error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: profiles; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session.profiles (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    name text NOT NULL,
    description text,
    folder text,
    tags text[] NOT NULL,
    state bytea,
    last_used_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: sessions; Type: TABLE; Schema: session; Owner: -
--

CREATE TABLE session.sessions (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    api_key_id uuid NOT NULL,
    status text NOT NULL,
    label text,
    metadata jsonb,
    profile_id uuid,
    holder text NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    remote_id text,
    started_at timestamp with time zone,
    alive_at timestamp with time zone,
    minutes integer DEFAULT 0 NOT NULL,
    actions bigint DEFAULT 0 NOT NULL,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    last_state_at timestamp with time zone,
    destroyed_at timestamp with time zone,
    CONSTRAINT sessions_check CHECK (((destroyed_at IS NOT NULL) = (status = ANY (ARRAY['destroyed'::text, 'errored'::text])))),
    CONSTRAINT sessions_status_check CHECK ((status = ANY (ARRAY['creating'::text, 'ready'::text, 'busy'::text, 'destroyed'::text, 'errored'::text])))
);


--
-- Name: _kit_migrations; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team._kit_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: accounts; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.accounts (
    id uuid NOT NULL,
    email text NOT NULL,
    made_by_sso boolean DEFAULT false NOT NULL,
    email_verified_at timestamp with time zone,
    password_hash text,
    contested boolean DEFAULT false NOT NULL,
    status text DEFAULT 'active'::text NOT NULL,
    name text,
    timezone text,
    slug text,
    region text,
    email_opt_outs text[] DEFAULT '{}'::text[] NOT NULL,
    tier text NOT NULL,
    custom_concurrent_sessions integer,
    custom_profiles integer,
    custom_quotas jsonb DEFAULT '{}'::jsonb NOT NULL,
    rate_limit_overrides jsonb DEFAULT '{}'::jsonb NOT NULL,
    access_version bigint DEFAULT 1 NOT NULL,
    created_at timestamp with time zone NOT NULL,
    CONSTRAINT accounts_region_check CHECK ((region = ANY (ARRAY['us'::text, 'eu'::text, 'apac'::text]))),
    CONSTRAINT accounts_status_check CHECK ((status = ANY (ARRAY['active'::text, 'suspended'::text, 'deleted'::text])))
);


--
-- Name: api_keys; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.api_keys (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    name text NOT NULL,
    key_prefix text NOT NULL,
    key_hash bytea NOT NULL,
    scopes text[] NOT NULL,
    minted_by uuid,
    created_at timestamp with time zone NOT NULL,
    last_used_at timestamp with time zone,
    expires_at timestamp with time zone,
    grace_ends_at timestamp with time zone,
    revoked_at timestamp with time zone
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.idempotency_keys (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    holder uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    answer bytea,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: identity_providers; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.identity_providers (
    id uuid NOT NULL,
    organization_id uuid NOT NULL,
    name text NOT NULL,
    issuer text NOT NULL,
    client_id text NOT NULL,
    sealed_secret bytea NOT NULL,
    discovery_url text,
    scopes text[] NOT NULL,
    default_role text NOT NULL,
    allowed_domains text[] NOT NULL,
    enabled boolean NOT NULL,
    require_verified_email boolean NOT NULL,
    revision bigint DEFAULT 1 NOT NULL,
    trusted_since bigint DEFAULT 1 NOT NULL,
    created_by uuid,
    changed_by uuid,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL
);


--
-- Name: invites; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.invites (
    id uuid NOT NULL,
    owner_id uuid NOT NULL,
    email text NOT NULL,
    role text NOT NULL,
    token_hash bytea NOT NULL,
    invited_by uuid,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT invites_role_check CHECK ((role = ANY (ARRAY['member'::text, 'admin'::text])))
);


--
-- Name: mailed_tokens; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.mailed_tokens (
    account_id uuid NOT NULL,
    purpose text NOT NULL,
    token_hash bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT mailed_tokens_purpose_check CHECK ((purpose = ANY (ARRAY['verify_email'::text, 'reset_password'::text])))
);


--
-- Name: memberships; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.memberships (
    id uuid NOT NULL,
    owner_id uuid NOT NULL,
    member_id uuid NOT NULL,
    role text NOT NULL,
    invited_by uuid,
    invited_at timestamp with time zone NOT NULL,
    accepted_at timestamp with time zone NOT NULL,
    CONSTRAINT memberships_check CHECK ((owner_id <> member_id)),
    CONSTRAINT memberships_role_check CHECK ((role = ANY (ARRAY['member'::text, 'admin'::text])))
);


--
-- Name: milestones; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.milestones (
    account_id uuid NOT NULL,
    milestone text NOT NULL,
    reached_at timestamp with time zone NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.outbox (
    id uuid NOT NULL,
    destination text NOT NULL,
    payload bytea NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    available_at timestamp with time zone,
    last_error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: removals; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.removals (
    owner_id uuid NOT NULL,
    member_id uuid NOT NULL
);


--
-- Name: sso_codes; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.sso_codes (
    code_hash bytea NOT NULL,
    token_endpoint text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: sso_flows; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.sso_flows (
    state_hash bytea NOT NULL,
    provider_id uuid NOT NULL,
    provider_revision bigint NOT NULL,
    holder_id uuid,
    credential_id uuid,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: sso_identities; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.sso_identities (
    provider_id uuid NOT NULL,
    subject text NOT NULL,
    account_id uuid NOT NULL
);


--
-- Name: staff_keys; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.staff_keys (
    id uuid NOT NULL,
    name text NOT NULL,
    key_prefix text NOT NULL,
    key_hash bytea NOT NULL,
    created_at timestamp with time zone NOT NULL,
    last_used_at timestamp with time zone,
    revoked_at timestamp with time zone
);


--
-- Name: web_sessions; Type: TABLE; Schema: team; Owner: -
--

CREATE TABLE team.web_sessions (
    id uuid NOT NULL,
    account_id uuid NOT NULL,
    token_hash bytea NOT NULL,
    os text NOT NULL,
    browser text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    last_used_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone,
    sso_organization_id uuid,
    sso_membership_id uuid,
    sso_provider_id uuid,
    sso_provider_revision bigint,
    CONSTRAINT web_sessions_check CHECK ((num_nulls(sso_organization_id, sso_membership_id, sso_provider_id, sso_provider_revision) = ANY (ARRAY[0, 4])))
);


--
-- Name: standing_web_sessions; Type: VIEW; Schema: team; Owner: -
--

CREATE VIEW team.standing_web_sessions AS
 SELECT web_sessions.id,
    web_sessions.account_id,
    web_sessions.token_hash,
    web_sessions.os,
    web_sessions.browser,
    web_sessions.created_at,
    web_sessions.last_used_at,
    web_sessions.expires_at,
    web_sessions.revoked_at,
    web_sessions.sso_organization_id,
    web_sessions.sso_membership_id,
    web_sessions.sso_provider_id,
    web_sessions.sso_provider_revision
   FROM team.web_sessions
  WHERE ((web_sessions.revoked_at IS NULL) AND ((web_sessions.sso_organization_id IS NULL) OR (EXISTS ( SELECT
           FROM team.memberships,
            team.identity_providers,
            team.accounts
          WHERE ((memberships.id = web_sessions.sso_membership_id) AND (identity_providers.id = web_sessions.sso_provider_id) AND (identity_providers.trusted_since <= web_sessions.sso_provider_revision) AND (accounts.id = web_sessions.sso_organization_id) AND (accounts.status = 'active'::text))))));


--
-- Name: _kit_migrations; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage._kit_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: pending_batches; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.pending_batches (
    id bigint NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    account_ids uuid[] NOT NULL,
    meters text[] NOT NULL COLLATE pg_catalog."C",
    quantities bigint[] NOT NULL,
    times timestamp with time zone[] NOT NULL
);
ALTER TABLE ONLY usage.pending_batches ALTER COLUMN account_ids SET STORAGE EXTERNAL;
ALTER TABLE ONLY usage.pending_batches ALTER COLUMN meters SET STORAGE EXTERNAL;
ALTER TABLE ONLY usage.pending_batches ALTER COLUMN quantities SET STORAGE EXTERNAL;
ALTER TABLE ONLY usage.pending_batches ALTER COLUMN times SET STORAGE EXTERNAL;


--
-- Name: rollups; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.rollups (
    account_id uuid NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    span usage.span NOT NULL,
    meter text NOT NULL COLLATE pg_catalog."C",
    total numeric NOT NULL
)
WITH (fillfactor='70');


--
-- Name: daily_amounts; Type: VIEW; Schema: usage; Owner: -
--

CREATE VIEW usage.daily_amounts AS
 SELECT rollups.account_id,
    rollups.starts_at,
    rollups.meter,
    rollups.total AS amount
   FROM usage.rollups
  WHERE (rollups.span = 'day'::usage.span)
UNION ALL
 SELECT pending.account_id,
    date_bin('1 day'::interval, pending.occurred_at, '1970-01-01 00:00:00+00'::timestamp with time zone) AS starts_at,
    pending.meter,
    (pending.quantity)::numeric AS amount
   FROM ( SELECT unnest(pending_batches.account_ids) AS account_id,
            unnest(pending_batches.times) AS occurred_at,
            unnest(pending_batches.meters) AS meter,
            unnest(pending_batches.quantities) AS quantity
           FROM usage.pending_batches) pending;


--
-- Name: deprecation_notices; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.deprecation_notices (
    deprecation_id uuid NOT NULL,
    account_id uuid NOT NULL,
    mailed_sunset_at timestamp with time zone
);


--
-- Name: deprecations; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.deprecations (
    id uuid NOT NULL,
    revision bigint NOT NULL,
    version text,
    operation text,
    field text,
    announced_at timestamp with time zone NOT NULL,
    sunset_at timestamp with time zone NOT NULL,
    guide_url text NOT NULL,
    replacement text,
    withdrawn_at timestamp with time zone,
    CONSTRAINT deprecations_check CHECK ((((field IS NULL) = (version IS NOT NULL)) AND ((field IS NULL) OR (operation IS NULL))))
);


--
-- Name: events; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.events (
    account_id uuid NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    quantity bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    meter text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: forgotten; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.forgotten (
    only_row boolean DEFAULT true NOT NULL,
    through timestamp with time zone NOT NULL,
    CONSTRAINT forgotten_only_row_check CHECK (only_row)
);


--
-- Name: gateways; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.gateways (
    id uuid NOT NULL,
    revision bigint DEFAULT '-1'::integer NOT NULL,
    leased_until timestamp with time zone DEFAULT now() NOT NULL,
    batch bigint DEFAULT 0 NOT NULL
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.idempotency_keys (
    id bytea NOT NULL,
    fingerprint bytea NOT NULL,
    holder uuid NOT NULL,
    leased_until timestamp with time zone NOT NULL,
    answer bytea,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.outbox (
    id uuid NOT NULL,
    destination text NOT NULL,
    payload bytea NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    available_at timestamp with time zone,
    last_error text,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: pending_batches_id_seq; Type: SEQUENCE; Schema: usage; Owner: -
--

ALTER TABLE usage.pending_batches ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME usage.pending_batches_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: quota_alerts; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.quota_alerts (
    account_id uuid NOT NULL,
    month timestamp with time zone NOT NULL,
    meter text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL
);


--
-- Name: quota_checks; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.quota_checks (
    account_id uuid NOT NULL,
    id bigint NOT NULL,
    month timestamp with time zone NOT NULL
);


--
-- Name: quota_checks_id_seq; Type: SEQUENCE; Schema: usage; Owner: -
--

ALTER TABLE usage.quota_checks ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME usage.quota_checks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: traffic; Type: TABLE; Schema: usage; Owner: -
--

CREATE TABLE usage.traffic (
    account_id uuid NOT NULL,
    day date NOT NULL,
    version text NOT NULL COLLATE pg_catalog."C",
    operation text NOT NULL COLLATE pg_catalog."C",
    calls bigint NOT NULL,
    first_at timestamp with time zone NOT NULL,
    last_at timestamp with time zone NOT NULL
)
WITH (fillfactor='70');


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 06:15:34.0329+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 36387883);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit._sqlx_migrations VALUES
	(1, 'entries and chains', '2026-12-21 06:15:34.088613+00', true, '\x2bf42d4b8117b86f6c6ab0bc230769a8b6f44a41ed77aa0edc43a4726827602356739e70f95b9970c58aef278e0a1127', 59656650),
	(2, 'entries by actor', '2026-12-21 06:15:34.152498+00', true, '\x9a170e7ad3864186b1fcf739c9a7b7c4af59cf6501c7a21f6ced15316b208d7e866ae1b261ccecbdb5eb0c54ce3fbf2c', 8465387);


--
-- Data for Name: actions; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.actions VALUES
	('account.created'),
	('api_key.minted'),
	('account.password_reset_requested'),
	('account.login'),
	('account.password_changed'),
	('account.logout'),
	('account.updated'),
	('account.email_preferences_changed'),
	('team.member_invited'),
	('team.invite_accepted'),
	('team.role_changed'),
	('team.member_removed'),
	('api_key.revoked'),
	('api_key.rotated'),
	('identity_provider.created'),
	('identity_provider.updated'),
	('sso.identity_linked'),
	('sso.login'),
	('team.member_joined'),
	('webhook_endpoint.created'),
	('webhook_endpoint.updated'),
	('webhook_endpoint.secret_rotated'),
	('account.limits_changed'),
	('report.sent'),
	('feedback.created'),
	('profile.created'),
	('session.created'),
	('session.destroyed'),
	('integration.created'),
	('integration.tested'),
	('integration.updated'),
	('project.created'),
	('project.updated'),
	('git_binding.created'),
	('git_binding.imported'),
	('git_binding.updated'),
	('workspace.updated'),
	('git_binding.published'),
	('version.created'),
	('version.published'),
	('pipeline_run.triggered');


--
-- Data for Name: chain_key; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.chain_key VALUES
	(true, '\x733370500c94d9493c0d8586c7160bdfb308d5ad24d51f165514e03a6af6d464');


--
-- Data for Name: entries; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.entries VALUES
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bcc2-738e-84ad-03132e61e6a3', 1, '2026-12-21 06:15:35.361+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-bcc1-74cf-a9ba-4610f91235a1', '{"tier":"api_builder"}', '127.0.0.1', 'driftstack/0.1.0', '\xa2cfb8e1c29b045844b8eac4f7c9445935dcf81e1dab5538b4f3818dc257802f'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bcc3-77f9-a0a9-0d09484f64ee', 2, '2026-12-21 06:15:35.361+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-bcc2-738e-84ad-0315069c2810', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', 'driftstack/0.1.0', '\x1a948e7165c03f87672bac00e32d504ab6b70d1f2ff3185977c057edafd49830'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bd14-7392-b102-278602dd96ea', 3, '2026-12-21 06:15:35.436+00', 'system', NULL, NULL, 'account.password_reset_requested', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\xf588ffe874927d16b50eba99af96adcfad70740317f0655bc5de7e7059bcc789'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bd98-71ee-8f96-3b8da0268570', 4, '2026-12-21 06:15:35.572+00', 'customer', 'acc_01a2973d-bcc1-74cf-a9ba-4610f91235a1', 'wsk_01a2973d-bd97-7565-af97-48a891e71854', 'account.password_changed', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\xd5baaf5a4f3dfa14155b54033578807029a1221354f50cc0827a31e3a90d3d31'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bd98-71ee-8f96-3b8f74e9003d', 5, '2026-12-21 06:15:35.572+00', 'customer', 'acc_01a2973d-bcc1-74cf-a9ba-4610f91235a1', 'wsk_01a2973d-bd97-7565-af97-48a891e71854', 'account.login', NULL, '{"method":"password_reset"}', '127.0.0.1', 'driftstack/0.1.0', '\x075854f0e667cc57c9922ed14d1476d215af6e98e91031ed98d4961360f91e80'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '01a2973d-bdb4-7340-9c7d-00c20e9e3860', 6, '2026-12-21 06:15:35.603+00', 'customer', 'acc_01a2973d-bcc1-74cf-a9ba-4610f91235a1', 'wsk_01a2973d-bd97-7565-af97-48a891e71854', 'account.logout', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\x70830a47150c10a5c871b5263d01667aadccef6c98e7dc16d2e9cc7fc7ff28bf'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c70e-74c7-9231-be49b571d50f', 1, '2026-12-21 06:15:37.997+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x27aa75d0c5785c0493eaa0f50abf4adcabb5df754f1355bdec8f8f55bac8e47a'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c70f-745b-966b-825b069bce06', 2, '2026-12-21 06:15:37.997+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\xc1eddb352c178a5e7dc058bfa3629d77a6c3a5e7454ef71a757867e01617e957'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c730-757a-8f07-a7ebf9542abd', 3, '2026-12-21 06:15:38.028+00', 'system', NULL, NULL, 'account.password_reset_requested', NULL, '{}', '127.0.0.1', NULL, '\x38dfa85eb86f42c8bd963f99defbd5328692146baa1af867d43824962c481369'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c7dc-7366-9d75-a7f5b95573c4', 4, '2026-12-21 06:15:38.199+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'wsk_01a2973d-c7db-75ec-b383-3359218c858e', 'account.password_changed', NULL, '{}', '127.0.0.1', NULL, '\x398759983f3bc7c15e0c098bcc2748c2bde19c93dd86c6d36586dada7e30a4ac'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c7dc-7366-9d75-a7f7d3adb12b', 5, '2026-12-21 06:15:38.199+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'wsk_01a2973d-c7db-75ec-b383-3359218c858e', 'account.login', NULL, '{"method":"password_reset"}', '127.0.0.1', NULL, '\x6bba24106916f1db1aa0865f1ab1aa25164c3fd98f4ec762478910252ae867bc'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c7fe-77bf-95a1-57093f3899a6', 6, '2026-12-21 06:15:38.235+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'account.updated', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', '{"fields":["name"]}', '127.0.0.1', NULL, '\x2b7c813d1968d5505f6321930c92b52a69df117b4c2b2a7d6d92e6acb3b38daf'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c825-71e4-8363-67bb35e2728b', 7, '2026-12-21 06:15:38.276+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'account.email_preferences_changed', NULL, '{"event_type":"tier-changed","opted_in":false}', '127.0.0.1', NULL, '\xf30589b308ec58b872da5a3d508349ee50879921187baf8db5d02367bf8b7e40'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '01a2973d-c843-742e-9617-dfc217a9bb5b', 1, '2026-12-21 06:15:38.306+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\xa4640e6985cdda31246ab96de0b99fcc9ec79143065c40df13a0978e1c24e36a'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '01a2973d-c844-7789-a9e8-184c90e7ef0a', 2, '2026-12-21 06:15:38.306+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-c843-742e-9617-dfc478da160b', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\xa425374663f0ebbcbf0a29a32496f892b097c9cf5ef35d3f6e9f05104123c3bc'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c85c-7056-80fc-dc083ed69799', 8, '2026-12-21 06:15:38.33+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.member_invited', NULL, '{"invitee_email":"admin@acme.example","role":"admin"}', '127.0.0.1', NULL, '\xe6fac79e74c4ccb40487f7a1cbc57e56d9e56f3e564caa961ea56fbb03c8fcb9'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c887-710e-a43f-d8b030d34558', 9, '2026-12-21 06:15:38.372+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'team.invite_accepted', 'mem_01a2973d-c886-7151-8f4e-207b63f6e9fd', '{"invitee_email":"admin@acme.example","role":"admin"}', '127.0.0.1', NULL, '\x7fec68784c47f2d7d2b6656361dc6789fb61226ca58ffb3f1da08b0b9ad6f339'),
	('01a2973d-c8a7-7700-873f-9bb7ab15d2fa', '01a2973d-c8a7-7700-873f-9bb81a8bbb16', 1, '2026-12-21 06:15:38.407+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-c8a7-7700-873f-9bb7ab15d2fa', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x4475796de492a2884a986b66bf1b5ac7419f9bfb4e4853220ffd2ac324970d24'),
	('01a2973d-c8a7-7700-873f-9bb7ab15d2fa', '01a2973d-c8a8-74a2-a735-8de73b9e5115', 2, '2026-12-21 06:15:38.407+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-c8a7-7700-873f-9bba3e5dbb53', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x8549b4891abe1a80f7a72a83a90069915b9847621840a09f3d9537ce79340900'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c8c1-70f0-b2d0-ed58fe592e98', 10, '2026-12-21 06:15:38.429+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.member_invited', NULL, '{"invitee_email":"reader@acme.example","role":"member"}', '127.0.0.1', NULL, '\x99b49daeacdae37f7e4864d2c7b8c6cec3b5599ff3ab0fddd77c14b5fa7edfdc'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c8d9-7563-887e-c6c90a52ec71', 11, '2026-12-21 06:15:38.454+00', 'customer', 'acc_01a2973d-c8a7-7700-873f-9bb7ab15d2fa', 'key_01a2973d-c8a7-7700-873f-9bba3e5dbb53', 'team.invite_accepted', 'mem_01a2973d-c8d8-74eb-809d-c803cfa2558e', '{"invitee_email":"reader@acme.example","role":"member"}', '127.0.0.1', NULL, '\x82fc2df6c87c2edc9be5eda73723c349f15cbacceeab9531b42ae12a6837f949'),
	('01a2973d-c901-71ab-a296-d6de67330efc', '01a2973d-c901-71ab-a296-d6df24c7818f', 1, '2026-12-21 06:15:38.497+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-c901-71ab-a296-d6de67330efc', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x04d7c909a0033c79fa774fc5017259a5050784b42a8acca202ad69b63a32d604'),
	('01a2973d-c901-71ab-a296-d6de67330efc', '01a2973d-c902-709c-9635-34992e17eb0e', 2, '2026-12-21 06:15:38.497+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-c901-71ab-a296-d6e1dd57fd7d', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x3c9b2e7ba7754a5544510f785368af1aa198bad92ee8048d709fffde969e28aa'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c928-705d-ad3f-bd0bd53c8f29', 12, '2026-12-21 06:15:38.535+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.member_invited', NULL, '{"invitee_email":"leaver@acme.example","role":"member"}', '127.0.0.1', NULL, '\x04d351f91f22e8d93c67fcf7eff278ac3ddcc9f390595838866f330e0f6a49f4'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c94b-7283-b8ee-40cfea4d86d9', 13, '2026-12-21 06:15:38.569+00', 'customer', 'acc_01a2973d-c901-71ab-a296-d6de67330efc', 'key_01a2973d-c901-71ab-a296-d6e1dd57fd7d', 'team.invite_accepted', 'mem_01a2973d-c94b-7283-b8ee-40cebebcc0be', '{"invitee_email":"leaver@acme.example","role":"member"}', '127.0.0.1', NULL, '\x4c29a6fefd20a243415cae651872e18ec38992c8f760a434b0f4bf391c72aafd'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c97b-756e-8b5f-0406e0e23ed1', 14, '2026-12-21 06:15:38.617+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.role_changed', 'mem_01a2973d-c94b-7283-b8ee-40cebebcc0be', '{"email":"leaver@acme.example","previous_role":"member","revoked_api_key_ids":[],"role":"admin"}', '127.0.0.1', NULL, '\x2246f99e05b2b167760ecb940fbea7c7f578ded5546d323e7d67b620825b967e'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c992-7523-b495-a07b9ff65d12', 15, '2026-12-21 06:15:38.638+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.member_removed', 'mem_01a2973d-c94b-7283-b8ee-40cebebcc0be', '{"revoked_api_key_ids":[]}', '127.0.0.1', NULL, '\xace905e0c366459a59a9cd28cb4af44ba3cbecb46639517cf432afef191e37ba'),
	('01a2973d-c9bc-7308-b298-79586d42555e', '01a2973d-c9bc-7308-b298-795945847efa', 1, '2026-12-21 06:15:38.684+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-c9bc-7308-b298-79586d42555e', '{"tier":"free"}', '127.0.0.1', NULL, '\xc4cb24ed9813d2f450c1f7769bbee9b571fa40a7535d6dae885f54e98985f331'),
	('01a2973d-c9bc-7308-b298-79586d42555e', '01a2973d-c9bd-72cb-9dab-9228710b6cd6', 2, '2026-12-21 06:15:38.684+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-c9bc-7308-b298-795bfa41edeb', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x72fd05562ffb9064708d73880398ca544499a0bb5a5944f1f42dc76c99b9ec03'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-ca7d-75a8-a6fc-81a883b31d1a', 17, '2026-12-21 06:15:38.876+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'api_key.minted', 'key_01a2973d-ca7d-75a8-a6fc-81a738e05e02', '{"name":"made by an admin","scopes":["read","write"]}', '127.0.0.1', NULL, '\x173a6cf4bc72724b5b005e120009eb15e2a8d09655722a8935efec282a20636c'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cac3-75c2-9a59-b0b1746e381a', 20, '2026-12-21 06:15:38.946+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'api_key.revoked', 'key_01a2973d-ca95-7687-92a6-7fbe4a9409e0', '{"name":"revoked"}', '127.0.0.1', NULL, '\xd7b091353ef2ad5dc130f01b2d20d4b826bd51c85f7d357d4bcdbf17296c5981'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb2d-7755-94e5-96a3a6389b84', 23, '2026-12-21 06:15:39.049+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'identity_provider.updated', 'idp_01a2973d-cb0d-7060-8342-231acc1ba428', '{"allowed_domains":["acme.example"],"changed":["allowed_domains"],"client_id":"our:client","default_role":"member","discovery_url":null,"enabled":true,"issuer":"http://127.0.0.1:39915","name":"Staff login","require_verified_email":true,"scopes":["openid","email","profile"]}', '127.0.0.1', NULL, '\x689d86bbf6a0a4f9eb5022ecadcf6e5554824ed7a7aac362e347024f9e275ec2'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb9b-730a-a9f7-b69fcf9d2a18', 27, '2026-12-21 06:15:39.161+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'webhook_endpoint.created', 'whk_01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', '{"url":"http://127.0.0.1:39013/hook"}', '127.0.0.1', NULL, '\xa2861cb5121e910674634f47ac77aecc754085b3acb5594c26e4bd11cf5bed50'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cbd2-7379-82aa-e3f143e42b06', 29, '2026-12-21 06:15:39.216+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'webhook_endpoint.secret_rotated', 'whk_01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', '{"grace_expires_at":"2026-12-22T06:15:39.216Z","new_secret_prefix":"whsec_jqhtdl","old_secret_prefix":"whsec_7q6dqg"}', '127.0.0.1', NULL, '\x86ae17a828222dfef682f1683a6fafc7f85ea8c236dbcaaf1924288a2915656a'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'cf4737a9-0b67-5d62-b74a-0f8aa8440101', 31, '2026-12-21 06:15:39.392+00', 'system', NULL, NULL, 'report.sent', NULL, '{"pages":1.5,"tags":["a\\b",null],"title":"Année \"2026\""}', NULL, NULL, '\x5cb01e57162d199913d17dd889fc25893ec56d49c9bbe7a7770522f286821883'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '01a2973d-ce70-72ac-a93a-9f19f340cfcc', 4, '2026-12-21 06:15:39.887+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'webhook_endpoint.updated', 'whk_01a2973d-ce50-7629-ae92-ad589fabe33f', '{"url":"http://127.0.0.1:39013/paused"}', '127.0.0.1', NULL, '\x63c23c4c019f9b6c0eca78b32a81aea9cf85ef992875c06cdd991625fe368546'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d1d0-723f-9242-011782a91ee4', 34, '2026-12-21 06:15:40.75+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'session.created', 'ses_01a2973d-cecf-7403-867a-6e4a5d5f2fbc', '{}', '127.0.0.1', NULL, '\xe8823f04f23a4c9359696fefd99e31c4b935d9ae89ff5048d8cc9496fdb00628'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d441-7302-b82f-78901842c179', 35, '2026-12-21 06:15:41.372+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'session.destroyed', 'ses_01a2973d-cecf-7403-867a-6e4a5d5f2fbc', '{}', '127.0.0.1', NULL, '\x4a76db89c28fb582e90355434958ff347b293282809dc3ae16bfd73cec3cadba'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4b2-702a-b650-8248561b840b', 38, '2026-12-21 06:15:41.489+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'integration.updated', 'int_01a2973d-d474-7719-b9a8-31faa852bb6a', '{"changed":["name"],"name":"GitHub","provider":"github"}', '127.0.0.1', NULL, '\x402927617a79901b93b024d2cdae93bc8e0a8d44228f216a110dc265672e7377'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4ed-71e0-ab19-c82368a98260', 41, '2026-12-21 06:15:41.546+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.created', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"branch":"main","integration_id":"int_01a2973d-d474-7719-b9a8-31faa852bb6a","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","publish_strategy":"review","repository":"acme/rules"}', '127.0.0.1', NULL, '\x30b3641d4a710d7196e1a5a9308f081fa462e0267da270007dd53203750b7722'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d6c6-7524-be5f-aaced5e5b5fe', 45, '2026-12-21 06:15:42.016+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'version.created', 'ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3', '{"commit_sha":null,"label":null,"number":1,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3"}', '127.0.0.1', NULL, '\xa8dbe83f7a81e00f35c4269148bcad4eca9fd41aea9832a82933917d68afd97e'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d6d1-7137-acaa-eddfb280aa41', 46, '2026-12-21 06:15:42.016+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'version.published', 'ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3', '{"commit_sha":"e3995689306a7897ac6ca735ffa7c135cea0781a","label":null,"number":1,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3"}', '127.0.0.1', NULL, '\xc561d576a586c033df819f76b84033b5fc965bc56c7dd96c70dd8968c361cc9f'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d6dc-721e-987a-64a2bb0b6d16', 47, '2026-12-21 06:15:42.016+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.published', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"commit_sha":"e3995689306a7897ac6ca735ffa7c135cea0781a","run_id":"run_01a2973d-d5f2-73b1-85dd-0cc4a21e991f","trigger":"manual"}', '127.0.0.1', NULL, '\xa81b8cb02c4f79917674a045073ee19fb07b34ba9db55b7bc36bbfd9ca38abff'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d822-75b6-be96-653cc0f34f99', 52, '2026-12-21 06:15:42.364+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'workspace.updated', 'wsp_01a2973d-d4c3-755b-b209-a6b6ff6049b0', '{"files_deleted":0,"files_put":1,"name":"main","revision":5}', '127.0.0.1', NULL, '\x1c5659b776bc31151b396b4ffa40746c31c73f98f59d1d3996d6556cc1103726'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d9b2-73a1-9173-e282fd287ae3', 53, '2026-12-21 06:15:42.769+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'integration.created', 'int_01a2973d-d9b1-72b0-aa12-8f73538ff40b', '{"name":"4e130142-ba13-4056-947a-f5f92444aa1d","provider":"github"}', '127.0.0.1', NULL, '\x788dadb7185001027ff9271554bc508a47696848d1aaeb8a073251c79201806e'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c9cf-756d-8620-8264647e4002', 16, '2026-12-21 06:15:38.703+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'team.member_invited', NULL, '{"invitee_email":"invitee@acme.example","role":"member"}', '127.0.0.1', NULL, '\x926e6bd6ea3360223e0f917c412c6cd681d1f96ac5c207e7bb7ffba70db16926'),
	('01a2973d-ca54-7346-a7f0-37edbc5fd235', '01a2973d-ca55-7597-a107-192192aa4e6d', 1, '2026-12-21 06:15:38.836+00', 'system', NULL, NULL, 'account.created', 'acc_01a2973d-ca54-7346-a7f0-37edbc5fd235', '{"tier":"free"}', '127.0.0.1', NULL, '\xed4b999f765e2c49b7e14a688815d110f77505db5a242c2542a3e63417c7ea16'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-ca95-7687-92a6-7fbf2b3b6e5a', 18, '2026-12-21 06:15:38.9+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'api_key.minted', 'key_01a2973d-ca95-7687-92a6-7fbe4a9409e0', '{"name":"revoked","scopes":["read"]}', '127.0.0.1', NULL, '\x6bba758768134f67a296b2dd8a6c94e3943571c9ffa971c9f24e65cf586cdd43'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cab0-71f2-b183-e4c118343026', 19, '2026-12-21 06:15:38.925+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'api_key.minted', 'key_01a2973d-caae-7143-9bbd-2e4e4f0ac922', '{"name":"rotated","scopes":["read"]}', '127.0.0.1', NULL, '\x8fb4d2753fff704d86800d81988b393cfab25bcc4d0aeac7c3356d0d3ced2145'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-caea-7074-8480-c4073dec3511', 21, '2026-12-21 06:15:38.984+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'api_key.rotated', 'key_01a2973d-caae-7143-9bbd-2e4e4f0ac922', '{"grace_period_ends_at":"2026-12-22T06:15:38.984Z","new_key_id":"key_01a2973d-caea-7074-8480-c406fee3c4bc","old_key_id":"key_01a2973d-caae-7143-9bbd-2e4e4f0ac922"}', '127.0.0.1', NULL, '\x127a385aa0feb24cb2ae69691f99648c58e38a31414c7ceac9f9ed9843e6ed6d'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb10-71d5-94a4-0f6508cf1f75', 22, '2026-12-21 06:15:39.021+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'identity_provider.created', 'idp_01a2973d-cb0d-7060-8342-231acc1ba428', '{"allowed_domains":[],"client_id":"our:client","default_role":"member","discovery_url":null,"enabled":true,"issuer":"http://127.0.0.1:39915","name":"Staff login","require_verified_email":true,"scopes":["openid","email","profile"]}', '127.0.0.1', NULL, '\x9eaaef4bad67fc982d88721d12e67dceeddc46b23064beadda6724d43744a430'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb69-701b-821b-2466d3d8b335', 24, '2026-12-21 06:15:39.107+00', 'customer', 'acc_01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'wsk_01a2973d-cb68-7684-ad9d-81f479ca16cb', 'sso.identity_linked', 'idp_01a2973d-cb0d-7060-8342-231acc1ba428', '{"email":"employee@acme.example","subject":"emp-1"}', '127.0.0.1', NULL, '\x8e58bcc6dffd6d02652fc6d405baed6b92867be196922f3bbbac6b493a2fd201'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb69-701b-821b-24682fc3265d', 25, '2026-12-21 06:15:39.107+00', 'customer', 'acc_01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'wsk_01a2973d-cb68-7684-ad9d-81f479ca16cb', 'team.member_joined', 'mem_01a2973d-cb67-71ea-8a2a-ccb766102517', '{"email":"employee@acme.example","provider_id":"idp_01a2973d-cb0d-7060-8342-231acc1ba428","role":"member"}', '127.0.0.1', NULL, '\xfed06bc0d923f22c3eeee93076568428d032447434ac5a3033aa4e477de4d287'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb69-701b-821b-246ad75e7984', 26, '2026-12-21 06:15:39.107+00', 'customer', 'acc_01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'wsk_01a2973d-cb68-7684-ad9d-81f479ca16cb', 'sso.login', 'idp_01a2973d-cb0d-7060-8342-231acc1ba428', '{"email":"employee@acme.example"}', '127.0.0.1', NULL, '\x4b623f158d0078cdd5c242f85700433bcbc7615b361f15a38980c9eb9081fe3c'),
	('01a2973d-cb66-702e-8bf9-eec04a08ee3d', '01a2973d-cb66-702e-8bf9-eec15ddffd55', 1, '2026-12-21 06:15:39.107+00', 'system', NULL, NULL, 'account.created', 'acc_01a2973d-cb66-702e-8bf9-eec04a08ee3d', '{"tier":"free"}', '127.0.0.1', NULL, '\xf0ceb5e35c280dde6d6fe35f58872f11f2676bbe006752cd7d181475f2522fb3'),
	('01a2973d-cb66-702e-8bf9-eec04a08ee3d', '01a2973d-cb69-701b-821b-246ca7182ce7', 2, '2026-12-21 06:15:39.107+00', 'customer', 'acc_01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'wsk_01a2973d-cb68-7684-ad9d-81f479ca16cb', 'account.login', NULL, '{"method":"sso","provider_id":"idp_01a2973d-cb0d-7060-8342-231acc1ba428"}', '127.0.0.1', NULL, '\xef31631b929446f3166f2eb5d4d468007991d382888bbacb1b7dafeb2b9c818d'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cbaf-7490-ad4c-8a71a2d30126', 28, '2026-12-21 06:15:39.181+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'webhook_endpoint.updated', 'whk_01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', '{"url":"http://127.0.0.1:39013/hook"}', '127.0.0.1', NULL, '\x60ada25bd8ed973bbd23a42ec28fba4213065a4846977a225a639f866ad34457'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cbfe-7415-b7c0-29a20c638461', 30, '2026-12-21 06:15:39.261+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.limits_changed', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', '{"from":{"concurrent_sessions":null,"profiles":null,"quotas":{},"rate_limit_overrides":{}},"to":{"concurrent_sessions":null,"profiles":null,"quotas":{"navigate":5},"rate_limit_overrides":{}}}', '127.0.0.1', NULL, '\x23aa42534906a39b52e1a868bee3531f222f741f966601a526a5e5e9ffaa2baa'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cce4-723e-ac3a-07c525e79829', 32, '2026-12-21 06:15:39.491+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'feedback.created', 'fbk_01a2973d-cce3-712d-b6e2-f85c62350185', '{"kind":"bug","title":"Slow"}', '127.0.0.1', NULL, '\xf05bae516f7374108e3d1f6e51fcb6eac7d50995423ee397e75594b012a7642a'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '01a2973d-ce51-762a-99ae-1e55d15bd7f2', 3, '2026-12-21 06:15:39.855+00', 'customer', 'acc_01a2973d-c842-7602-989d-c077cf299ffe', 'key_01a2973d-c843-742e-9617-dfc478da160b', 'webhook_endpoint.created', 'whk_01a2973d-ce50-7629-ae92-ad589fabe33f', '{"url":"http://127.0.0.1:39013/paused"}', '127.0.0.1', NULL, '\x4d6b032b6a74c9e1e8a54a8e0d25b8aedb667de74c33c892b93850632f986708'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-ce9f-7668-96e5-55e95c845d81', 33, '2026-12-21 06:15:39.929+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'profile.created', 'prof_01a2973d-ce9d-736c-97b1-c53dfdea4d76', '{"archetype":"default","name":"shop"}', '127.0.0.1', NULL, '\x856987d4a6c11418f1d68f0096242cc4bef4426a389a56d6ca4881b01905eee5'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d47d-760d-846b-50ff4bcc3aed', 36, '2026-12-21 06:15:41.428+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'integration.created', 'int_01a2973d-d474-7719-b9a8-31faa852bb6a', '{"name":"420730d0-ca91-493e-89e1-896c1009cc29","provider":"github"}', '127.0.0.1', NULL, '\xc1befe56b69b979c948faedd5b00ecca764bcc54337f90c2dd4666d00a75643f'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4a1-7671-b0cb-26cb7fb9fbaa', 37, '2026-12-21 06:15:41.472+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'integration.tested', 'int_01a2973d-d474-7719-b9a8-31faa852bb6a', '{"ok":true}', '127.0.0.1', NULL, '\xb50689e3b3dd5f7882866d89cad39dea4840dd5649e4253fc8b70050a59b80c2'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4c7-7276-a1a0-3734e2790bc4', 39, '2026-12-21 06:15:41.507+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'project.created', 'prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac', '{"name":"Rules"}', '127.0.0.1', NULL, '\x7d678c131c1c7998f8ef919bf30f9f3a4be8afc6028238474550f29e6851f75d'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4da-7187-ad7f-f715aa516e22', 40, '2026-12-21 06:15:41.528+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'project.updated', 'prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac', '{"name":"Rules","status":"active"}', '127.0.0.1', NULL, '\x992961c27db315f02833e8a61185bac7f9a967e00f46d882851e9750c24a492f'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d598-7071-94a6-fbea6266e44f', 42, '2026-12-21 06:15:41.68+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.imported', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"commit_sha":"c65b0b7c808aaa1bf4ce94d2dae40c29ab06640e","run_id":"run_01a2973d-d51d-777e-82b7-b5d7728c3ac9","trigger":"manual"}', '127.0.0.1', NULL, '\x51ef1b5c603add704b70f1b235ff34b750c84383eab2b585e5bc9c4a9c6b7513'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d5ac-732c-918c-3795a726b093', 43, '2026-12-21 06:15:41.737+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.updated', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"branch":"main","integration_id":"int_01a2973d-d474-7719-b9a8-31faa852bb6a","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","publish_strategy":"direct","repository":"acme/rules"}', '127.0.0.1', NULL, '\xb1ce564ce5d1eb907d5c81c9892531cb977f277bffda69b40341f0c84d39b932'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d5d4-7192-9709-da4b66705569', 44, '2026-12-21 06:15:41.774+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'workspace.updated', 'wsp_01a2973d-d4c3-755b-b209-a6b6ff6049b0', '{"files_deleted":0,"files_put":1,"name":"main","revision":3}', '127.0.0.1', NULL, '\x76a9bf6d43584c291d3ce71937be38df5a1daa1bc8f13719457834a96248583e'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d70f-71c8-923c-b50e72119d80', 48, '2026-12-21 06:15:42.092+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.updated', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"branch":"main","integration_id":"int_01a2973d-d474-7719-b9a8-31faa852bb6a","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","publish_strategy":"review","repository":"acme/rules"}', '127.0.0.1', NULL, '\x8e066fbfa22b390408bf7dcf9ff9f2a92b64455647136b53ec0e73d1b07c5b5d'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d9cf-74a9-91a1-0be14d63795f', 54, '2026-12-21 06:15:42.797+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'pipeline_run.triggered', 'prun_01a2973d-d9cd-711e-8268-6a13a286f4c4', '{"branch":"main","inputs":[],"integration_id":"int_01a2973d-d9b1-72b0-aa12-8f73538ff40b"}', '127.0.0.1', NULL, '\xc61161c1f460ce7c5993c44faa06480d3e9d363ede1ae768537214c781be6406'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '01a2973d-db94-752a-93f3-afcdeb8e4a47', 1, '2026-12-21 06:15:43.251+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'account.created', 'acc_01a2973d-db93-7524-9936-354c0ff1f892', '{"tier":"free"}', '127.0.0.1', NULL, '\x5a1014ac3c506f2f657005ace1d017d60b9fd1ce6f4e4ff7f28b7e4ca90e67a8'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '01a2973d-db94-752a-93f3-afd08c8de3c0', 2, '2026-12-21 06:15:43.251+00', 'staff', NULL, 'stf_01a2973d-bc8a-71f3-a604-c67fe7264557', 'api_key.minted', 'key_01a2973d-db94-752a-93f3-afcfd69d312b', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x8c5a1d64febfcb35c09443f36cb8a430341d3a896efc881767653aa77ba6291a'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d721-7626-8865-08b2ab1506f6', 49, '2026-12-21 06:15:42.109+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'workspace.updated', 'wsp_01a2973d-d4c3-755b-b209-a6b6ff6049b0', '{"files_deleted":0,"files_put":1,"name":"main","revision":4}', '127.0.0.1', NULL, '\xbfef9c8b347b1f360b3985b1804db70e7c3f82d209a54b720464795b88f33718'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d7f3-704c-b8c5-5ac9eb6278df', 50, '2026-12-21 06:15:42.312+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'version.created', 'ver_01a2973d-d7f0-742b-90aa-56dbed243abf', '{"commit_sha":null,"label":null,"number":2,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d7f0-742b-90aa-56dbed243abf"}', '127.0.0.1', NULL, '\x7015f695387a9d6544244a8e7142d24e35b5b24c560bc750afc7f82e218e1033'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d7f5-720b-9975-194cd8f72406', 51, '2026-12-21 06:15:42.312+00', 'customer', 'acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'key_01a2973d-c70e-74c7-9231-be4bf45f55e7', 'git_binding.published', 'gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '{"commit_sha":"951fbed23a8a1bd5ad8ce9b16d8ad56a25af9560","run_id":"run_01a2973d-d735-74e2-b8ee-5702cffc28f8","trigger":"manual"}', '127.0.0.1', NULL, '\x9644fc2c1936ad731f545efa7177a7ee1b83d591b6abe81d1a9da2afa268f34a'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '01a2973d-e249-77b0-ba91-a44a23578b37', 3, '2026-12-21 06:15:44.967+00', 'customer', 'acc_01a2973d-db93-7524-9936-354c0ff1f892', 'key_01a2973d-db94-752a-93f3-afcfd69d312b', 'webhook_endpoint.created', 'whk_01a2973d-e248-72ba-9cb7-cf98cb187fb5', '{"url":"http://127.0.0.1:39013/retried"}', '127.0.0.1', NULL, '\x3621f63016ad221411de7c1990d15e0ca1262ed95f88a2b353f6bcb8e771f2f5');


--
-- Data for Name: heads; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.heads VALUES
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', 6, '\x70830a47150c10a5c871b5263d01667aadccef6c98e7dc16d2e9cc7fc7ff28bf', '\xe117d79d06de50b139c2cd9157fd35522edb1b7a4429dc63c1d8024e7d431678'),
	('01a2973d-c8a7-7700-873f-9bb7ab15d2fa', 2, '\x8549b4891abe1a80f7a72a83a90069915b9847621840a09f3d9537ce79340900', '\x2320c3b45e1a0cadcb637379db70ad0a8f859adb7eeb33361274563299d2c960'),
	('01a2973d-c901-71ab-a296-d6de67330efc', 2, '\x3c9b2e7ba7754a5544510f785368af1aa198bad92ee8048d709fffde969e28aa', '\x722f7d0d3d4ca2a4c2c73c122d992a8fa5beabe28cdbf02702d489232021ef42'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 54, '\xc61161c1f460ce7c5993c44faa06480d3e9d363ede1ae768537214c781be6406', '\xe30267e9e2e42830e5621b77b0a1190ac4ad8979aea3d4d4bc4bba87a0f2c3cd'),
	('01a2973d-c9bc-7308-b298-79586d42555e', 2, '\x72fd05562ffb9064708d73880398ca544499a0bb5a5944f1f42dc76c99b9ec03', '\x86fe3bdb8665e9e8df5cecf825afa13a0814cf70e1219143aaeb158862c16c66'),
	('01a2973d-ca54-7346-a7f0-37edbc5fd235', 1, '\xed4b999f765e2c49b7e14a688815d110f77505db5a242c2542a3e63417c7ea16', '\x524049800541fc0705e296ffd9d440a4ff7b33d7e38d228ee2466784f59f4cb6'),
	('01a2973d-db93-7524-9936-354c0ff1f892', 3, '\x3621f63016ad221411de7c1990d15e0ca1262ed95f88a2b353f6bcb8e771f2f5', '\x6a9ec06cec48387f466af3a9c1ec04b00496518daa98292f146e3841877f546d'),
	('01a2973d-cb66-702e-8bf9-eec04a08ee3d', 2, '\xef31631b929446f3166f2eb5d4d468007991d382888bbacb1b7dafeb2b9c818d', '\xb31c9d0cc2e5017f4ffdb152fad3d395f5053900b8aa40164bcad11816af1ca0'),
	('01a2973d-c842-7602-989d-c077cf299ffe', 4, '\x63c23c4c019f9b6c0eca78b32a81aea9cf85ef992875c06cdd991625fe368546', '\xc22fa182fd47cb2f9103af5802d262abd8c3c0b4bbc705fb8fb726029628f481');


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.idempotency_keys VALUES
	('\x72525e2d802cf17900d64b5854b8bf8f53e8d7ddada59263be9fbc0499c5b3ad', '\x30a0faa82439c303b3ba471ac0ccb7d0cba7f07120ea9ba5e464c7c6897a6370', '926a5077-bad3-4c1f-8837-9803181cdf3f', '-infinity', '\x01a2ec6d8620ef7bd21b56bc1fd0972f0b9a1f93a219a54064d19b5e346f985c954687de0a6cffee7344893ad02f032f', '2026-12-22 06:15:39.382+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: audit; Owner: -
--



--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 06:15:34.289716+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 34409702);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration._sqlx_migrations VALUES
	(1, 'events', '2026-12-21 06:15:34.340573+00', true, '\x1203d664dc3fd9c902d44b477cdf06ab9f52489a3e5c5779c03e863c3730a4a902efa0402238ab8fa9114564459e8718', 23496856),
	(2, 'connections', '2026-12-21 06:15:34.368243+00', true, '\x431ac952b5a3eaa66889bd3467e56e49e3982b3fd6c0780e89362da02c3c45de93a2d83bdac4228d419a6c46a40d4d1f', 15263294),
	(3, 'webhooks and deliveries', '2026-12-21 06:15:34.384477+00', true, '\xafa87eddfe9ee154cbd43f42b5e5935ce7529748ca6cd846a1bbd2f8054bbb4b4a3827e426f9c5fc3606a5301c9de0fa', 35587333),
	(4, 'notifications', '2026-12-21 06:15:34.421764+00', true, '\xf0ba003848d5ca22efa0278f3d131a66a87daa6bad048c7a0f7bd8520d8fe5423bab603ccf375d2b5e6de383ea5cf8fb', 23296048),
	(5, 'feedback', '2026-12-21 06:15:34.448443+00', true, '\x56f2613c768aace06202a71132059be0fe9179a4d64ecf0050505e4f493ae57284702a58b565f4a067f4dea6efc7a072', 11630814),
	(10, 'projects', '2026-12-21 06:15:34.464635+00', true, '\xcd1a9becd4473a5dc210364e68e17fd07f72e8b606fb8282fb585555a531b59e5ca6d47c2cec02ab4fddf2de454d73ee', 78022478),
	(11, 'git bindings', '2026-12-21 06:15:34.544414+00', true, '\x240aa3257a825fbb6d5c998eddecc0e0e00164ccb501f8760fe5faf81863873fa2d435cb23f31c0426bc93b31a6c0223', 63719591),
	(20, 'pipeline runs', '2026-12-21 06:15:34.612599+00', true, '\x5ca4063cb349905e9c4c3a4018c82680d0b075f8b617ed8a9ef7c93a13317266f4e1ea716f411c4f953616714496d648', 30414893);


--
-- Data for Name: connections; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.connections VALUES
	('01a2973d-d474-7719-b9a8-31faa852bb6a', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'GitHub', 'git', 'github', '{"base_url": "http://127.0.0.1:34575"}', '\x01a2ec6d86372a824b7b45d943b24ea4204c30e265e2113963be6ad41fb4c310bf22b17c4418f05edde5533b3d8345e9ea0c98af6f176ac6536ab0791b1d7cb49f5a05d344615c49ad935797845f90a821fcd3e0bdfecb182ddfe04d21af43f14877beedf8e0399e19502ab05f60034e6c0aa0ecd5a84f58d1c873ba1c9074fee5', '{token,webhook_secret}', '{}', 1, '\x0801120c088d88a3d9061080c38ee00118012a1b0a190a0c7265706f7369746f72696573120911000000000000f03f', '2026-12-21 06:15:41.428+00', '2026-12-21 06:15:41.489+00'),
	('01a2973d-d9b1-72b0-aa12-8f73538ff40b', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '4e130142-ba13-4056-947a-f5f92444aa1d', 'ci', 'github', '{"base_url": "http://127.0.0.1:34575", "workflow": "deploy.yml", "repository": "acme/rules"}', '\x01a2ec6d86946ff8e9e916c6dbc0978236e2d1d346d396c2e7f35ebf3ed433a49b720bb2605ecca7e8063457cccb8541b2a3fe1ac463f50114e091115263b7bb3f1619a8295898a10e74f1994578298b0138', '{token}', '{}', 1, NULL, '2026-12-21 06:15:42.769+00', '2026-12-21 06:15:42.769+00');


--
-- Data for Name: deliveries; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.deliveries VALUES
	('01a2973d-cc53-76ef-910e-f6b59698e530', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cc47-73a2-bf39-c1e30d095803', 'webhook', '01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', 'delivered', 1, NULL, NULL, '2026-12-21 06:15:39.343+00', 200, 'ok', NULL, '2026-12-21 06:15:39.367+00', '2026-12-21 06:15:39.343+00'),
	('01a2973d-cca9-73fc-84d5-34019d92efc7', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'cf4737a9-0b67-5d62-b74a-0f8aa8440101', 'webhook', '01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', 'delivered', 1, NULL, NULL, '2026-12-21 06:15:39.429+00', 200, 'ok', NULL, '2026-12-21 06:15:39.456+00', '2026-12-21 06:15:39.429+00'),
	('01a2973d-e264-7708-94be-6b5a25abf785', '01a2973d-db93-7524-9936-354c0ff1f892', '8d4478a4-1277-5998-af85-e4f3a2d33737', 'webhook', '01a2973d-e248-72ba-9cb7-cf98cb187fb5', 'pending', 1, '2026-12-21 06:16:45.748179+00', NULL, '2026-12-21 06:16:45.748+00', 503, 'down', 'The endpoint answered 503.', NULL, '2026-12-21 06:15:44.993+00');


--
-- Data for Name: endpoints; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.endpoints VALUES
	('01a2973d-cb9a-74a4-bd49-b8d70fa0a8c9', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'http://127.0.0.1:39013/hook', '{report.ready,quota.exceeded}', 'Reports', true, '\x01a2ec6d86e6c04a5a51fb9103c707a9836e962c54466932fed039129869c6a67dd12e4d9e1e5c8c0418c8b9dcba62c18e5d8e845ae8c6475f8726d30ccd0dca2181b27194249b162ab83c12d1526e1eb251c7', 'whsec_jqhtdl', '\x01a2ec6d86cf795196f0dd47c2db56233f0db6cf4e0d277c546a5e2b662b994af81c00e024318562bbc49ea40b83e7b83b3175c41b5d3f68018bb1d8857aa0c3af69a1a1459219222a59775990bd19b565aaec', 'whsec_7q6dqg', '2026-12-22 06:15:39.216+00', 0, '2026-12-21 06:15:39.456+00', NULL, NULL, '2026-12-21 06:15:39.161+00'),
	('01a2973d-ce50-7629-ae92-ad589fabe33f', '01a2973d-c842-7602-989d-c077cf299ffe', 'http://127.0.0.1:39013/paused', '{report.ready}', NULL, false, '\x01a2ec6d8631ca5b6279faae0957e6a6682d7dd579a35ceba7d2460de021c169696fb94715f720a4b9b0b9e4717a60722f47cfe21bb29e3b0580a8657cdc9865118dffadc274e98f5d08f2daff0c3c48a1bdca', 'whsec_6aupqp', NULL, NULL, NULL, 0, NULL, NULL, NULL, '2026-12-21 06:15:39.855+00'),
	('01a2973d-e248-72ba-9cb7-cf98cb187fb5', '01a2973d-db93-7524-9936-354c0ff1f892', 'http://127.0.0.1:39013/retried', '{report.ready}', NULL, true, '\x01a2ec6d8663eb2c5fc5c165eeacd40a2096dc362487b5bfc58c8237c462e48cc66d4eb4c3836a7df17b04f50d26366757b15f36fa2c417e7b5cb5e9dc5490728c21606fa208b3911fb50cb2a8aef9f4c0e6ab', 'whsec_kzryg2', NULL, NULL, NULL, 1, NULL, '2026-12-21 06:15:45.02+00', NULL, '2026-12-21 06:15:44.967+00');


--
-- Data for Name: events; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.events VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cac4-7684-b12a-a9c8d682fd8a', 1, '2026-12-21 06:15:38.946+00', '2026-12-21 06:15:38.953+00', 'api_key.revoked', '{"id":"01a2973d-cac4-7684-b12a-a9c8d682fd8a","type":"api_key.revoked","created_at":"2026-12-21T06:15:38.946Z","data":{"api_key_id":"key_01a2973d-ca95-7687-92a6-7fbe4a9409e0","name":"revoked","revoked_at":"2026-12-21T06:15:38.946Z"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cc47-73a2-bf39-c1e12658c0ee', 2, '2026-12-21 06:15:39.332+00', '2026-12-21 06:15:39.343+00', 'quota.warning_80pct', '{"id":"01a2973d-cc47-73a2-bf39-c1e12658c0ee","type":"quota.warning_80pct","created_at":"2026-12-21T06:15:39.332Z","data":{"limit":5,"metric":"navigates","percentage":140,"period_end":"2027-01-01T00:00:00.000Z","period_start":"2026-12-01T00:00:00.000Z","tier":"enterprise","used":7}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cc47-73a2-bf39-c1e30d095803', 3, '2026-12-21 06:15:39.332+00', '2026-12-21 06:15:39.343+00', 'quota.exceeded', '{"id":"01a2973d-cc47-73a2-bf39-c1e30d095803","type":"quota.exceeded","created_at":"2026-12-21T06:15:39.332Z","data":{"limit":5,"metric":"navigates","percentage":140,"period_end":"2027-01-01T00:00:00.000Z","period_start":"2026-12-01T00:00:00.000Z","tier":"enterprise","used":7}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'cf4737a9-0b67-5d62-b74a-0f8aa8440101', 4, '2026-12-21 06:15:39.424+00', '2026-12-21 06:15:39.429+00', 'report.ready', '{"id":"cf4737a9-0b67-5d62-b74a-0f8aa8440101","type":"report.ready","created_at":"2026-12-21T06:15:39.424Z","data":{"pages":1.5,"tags":["a\\b",null],"title":"Année \"2026\""}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cce5-72c4-ba54-21c70da228b6', 5, '2026-12-21 06:15:39.491+00', '2026-12-21 06:15:39.497+00', 'feedback.created', '{"id":"01a2973d-cce5-72c4-ba54-21c70da228b6","type":"feedback.created","created_at":"2026-12-21T06:15:39.491Z","data":{"created_by":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","feedback_id":"fbk_01a2973d-cce3-712d-b6e2-f85c62350185","kind":"bug","organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","title":"Slow"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d441-7302-b82f-78925445071d', 6, '2026-12-21 06:15:41.372+00', '2026-12-21 06:15:41.385+00', 'session.completed', '{"id":"01a2973d-d441-7302-b82f-78925445071d","type":"session.completed","created_at":"2026-12-21T06:15:41.372Z","data":{"duration_ms":240,"session_id":"ses_01a2973d-cecf-7403-867a-6e4a5d5f2fbc"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d6c5-74b2-b7c5-c8f30a7029eb', 7, '2026-12-21 06:15:42.016+00', '2026-12-21 06:15:42.067+00', 'version.created', '{"id":"01a2973d-d6c5-74b2-b7c5-c8f30a7029eb","type":"version.created","created_at":"2026-12-21T06:15:42.016Z","data":{"commit_sha":null,"label":null,"number":1,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d6d1-7137-acaa-eddd7f3d0626', 8, '2026-12-21 06:15:42.016+00', '2026-12-21 06:15:42.067+00', 'version.published', '{"id":"01a2973d-d6d1-7137-acaa-eddd7f3d0626","type":"version.published","created_at":"2026-12-21T06:15:42.016Z","data":{"commit_sha":"e3995689306a7897ac6ca735ffa7c135cea0781a","label":null,"number":1,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d6c2-764c-aaab-c58a80fe56e3"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d7f3-704c-b8c5-5ac76bbde28f', 9, '2026-12-21 06:15:42.312+00', '2026-12-21 06:15:42.341+00', 'version.created', '{"id":"01a2973d-d7f3-704c-b8c5-5ac76bbde28f","type":"version.created","created_at":"2026-12-21T06:15:42.312Z","data":{"commit_sha":null,"label":null,"number":2,"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","project_name":"Rules","version_id":"ver_01a2973d-d7f0-742b-90aa-56dbed243abf"}}'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d989-70ab-84f8-56aa13096fcf', 10, '2026-12-21 06:15:42.724+00', '2026-12-21 06:15:42.738+00', 'version.publish_failed', '{"id":"01a2973d-d989-70ab-84f8-56aa13096fcf","type":"version.publish_failed","created_at":"2026-12-21T06:15:42.724Z","data":{"binding_id":"gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2","error":{"code":"provider_error","message":"The Git server answered 502."},"organization_id":"acc_01a2973d-c70d-72bd-963f-ce2a9d5b532d","project_id":"prj_01a2973d-d4c3-755b-b209-a6b5296bd5ac","run_id":"run_01a2973d-d849-71b1-91af-b197b158ff77","version_id":null}}'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '8d4478a4-1277-5998-af85-e4f3a2d33737', 1, '2026-12-21 06:15:44.99+00', '2026-12-21 06:15:44.993+00', 'report.ready', '{"id":"8d4478a4-1277-5998-af85-e4f3a2d33737","type":"report.ready","created_at":"2026-12-21T06:15:44.990Z","data":{}}');


--
-- Data for Name: feedback_reports; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.feedback_reports VALUES
	('01a2973d-cce3-712d-b6e2-f85c62350185', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'bug', 'Slow', 'It is slow.', '[]', 'open', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:39.491+00', '2026-12-21 06:15:39.491+00');


--
-- Data for Name: git_bindings; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_bindings VALUES
	('01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', '01a2973d-d474-7719-b9a8-31faa852bb6a', 'acme/rules', 'main', 'rules/', 'decoders/', true, 'review', 0, false, false, NULL, 'e3995689306a7897ac6ca735ffa7c135cea0781a', '2026-12-21 06:15:42.016+00', '{"code": "provider_error", "message": "The Git server answered 502."}', '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', '{"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}', '2026-12-21 06:15:41.546+00', '2026-12-21 06:15:42.092+00');


--
-- Data for Name: git_push_deliveries; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_push_deliveries VALUES
	('01a2973d-d474-7719-b9a8-31faa852bb6a', '\x6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b', '2026-12-21 06:15:42.762+00');


--
-- Data for Name: git_reviews; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_reviews VALUES
	('01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', '01a2973d-d7f0-742b-90aa-56dbed243abf', 'open', 1, 'http://127.0.0.1:34575/reviews/1', 'publish/gbd_01a2973d-d4eb-745b-b1ab-4b94fa30cbc2/2', 'main', 'ed995c1afd4fb8656cafd1750ebcebe193b9a714', NULL, '{"rules/ssh.xml": "88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620"}');


--
-- Data for Name: git_runs; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_runs VALUES
	('01a2973d-d51d-777e-82b7-b5d7728c3ac9', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', 'import', 'manual', 'succeeded', '2026-12-21 06:16:01.598183+00', 'c65b0b7c808aaa1bf4ce94d2dae40c29ab06640e', NULL, '{"added": ["rules/ssh.xml"], "deleted": [], "modified": []}', '2026-12-21 06:15:41.592+00', '2026-12-21 06:15:41.68+00'),
	('01a2973d-d5f2-73b1-85dd-0cc4a21e991f', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', 'publish', 'manual', 'succeeded', '2026-12-21 06:16:01.909833+00', 'e3995689306a7897ac6ca735ffa7c135cea0781a', NULL, '{"added": [], "deleted": [], "modified": ["rules/ssh.xml"]}', '2026-12-21 06:15:41.809+00', '2026-12-21 06:15:42.016+00'),
	('01a2973d-d735-74e2-b8ee-5702cffc28f8', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', 'publish', 'manual', 'succeeded', '2026-12-21 06:16:02.229776+00', '951fbed23a8a1bd5ad8ce9b16d8ad56a25af9560', NULL, '{"added": [], "deleted": [], "modified": ["rules/ssh.xml"]}', '2026-12-21 06:15:42.132+00', '2026-12-21 06:15:42.312+00'),
	('01a2973d-d849-71b1-91af-b197b158ff77', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4eb-745b-b1ab-4b94fa30cbc2', 'publish', 'manual', 'failed', '2026-12-21 06:16:02.63306+00', NULL, '{"code": "provider_error", "message": "The Git server answered 502."}', NULL, '2026-12-21 06:15:42.408+00', '2026-12-21 06:15:42.724+00');


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.idempotency_keys VALUES
	('\xdc863e8013b6b5f5a497a3cad3b151885a4887a252d37ec6ff5269d82c40ae34', '\x7aeb360c1a87e95ba06f4ab3b8e7e5e7de38ba3bee71828e4890489877e2e373', '108712a0-ba7f-4707-8be1-de36052c4819', '-infinity', '\x01a2ec6d863fc0b3528269f33e20f4d18f60c83f949c221191f2e3bbac13f37a3c255c194cc2cb3ac92be2d611c8abb2e10cf3ff60183e107d6ab55bc4b7fffaf869b9de3dd2d6ab1b42f7c45cc9a400830c8c46011dc50d717f72b0d11dea6b8da4d441b307e4fe13317084520e0bdd1c38476c8dcc9d9f87245b2e763cd289d151355c9d6f5c8edd7bc53f75b5be261a974d1cf342ad9ec52e11d9fd919bdeffe58691be550028c6', '2026-12-22 06:15:39.209+00');


--
-- Data for Name: inboxes; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.inboxes VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 10),
	('01a2973d-db93-7524-9936-354c0ff1f892', 1);


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.outbox VALUES
	('01a2973d-eaa1-707a-bd63-585239cc1bb1', 'audit', '\x01a2ec6d86d8ff217fcce16c50378b5837059afd242b1415fc47e7c340e4747eaba93095fec2bc6c5c985b3aaba042c25d9f84595e6b28f99dfa384e6650c651ea43abc09fb1e02bff09be13051e22fc79f191d731fa6db3c7d829cac449363fc550f49a55718510d18d745d1d5f1c31eb01a2aec6a27e9caf07a98e10f61e8ac18028f72c9fb7341e9cccf56bc958d0187fd8da4ab0321678330bb9ad5cab285f8745db2681e82913ecf4bd9b5eb558ff0826627b4206ac89c1f57cbce8e1b1f462d4a67bd0ea938f5af6419efd594d9bb52e04deea88b41c1cc27ab84d84d6d980c139862ccd7b5d17e87cd5daa4e529199a4699fcbfe9d253e22529f87376e47f45b5d4ae83dc3ed56f580b7c5e7abce7474d2147129095470fedeeaf6284ceb653de1e6b6296d82c897c66bc21eae41dd510a83d695a25fcfcf3c69e58', 0, '2026-12-21 06:15:57.115417+00', NULL, '2026-12-21 06:15:47.104152+00');


--
-- Data for Name: pipeline_runs; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.pipeline_runs VALUES
	('01a2973d-d9cd-711e-8268-6a13a286f4c4', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d9b1-72b0-aa12-8f73538ff40b', 'http://127.0.0.1:34575/api/v3/repos/acme/rules/actions/workflows/deploy.yml', 'main', 9000000001, NULL, false, '2026-12-21 06:15:42.796+00');


--
-- Data for Name: project_files; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.project_files VALUES
	('01a2973d-d6c2-764c-aaab-c58a80fe56e3', 'rules', 'ssh.xml', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', '25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14'),
	('01a2973d-d7f0-742b-90aa-56dbed243abf', 'rules', 'ssh.xml', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', '88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620'),
	('01a2973d-d4c3-755b-b209-a6b6ff6049b0', 'rules', 'ssh.xml', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', 'd6e2eda87af62827b114086a0c078d60aefc1ab6f63faf49e4a46a83ccc24936');


--
-- Data for Name: project_texts; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.project_texts VALUES
	('01a2973d-d4c3-755b-b209-a6b5296bd5ac', '25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14', '<group name="local,"><rule id="100001" level="5"><description>direct</description></rule></group>'),
	('01a2973d-d4c3-755b-b209-a6b5296bd5ac', '88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620', '<group name="local,"><rule id="100001" level="5"><description>review</description></rule></group>'),
	('01a2973d-d4c3-755b-b209-a6b5296bd5ac', 'd6e2eda87af62827b114086a0c078d60aefc1ab6f63faf49e4a46a83ccc24936', '<group name="local,"><rule id="100001" level="5"><description>in doubt</description></rule></group>');


--
-- Data for Name: projects; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.projects VALUES
	('01a2973d-d4c3-755b-b209-a6b5296bd5ac', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'Rules', 'Ours', 'active', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-d4c3-755b-b209-a6b6ff6049b0', '01a2973d-d6c2-764c-aaab-c58a80fe56e3', 0, NULL, NULL, NULL, '2026-12-21 06:15:41.507+00', '2026-12-21 06:15:42.016+00'),
	('01a2973d-eaa0-734e-bf61-a52c198c61bc', '01a2973d-db93-7524-9936-354c0ff1f892', 'late', NULL, 'active', '01a2973d-db93-7524-9936-354c0ff1f892', '01a2973d-eaa0-734e-bf61-a52d3bdbea99', NULL, 0, NULL, NULL, NULL, '2026-12-21 06:15:47.104+00', '2026-12-21 06:15:47.104+00');


--
-- Data for Name: read_marks; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.read_marks VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'cf4737a9-0b67-5d62-b74a-0f8aa8440101', '01a2973d-c70d-72bd-963f-ce2a9d5b532d');


--
-- Data for Name: readers; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.readers VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c842-7602-989d-c077cf299ffe', 4);


--
-- Data for Name: streams; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.streams VALUES
	('01a2973d-e294-775d-b2cc-914aba0b92de', '01a2973d-db93-7524-9936-354c0ff1f892', '01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:16:02.256086+00');


--
-- Data for Name: triggers_in_doubt; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.triggers_in_doubt VALUES
	('\xa480ac8c23dc385a06c9d6bea301e18662cfa10218a70e798457d80465599957', '2026-12-22 06:15:42.828+00');


--
-- Data for Name: versions; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.versions VALUES
	('01a2973d-d6c2-764c-aaab-c58a80fe56e3', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', 1, NULL, NULL, '01a2973d-d4c3-755b-b209-a6b6ff6049b0', 2, 'c65b0b7c808aaa1bf4ce94d2dae40c29ab06640e', '{"files": {"rules/ssh.xml": "935e7a6eedeb6b044b8617384316bb4e576e785bb5b3d362853fc3798ed56149"}, "commit": "c65b0b7c808aaa1bf4ce94d2dae40c29ab06640e", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', 'published', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:42.016+00', 'e3995689306a7897ac6ca735ffa7c135cea0781a', '2026-12-21 06:15:42.016+00', '2026-12-21 06:15:42.016+00'),
	('01a2973d-d7f0-742b-90aa-56dbed243abf', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', 2, NULL, NULL, '01a2973d-d4c3-755b-b209-a6b6ff6049b0', 2, 'e3995689306a7897ac6ca735ffa7c135cea0781a', '{"files": {"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}, "commit": "e3995689306a7897ac6ca735ffa7c135cea0781a", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', 'draft', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', NULL, NULL, '2026-12-21 06:15:42.312+00', '2026-12-21 06:15:42.312+00');


--
-- Data for Name: workspaces; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.workspaces VALUES
	('01a2973d-d4c3-755b-b209-a6b6ff6049b0', '01a2973d-d4c3-755b-b209-a6b5296bd5ac', 'main', 5, 2, 'import', 'e3995689306a7897ac6ca735ffa7c135cea0781a', '{"files": {"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}, "commit": "e3995689306a7897ac6ca735ffa7c135cea0781a", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', true, '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', '2026-12-21 06:15:41.507+00', '2026-12-21 06:15:42.364+00'),
	('01a2973d-eaa0-734e-bf61-a52d3bdbea99', '01a2973d-eaa0-734e-bf61-a52c198c61bc', 'main', 1, 1, 'manual', NULL, NULL, false, '{"rules": 0, "decoders": 0, "rule_files": 0, "decoder_files": 0}', '2026-12-21 06:15:47.104+00', '2026-12-21 06:15:47.104+00');


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 06:15:34.847807+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 66247520);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session._sqlx_migrations VALUES
	(1, 'sessions and profiles', '2026-12-21 06:15:34.942443+00', true, '\x855e095d21ce7a14302ed03ee7e80bc601c3f1ffec4230abdc25f2ff5b8356d4a091bf35002215260227952bd840a175', 56191498);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.idempotency_keys VALUES
	('\xb83045d53f91d1040a74b5d0c8f5d9d867f106c9d7d04c6457c32509a10d0d35', '\x83145ce541b6829159dd78145044cb77fb5c3e6e5020e9a5816fac42c301fd70', 'd7c6068c-7049-4728-a126-3e0ffea76f06', '-infinity', '\x01a2ec6d868f6e35dc42e8c7ebaed04d153eb9d05e90e0641ba6fdf4a1aaeea9283127550fee0fcb6cd5bacd81a4ec9a79510edc256dc1a9bffa92eea458a03c88009fb9112e5bacc8b9757a4a4168bbdd7a93b5e6524838a54c8c17b20e119c6a387d9471ee41a574d9be3beaef26411de0f77816f5756f61f38234315f0c8b7f721fade241', '2026-12-22 06:15:39.911+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.outbox VALUES
	('01a2973d-e6a8-73a8-a7fb-57b2eb1598cc', 'audit', '\x01a2ec6d869ce9f0aa8bb77f45583bb1091807debab6ea198c076cccf8648bfe01b43d34923fe3cd89dffc32de650bc85006ad6fc684f43cfac3b0b362d4ad42e8638b23a7c71466a345dd7a9fb77737688ce7bd6d12719cb20a67ae8910013719d7b05afb69cfedeb6b4f63a7687bc8e449d943c97edffd9c568397ea56e96a650ee4d3a922855dab449f56e62e89ad8f0e3b01e790a75304b307afbf5f1a903eb79d1e0e0242709f0fd0cef10bd55e0cbea2a828bb575e02f3884a888a4a1bb2f968d7284c60ae706cd9c4da7244a9d423c714712322ade1ea4c4c3c9fe2e514ee6497164339ac0d8bae107c1fea3909184a76f76b27e4519fa31351e70fb7910016c41be7588aea491ff5c4b9a470eeb60f096413fc017957d3231c00acd84daf22bd6c4c45d476b6da85afaee8eba0feddc4601c8d4bb50a5524a00a9e8dc3f777757edcb5c89460123a6de521bf18bdec65dc2f', 1, '2026-12-21 06:15:50.591838+00', 'timed out', '2026-12-21 06:15:46.087913+00');


--
-- Data for Name: profiles; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.profiles VALUES
	('01a2973d-ce9d-736c-97b1-c53dfdea4d76', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'shop', NULL, NULL, '{}', '\x01a2ec6d86164cb052ccad8b51e5dceb115c067e0b6f5ba9db9dc03d0f82345577c453062baca6e17f0d7c3773bc837ad0ce2c1c26b006edeb74eba63c7df18d60951a514697a70b14a5aa633cce74c4184e6fed73d1c2dc49d7bea64a74a56a4fd406af743db91c6a97d4008b110a08283cea3f946f1efa0726ba1d813d68d22f5badbb8e51897b570c8b3de8b0ae52dd5c76ba4c632c9fd2c7189ebb0d184b4c27ac36a7a15764c8ae9dd5f166c3a1919d61170726e0d73dd74a005b78689905003fd2a27b5fa8dcb8de12bef78af05c007c1ee1a5ff9f3859a7d520428748f895085e38', '2026-12-21 06:15:40.75+00', '2026-12-21 06:15:39.929+00', '2026-12-21 06:15:39.929+00'),
	('01a2973d-e6a8-73a8-a7fb-57b0c4b022c7', '01a2973d-db93-7524-9936-354c0ff1f892', 'late', NULL, NULL, '{}', NULL, NULL, '2026-12-21 06:15:46.087+00', '2026-12-21 06:15:46.087+00');


--
-- Data for Name: sessions; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.sessions VALUES
	('01a2973d-cecf-7403-867a-6e4a5d5f2fbc', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c70e-74c7-9231-be4bf45f55e7', 'destroyed', NULL, '{"profile_id": "prof_01a2973d-ce9d-736c-97b1-c53dfdea4d76", "profile_name": "shop"}', '01a2973d-ce9d-736c-97b1-c53dfdea4d76', '127.0.0.1:41489', '2026-12-21 06:16:09.980663+00', NULL, '2026-12-21 06:15:40.75+00', '2026-12-21 06:15:40.75+00', 1, 1, '2026-12-21 06:15:39.98+00', '2026-12-21 06:15:41.372+00', NULL, '2026-12-21 06:15:40.99+00');


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 06:15:33.263944+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 30533338);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team._sqlx_migrations VALUES
	(1, 'accounts keys and teams', '2026-12-21 06:15:33.320221+00', true, '\x66cf94bde279618dffc71e7774e564c9346594b2a4c44a93c82fbd8947e0058a0f2e6f2aa8ac503eec6aa116610aa406', 101241180),
	(2, 'single sign on', '2026-12-21 06:15:33.431939+00', true, '\x4b5827abf2fd6314077f481da97c109df06ae06db7d8e83b52e2814bacb5edec570ff0dcbbc19d38ff1213ff6c2df280', 52573870),
	(3, 'milestones', '2026-12-21 06:15:33.496387+00', true, '\x0a82fbf97dc810786ff799b06fdf63e5656b50fc8db7926c2102c55fe1aa9fc2496d1d93b108c65eac10848b8fd9e05d', 19737547),
	(20, 'list order', '2026-12-21 06:15:33.540246+00', true, '\xf299ca5c115e4791721bc0296ef43f7580d44af6bdd40fbd0579054fcd20f79adfabbcd4a58e5d35a499b49576d45da6', 43526498);


--
-- Data for Name: accounts; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.accounts VALUES
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', 'owner@example.com', false, '2026-12-21 06:15:35.361+00', '$argon2id$v=19$m=19456,t=2,p=1$nRrY2bCKGj8Ez03gmCzF6w$pt8tbSVbj8/7doiw0WmUhbEm5gBhVJDt/VT00cqOP6c', false, 'active', NULL, NULL, NULL, NULL, '{}', 'api_builder', NULL, NULL, '{}', '{}', 3, '2026-12-21 06:15:35.361+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', 'admin@acme.example', false, '2026-12-21 06:15:38.306+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:38.306+00'),
	('01a2973d-c8a7-7700-873f-9bb7ab15d2fa', 'reader@acme.example', false, '2026-12-21 06:15:38.407+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:38.407+00'),
	('01a2973d-c901-71ab-a296-d6de67330efc', 'leaver@acme.example', false, '2026-12-21 06:15:38.497+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:38.497+00'),
	('01a2973d-c9bc-7308-b298-79586d42555e', 'invitee@acme.example', false, '2026-12-21 06:15:38.684+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:38.684+00'),
	('01a2973d-ca54-7346-a7f0-37edbc5fd235', 'newcomer@acme.example', false, NULL, '$argon2id$v=19$m=19456,t=2,p=1$6VFT7QXZ19Ix3eX00mWcnQ$B/H0El4vfl7gsm7XsrAS4IUhjrpz4cIFNHFKv7R6pfs', false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:38.836+00'),
	('01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'employee@acme.example', true, NULL, NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:39.107+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'owner@acme.example', false, '2026-12-21 06:15:37.997+00', '$argon2id$v=19$m=19456,t=2,p=1$OHZ4a7Gioc/otqIHjBGzUQ$KKtzqdD73QflnbNUW1nRXQTcJnD9E+dsVF1VBtarZoI', false, 'active', 'Zoë Ångström', NULL, NULL, NULL, '{tier-changed}', 'enterprise', NULL, NULL, '{"navigate": 5}', '{}', 11, '2026-12-21 06:15:37.997+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', 'latecomer@acme.example', false, '2026-12-21 06:15:43.251+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 06:15:43.251+00');


--
-- Data for Name: api_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.api_keys VALUES
	('01a2973d-bcc2-738e-84ad-0315069c2810', '01a2973d-bcc1-74cf-a9ba-4610f91235a1', 'Owner key', 'ds_live_3w3x4otg', '\x2a85d75630d597ce48c15300e305757fba82935b32e21eb7c626affeceb74999', '{account_owner}', NULL, '2026-12-21 06:15:35.361+00', '2026-12-21 06:15:35.411+00', NULL, NULL, NULL),
	('01a2973d-c70e-74c7-9231-be4bf45f55e7', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'Owner key', 'ds_live_jc7dtv7n', '\xc1430dfc7c6cbb73b3c1c06f19c3460fd4f24eb8ff6c6de5c5f507a4fa8b5a88', '{account_owner}', NULL, '2026-12-21 06:15:37.997+00', '2026-12-21 06:15:38.229+00', NULL, NULL, NULL),
	('01a2973d-c843-742e-9617-dfc478da160b', '01a2973d-c842-7602-989d-c077cf299ffe', 'Owner key', 'ds_live_3htsupqn', '\x2990cdfd7dd955f1f1446e7aae3faf673da99a83f2ee89ec66d7425cb6d315d8', '{account_owner}', NULL, '2026-12-21 06:15:38.306+00', '2026-12-21 06:15:38.361+00', NULL, NULL, NULL),
	('01a2973d-c8a7-7700-873f-9bba3e5dbb53', '01a2973d-c8a7-7700-873f-9bb7ab15d2fa', 'Owner key', 'ds_live_sk3ingib', '\x5dde82de40d18c219244dc3eb4e1b036d2a6ea470a7f4fc862e01966acde829e', '{account_owner}', NULL, '2026-12-21 06:15:38.407+00', '2026-12-21 06:15:38.447+00', NULL, NULL, NULL),
	('01a2973d-c901-71ab-a296-d6e1dd57fd7d', '01a2973d-c901-71ab-a296-d6de67330efc', 'Owner key', 'ds_live_h4fhbtk3', '\x8cb7cf9353b956fcb2e7472428032f7809c8b07a0472a5264b1a7662bbbaa38d', '{account_owner}', NULL, '2026-12-21 06:15:38.497+00', '2026-12-21 06:15:38.555+00', NULL, NULL, NULL),
	('01a2973d-c9bc-7308-b298-795bfa41edeb', '01a2973d-c9bc-7308-b298-79586d42555e', 'Owner key', 'ds_live_zkjjfaqq', '\xcd3118e26e2e71cd03c970fd8b084ad06f17c00b456cd6b8ed77cffffaf122a5', '{account_owner}', NULL, '2026-12-21 06:15:38.684+00', NULL, NULL, NULL, NULL),
	('01a2973d-ca95-7687-92a6-7fbe4a9409e0', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'revoked', 'ds_live_bykjudkw', '\x768618fc8038950ab146aaaeaa07357b2e97d17906e15565e38a2ca553201cb1', '{read}', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.9+00', NULL, NULL, NULL, '2026-12-21 06:15:38.946+00'),
	('01a2973d-caea-7074-8480-c406fee3c4bc', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'rotated', 'ds_live_56tefcm4', '\x41c704d71b4cdd67b32c37cb839fd4a0ba400b4f44449584fb141d504e58e82f', '{read}', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.984+00', NULL, NULL, NULL, NULL),
	('01a2973d-ca7d-75a8-a6fc-81a738e05e02', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'made by an admin', 'ds_live_gkmulpld', '\x71d1b40f306dc7696b5cd82dea969104d0b47a5bddfc93503c3cf17be6299b5c', '{read,write}', '01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21 06:15:38.876+00', '2026-12-21 06:15:43.16+00', NULL, NULL, NULL),
	('01a2973d-caae-7143-9bbd-2e4e4f0ac922', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'rotated', 'ds_live_zixothak', '\x432959f4c3e57be463429925597447097fae850d07102d3bb24c6b3a27d75231', '{read}', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.925+00', '2026-12-21 06:15:43.18+00', NULL, '2026-12-22 06:15:38.984+00', NULL),
	('01a2973d-db94-752a-93f3-afcfd69d312b', '01a2973d-db93-7524-9936-354c0ff1f892', 'Owner key', 'ds_live_gk2577sa', '\xc38733ea5fc40674f0a02c08fad8e645b2bf39fba2f307c74e973288bc2c48f2', '{account_owner}', NULL, '2026-12-21 06:15:43.251+00', '2026-12-21 06:15:44.957+00', NULL, NULL, NULL),
	('01a2973d-e2b4-75a7-b438-65181be61628', '01a2973d-db93-7524-9936-354c0ff1f892', 'late', 'ds_live_ukejekqm', '\x32917eee69224434fd1625930320f02fc49b7dad0857dc036d35e82889ab3267', '{read}', '01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:15:45.075+00', NULL, NULL, NULL, NULL);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.idempotency_keys VALUES
	('\x857e07ba0779ed89b233aa011ac8a65fa8bfa0a783246d083d1144b36c54c956', '\x5a345b2d1db402a97a8c6f7344ed6221728f075ba28cfb8a2c4cf5d28d625814', 'cad04d7b-a046-494f-911f-6114549806fa', '-infinity', '\x01a2ec6d869b8eab1ad0cc76890ae4c2bf889aede88b0c4c43edc9e04a827aca1a0e38cf9940a1fb8dba99a9b3027616a6507cd9d093e34598182f2ba84b20173adc9e988e0106f28bef5b67cbabc15733d129472bd29f61e37a4b66940eda0391f3d40d1f0439207bd91c78b397800a0b4181cb76343ad2a669dd959cd1058c507239141d4d634e5fa82832b73d6c7f1e235efae1a13dbe53c4c6e037848e2c6792fe9ff049abf842a21627ed0595531896f005d2a5f5964711a81065ed4c0042c58058dbb5aa3bf07adcf7e21ea40fd4c80e18bef44a156612777e9b72885350339732790972c4ea858b', '2026-12-22 06:15:38.978+00');


--
-- Data for Name: identity_providers; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.identity_providers VALUES
	('01a2973d-cb0d-7060-8342-231acc1ba428', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'Staff login', 'http://127.0.0.1:39915', 'our:client', '\x01a2ec6d8616ccf51d133bc6c81deae726aa445817969ef9432c7be6c945e49409dd21580ea3599161cda4255e6112a20234d2a4d2679282aba5', NULL, '{openid,email,profile}', 'member', '{acme.example}', true, true, 2, 1, '01a2973d-c842-7602-989d-c077cf299ffe', '01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21 06:15:39.021+00', '2026-12-21 06:15:39.049+00');


--
-- Data for Name: invites; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.invites VALUES
	('01a2973d-c9cf-756d-8620-8263bb31a202', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'invitee@acme.example', 'member', '\x3baed251b8ab776a1fe7c7976eed6b1fd105dfa402b3c198c9ced5d58cf55f5a', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.703+00', '2026-12-28 06:15:38.703+00');


--
-- Data for Name: mailed_tokens; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.mailed_tokens VALUES
	('01a2973d-ca54-7346-a7f0-37edbc5fd235', 'verify_email', '\x84a6bf4cea9896656eed26d1f6c3abc913ce4d7fcec084790f09f7729cde12be', '2026-12-21 06:45:38.836+00');


--
-- Data for Name: memberships; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.memberships VALUES
	('01a2973d-c886-7151-8f4e-207b63f6e9fd', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c842-7602-989d-c077cf299ffe', 'admin', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.33+00', '2026-12-21 06:15:38.372+00'),
	('01a2973d-c8d8-74eb-809d-c803cfa2558e', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c8a7-7700-873f-9bb7ab15d2fa', 'member', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:38.429+00', '2026-12-21 06:15:38.454+00'),
	('01a2973d-cb67-71ea-8a2a-ccb766102517', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb66-702e-8bf9-eec04a08ee3d', 'member', NULL, '2026-12-21 06:15:39.107+00', '2026-12-21 06:15:39.107+00');


--
-- Data for Name: milestones; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.milestones VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'dep_01a2973d-ccfe-7658-9114-757fc6b42e29', '2026-12-21 06:15:39.933+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', 'MILESTONE_SESSION_COMPLETED', '2026-12-21 06:15:41.388+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.outbox VALUES
	('01a2973d-e2b5-7757-8a2e-21c0f0a9650e', 'audit', '\x01a2ec6d86de908871ab7a7896a4b905b11a40061ddf11ac9fefd2f57a1f05cacb4d3d412a7488bc4ab45b007109b8b9f3467bfedeea9de2bbc9e97931d7e824ade239b264b99bfd59b82c5fcab0ecfce241ec1529e4018605a53766f87dad577d2ce45c6804adb36f40d6bb6e8cb5ee1f6cf1ddfea930baf607c9704632537e56a3bc5cea0a8833f4d11600ce1562fb345dc8cde2d98621e37234b6108e03885231ee1af53a4faa4684cee1b7c12ec8f5aba5860427f0e15c1647c548dc05dec9c7be771c506fb5e552cccaece6c2b50b5b4e73f8b72b987dca8e8ef214670b561e6df804a1e46e79ebc34c3dc6d7bf7006a7f944b4f8ffdf964f583781d8a9148e4e6550b5f3c0fc6784a957c93088d5e2ec934b59f5c5894b134d9ce23d9608ce98516ed60219cfd5c23983b0be5d1bdab86fd88c516a856df97ac72ff4536cf21d7108ed97d1ac3ec09556095ba4', 1, '2026-12-21 06:15:57.933821+00', 'timed out', '2026-12-21 06:15:45.07581+00');


--
-- Data for Name: removals; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.removals VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-c901-71ab-a296-d6de67330efc');


--
-- Data for Name: sso_codes; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_codes VALUES
	('\x01232e90472c908f9a6223d8e3bfeb05f3e4d1f6c8eec3ceee5b7ac47c8f408f', 'http://127.0.0.1:39915/token', '2026-12-21 07:15:39.1+00');


--
-- Data for Name: sso_flows; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_flows VALUES
	('\xeffc21064e1f732806fe7d4376174873730a38dedbeecb82d1d2b238259ba544', '01a2973d-cb0d-7060-8342-231acc1ba428', 2, NULL, NULL, '2026-12-21 06:25:39.142+00');


--
-- Data for Name: sso_identities; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_identities VALUES
	('01a2973d-cb0d-7060-8342-231acc1ba428', 'emp-1', '01a2973d-cb66-702e-8bf9-eec04a08ee3d');


--
-- Data for Name: staff_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.staff_keys VALUES
	('01a2973d-bc8a-71f3-a604-c67fe7264557', 'driftstack dev', 'ds_staff_foejkdg', '\xc2a109dc1edf6ed69edb19cdfbdd286e26d9c7811135f3c7bfd23cb582179003', '2026-12-21 06:15:35.306+00', '2026-12-21 06:15:35.33+00', NULL);


--
-- Data for Name: web_sessions; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.web_sessions VALUES
	('01a2973d-bd97-7565-af97-48a891e71854', '01a2973d-bcc1-74cf-a9ba-4610f91235a1', '\xe0e1a32318e79777775c5b2be2fa6dab22afed68de323eb2587792b2fb84abd7', 'Unknown', 'Unknown', '2026-12-21 06:15:35.572+00', '2026-12-21 06:15:35.572+00', '2027-01-20 06:15:35.572+00', '2026-12-21 06:15:35.603+00', NULL, NULL, NULL, NULL),
	('01a2973d-c7db-75ec-b383-3359218c858e', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '\x8c3314986c8a477a88d6b706cd7fefd2d3abe0b4dcb4059975f28ef96bd85ac4', 'Unknown', 'Unknown', '2026-12-21 06:15:38.199+00', '2026-12-21 06:15:38.199+00', '2027-01-20 06:15:38.199+00', NULL, NULL, NULL, NULL, NULL),
	('01a2973d-cb68-7684-ad9d-81f479ca16cb', '01a2973d-cb66-702e-8bf9-eec04a08ee3d', '\x8ecdce854dd3e95796de65e02734097d99dd21b1f8b3e8ce78b34baab558fe20', 'Unknown', 'Unknown', '2026-12-21 06:15:39.107+00', '2026-12-21 06:15:39.107+00', '2027-01-20 06:15:39.107+00', NULL, '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '01a2973d-cb67-71ea-8a2a-ccb766102517', '01a2973d-cb0d-7060-8342-231acc1ba428', 2);


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 06:15:33.776917+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 27119893);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage._sqlx_migrations VALUES
	(1, 'events and rollups', '2026-12-21 06:15:33.819313+00', true, '\xd876ce1e8e47a833031e3d12aab81781625218ab361ace9bf8e415dde69ee744be20aa4c0869020b4728a6f148ae7dae', 19558680),
	(9, 'quota alerts', '2026-12-21 06:15:33.841539+00', true, '\xcc8bb259b2120abda79464c5a15755b0e987a24867f5286d83766e0a422e64711debf067d14b11bd970c7c509f673c1b', 14436485),
	(10, 'pending batches and retention', '2026-12-21 06:15:33.860459+00', true, '\x5d30cc650990ef77a42ceb1c35cd7dfaf2c3c88c0d2f63417878c51b4af49c7d2efc1e2a98aae94caa63a9f25091ba9c', 13352533),
	(20, 'traffic and deprecations', '2026-12-21 06:15:33.876767+00', true, '\x647d3bfc45326fb35ee1d73ef4aaf78d1be0d05ebef554da16964df0356956fa194abdcc3e209dbcd3736488a6d3692b', 36552859);


--
-- Data for Name: deprecation_notices; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.deprecation_notices VALUES
	('01a2973d-ccfe-7658-9114-757fc6b42e29', '01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2027-12-21 06:15:40+00');


--
-- Data for Name: deprecations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.deprecations VALUES
	('01a2973d-ccfe-7658-9114-757fc6b42e29', 1, 'v1', 'driftstack.v1.AccountService.WhoAmI', NULL, '2026-12-21 06:15:39.517+00', '2027-12-21 06:15:40+00', 'https://example.com/', NULL, NULL);


--
-- Data for Name: events; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.events VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:39.31+00', '2026-12-21 06:15:39.31+00', 7, 'used-1', 'navigate'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:40.75+00', '2026-12-21 06:15:40.756+00', 1, 'ses_01a2973d-cecf-7403-867a-6e4a5d5f2fbc:minute:0', 'session_minute'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:15:40.97+00', '2026-12-21 06:15:40.974+00', 1, 'ses_01a2973d-cecf-7403-867a-6e4a5d5f2fbc:action:1', 'navigate'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:15:48.12+00', '2026-12-21 06:15:48.121+00', 24, 'alert unsent', 'session_minute'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:15:49.134+00', '2026-12-21 06:15:49.134+00', 6, 'unchecked', 'session_minute'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:15:50.153+00', '2026-12-21 06:15:50.153+00', 1, 'unfolded', 'session_minute');


--
-- Data for Name: forgotten; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.forgotten VALUES
	(true, '2024-12-21 06:15:43.263+00');


--
-- Data for Name: gateways; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.gateways VALUES
	('3c086fcc-0136-4d88-af55-5379a5a32ad1', 0, '2026-12-21 06:15:36.639106+00', 1),
	('ac0bb870-0d6d-40c1-8975-46e18fd1cbe4', 1, '2026-12-21 06:15:59.944227+00', 9);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.idempotency_keys VALUES
	('\x62f12ea1610ff9ea685213e4639f31f32f7111089bf7ed8db47aa8f683ae000f', '\xa4ef2cd0324142ee62ace5757456557714392aa7c6278b5145ecc43ab16338d5', 'ffcd33cf-9509-440d-91ef-f54a5786ce1f', '-infinity', '\x01a2ec6d863535890c7d006d3ecfe937fa0ec3830a16babd016b0758ecef8085e6314e9995889bea73064eb9f0e72df3', '2026-12-22 06:15:39.307+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.outbox VALUES
	('01a2973d-eeac-723a-a53c-6e3b03a25195', 'events', '\x01a2ec6d864387329bb4df889cfbea986bd6d0393dc390a5c1ab9e961443209668a728039cc4ea180b5b9ea1d5163465cda81ed130108457a414a217d01eb6562eb16095125e864d89aaa1de5a4d00cd837cecb89e26d49198e6b182187fd9cff1eabb755f8fe5598d25de617f888b79a2671e99b182f138ffd94447cff7328663d765f9bb533dd96a95efd68f22b42198c39ba25f9e7315531b95de6c553b319d481de7cd232762abf2a92ce0787daf22a48f4d12df81403a918759326b5e15d3c30f495a9d0388f57ac41e9677b001b214be3448a51e021a46b52dca79923cb5708a623dbc0658512e3b6e3acea3d9ec2f725fe34c21eae8bf71c44f9cb83ad3c220d4ffbe4c032a7658a8895d34bd25a0a393c3f2bf649b2dedad5b840289ab6a21435dacdaad30ca709b76f0abf58d86717e95a707cc2c01e69815a688649e14cf', 0, '2026-12-21 06:15:58.146884+00', NULL, '2026-12-21 06:15:48.139086+00');


--
-- Data for Name: pending_batches; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.pending_batches OVERRIDING SYSTEM VALUE VALUES
	(7, '2026-12-21 06:15:50.153+00', '{01a2973d-db93-7524-9936-354c0ff1f892}', '{session_minute}', '{1}', '{"2026-12-21 06:15:50.153+00"}');


--
-- Data for Name: quota_alerts; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.quota_alerts VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-01 00:00:00+00', 'navigate', 'quota.exceeded'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-01 00:00:00+00', 'navigate', 'quota.warning_80pct'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-01 00:00:00+00', 'session_minute', 'quota.warning_80pct');


--
-- Data for Name: quota_checks; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.quota_checks OVERRIDING SYSTEM VALUE VALUES
	('01a2973d-db93-7524-9936-354c0ff1f892', 6, '2026-12-01 00:00:00+00');


--
-- Data for Name: rollups; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.rollups VALUES
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:00:00+00', 'hour', 'session_minute', 1),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 00:00:00+00', 'day', 'session_minute', 1),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 06:00:00+00', 'hour', 'navigate', 8),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21 00:00:00+00', 'day', 'navigate', 8),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:00:00+00', 'hour', 'navigate', 1),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 00:00:00+00', 'day', 'navigate', 1),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 06:00:00+00', 'hour', 'session_minute', 30),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21 00:00:00+00', 'day', 'session_minute', 30);


--
-- Data for Name: traffic; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.traffic VALUES
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.ConfirmPasswordReset', 1, '2026-12-21 06:15:35.47+00', '2026-12-21 06:15:35.47+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.LogOut', 1, '2026-12-21 06:15:35.601+00', '2026-12-21 06:15:35.601+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.RequestPasswordReset', 1, '2026-12-21 06:15:35.43+00', '2026-12-21 06:15:35.43+00'),
	('01a2973d-bcc1-74cf-a9ba-4610f91235a1', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.ListAuditEntries', 2, '2026-12-21 06:15:35.408+00', '2026-12-21 06:15:35.627+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.ConfirmPasswordReset', 1, '2026-12-21 06:15:38.07+00', '2026-12-21 06:15:38.07+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.RequestPasswordReset', 1, '2026-12-21 06:15:38.017+00', '2026-12-21 06:15:38.017+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.SignUp', 1, '2026-12-21 06:15:38.718+00', '2026-12-21 06:15:38.718+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AccountService.UpdateMe', 1, '2026-12-21 06:15:38.225+00', '2026-12-21 06:15:38.225+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.EmailPreferenceService.SetEmailPreference', 1, '2026-12-21 06:15:38.269+00', '2026-12-21 06:15:38.269+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.TeamService.InviteMember', 4, '2026-12-21 06:15:38.326+00', '2026-12-21 06:15:38.698+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.TeamService.RemoveMember', 1, '2026-12-21 06:15:38.634+00', '2026-12-21 06:15:38.634+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.TeamService.UpdateMember', 1, '2026-12-21 06:15:38.615+00', '2026-12-21 06:15:38.615+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 06:15:38.357+00', '2026-12-21 06:15:38.357+00'),
	('01a2973d-c8a7-7700-873f-9bb7ab15d2fa', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 06:15:38.444+00', '2026-12-21 06:15:38.444+00'),
	('01a2973d-c901-71ab-a296-d6de67330efc', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 06:15:38.552+00', '2026-12-21 06:15:38.552+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.SsoService.FinishSso', 1, '2026-12-21 06:15:39.095+00', '2026-12-21 06:15:39.095+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.SsoService.StartSso', 2, '2026-12-21 06:15:39.079+00', '2026-12-21 06:15:39.14+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 2, '2026-12-21 06:15:38.898+00', '2026-12-21 06:15:38.922+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.RevokeApiKey', 1, '2026-12-21 06:15:38.943+00', '2026-12-21 06:15:38.943+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.RotateApiKey', 1, '2026-12-21 06:15:38.973+00', '2026-12-21 06:15:38.973+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.FeedbackService.CreateFeedbackReport', 1, '2026-12-21 06:15:39.485+00', '2026-12-21 06:15:39.485+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.MarkNotificationsRead', 1, '2026-12-21 06:15:39.468+00', '2026-12-21 06:15:39.468+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.CreateWebhook', 1, '2026-12-21 06:15:39.149+00', '2026-12-21 06:15:39.149+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.RotateWebhookSecret', 1, '2026-12-21 06:15:39.203+00', '2026-12-21 06:15:39.203+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.UpdateWebhook', 1, '2026-12-21 06:15:39.179+00', '2026-12-21 06:15:39.179+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 1, '2026-12-21 06:15:38.869+00', '2026-12-21 06:15:38.869+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.CreateIdentityProvider', 1, '2026-12-21 06:15:39.014+00', '2026-12-21 06:15:39.014+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.UpdateIdentityProvider', 1, '2026-12-21 06:15:39.046+00', '2026-12-21 06:15:39.046+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.MarkNotificationsRead', 1, '2026-12-21 06:15:39.475+00', '2026-12-21 06:15:39.475+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.CreateProfile', 1, '2026-12-21 06:15:39.908+00', '2026-12-21 06:15:39.908+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.SessionService.CreateSession', 1, '2026-12-21 06:15:39.974+00', '2026-12-21 06:15:39.974+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.SessionService.Navigate', 1, '2026-12-21 06:15:40.773+00', '2026-12-21 06:15:40.773+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v2', 'driftstack.v1.WebhookService.CreateWebhook', 1, '2026-12-21 06:15:39.842+00', '2026-12-21 06:15:39.842+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v2', 'driftstack.v1.WebhookService.UpdateWebhook', 1, '2026-12-21 06:15:39.884+00', '2026-12-21 06:15:39.884+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.CreateGitBinding', 1, '2026-12-21 06:15:41.542+00', '2026-12-21 06:15:41.542+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.ImportGitBinding', 1, '2026-12-21 06:15:41.579+00', '2026-12-21 06:15:41.579+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.TestIntegration', 1, '2026-12-21 06:15:41.466+00', '2026-12-21 06:15:41.466+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.UpdateIntegration', 1, '2026-12-21 06:15:41.486+00', '2026-12-21 06:15:41.486+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.CreateProject', 1, '2026-12-21 06:15:41.502+00', '2026-12-21 06:15:41.502+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AccountService.WhoAmI', 2, '2026-12-21 06:15:39.507+00', '2026-12-21 06:15:42.869+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.UpdateGitBinding', 2, '2026-12-21 06:15:41.73+00', '2026-12-21 06:15:42.085+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.PublishGitBinding', 3, '2026-12-21 06:15:41.806+00', '2026-12-21 06:15:42.4+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.CreateIntegration', 2, '2026-12-21 06:15:41.421+00', '2026-12-21 06:15:42.767+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.ListWebhookDeliveries', 2, '2026-12-21 06:15:39.442+00', '2026-12-21 06:15:42.851+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.ListNotifications', 2, '2026-12-21 06:15:39.463+00', '2026-12-21 06:15:42.944+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListMembers', 2, '2026-12-21 06:15:38.607+00', '2026-12-21 06:15:43.047+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.UpdateProject', 1, '2026-12-21 06:15:41.526+00', '2026-12-21 06:15:41.526+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.SessionService.DestroySession', 1, '2026-12-21 06:15:40.978+00', '2026-12-21 06:15:40.978+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.UpdateWorkspace', 3, '2026-12-21 06:15:41.771+00', '2026-12-21 06:15:42.357+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.CreateProject', 1, '2026-12-21 06:15:47.093+00', '2026-12-21 06:15:47.093+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.GitPushService.ReceiveGitPush', 1, '2026-12-21 06:15:42.759+00', '2026-12-21 06:15:42.759+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AccountService.GetMe', 1, '2026-12-21 06:15:42.874+00', '2026-12-21 06:15:42.874+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.EmailPreferenceService.ListEmailPreferences', 1, '2026-12-21 06:15:42.883+00', '2026-12-21 06:15:42.883+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.GetGitReviewStatus', 1, '2026-12-21 06:15:42.751+00', '2026-12-21 06:15:42.751+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.ListGitRuns', 1, '2026-12-21 06:15:42.857+00', '2026-12-21 06:15:42.857+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.PipelineService.GetPipelineRun', 1, '2026-12-21 06:15:42.817+00', '2026-12-21 06:15:42.817+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.PipelineService.TriggerPipelineRun', 2, '2026-12-21 06:15:42.792+00', '2026-12-21 06:15:42.823+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.GetWorkspace', 1, '2026-12-21 06:15:42.863+00', '2026-12-21 06:15:42.863+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.VerifyAuditLog', 1, '2026-12-21 06:15:42.844+00', '2026-12-21 06:15:42.844+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AccountService.GetRateLimits', 1, '2026-12-21 06:15:42.986+00', '2026-12-21 06:15:42.986+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AccountService.ListWebSessions', 1, '2026-12-21 06:15:42.886+00', '2026-12-21 06:15:42.886+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.ListApiKeys', 1, '2026-12-21 06:15:42.905+00', '2026-12-21 06:15:42.905+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.AuditLogService.ListAuditEntries', 2, '2026-12-21 06:15:42.897+00', '2026-12-21 06:15:42.902+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.FeedbackService.ListFeedbackReports', 1, '2026-12-21 06:15:43.141+00', '2026-12-21 06:15:43.141+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.ListGitBindings', 1, '2026-12-21 06:15:43.136+00', '2026-12-21 06:15:43.136+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.ListIdentityProviders', 1, '2026-12-21 06:15:43.125+00', '2026-12-21 06:15:43.125+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.ListIntegrations', 1, '2026-12-21 06:15:43.13+00', '2026-12-21 06:15:43.13+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.ListProfiles', 1, '2026-12-21 06:15:42.953+00', '2026-12-21 06:15:42.953+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.GetQualityGate', 1, '2026-12-21 06:15:43.101+00', '2026-12-21 06:15:43.101+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.ListProjects', 1, '2026-12-21 06:15:42.971+00', '2026-12-21 06:15:42.971+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.ProjectVersionService.ListProjectVersions', 1, '2026-12-21 06:15:43.108+00', '2026-12-21 06:15:43.108+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.SessionService.ListSessions', 1, '2026-12-21 06:15:42.966+00', '2026-12-21 06:15:42.966+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListInvites', 1, '2026-12-21 06:15:42.913+00', '2026-12-21 06:15:42.913+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListMembers', 1, '2026-12-21 06:15:42.909+00', '2026-12-21 06:15:42.909+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListOwners', 1, '2026-12-21 06:15:42.976+00', '2026-12-21 06:15:42.976+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.UsageService.GetUsage', 1, '2026-12-21 06:15:42.917+00', '2026-12-21 06:15:42.917+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.UsageService.GetUsageSeries', 1, '2026-12-21 06:15:42.926+00', '2026-12-21 06:15:42.926+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.ListWebhooks', 1, '2026-12-21 06:15:42.939+00', '2026-12-21 06:15:42.939+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.ListRules', 1, '2026-12-21 06:15:43.118+00', '2026-12-21 06:15:43.118+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v1.AccountService.GetMe', 1, '2026-12-21 06:15:43.001+00', '2026-12-21 06:15:43.001+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v1.AccountService.GetRateLimits', 1, '2026-12-21 06:15:43.097+00', '2026-12-21 06:15:43.097+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v1.AccountService.WhoAmI', 4, '2026-12-21 06:15:42.998+00', '2026-12-21 06:15:43.176+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v1.NotificationService.ListNotifications', 1, '2026-12-21 06:15:43.077+00', '2026-12-21 06:15:43.077+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.AccountService.ListWebSessions', 1, '2026-12-21 06:15:43.018+00', '2026-12-21 06:15:43.018+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.ApiKeyService.ListApiKeys', 1, '2026-12-21 06:15:43.043+00', '2026-12-21 06:15:43.043+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.ListAuditEntries', 3, '2026-12-21 06:15:43.021+00', '2026-12-21 06:15:43.038+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.EmailPreferenceService.ListEmailPreferences', 1, '2026-12-21 06:15:43.014+00', '2026-12-21 06:15:43.014+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.ProfileService.ListProfiles', 1, '2026-12-21 06:15:43.081+00', '2026-12-21 06:15:43.081+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.ProjectService.ListProjects', 1, '2026-12-21 06:15:43.089+00', '2026-12-21 06:15:43.089+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.SessionService.ListSessions', 1, '2026-12-21 06:15:43.086+00', '2026-12-21 06:15:43.086+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListInvites', 1, '2026-12-21 06:15:43.056+00', '2026-12-21 06:15:43.056+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 06:15:43.094+00', '2026-12-21 06:15:43.094+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsage', 2, '2026-12-21 06:15:43.061+00', '2026-12-21 06:15:43.203+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsageSeries', 1, '2026-12-21 06:15:43.067+00', '2026-12-21 06:15:43.067+00'),
	('01a2973d-c70d-72bd-963f-ce2a9d5b532d', '2026-12-21', 'v2', 'driftstack.v2.WebhookService.ListWebhooks', 1, '2026-12-21 06:15:43.072+00', '2026-12-21 06:15:43.072+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v2', 'driftstack.v1.AccountService.WhoAmI', 1, '2026-12-21 06:15:43.172+00', '2026-12-21 06:15:43.172+00'),
	('01a2973d-c842-7602-989d-c077cf299ffe', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 06:15:43.218+00', '2026-12-21 06:15:43.218+00'),
	('01a2973d-c901-71ab-a296-d6de67330efc', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 06:15:43.23+00', '2026-12-21 06:15:43.23+00'),
	('01a2973d-cb66-702e-8bf9-eec04a08ee3d', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsage', 1, '2026-12-21 06:15:43.191+00', '2026-12-21 06:15:43.191+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 1, '2026-12-21 06:15:45.071+00', '2026-12-21 06:15:45.071+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.StreamNotifications', 1, '2026-12-21 06:15:45.036+00', '2026-12-21 06:15:45.036+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.CreateWebhook', 1, '2026-12-21 06:15:44.954+00', '2026-12-21 06:15:44.954+00'),
	('01a2973d-db93-7524-9936-354c0ff1f892', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.CreateProfile', 1, '2026-12-21 06:15:46.083+00', '2026-12-21 06:15:46.083+00');


--
-- Name: pending_batches_id_seq; Type: SEQUENCE SET; Schema: usage; Owner: -
--

SELECT pg_catalog.setval('usage.pending_batches_id_seq', 7, true);


--
-- Name: quota_checks_id_seq; Type: SEQUENCE SET; Schema: usage; Owner: -
--

SELECT pg_catalog.setval('usage.quota_checks_id_seq', 6, true);


--
-- Name: _kit_migrations _kit_migrations_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit._kit_migrations
    ADD CONSTRAINT _kit_migrations_pkey PRIMARY KEY (version);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: actions actions_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.actions
    ADD CONSTRAINT actions_pkey PRIMARY KEY (name);


--
-- Name: chain_key chain_key_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.chain_key
    ADD CONSTRAINT chain_key_pkey PRIMARY KEY (only_row);


--
-- Name: entries entries_account_id_id_key; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.entries
    ADD CONSTRAINT entries_account_id_id_key UNIQUE (account_id, id);


--
-- Name: entries entries_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (account_id, "position");


--
-- Name: heads heads_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.heads
    ADD CONSTRAINT heads_pkey PRIMARY KEY (account_id);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (id);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: audit; Owner: -
--

ALTER TABLE ONLY audit.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: _kit_migrations _kit_migrations_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration._kit_migrations
    ADD CONSTRAINT _kit_migrations_pkey PRIMARY KEY (version);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: connections connections_name; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.connections
    ADD CONSTRAINT connections_name UNIQUE (account_id, name);


--
-- Name: connections connections_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.connections
    ADD CONSTRAINT connections_pkey PRIMARY KEY (id);


--
-- Name: deliveries deliveries_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (id);


--
-- Name: endpoints endpoints_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.endpoints
    ADD CONSTRAINT endpoints_pkey PRIMARY KEY (id);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (account_id, id);


--
-- Name: feedback_reports feedback_reports_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.feedback_reports
    ADD CONSTRAINT feedback_reports_pkey PRIMARY KEY (id);


--
-- Name: git_bindings git_bindings_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_bindings
    ADD CONSTRAINT git_bindings_pkey PRIMARY KEY (id);


--
-- Name: git_bindings git_bindings_project_id_key; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_bindings
    ADD CONSTRAINT git_bindings_project_id_key UNIQUE (project_id);


--
-- Name: git_push_deliveries git_push_deliveries_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_push_deliveries
    ADD CONSTRAINT git_push_deliveries_pkey PRIMARY KEY (connection_id, delivery);


--
-- Name: git_reviews git_reviews_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_reviews
    ADD CONSTRAINT git_reviews_pkey PRIMARY KEY (binding_id);


--
-- Name: git_runs git_runs_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_runs
    ADD CONSTRAINT git_runs_pkey PRIMARY KEY (id);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (id);


--
-- Name: inboxes inboxes_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.inboxes
    ADD CONSTRAINT inboxes_pkey PRIMARY KEY (account_id);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: pipeline_runs pipeline_runs_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.pipeline_runs
    ADD CONSTRAINT pipeline_runs_pkey PRIMARY KEY (id);


--
-- Name: project_files project_files_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.project_files
    ADD CONSTRAINT project_files_pkey PRIMARY KEY (holder_id, kind, path);


--
-- Name: project_texts project_texts_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.project_texts
    ADD CONSTRAINT project_texts_pkey PRIMARY KEY (project_id, digest);


--
-- Name: projects projects_name; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.projects
    ADD CONSTRAINT projects_name UNIQUE (account_id, name);


--
-- Name: projects projects_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.projects
    ADD CONSTRAINT projects_pkey PRIMARY KEY (id);


--
-- Name: read_marks read_marks_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.read_marks
    ADD CONSTRAINT read_marks_pkey PRIMARY KEY (account_id, event_id, reader);


--
-- Name: readers readers_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.readers
    ADD CONSTRAINT readers_pkey PRIMARY KEY (account_id, reader);


--
-- Name: streams streams_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.streams
    ADD CONSTRAINT streams_pkey PRIMARY KEY (id);


--
-- Name: triggers_in_doubt triggers_in_doubt_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.triggers_in_doubt
    ADD CONSTRAINT triggers_in_doubt_pkey PRIMARY KEY (key_hash);


--
-- Name: versions versions_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.versions
    ADD CONSTRAINT versions_pkey PRIMARY KEY (id);


--
-- Name: versions versions_project_id_number_key; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.versions
    ADD CONSTRAINT versions_project_id_number_key UNIQUE (project_id, number);


--
-- Name: workspaces workspaces_name; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.workspaces
    ADD CONSTRAINT workspaces_name UNIQUE (project_id, name);


--
-- Name: workspaces workspaces_pkey; Type: CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.workspaces
    ADD CONSTRAINT workspaces_pkey PRIMARY KEY (id);


--
-- Name: _kit_migrations _kit_migrations_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session._kit_migrations
    ADD CONSTRAINT _kit_migrations_pkey PRIMARY KEY (version);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (id);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: profiles profiles_account_id_name_key; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session.profiles
    ADD CONSTRAINT profiles_account_id_name_key UNIQUE (account_id, name);


--
-- Name: profiles profiles_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session.profiles
    ADD CONSTRAINT profiles_pkey PRIMARY KEY (id);


--
-- Name: sessions sessions_pkey; Type: CONSTRAINT; Schema: session; Owner: -
--

ALTER TABLE ONLY session.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);


--
-- Name: _kit_migrations _kit_migrations_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team._kit_migrations
    ADD CONSTRAINT _kit_migrations_pkey PRIMARY KEY (version);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: accounts accounts_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);


--
-- Name: api_keys api_keys_key_hash_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.api_keys
    ADD CONSTRAINT api_keys_key_hash_key UNIQUE (key_hash);


--
-- Name: api_keys api_keys_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (id);


--
-- Name: identity_providers identity_providers_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.identity_providers
    ADD CONSTRAINT identity_providers_pkey PRIMARY KEY (id);


--
-- Name: invites invites_owner_id_email_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.invites
    ADD CONSTRAINT invites_owner_id_email_key UNIQUE (owner_id, email);


--
-- Name: invites invites_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.invites
    ADD CONSTRAINT invites_pkey PRIMARY KEY (id);


--
-- Name: invites invites_token_hash_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.invites
    ADD CONSTRAINT invites_token_hash_key UNIQUE (token_hash);


--
-- Name: mailed_tokens mailed_tokens_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.mailed_tokens
    ADD CONSTRAINT mailed_tokens_pkey PRIMARY KEY (account_id, purpose);


--
-- Name: mailed_tokens mailed_tokens_token_hash_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.mailed_tokens
    ADD CONSTRAINT mailed_tokens_token_hash_key UNIQUE (token_hash);


--
-- Name: memberships memberships_owner_id_member_id_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.memberships
    ADD CONSTRAINT memberships_owner_id_member_id_key UNIQUE (owner_id, member_id);


--
-- Name: memberships memberships_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.memberships
    ADD CONSTRAINT memberships_pkey PRIMARY KEY (id);


--
-- Name: milestones milestones_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.milestones
    ADD CONSTRAINT milestones_pkey PRIMARY KEY (account_id, milestone);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: removals removals_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.removals
    ADD CONSTRAINT removals_pkey PRIMARY KEY (owner_id, member_id);


--
-- Name: sso_codes sso_codes_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.sso_codes
    ADD CONSTRAINT sso_codes_pkey PRIMARY KEY (code_hash);


--
-- Name: sso_flows sso_flows_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.sso_flows
    ADD CONSTRAINT sso_flows_pkey PRIMARY KEY (state_hash);


--
-- Name: sso_identities sso_identities_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.sso_identities
    ADD CONSTRAINT sso_identities_pkey PRIMARY KEY (provider_id, subject);


--
-- Name: staff_keys staff_keys_key_hash_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.staff_keys
    ADD CONSTRAINT staff_keys_key_hash_key UNIQUE (key_hash);


--
-- Name: staff_keys staff_keys_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.staff_keys
    ADD CONSTRAINT staff_keys_pkey PRIMARY KEY (id);


--
-- Name: web_sessions web_sessions_pkey; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.web_sessions
    ADD CONSTRAINT web_sessions_pkey PRIMARY KEY (id);


--
-- Name: web_sessions web_sessions_token_hash_key; Type: CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.web_sessions
    ADD CONSTRAINT web_sessions_token_hash_key UNIQUE (token_hash);


--
-- Name: _kit_migrations _kit_migrations_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage._kit_migrations
    ADD CONSTRAINT _kit_migrations_pkey PRIMARY KEY (version);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: deprecation_notices deprecation_notices_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.deprecation_notices
    ADD CONSTRAINT deprecation_notices_pkey PRIMARY KEY (deprecation_id, account_id);


--
-- Name: deprecations deprecations_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.deprecations
    ADD CONSTRAINT deprecations_pkey PRIMARY KEY (id);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (account_id, id);


--
-- Name: forgotten forgotten_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.forgotten
    ADD CONSTRAINT forgotten_pkey PRIMARY KEY (only_row);


--
-- Name: gateways gateways_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.gateways
    ADD CONSTRAINT gateways_pkey PRIMARY KEY (id);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (id);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: quota_alerts quota_alerts_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.quota_alerts
    ADD CONSTRAINT quota_alerts_pkey PRIMARY KEY (account_id, month, meter, type);


--
-- Name: quota_checks quota_checks_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.quota_checks
    ADD CONSTRAINT quota_checks_pkey PRIMARY KEY (account_id, id);


--
-- Name: rollups rollups_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.rollups
    ADD CONSTRAINT rollups_pkey PRIMARY KEY (account_id, span, starts_at, meter);


--
-- Name: traffic traffic_pkey; Type: CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.traffic
    ADD CONSTRAINT traffic_pkey PRIMARY KEY (account_id, day, version, operation);


--
-- Name: entries_by_action; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_action ON audit.entries USING btree (account_id, action, occurred_at, id);


--
-- Name: entries_by_actor_account; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_actor_account ON audit.entries USING btree (account_id, actor_account_id, occurred_at, id) WHERE (actor_account_id IS NOT NULL);


--
-- Name: entries_by_actor_key; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_actor_key ON audit.entries USING btree (account_id, actor_key_id, occurred_at, id) WHERE (actor_key_id IS NOT NULL);


--
-- Name: entries_by_actor_type; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_actor_type ON audit.entries USING btree (account_id, actor_type, occurred_at, id);


--
-- Name: entries_by_target; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_target ON audit.entries USING btree (account_id, target_resource_id, occurred_at, id) WHERE (target_resource_id IS NOT NULL);


--
-- Name: entries_by_time; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX entries_by_time ON audit.entries USING btree (account_id, occurred_at, id);


--
-- Name: idempotency_keys_expiry; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX idempotency_keys_expiry ON audit.idempotency_keys USING btree (expires_at);


--
-- Name: outbox_due; Type: INDEX; Schema: audit; Owner: -
--

CREATE INDEX outbox_due ON audit.outbox USING btree (destination, available_at) WHERE (available_at IS NOT NULL);


--
-- Name: deliveries_by_event; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX deliveries_by_event ON integration.deliveries USING btree (account_id, event_id);


--
-- Name: deliveries_by_status; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX deliveries_by_status ON integration.deliveries USING btree (destination_id, status, created_at, id);


--
-- Name: deliveries_by_time; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX deliveries_by_time ON integration.deliveries USING btree (destination_id, created_at, id);


--
-- Name: deliveries_due; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX deliveries_due ON integration.deliveries USING btree (destination_id, due_at, id) WHERE (due_at IS NOT NULL);


--
-- Name: endpoints_by_account; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX endpoints_by_account ON integration.endpoints USING btree (account_id);


--
-- Name: events_by_age; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX events_by_age ON integration.events USING btree (recorded_at);


--
-- Name: events_by_number; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX events_by_number ON integration.events USING btree (account_id, number);


--
-- Name: events_by_time; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX events_by_time ON integration.events USING btree (account_id, created_at, number);


--
-- Name: feedback_reports_by_time; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX feedback_reports_by_time ON integration.feedback_reports USING btree (account_id, created_at, id);


--
-- Name: git_bindings_by_account; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_bindings_by_account ON integration.git_bindings USING btree (account_id, branch);


--
-- Name: git_bindings_by_connection; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_bindings_by_connection ON integration.git_bindings USING btree (connection_id);


--
-- Name: git_bindings_due; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_bindings_due ON integration.git_bindings USING btree (next_sync_at) WHERE (next_sync_at IS NOT NULL);


--
-- Name: git_bindings_requested; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_bindings_requested ON integration.git_bindings USING btree (id) WHERE sync_requested;


--
-- Name: git_push_deliveries_by_age; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_push_deliveries_by_age ON integration.git_push_deliveries USING btree (received_at);


--
-- Name: git_runs_by_binding; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX git_runs_by_binding ON integration.git_runs USING btree (binding_id, created_at, id);


--
-- Name: git_runs_one_at_a_time; Type: INDEX; Schema: integration; Owner: -
--

CREATE UNIQUE INDEX git_runs_one_at_a_time ON integration.git_runs USING btree (binding_id) WHERE (status = 'running'::text);


--
-- Name: idempotency_keys_expiry; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX idempotency_keys_expiry ON integration.idempotency_keys USING btree (expires_at);


--
-- Name: outbox_due; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX outbox_due ON integration.outbox USING btree (destination, available_at) WHERE (available_at IS NOT NULL);


--
-- Name: pipeline_runs_by_connection; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX pipeline_runs_by_connection ON integration.pipeline_runs USING btree (connection_id);


--
-- Name: pipeline_runs_by_number; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX pipeline_runs_by_number ON integration.pipeline_runs USING btree (account_id, number);


--
-- Name: project_files_by_text; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX project_files_by_text ON integration.project_files USING btree (project_id, digest);


--
-- Name: streams_by_account; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX streams_by_account ON integration.streams USING btree (account_id);


--
-- Name: streams_by_reader; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX streams_by_reader ON integration.streams USING btree (reader);


--
-- Name: triggers_in_doubt_by_expiry; Type: INDEX; Schema: integration; Owner: -
--

CREATE INDEX triggers_in_doubt_by_expiry ON integration.triggers_in_doubt USING btree (expires_at);


--
-- Name: versions_one_published; Type: INDEX; Schema: integration; Owner: -
--

CREATE UNIQUE INDEX versions_one_published ON integration.versions USING btree (project_id) WHERE (status = 'published'::text);


--
-- Name: idempotency_keys_expiry; Type: INDEX; Schema: session; Owner: -
--

CREATE INDEX idempotency_keys_expiry ON session.idempotency_keys USING btree (expires_at);


--
-- Name: live_session_of_profile; Type: INDEX; Schema: session; Owner: -
--

CREATE UNIQUE INDEX live_session_of_profile ON session.sessions USING btree (profile_id) WHERE (destroyed_at IS NULL);


--
-- Name: live_sessions; Type: INDEX; Schema: session; Owner: -
--

CREATE INDEX live_sessions ON session.sessions USING btree (account_id) WHERE (destroyed_at IS NULL);


--
-- Name: outbox_due; Type: INDEX; Schema: session; Owner: -
--

CREATE INDEX outbox_due ON session.outbox USING btree (destination, available_at) WHERE (available_at IS NOT NULL);


--
-- Name: profiles_by_account; Type: INDEX; Schema: session; Owner: -
--

CREATE INDEX profiles_by_account ON session.profiles USING btree (account_id, created_at, id);


--
-- Name: sessions_by_account; Type: INDEX; Schema: session; Owner: -
--

CREATE INDEX sessions_by_account ON session.sessions USING btree (account_id, created_at, id);


--
-- Name: accounts_by_age; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX accounts_by_age ON team.accounts USING btree (created_at, id);


--
-- Name: accounts_email; Type: INDEX; Schema: team; Owner: -
--

CREATE UNIQUE INDEX accounts_email ON team.accounts USING btree (email) WHERE (NOT made_by_sso);


--
-- Name: accounts_slug; Type: INDEX; Schema: team; Owner: -
--

CREATE UNIQUE INDEX accounts_slug ON team.accounts USING btree (slug) WHERE (slug IS NOT NULL);


--
-- Name: api_keys_by_age; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX api_keys_by_age ON team.api_keys USING btree (account_id, created_at, id);


--
-- Name: idempotency_keys_expiry; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX idempotency_keys_expiry ON team.idempotency_keys USING btree (expires_at);


--
-- Name: identity_providers_by_organization; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX identity_providers_by_organization ON team.identity_providers USING btree (organization_id);


--
-- Name: invites_by_age; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX invites_by_age ON team.invites USING btree (owner_id, created_at, id);


--
-- Name: memberships_by_age; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX memberships_by_age ON team.memberships USING btree (owner_id, accepted_at, id);


--
-- Name: memberships_by_member; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX memberships_by_member ON team.memberships USING btree (member_id);


--
-- Name: outbox_due; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX outbox_due ON team.outbox USING btree (destination, available_at) WHERE (available_at IS NOT NULL);


--
-- Name: sso_codes_expiry; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX sso_codes_expiry ON team.sso_codes USING btree (expires_at);


--
-- Name: sso_flows_expiry; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX sso_flows_expiry ON team.sso_flows USING btree (expires_at);


--
-- Name: web_sessions_by_account; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX web_sessions_by_account ON team.web_sessions USING btree (account_id);


--
-- Name: web_sessions_expiry; Type: INDEX; Schema: team; Owner: -
--

CREATE INDEX web_sessions_expiry ON team.web_sessions USING btree (expires_at);


--
-- Name: deprecation_notices_due; Type: INDEX; Schema: usage; Owner: -
--

CREATE INDEX deprecation_notices_due ON usage.deprecation_notices USING btree (deprecation_id) WHERE (mailed_sunset_at IS NULL);


--
-- Name: deprecations_in_force; Type: INDEX; Schema: usage; Owner: -
--

CREATE UNIQUE INDEX deprecations_in_force ON usage.deprecations USING btree (COALESCE(version, ''::text), COALESCE(operation, ''::text), COALESCE(field, ''::text)) WHERE (withdrawn_at IS NULL);


--
-- Name: events_by_age; Type: INDEX; Schema: usage; Owner: -
--

CREATE INDEX events_by_age ON usage.events USING btree (recorded_at);


--
-- Name: idempotency_keys_expiry; Type: INDEX; Schema: usage; Owner: -
--

CREATE INDEX idempotency_keys_expiry ON usage.idempotency_keys USING btree (expires_at);


--
-- Name: outbox_due; Type: INDEX; Schema: usage; Owner: -
--

CREATE INDEX outbox_due ON usage.outbox USING btree (destination, available_at) WHERE (available_at IS NOT NULL);


--
-- Name: traffic_by_day; Type: INDEX; Schema: usage; Owner: -
--

CREATE INDEX traffic_by_day ON usage.traffic USING btree (day);


--
-- Name: chain_key append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON audit.chain_key FOR EACH STATEMENT EXECUTE FUNCTION audit.refuse_change();


--
-- Name: entries append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON audit.entries FOR EACH STATEMENT EXECUTE FUNCTION audit.refuse_change();


--
-- Name: heads append_only; Type: TRIGGER; Schema: audit; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON audit.heads FOR EACH STATEMENT EXECUTE FUNCTION audit.refuse_change();


--
-- Name: deliveries deliveries_account_id_event_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.deliveries
    ADD CONSTRAINT deliveries_account_id_event_id_fkey FOREIGN KEY (account_id, event_id) REFERENCES integration.events(account_id, id) ON DELETE CASCADE;


--
-- Name: git_bindings git_bindings_connection; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_bindings
    ADD CONSTRAINT git_bindings_connection FOREIGN KEY (connection_id) REFERENCES integration.connections(id) ON DELETE SET NULL;


--
-- Name: git_bindings git_bindings_project_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_bindings
    ADD CONSTRAINT git_bindings_project_id_fkey FOREIGN KEY (project_id) REFERENCES integration.projects(id);


--
-- Name: git_reviews git_reviews_binding_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_reviews
    ADD CONSTRAINT git_reviews_binding_id_fkey FOREIGN KEY (binding_id) REFERENCES integration.git_bindings(id) ON DELETE CASCADE;


--
-- Name: git_reviews git_reviews_version_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_reviews
    ADD CONSTRAINT git_reviews_version_id_fkey FOREIGN KEY (version_id) REFERENCES integration.versions(id);


--
-- Name: git_runs git_runs_binding_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.git_runs
    ADD CONSTRAINT git_runs_binding_id_fkey FOREIGN KEY (binding_id) REFERENCES integration.git_bindings(id) ON DELETE CASCADE;


--
-- Name: pipeline_runs pipeline_runs_connection_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.pipeline_runs
    ADD CONSTRAINT pipeline_runs_connection_id_fkey FOREIGN KEY (connection_id) REFERENCES integration.connections(id) ON DELETE CASCADE;


--
-- Name: project_files project_files_project_id_digest_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.project_files
    ADD CONSTRAINT project_files_project_id_digest_fkey FOREIGN KEY (project_id, digest) REFERENCES integration.project_texts(project_id, digest);


--
-- Name: read_marks read_marks_account_id_event_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.read_marks
    ADD CONSTRAINT read_marks_account_id_event_id_fkey FOREIGN KEY (account_id, event_id) REFERENCES integration.events(account_id, id) ON DELETE CASCADE;


--
-- Name: versions versions_project_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.versions
    ADD CONSTRAINT versions_project_id_fkey FOREIGN KEY (project_id) REFERENCES integration.projects(id);


--
-- Name: versions versions_workspace_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.versions
    ADD CONSTRAINT versions_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES integration.workspaces(id);


--
-- Name: workspaces workspaces_project_id_fkey; Type: FK CONSTRAINT; Schema: integration; Owner: -
--

ALTER TABLE ONLY integration.workspaces
    ADD CONSTRAINT workspaces_project_id_fkey FOREIGN KEY (project_id) REFERENCES integration.projects(id);


--
-- Name: api_keys api_keys_account_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.api_keys
    ADD CONSTRAINT api_keys_account_id_fkey FOREIGN KEY (account_id) REFERENCES team.accounts(id);


--
-- Name: api_keys api_keys_minted_by_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.api_keys
    ADD CONSTRAINT api_keys_minted_by_fkey FOREIGN KEY (minted_by) REFERENCES team.accounts(id);


--
-- Name: identity_providers identity_providers_changed_by_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.identity_providers
    ADD CONSTRAINT identity_providers_changed_by_fkey FOREIGN KEY (changed_by) REFERENCES team.accounts(id);


--
-- Name: identity_providers identity_providers_created_by_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.identity_providers
    ADD CONSTRAINT identity_providers_created_by_fkey FOREIGN KEY (created_by) REFERENCES team.accounts(id);


--
-- Name: identity_providers identity_providers_organization_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.identity_providers
    ADD CONSTRAINT identity_providers_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES team.accounts(id);


--
-- Name: invites invites_invited_by_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.invites
    ADD CONSTRAINT invites_invited_by_fkey FOREIGN KEY (invited_by) REFERENCES team.accounts(id);


--
-- Name: invites invites_owner_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.invites
    ADD CONSTRAINT invites_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES team.accounts(id);


--
-- Name: mailed_tokens mailed_tokens_account_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.mailed_tokens
    ADD CONSTRAINT mailed_tokens_account_id_fkey FOREIGN KEY (account_id) REFERENCES team.accounts(id);


--
-- Name: memberships memberships_invited_by_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.memberships
    ADD CONSTRAINT memberships_invited_by_fkey FOREIGN KEY (invited_by) REFERENCES team.accounts(id);


--
-- Name: memberships memberships_member_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.memberships
    ADD CONSTRAINT memberships_member_id_fkey FOREIGN KEY (member_id) REFERENCES team.accounts(id);


--
-- Name: memberships memberships_owner_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.memberships
    ADD CONSTRAINT memberships_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES team.accounts(id);


--
-- Name: milestones milestones_account_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.milestones
    ADD CONSTRAINT milestones_account_id_fkey FOREIGN KEY (account_id) REFERENCES team.accounts(id);


--
-- Name: removals removals_member_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.removals
    ADD CONSTRAINT removals_member_id_fkey FOREIGN KEY (member_id) REFERENCES team.accounts(id);


--
-- Name: removals removals_owner_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.removals
    ADD CONSTRAINT removals_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES team.accounts(id);


--
-- Name: sso_identities sso_identities_account_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.sso_identities
    ADD CONSTRAINT sso_identities_account_id_fkey FOREIGN KEY (account_id) REFERENCES team.accounts(id);


--
-- Name: sso_identities sso_identities_provider_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.sso_identities
    ADD CONSTRAINT sso_identities_provider_id_fkey FOREIGN KEY (provider_id) REFERENCES team.identity_providers(id) ON DELETE CASCADE;


--
-- Name: web_sessions web_sessions_account_id_fkey; Type: FK CONSTRAINT; Schema: team; Owner: -
--

ALTER TABLE ONLY team.web_sessions
    ADD CONSTRAINT web_sessions_account_id_fkey FOREIGN KEY (account_id) REFERENCES team.accounts(id);


--
-- Name: deprecation_notices deprecation_notices_deprecation_id_fkey; Type: FK CONSTRAINT; Schema: usage; Owner: -
--

ALTER TABLE ONLY usage.deprecation_notices
    ADD CONSTRAINT deprecation_notices_deprecation_id_fkey FOREIGN KEY (deprecation_id) REFERENCES usage.deprecations(id);


--
-- PostgreSQL database dump complete
--


