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
	(1, 'outbox and idempotency', '2026-12-21 05:51:07.405793+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 38184655);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit._sqlx_migrations VALUES
	(1, 'entries and chains', '2026-12-21 05:51:07.457451+00', true, '\x2bf42d4b8117b86f6c6ab0bc230769a8b6f44a41ed77aa0edc43a4726827602356739e70f95b9970c58aef278e0a1127', 101008695),
	(2, 'entries by actor', '2026-12-21 05:51:07.56374+00', true, '\x9a170e7ad3864186b1fcf739c9a7b7c4af59cf6501c7a21f6ced15316b208d7e866ae1b261ccecbdb5eb0c54ce3fbf2c', 12295412);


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
	(true, '\xda207c24a9deeda0c727b78f8ac5c9a5ead94cc2e729aaf52f8a176f528dd9ce');


--
-- Data for Name: entries; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.entries VALUES
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5c3b-7722-84b3-aac066e86f1b', 1, '2026-12-21 05:51:08.858+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '{"tier":"api_builder"}', '127.0.0.1', 'driftstack/0.1.0', '\xea87fdaa9d6133a85b709987c892c4a5aed7d410fba63fcafdbd560ea5e7a699'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5c3e-76d2-b814-2f60be0e7b1a', 2, '2026-12-21 05:51:08.858+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-5c3b-7722-84b3-aac2ef43892e', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', 'driftstack/0.1.0', '\xc0c493a82d492a3795d3692794bf7d552d4266756bd5d6161a7a52f0c2a1a18f'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5c9b-75e2-9bc3-eb3ab393e2a2', 3, '2026-12-21 05:51:08.952+00', 'system', NULL, NULL, 'account.password_reset_requested', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\x4861a42d8b911355cd6133c511cb00865ca564380c8adec3289f6d36ff4e78e6'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5d33-7742-a6f4-85734c799a53', 4, '2026-12-21 05:51:09.102+00', 'customer', 'acc_01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 'wsk_01a29727-5d32-72c4-87bb-121cf130f599', 'account.password_changed', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\x01254fb9982f63b9a3825f0e94f689edc0ad195abc469d1bd04f37622176ef68'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5d33-7742-a6f4-85759e014719', 5, '2026-12-21 05:51:09.102+00', 'customer', 'acc_01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 'wsk_01a29727-5d32-72c4-87bb-121cf130f599', 'account.login', NULL, '{"method":"password_reset"}', '127.0.0.1', 'driftstack/0.1.0', '\xf270b7c5fa99c75ee97f454c8535ad187e07ee521e02b0d9fd9a92cc02f3d3fb'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '01a29727-5d7f-71e4-b9f7-ea0c58e4b8e9', 6, '2026-12-21 05:51:09.179+00', 'customer', 'acc_01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 'wsk_01a29727-5d32-72c4-87bb-121cf130f599', 'account.logout', NULL, '{}', '127.0.0.1', 'driftstack/0.1.0', '\x0e5e770a8f572e33d7ddbba8cdcb59d436fad5b60986bd094c344ea015a49318'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6833-725d-98a1-58770fca6bc6', 1, '2026-12-21 05:51:11.922+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-6832-75aa-9395-88317dfdc520', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x9e5d55497861672e6d0e474f271e5752d2f85e041cd412b3baf9a05630ac2247'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6838-73c8-9077-2da894b89a02', 2, '2026-12-21 05:51:11.922+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x6cda8001b055c957fabd340041519b481e6eee7c6d975f2344382798afa25911'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-68ac-7248-9578-3f2a7409f515', 3, '2026-12-21 05:51:12.031+00', 'system', NULL, NULL, 'account.password_reset_requested', NULL, '{}', '127.0.0.1', NULL, '\xc0f1fc5e6b5c5e73200b0695a0beb1bfc0cbb1baf9d470a83927b625da2609be'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6927-7616-9c83-7a9ebc4cb527', 4, '2026-12-21 05:51:12.157+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'wsk_01a29727-6926-750f-87b2-b7d743af0596', 'account.password_changed', NULL, '{}', '127.0.0.1', NULL, '\x4bff06fce4f8d1379ce77752e586dc883d5a55992eb255007d60c93bfe0a4b08'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6927-7616-9c83-7aa0ae166f98', 5, '2026-12-21 05:51:12.157+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'wsk_01a29727-6926-750f-87b2-b7d743af0596', 'account.login', NULL, '{"method":"password_reset"}', '127.0.0.1', NULL, '\x9d1a913ade858210b5c4e019056ccf1e175f3d252bde4aeb62c68bc912525a86'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6953-7144-ae23-7fa7619eefdc', 6, '2026-12-21 05:51:12.209+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'account.updated', 'acc_01a29727-6832-75aa-9395-88317dfdc520', '{"fields":["name"]}', '127.0.0.1', NULL, '\xafd2397b4ff5113cd9faa6bda5995d6285082e3f172a03d91c11fe31117ef97d'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-697d-727d-bb06-5bf7ed29723f', 7, '2026-12-21 05:51:12.252+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'account.email_preferences_changed', NULL, '{"event_type":"tier-changed","opted_in":false}', '127.0.0.1', NULL, '\xf8cd3119572937d25d21223fd46fcf23c5b02eecb8536448fad31bd87c5e293b'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '01a29727-6993-70a8-9bf9-7f8ba8d70487', 1, '2026-12-21 05:51:12.275+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-6993-70a8-9bf9-7f8ae2747ff2', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x1362b8eb2cc95aadda539a56fcda18c02d0621185adbdc52901c069cd8c3ad82'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '01a29727-6994-744e-9102-c5c119295ded', 2, '2026-12-21 05:51:12.275+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-6993-70a8-9bf9-7f8d7f434e7f', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x2e6b0b702e760a2383123cc598d9ec26cdb75e2762a882032fe2abbd4a6d932a'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-69ba-7244-bb85-8a615253b83e', 8, '2026-12-21 05:51:12.308+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.member_invited', NULL, '{"invitee_email":"admin@acme.example","role":"admin"}', '127.0.0.1', NULL, '\xffa4bdc95ecb07f193eb4479da859adb0e80c8da737ce4cdc4674e0772294548'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-69dc-717e-870d-ea08ef27fa0a', 9, '2026-12-21 05:51:12.342+00', 'customer', 'acc_01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'key_01a29727-6993-70a8-9bf9-7f8d7f434e7f', 'team.invite_accepted', 'mem_01a29727-69d9-7789-9583-68d719a93d2a', '{"invitee_email":"admin@acme.example","role":"admin"}', '127.0.0.1', NULL, '\xacd8ed6ad2738d28242d31c0f71792cc24065679038280c162f2cf95e1fbf25b'),
	('01a29727-69f7-73e5-8734-4dfc8b974cbe', '01a29727-69f8-7645-b24f-28636b5cb2da', 1, '2026-12-21 05:51:12.375+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-69f7-73e5-8734-4dfc8b974cbe', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x206bd072c60c0366f862edbff6a6e0a91ee77db19c3832ce1cd942c7351f8e96'),
	('01a29727-69f7-73e5-8734-4dfc8b974cbe', '01a29727-69f9-7225-b925-9209b1a5b88a', 2, '2026-12-21 05:51:12.375+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-69f8-7645-b24f-2865e148f849', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x5954a88a94f01fa6983ff60b594c5dc0d168b1e4f70afedc81447c7c34298435'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6a21-708e-9d6d-be17e7c792f5', 10, '2026-12-21 05:51:12.415+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.member_invited', NULL, '{"invitee_email":"reader@acme.example","role":"member"}', '127.0.0.1', NULL, '\x235c3df7ae403c60f7e908fc73ac220797849e87293f246ddecb883147963bb3'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6a3e-7216-97f8-45c2adfe9227', 11, '2026-12-21 05:51:12.442+00', 'customer', 'acc_01a29727-69f7-73e5-8734-4dfc8b974cbe', 'key_01a29727-69f8-7645-b24f-2865e148f849', 'team.invite_accepted', 'mem_01a29727-6a3d-77a0-85ed-95d750a942ad', '{"invitee_email":"reader@acme.example","role":"member"}', '127.0.0.1', NULL, '\xf63c61921e6018d00d09a8efb2bb11450d0878ecedf1a250d5390ff4d6a2e1e2'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', '01a29727-6a58-7629-8c7f-f93af9df3125', 1, '2026-12-21 05:51:12.471+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-6a57-75ba-86fd-2e1940de0967', '{"tier":"enterprise"}', '127.0.0.1', NULL, '\x771d4df7a03d6d742b706e38cdfe6a47551c24dbd98287968a8e1db9499738e7'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', '01a29727-6a5d-75b8-9eb9-1e16c35fe10e', 2, '2026-12-21 05:51:12.471+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-6a58-7629-8c7f-f93c6074bd35', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\xaa573c986e03e612a5ca8e692579ede0acf73083f66befedc53f377a7b8f88be'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6a74-73a2-8b0a-0c029632e735', 12, '2026-12-21 05:51:12.499+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.member_invited', NULL, '{"invitee_email":"leaver@acme.example","role":"member"}', '127.0.0.1', NULL, '\xfe8173c60493376af870043322a3bc30e67d18e7bfe178b96b138e2944e84ae7'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6a92-75ff-aeb1-b6ae0715c443', 13, '2026-12-21 05:51:12.528+00', 'customer', 'acc_01a29727-6a57-75ba-86fd-2e1940de0967', 'key_01a29727-6a58-7629-8c7f-f93c6074bd35', 'team.invite_accepted', 'mem_01a29727-6a92-75ff-aeb1-b6ad6a0dfb41', '{"invitee_email":"leaver@acme.example","role":"member"}', '127.0.0.1', NULL, '\xc8eb80fe8c25892f483b292048e95e10fb8cab2a4590be20766ec7a3c00a0c32'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6abc-70d3-92b2-dbe49ce25672', 14, '2026-12-21 05:51:12.569+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.role_changed', 'mem_01a29727-6a92-75ff-aeb1-b6ad6a0dfb41', '{"email":"leaver@acme.example","previous_role":"member","revoked_api_key_ids":[],"role":"admin"}', '127.0.0.1', NULL, '\xb8c14b79c40f5aee63da9e3f21335db860b43cbaba6f23520cfbef04f000a746'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6ae3-742e-9f6e-4fb4589725d5', 15, '2026-12-21 05:51:12.6+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.member_removed', 'mem_01a29727-6a92-75ff-aeb1-b6ad6a0dfb41', '{"revoked_api_key_ids":[]}', '127.0.0.1', NULL, '\x293fe22db122f73e0f7b3d97714add2a4c78d8483c192128774c6a02f216b5d5'),
	('01a29727-6afd-7035-a6a6-c5b0d1a37872', '01a29727-6afe-71c6-9e09-239f8ae8d273', 1, '2026-12-21 05:51:12.637+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-6afd-7035-a6a6-c5b0d1a37872', '{"tier":"free"}', '127.0.0.1', NULL, '\xac7d7fd57ac120876ca81fadac26e23b5aeebaa155b3cefa6e0161bcadfd8019'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '01a29727-8205-775e-b269-a221288718f4', 1, '2026-12-21 05:51:18.532+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.created', 'acc_01a29727-8204-7215-a3d6-71c7e7664666', '{"tier":"free"}', '127.0.0.1', NULL, '\x74d1a3490355b584d439f6bf1355161fd61eb2abdc6dc735eafd9179e401d8fa'),
	('01a29727-6afd-7035-a6a6-c5b0d1a37872', '01a29727-6afe-71c6-9e09-23a2a1c4955d', 2, '2026-12-21 05:51:12.637+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-6afe-71c6-9e09-23a192071795', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x89a6f996d026d7206840196ca2781e6f5dfbc75c31f22e4fd47cf799f6d71d76'),
	('01a29727-6b4d-7541-ad5c-45e0b7ffef67', '01a29727-6b4e-7441-98f3-fae42c65ac99', 1, '2026-12-21 05:51:12.717+00', 'system', NULL, NULL, 'account.created', 'acc_01a29727-6b4d-7541-ad5c-45e0b7ffef67', '{"tier":"free"}', '127.0.0.1', NULL, '\xec35fa56e6c8d5db9e892ee1aa327627b1d42057dc822d84dc1bf7978e406bce'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6b8f-7748-9e20-5ecc47337707', 18, '2026-12-21 05:51:12.781+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'api_key.minted', 'key_01a29727-6b8e-7348-a1a7-442e0ff4611f', '{"name":"revoked","scopes":["read"]}', '127.0.0.1', NULL, '\xf8074bf889267a3b977ebd93a9a665089367a3a2ba1a47cea4125ebf26933f4b'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6baf-7680-ba44-7c9ead98bbc0', 19, '2026-12-21 05:51:12.814+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'api_key.minted', 'key_01a29727-6bae-77f7-9984-276bf5bcbe17', '{"name":"rotated","scopes":["read"]}', '127.0.0.1', NULL, '\xd7dc981c3e5a1328bec805cdaab8e70cc31e319d86c2eb8c0861dd06ead07586'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6c2c-76d3-ae65-ca07b96437fa', 21, '2026-12-21 05:51:12.928+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'api_key.rotated', 'key_01a29727-6bae-77f7-9984-276bf5bcbe17', '{"grace_period_ends_at":"2026-12-22T05:51:12.928Z","new_key_id":"key_01a29727-6c28-7777-92a9-d11a6d700ade","old_key_id":"key_01a29727-6bae-77f7-9984-276bf5bcbe17"}', '127.0.0.1', NULL, '\xbfb7bc21692fe57c667eb71149dbb9cde72951589ef1195a854a785ffcc5d7be'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6c90-7435-b865-7fcfaf7317d4', 23, '2026-12-21 05:51:13.035+00', 'customer', 'acc_01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'key_01a29727-6993-70a8-9bf9-7f8d7f434e7f', 'identity_provider.updated', 'idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08', '{"allowed_domains":[],"changed":["name"],"client_id":"our:client","default_role":"member","discovery_url":null,"enabled":true,"issuer":"http://127.0.0.1:43667","name":"Company login","require_verified_email":true,"scopes":["openid","email","profile"]}', '127.0.0.1', NULL, '\x1560b8d04a707c786ebac749dda803f86a04e3042d4cbc470dac11cd4c903eab'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d43-755e-8345-9b3bfe5df9f7', 27, '2026-12-21 05:51:13.216+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'webhook_endpoint.created', 'whk_01a29727-6d42-732d-b8df-b84b7aaaa98d', '{"url":"http://127.0.0.1:40431/hook"}', '127.0.0.1', NULL, '\x371a520cd474cf8e71c385e6eaaca3ec14d23a87052c21a2ea10deae14a8ae0c'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d8b-76d1-bc01-248ec8743aa0', 29, '2026-12-21 05:51:13.289+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'webhook_endpoint.secret_rotated', 'whk_01a29727-6d42-732d-b8df-b84b7aaaa98d', '{"grace_expires_at":"2026-12-22T05:51:13.289Z","new_secret_prefix":"whsec_qh2uls","old_secret_prefix":"whsec_5tuggm"}', '127.0.0.1', NULL, '\x5c40241f787989485abb04d45dce51e9bd9c92d07c0464808bc57d9f067b6799'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-786d-7262-9c13-ab68610c983b', 34, '2026-12-21 05:51:16.073+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'session.created', 'ses_01a29727-7392-70b0-ba98-86ff0a7231e0', '{}', '127.0.0.1', NULL, '\xabb56ac02319cdefb47083c0b9174805dcafa4a0cddf4f98561c2cfeac0574b1'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7a4d-71e2-aa0f-00ae8f8eabd9', 36, '2026-12-21 05:51:16.555+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'integration.created', 'int_01a29727-7a4c-7183-bcef-4d4073616951', '{"name":"113456e9-1034-4ae6-9c8a-a5c692ad4bdf","provider":"github"}', '127.0.0.1', NULL, '\x7c60e6fafa69c53dc6f68d9fbb27b91a4649bd9eb5baf06991684a6608bd0d49'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7aab-7685-a05a-060d2d722c7a', 39, '2026-12-21 05:51:16.648+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'project.created', 'prj_01a29727-7aa8-7080-9584-abf48c666068', '{"name":"Rules"}', '127.0.0.1', NULL, '\xa9a1920b2d5ff4d5b30ab6375c904941f4fe3d7b7bab0a4f15d37d5ed2cd0f01'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7ade-758a-b9e2-c582a2bc7c24', 41, '2026-12-21 05:51:16.698+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.created', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"branch":"main","integration_id":"int_01a29727-7a4c-7183-bcef-4d4073616951","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","publish_strategy":"review","repository":"acme/rules"}', '127.0.0.1', NULL, '\x158cafdf64deffcb861bb8560ab5e7d25ea644737b4291937b746254a3b4d401'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7bcd-74f9-ab91-1da0b45e6fb5', 43, '2026-12-21 05:51:16.937+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.updated', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"branch":"main","integration_id":"int_01a29727-7a4c-7183-bcef-4d4073616951","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","publish_strategy":"direct","repository":"acme/rules"}', '127.0.0.1', NULL, '\xc48fa65b5f7c273877338f7a666e55118ce4e7bca3feee8eb87823c386254c85'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d56-764f-bb40-fde063525f97', 45, '2026-12-21 05:51:17.306+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'version.created', 'ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d', '{"commit_sha":null,"label":null,"number":1,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d"}', '127.0.0.1', NULL, '\x914b05538ff9124344cc53ce62bf898aad96ce58309804adf90cdfeea951790f'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d58-73b9-bb85-6bfeef28647d', 46, '2026-12-21 05:51:17.306+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'version.published', 'ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d', '{"commit_sha":"04f667457e4f17c087f46e61e5fe407dc5faeaf8","label":null,"number":1,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d"}', '127.0.0.1', NULL, '\x71e2dcc8eef75df6f00a2c7e71e2b0b3b1a2be56946feb13fca499c1548b1a30'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d5c-712f-b861-25ee53168c94', 47, '2026-12-21 05:51:17.306+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.published', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"commit_sha":"04f667457e4f17c087f46e61e5fe407dc5faeaf8","run_id":"run_01a29727-7c0f-769f-85b2-97dcea9c3d55","trigger":"manual"}', '127.0.0.1', NULL, '\xc8fcc220fee5b41300c127af9ea5f54b7c2cd644f25b667f08eddb08f8aaa18b'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7dc0-7470-93a8-6d1ee22c814c', 49, '2026-12-21 05:51:17.42+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'workspace.updated', 'wsp_01a29727-7aa8-7080-9584-abf51418f1db', '{"files_deleted":0,"files_put":1,"name":"main","revision":4}', '127.0.0.1', NULL, '\xf08df251a7a90d71f7663b78a6c5d550ba0df7d4918df3bc8f3b167338b71e01'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7f0d-73d7-b2f0-ca118f508c88', 52, '2026-12-21 05:51:17.772+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'integration.created', 'int_01a29727-7f0c-75f9-9cc1-fcbdb442f6b2', '{"name":"79efdc41-eb32-485f-a587-08a4396afe97","provider":"github"}', '127.0.0.1', NULL, '\xf3527eb611c1ecdba1006a426c4e7693602ede9fb1a9e69cbe0c04afd228dedd'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6b1b-76dc-a0cd-fad8334ebbd3', 16, '2026-12-21 05:51:12.666+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'team.member_invited', NULL, '{"invitee_email":"invitee@acme.example","role":"member"}', '127.0.0.1', NULL, '\x2cfdec494048b784198e083ccef320a1ba47083c22529d4d738f1557f133d242'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6b6a-7130-856d-8bbd3ee95f55', 17, '2026-12-21 05:51:12.742+00', 'customer', 'acc_01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'key_01a29727-6993-70a8-9bf9-7f8d7f434e7f', 'api_key.minted', 'key_01a29727-6b69-71cf-af1b-1d0d0915dd8e', '{"name":"made by an admin","scopes":["read","write"]}', '127.0.0.1', NULL, '\xcaa0a88181c5eb5147156b8f4ac498175aa982cfbf7fb4077639a1e3f34d4145'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6be3-71dc-b5a6-8f1e3c9e8de7', 20, '2026-12-21 05:51:12.862+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'api_key.revoked', 'key_01a29727-6b8e-7348-a1a7-442e0ff4611f', '{"name":"revoked"}', '127.0.0.1', NULL, '\xc45ff7dc65b97e7c87631e6f4883391895d673a78177c1a598bb72b86111ef61'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6c68-76a5-8482-a29b8615a25c', 22, '2026-12-21 05:51:12.997+00', 'customer', 'acc_01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'key_01a29727-6993-70a8-9bf9-7f8d7f434e7f', 'identity_provider.created', 'idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08', '{"allowed_domains":[],"client_id":"our:client","default_role":"member","discovery_url":null,"enabled":true,"issuer":"http://127.0.0.1:43667","name":"Staff login","require_verified_email":true,"scopes":["openid","email","profile"]}', '127.0.0.1', NULL, '\x17d0dd068ca974f882a50b3850310c0d7b75c6790334c39b253b411515066c2f'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d11-72ef-b2f8-1ad818cd4c64', 24, '2026-12-21 05:51:13.164+00', 'customer', 'acc_01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'wsk_01a29727-6d10-7731-9b76-daebe719a733', 'sso.identity_linked', 'idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08', '{"email":"employee@acme.example","subject":"emp-1"}', '127.0.0.1', NULL, '\x061ce5bd7cdecb27b34aa92924f93278cf2f71be8aba45d52b54dab9dba7badc'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d11-72ef-b2f8-1adae4e27d8d', 25, '2026-12-21 05:51:13.164+00', 'customer', 'acc_01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'wsk_01a29727-6d10-7731-9b76-daebe719a733', 'team.member_joined', 'mem_01a29727-6d0f-75b7-b7d9-642ea6a1e6db', '{"email":"employee@acme.example","provider_id":"idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08","role":"member"}', '127.0.0.1', NULL, '\xdc994747fb1006a475aedd181ecba77de56243490578dc870afc02e6924195a2'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d12-7398-a09b-41ecc284bfb0', 26, '2026-12-21 05:51:13.164+00', 'customer', 'acc_01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'wsk_01a29727-6d10-7731-9b76-daebe719a733', 'sso.login', 'idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08', '{"email":"employee@acme.example"}', '127.0.0.1', NULL, '\x583138e87d134307892268d74eae5a4ec0ef076372f28389287fd32b464efdef'),
	('01a29727-6d0e-75f4-8aa5-5bd32ceded08', '01a29727-6d0f-75b7-b7d9-642cfa4cdbb9', 1, '2026-12-21 05:51:13.164+00', 'system', NULL, NULL, 'account.created', 'acc_01a29727-6d0e-75f4-8aa5-5bd32ceded08', '{"tier":"free"}', '127.0.0.1', NULL, '\x38cc22191264935deee5ab80af36695cb270fe86974c53771c1c241e93624f21'),
	('01a29727-6d0e-75f4-8aa5-5bd32ceded08', '01a29727-6d12-7398-a09b-41ee494cccb4', 2, '2026-12-21 05:51:13.164+00', 'customer', 'acc_01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'wsk_01a29727-6d10-7731-9b76-daebe719a733', 'account.login', NULL, '{"method":"sso","provider_id":"idp_01a29727-6c64-7688-9b8b-eaddcd4c5d08"}', '127.0.0.1', NULL, '\x23a543c1988397820ee644ef9cc7b3c1efb676027aff351392a2079e0c6262f4'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d6f-770d-b4aa-48d22c2be93a', 28, '2026-12-21 05:51:13.251+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'webhook_endpoint.updated', 'whk_01a29727-6d42-732d-b8df-b84b7aaaa98d', '{"url":"http://127.0.0.1:40431/hook"}', '127.0.0.1', NULL, '\x6ced6227e4e977b28e40f084be91be462c49f041a70fffe593172c1632fc983d'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6dbb-7186-9964-9e2498ac6778', 30, '2026-12-21 05:51:13.337+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'account.limits_changed', 'acc_01a29727-6832-75aa-9395-88317dfdc520', '{"from":{"concurrent_sessions":null,"profiles":null,"quotas":{},"rate_limit_overrides":{}},"to":{"concurrent_sessions":null,"profiles":null,"quotas":{"navigate":5},"rate_limit_overrides":{}}}', '127.0.0.1', NULL, '\xf1b3a00883be0ee2b0dbe607629812c7114256f5fe2a6ded24b765828ebef57b'),
	('01a29727-6832-75aa-9395-88317dfdc520', 'c6117521-47ae-54e9-bb31-4c09f16a5015', 31, '2026-12-21 05:51:13.556+00', 'system', NULL, NULL, 'report.sent', NULL, '{"pages":1.5,"tags":["a\\b",null],"title":"Année \"2026\""}', NULL, NULL, '\xe4629d518c3fa3fcbe8b897ef458e4b74d5df7e67a05866d101392be3d482093'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6f94-77b7-b792-cd39099a0380', 32, '2026-12-21 05:51:13.81+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'feedback.created', 'fbk_01a29727-6f92-735d-a6d1-d37b1e12dc59', '{"kind":"bug","title":"Slow"}', '127.0.0.1', NULL, '\xf7b4693d2fbd62f2b04ab66b418340ea150b93db70db3c5affe24b5d8374210f'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-736a-7537-9b90-02ab86bbef05', 33, '2026-12-21 05:51:14.792+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'profile.created', 'prof_01a29727-7369-7485-9917-20086e672edc', '{"archetype":"default","name":"shop"}', '127.0.0.1', NULL, '\xfebf6caa1c8a853ec6ec31edf9bc1cfa4815ba6541d58bbd550645a9af16bca2'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7a0e-7096-b89b-2f35fd14bfc3', 35, '2026-12-21 05:51:16.489+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'session.destroyed', 'ses_01a29727-7392-70b0-ba98-86ff0a7231e0', '{}', '127.0.0.1', NULL, '\x4a84b167a874ff44a87e0cd0b43f4a4df265c964b4d5529013980680427a4df5'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7a79-7220-a785-d515c5431a69', 37, '2026-12-21 05:51:16.599+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'integration.tested', 'int_01a29727-7a4c-7183-bcef-4d4073616951', '{"ok":true}', '127.0.0.1', NULL, '\x420d8291d5cac2b8ce1389945318b9f4a4d5b46f039e31c37d028f2e649c6d57'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7a96-72c3-8600-2612dddc98c9', 38, '2026-12-21 05:51:16.628+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'integration.updated', 'int_01a29727-7a4c-7183-bcef-4d4073616951', '{"changed":["name"],"name":"GitHub","provider":"github"}', '127.0.0.1', NULL, '\x6b2124fc869962ff94293d9ef3d19c5cbda1d711f303197b04a51b46a693cdfa'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7aba-7164-942c-14beb716f036', 40, '2026-12-21 05:51:16.665+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'project.updated', 'prj_01a29727-7aa8-7080-9584-abf48c666068', '{"name":"Rules","status":"active"}', '127.0.0.1', NULL, '\x69bb844cc592f0d897e1ded5cc3ee9f7cfccc193cd11fd500709ec0a9d67b83b'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7ba6-75e8-a60a-8303f0bc165a', 42, '2026-12-21 05:51:16.891+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.imported', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"commit_sha":"05208a55184b4bce30ab4063951ea35a30189ade","run_id":"run_01a29727-7af0-7072-86ab-e09ed85c96c4","trigger":"manual"}', '127.0.0.1', NULL, '\xe9c6a5e9c4e0aed066ede38f9db134082987f9dd947afd1827e3d8ce0255af61'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7bf2-75f8-a399-7a4ec6fd6603', 44, '2026-12-21 05:51:16.967+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'workspace.updated', 'wsp_01a29727-7aa8-7080-9584-abf51418f1db', '{"files_deleted":0,"files_put":1,"name":"main","revision":3}', '127.0.0.1', NULL, '\xdea65fb216abc9438ca0484d51620f96faf2e18a3a4fcf553a6bceb910bb7bb0'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d9c-73dd-b843-bbc75c6ef20d', 48, '2026-12-21 05:51:17.401+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.updated', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"branch":"main","integration_id":"int_01a29727-7a4c-7183-bcef-4d4073616951","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","publish_strategy":"review","repository":"acme/rules"}', '127.0.0.1', NULL, '\x0b845aad2df5dc34d5196c6588ae9fe37d3d76ee59e906529833eb76c5a34d26'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7ebc-760d-8f34-e9056035f136', 50, '2026-12-21 05:51:17.688+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'version.created', 'ver_01a29727-7eb9-716c-8364-d4fe53d8d785', '{"commit_sha":null,"label":null,"number":2,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7eb9-716c-8364-d4fe53d8d785"}', '127.0.0.1', NULL, '\x7a3c47c0586e533794387482a951a6144c88035bbaeb2263716a16297ae6ce3d'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7ebe-7124-a180-6124d61196b2', 51, '2026-12-21 05:51:17.688+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'git_binding.published', 'gbd_01a29727-7adb-732c-96f0-2b3959aee379', '{"commit_sha":"725d5c1d997a05c05b0812d5e9aafe1a61bdb550","run_id":"run_01a29727-7de1-712c-8bd6-af8c2e132a2d","trigger":"manual"}', '127.0.0.1', NULL, '\x54f8db96a55e6df071bec63cc3b53560e184d5df78fe232df5ee2828d292aa23'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7f23-743d-9f01-ba1645e7d276', 53, '2026-12-21 05:51:17.793+00', 'customer', 'acc_01a29727-6832-75aa-9395-88317dfdc520', 'key_01a29727-6833-725d-98a1-58790ea1dbc1', 'pipeline_run.triggered', 'prun_01a29727-7f21-7130-8faa-970b8f1edfaa', '{"branch":"main","inputs":[],"integration_id":"int_01a29727-7f0c-75f9-9cc1-fcbdb442f6b2"}', '127.0.0.1', NULL, '\x3c8e9c7b34d51b0c6ff02fa41e5f78595ddd0ffc28c3714cbe3aac6a8f3ce3ca'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '01a29727-8206-71d0-80c4-cbbcda9ecd40', 2, '2026-12-21 05:51:18.532+00', 'staff', NULL, 'stf_01a29727-5bfc-7309-bf25-b552196e0c4a', 'api_key.minted', 'key_01a29727-8205-775e-b269-a22311643e7e', '{"name":"Owner key","scopes":["account_owner"]}', '127.0.0.1', NULL, '\x083160bb2439724605b9506cf12a6e639c590705640d92addba0cbdfaa981b64'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '01a29727-89b6-773a-b692-8ece07a39ccb', 3, '2026-12-21 05:51:20.499+00', 'customer', 'acc_01a29727-8204-7215-a3d6-71c7e7664666', 'key_01a29727-8205-775e-b269-a22311643e7e', 'webhook_endpoint.created', 'whk_01a29727-89b5-71b5-ba09-2d652d447129', '{"url":"http://127.0.0.1:40431/retried"}', '127.0.0.1', NULL, '\xa704b102533467630308c806c67819b9f4631374ed0fd4c8444cb6ad4ff071ed');


--
-- Data for Name: heads; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.heads VALUES
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 6, '\x0e5e770a8f572e33d7ddbba8cdcb59d436fad5b60986bd094c344ea015a49318', '\x5af83066b2dae60c8c8ec2c726d239eea18b9520b68378aa887a45fdd12c50e7'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', 2, '\x2e6b0b702e760a2383123cc598d9ec26cdb75e2762a882032fe2abbd4a6d932a', '\x29c377770842b01664bac75afa7b52bdfa6e4caee3704e76a74068f1c8aa1fb4'),
	('01a29727-69f7-73e5-8734-4dfc8b974cbe', 2, '\x5954a88a94f01fa6983ff60b594c5dc0d168b1e4f70afedc81447c7c34298435', '\xc1827b0f7e46988cae33ab4c5ac0a239581ccaa496bd41d4253d4dda26ef215d'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', 2, '\xaa573c986e03e612a5ca8e692579ede0acf73083f66befedc53f377a7b8f88be', '\x60740c72d2d2f01de2fe92924320f2a0274a8a18e9bef15815f8a8c7594fb97b'),
	('01a29727-6832-75aa-9395-88317dfdc520', 53, '\x3c8e9c7b34d51b0c6ff02fa41e5f78595ddd0ffc28c3714cbe3aac6a8f3ce3ca', '\x4c95a6cd59727dc1f7931db031e88df80f8b4bcfba823ab4466394546d5ad88c'),
	('01a29727-8204-7215-a3d6-71c7e7664666', 3, '\xa704b102533467630308c806c67819b9f4631374ed0fd4c8444cb6ad4ff071ed', '\x8b08722dd2a39fb987cdcba6fc3a7ca09fa96b573f179dfa5425d6708f59edc1'),
	('01a29727-6afd-7035-a6a6-c5b0d1a37872', 2, '\x89a6f996d026d7206840196ca2781e6f5dfbc75c31f22e4fd47cf799f6d71d76', '\x85519ca47736c8e9ed172741608fe31c0890883b380cc3cfaffedc40ab0b1345'),
	('01a29727-6b4d-7541-ad5c-45e0b7ffef67', 1, '\xec35fa56e6c8d5db9e892ee1aa327627b1d42057dc822d84dc1bf7978e406bce', '\x25e5171278e861748c616dd216f666f55752b5ff8c52321c14fa976be63ceaa6'),
	('01a29727-6d0e-75f4-8aa5-5bd32ceded08', 2, '\x23a543c1988397820ee644ef9cc7b3c1efb676027aff351392a2079e0c6262f4', '\xca48388116a8389eb79201d62781b5c95737e58ac245296fc122fe6656310312');


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: audit; Owner: -
--

INSERT INTO audit.idempotency_keys VALUES
	('\x4f961473e23bae1647063a10feeaae13a95d5607436aa3082cffb0f6f8152b04', '\x6a19cfcb6b73e39132fd95ecc115cb309f36dcdbef9a358f38d441b3ac9f56cd', 'ecc5204d-38b1-44fc-ad0a-9807fe973117', '-infinity', '\x01fd3a3c86b8ea22cf397e8736628749d513078b1cecdcbd8f4a72f7b9bd19b526990815455d3497fecad67d313e4ab0', '2026-12-22 05:51:13.543+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: audit; Owner: -
--



--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 05:51:07.752659+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 27318068);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration._sqlx_migrations VALUES
	(1, 'events', '2026-12-21 05:51:07.791038+00', true, '\x1203d664dc3fd9c902d44b477cdf06ab9f52489a3e5c5779c03e863c3730a4a902efa0402238ab8fa9114564459e8718', 31262172),
	(2, 'connections', '2026-12-21 05:51:07.829016+00', true, '\x431ac952b5a3eaa66889bd3467e56e49e3982b3fd6c0780e89362da02c3c45de93a2d83bdac4228d419a6c46a40d4d1f', 19146818),
	(3, 'webhooks and deliveries', '2026-12-21 05:51:07.852507+00', true, '\xafa87eddfe9ee154cbd43f42b5e5935ce7529748ca6cd846a1bbd2f8054bbb4b4a3827e426f9c5fc3606a5301c9de0fa', 35487255),
	(4, 'notifications', '2026-12-21 05:51:07.929056+00', true, '\xf0ba003848d5ca22efa0278f3d131a66a87daa6bad048c7a0f7bd8520d8fe5423bab603ccf375d2b5e6de383ea5cf8fb', 22954821),
	(5, 'feedback', '2026-12-21 05:51:07.956583+00', true, '\x56f2613c768aace06202a71132059be0fe9179a4d64ecf0050505e4f493ae57284702a58b565f4a067f4dea6efc7a072', 15513146),
	(10, 'projects', '2026-12-21 05:51:07.973801+00', true, '\xcd1a9becd4473a5dc210364e68e17fd07f72e8b606fb8282fb585555a531b59e5ca6d47c2cec02ab4fddf2de454d73ee', 66349211),
	(11, 'git bindings', '2026-12-21 05:51:08.045087+00', true, '\x240aa3257a825fbb6d5c998eddecc0e0e00164ccb501f8760fe5faf81863873fa2d435cb23f31c0426bc93b31a6c0223', 58982358),
	(20, 'pipeline runs', '2026-12-21 05:51:08.108523+00', true, '\x5ca4063cb349905e9c4c3a4018c82680d0b075f8b617ed8a9ef7c93a13317266f4e1ea716f411c4f953616714496d648', 27542873);


--
-- Data for Name: connections; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.connections VALUES
	('01a29727-7a4c-7183-bcef-4d4073616951', '01a29727-6832-75aa-9395-88317dfdc520', 'GitHub', 'git', 'github', '{"base_url": "http://127.0.0.1:41517"}', '\x01fd3a3c86f6387c2fae16ed32fd8a022a36f31f554b73554253da6bd5657966ff87e770f776b13cca0b3337a7eb0c53e33fa102ac153bb98ef31cf2a0cbbb06f7a2d7b156cacbc27804f54333daeced259fa3edb6144031ce02a26a747608eac356a13f8891cf65b252a1e7b5a262e527d7c1523b5f3bce006bcaafdce9119155', '{token,webhook_secret}', '{}', 1, '\x0801120c08d4fca2d9061080fa989c0218022a1b0a190a0c7265706f7369746f72696573120911000000000000f03f', '2026-12-21 05:51:16.555+00', '2026-12-21 05:51:16.628+00'),
	('01a29727-7f0c-75f9-9cc1-fcbdb442f6b2', '01a29727-6832-75aa-9395-88317dfdc520', '79efdc41-eb32-485f-a587-08a4396afe97', 'ci', 'github', '{"base_url": "http://127.0.0.1:41517", "workflow": "deploy.yml", "repository": "acme/rules"}', '\x01fd3a3c8608df6aed85737305ae18cf1d6d9409ef7cb6035b751b8234744a53dd9e745f2237bb18809153182cc1d54bcaa93519b5ae6c90624d4f57446cd30196bf4bef1d292c9c6f514ce82acf05b98b84', '{token}', '{}', 1, NULL, '2026-12-21 05:51:17.772+00', '2026-12-21 05:51:17.772+00');


--
-- Data for Name: deliveries; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.deliveries VALUES
	('01a29727-6e55-7428-9ace-40c8db2aacb7', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6e3d-711b-a5b0-953f4108a115', 'webhook', '01a29727-6d42-732d-b8df-b84b7aaaa98d', 'delivered', 1, NULL, NULL, '2026-12-21 05:51:13.488+00', 200, 'ok', NULL, '2026-12-21 05:51:13.533+00', '2026-12-21 05:51:13.488+00'),
	('01a29727-6ed2-75bb-b1bc-b8860919bc3f', '01a29727-6832-75aa-9395-88317dfdc520', 'c6117521-47ae-54e9-bb31-4c09f16a5015', 'webhook', '01a29727-6d42-732d-b8df-b84b7aaaa98d', 'delivered', 1, NULL, NULL, '2026-12-21 05:51:13.612+00', 200, 'ok', NULL, '2026-12-21 05:51:13.67+00', '2026-12-21 05:51:13.612+00'),
	('01a29727-89df-72bf-8cc8-5175a6dfd4da', '01a29727-8204-7215-a3d6-71c7e7664666', 'c90b22aa-654a-5124-af7e-aa439ddd2612', 'webhook', '01a29727-89b5-71b5-ba09-2d652d447129', 'pending', 1, '2026-12-21 05:52:27.856084+00', NULL, '2026-12-21 05:52:27.856+00', 503, 'down', 'The endpoint answered 503.', NULL, '2026-12-21 05:51:20.541+00');


--
-- Data for Name: endpoints; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.endpoints VALUES
	('01a29727-6d42-732d-b8df-b84b7aaaa98d', '01a29727-6832-75aa-9395-88317dfdc520', 'http://127.0.0.1:40431/hook', '{report.ready,quota.exceeded}', 'Reports', true, '\x01fd3a3c860dce3c0f83d2f1a2b777bd2ac5eded9c46b3e5445902416b628286091996df635c5ad8e33ef7f09cddcfc743d6bbbd391757db1ed1f8fccb60445f243a7bf837ba309339c460682c19f1204aab41', 'whsec_qh2uls', '\x01fd3a3c866219c680816128786403637f8ed846e0801cd7d9e23380d6490a303431355faec6850d9665836ad4ef99a458526c1722bfeea4d17b6028f95c9c15ab49ece1588adee35e2a2c7396744e5f5e0059', 'whsec_5tuggm', '2026-12-22 05:51:13.289+00', 0, '2026-12-21 05:51:13.67+00', NULL, NULL, '2026-12-21 05:51:13.216+00'),
	('01a29727-89b5-71b5-ba09-2d652d447129', '01a29727-8204-7215-a3d6-71c7e7664666', 'http://127.0.0.1:40431/retried', '{report.ready}', NULL, true, '\x01fd3a3c8604f473d9fec4e71f2c656ea6ccd1e139f4f02e6ffdc389b687faaaa05b90717778621ba206920487e3f3742e6636d359a947dbf3e4edf5ace51c444d419973cf5d6dae2b68ffea3b4beb9ae24ba4', 'whsec_nw2bas', NULL, NULL, NULL, 1, NULL, '2026-12-21 05:51:20.563+00', NULL, '2026-12-21 05:51:20.499+00');


--
-- Data for Name: events; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.events VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6be4-7526-b27c-0ac5a0ca53f3', 1, '2026-12-21 05:51:12.862+00', '2026-12-21 05:51:12.884+00', 'api_key.revoked', '{"id":"01a29727-6be4-7526-b27c-0ac5a0ca53f3","type":"api_key.revoked","created_at":"2026-12-21T05:51:12.862Z","data":{"api_key_id":"key_01a29727-6b8e-7348-a1a7-442e0ff4611f","name":"revoked","revoked_at":"2026-12-21T05:51:12.862Z"}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6e3d-711b-a5b0-953d92f88444', 2, '2026-12-21 05:51:13.455+00', '2026-12-21 05:51:13.488+00', 'quota.warning_80pct', '{"id":"01a29727-6e3d-711b-a5b0-953d92f88444","type":"quota.warning_80pct","created_at":"2026-12-21T05:51:13.455Z","data":{"limit":5,"metric":"navigates","percentage":140,"period_end":"2027-01-01T00:00:00.000Z","period_start":"2026-12-01T00:00:00.000Z","tier":"enterprise","used":7}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6e3d-711b-a5b0-953f4108a115', 3, '2026-12-21 05:51:13.455+00', '2026-12-21 05:51:13.488+00', 'quota.exceeded', '{"id":"01a29727-6e3d-711b-a5b0-953f4108a115","type":"quota.exceeded","created_at":"2026-12-21T05:51:13.455Z","data":{"limit":5,"metric":"navigates","percentage":140,"period_end":"2027-01-01T00:00:00.000Z","period_start":"2026-12-01T00:00:00.000Z","tier":"enterprise","used":7}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', 'c6117521-47ae-54e9-bb31-4c09f16a5015', 4, '2026-12-21 05:51:13.596+00', '2026-12-21 05:51:13.612+00', 'report.ready', '{"id":"c6117521-47ae-54e9-bb31-4c09f16a5015","type":"report.ready","created_at":"2026-12-21T05:51:13.596Z","data":{"pages":1.5,"tags":["a\\b",null],"title":"Année \"2026\""}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6f94-77b7-b792-cd3bbaca0777', 5, '2026-12-21 05:51:13.81+00', '2026-12-21 05:51:13.828+00', 'feedback.created', '{"id":"01a29727-6f94-77b7-b792-cd3bbaca0777","type":"feedback.created","created_at":"2026-12-21T05:51:13.810Z","data":{"created_by":"acc_01a29727-6832-75aa-9395-88317dfdc520","feedback_id":"fbk_01a29727-6f92-735d-a6d1-d37b1e12dc59","kind":"bug","organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","title":"Slow"}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7a0e-7096-b89b-2f373b4621e3', 6, '2026-12-21 05:51:16.489+00', '2026-12-21 05:51:16.503+00', 'session.completed', '{"id":"01a29727-7a0e-7096-b89b-2f373b4621e3","type":"session.completed","created_at":"2026-12-21T05:51:16.489Z","data":{"duration_ms":235,"session_id":"ses_01a29727-7392-70b0-ba98-86ff0a7231e0"}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d56-764f-bb40-fdde70ee6900', 7, '2026-12-21 05:51:17.306+00', '2026-12-21 05:51:17.365+00', 'version.created', '{"id":"01a29727-7d56-764f-bb40-fdde70ee6900","type":"version.created","created_at":"2026-12-21T05:51:17.306Z","data":{"commit_sha":null,"label":null,"number":1,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d"}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7d58-73b9-bb85-6bfcdbbe8e7f', 8, '2026-12-21 05:51:17.306+00', '2026-12-21 05:51:17.365+00', 'version.published', '{"id":"01a29727-7d58-73b9-bb85-6bfcdbbe8e7f","type":"version.published","created_at":"2026-12-21T05:51:17.306Z","data":{"commit_sha":"04f667457e4f17c087f46e61e5fe407dc5faeaf8","label":null,"number":1,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7d3c-747f-bb6e-fecac7fbac4d"}}'),
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7ebc-760d-8f34-e903699dfda1', 9, '2026-12-21 05:51:17.688+00', '2026-12-21 05:51:17.702+00', 'version.created', '{"id":"01a29727-7ebc-760d-8f34-e903699dfda1","type":"version.created","created_at":"2026-12-21T05:51:17.688Z","data":{"commit_sha":null,"label":null,"number":2,"organization_id":"acc_01a29727-6832-75aa-9395-88317dfdc520","project_id":"prj_01a29727-7aa8-7080-9584-abf48c666068","project_name":"Rules","version_id":"ver_01a29727-7eb9-716c-8364-d4fe53d8d785"}}'),
	('01a29727-8204-7215-a3d6-71c7e7664666', 'c90b22aa-654a-5124-af7e-aa439ddd2612', 1, '2026-12-21 05:51:20.538+00', '2026-12-21 05:51:20.541+00', 'report.ready', '{"id":"c90b22aa-654a-5124-af7e-aa439ddd2612","type":"report.ready","created_at":"2026-12-21T05:51:20.538Z","data":{}}');


--
-- Data for Name: feedback_reports; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.feedback_reports VALUES
	('01a29727-6f92-735d-a6d1-d37b1e12dc59', '01a29727-6832-75aa-9395-88317dfdc520', 'bug', 'Slow', 'It is slow.', '[]', 'open', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:13.81+00', '2026-12-21 05:51:13.81+00');


--
-- Data for Name: git_bindings; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_bindings VALUES
	('01a29727-7adb-732c-96f0-2b3959aee379', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7aa8-7080-9584-abf48c666068', '01a29727-7a4c-7183-bcef-4d4073616951', 'acme/rules', 'main', 'rules/', 'decoders/', true, 'review', 0, false, false, NULL, '04f667457e4f17c087f46e61e5fe407dc5faeaf8', '2026-12-21 05:51:17.306+00', NULL, '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', '{"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}', '2026-12-21 05:51:16.698+00', '2026-12-21 05:51:17.401+00');


--
-- Data for Name: git_push_deliveries; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_push_deliveries VALUES
	('01a29727-7a4c-7183-bcef-4d4073616951', '\x6b86b273ff34fce19d6b804eff5a3f5747ada4eaa22f1d49c01e52ddb7875b4b', '2026-12-21 05:51:17.762+00');


--
-- Data for Name: git_reviews; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_reviews VALUES
	('01a29727-7adb-732c-96f0-2b3959aee379', '01a29727-7eb9-716c-8364-d4fe53d8d785', 'open', 1, 'http://127.0.0.1:41517/reviews/1', 'publish/gbd_01a29727-7adb-732c-96f0-2b3959aee379/2', 'main', '8fde552e0a8faa041b1d21b24e26b3028a5378c3', NULL, '{"rules/ssh.xml": "88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620"}');


--
-- Data for Name: git_runs; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.git_runs VALUES
	('01a29727-7af0-7072-86ab-e09ed85c96c4', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7adb-732c-96f0-2b3959aee379', 'import', 'manual', 'succeeded', '2026-12-21 05:51:36.72172+00', '05208a55184b4bce30ab4063951ea35a30189ade', NULL, '{"added": ["rules/ssh.xml"], "deleted": [], "modified": []}', '2026-12-21 05:51:16.719+00', '2026-12-21 05:51:16.891+00'),
	('01a29727-7c0f-769f-85b2-97dcea9c3d55', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7adb-732c-96f0-2b3959aee379', 'publish', 'manual', 'succeeded', '2026-12-21 05:51:37.18388+00', '04f667457e4f17c087f46e61e5fe407dc5faeaf8', NULL, '{"added": [], "deleted": [], "modified": ["rules/ssh.xml"]}', '2026-12-21 05:51:17.005+00', '2026-12-21 05:51:17.306+00'),
	('01a29727-7de1-712c-8bd6-af8c2e132a2d', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7adb-732c-96f0-2b3959aee379', 'publish', 'manual', 'succeeded', '2026-12-21 05:51:37.571256+00', '725d5c1d997a05c05b0812d5e9aafe1a61bdb550', NULL, '{"added": [], "deleted": [], "modified": ["rules/ssh.xml"]}', '2026-12-21 05:51:17.471+00', '2026-12-21 05:51:17.688+00');


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.idempotency_keys VALUES
	('\x6fef68725efc695b60477da561e714ee41af5888b07d7bb96e5e4af7364b3696', '\x2228f077de9e2f3dfc835ca200da51d8fa50c55e8eb979b65b877cd8c7d43607', 'ad5d4d0d-5a50-44ae-ba23-9dce6494dfa1', '-infinity', '\x01fd3a3c86b724ad0c00cf11114e4f723555851b505f64a690af1e9f080d320a5408a7fcec89416aed262ec2ac8cd0b185a1a39fa352e1acafa0571c811afe6425798921996eeee528d5ab0f331714678129eb7f9524fb929a750a36dac1118343df8c00065914c5dc6c77e7ef40ef793c191431b5d1723241f7f3118b15f465d12dcce6fa775f827c69fc96d362fa55720ec3f4755a4c60f8e6e864cdb09499690b9dd94ba884f7b6ed', '2026-12-22 05:51:13.285+00');


--
-- Data for Name: inboxes; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.inboxes VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', 9),
	('01a29727-8204-7215-a3d6-71c7e7664666', 1);


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.outbox VALUES
	('01a29727-9247-7302-a699-06b8bc381f07', 'audit', '\x01fd3a3c869d3204823ab762b43470d72fd9292f7cd06bf83303f1a765c87edd068584cbbb2925a1df37e50da266bcaa2f37662a5f2e2f2f73ca055513b8c7241f5f7a7028618c14f0ac2e3185bf76807aebff207497ff6cd7da4439fa3ae885095d13137f1df190f89487a5fa7ae91956b894b2baf498aef81ad8d09f6afadb123ef2b60653b1b46d112643126b3e06e1a7e969f5f09515079fcb9737d35cfc950609cf841c12cfa9ee1d3a03bfd63494b95cac1d00c8f07f583935de4f5d0c1ef8be2084fe2726c08bd876ec4cf7d4913e877cad9f5f2bcdf82ca872cb576719d5c1a07a5c84f06a9142008419a9b1e0f41dcf8bea4d6133cec951757205f33953088ff69f636d36ded70f53c5defc95b3e65b84e65a5eb1da7e67ad5fe0dedb78e31b573e5d6e2d9670b26e1fd3f5a1d33bbdc9f7e8bf0ff959b161540580', 0, '2026-12-21 05:51:32.706727+00', NULL, '2026-12-21 05:51:22.693639+00');


--
-- Data for Name: pipeline_runs; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.pipeline_runs VALUES
	('01a29727-7f21-7130-8faa-970b8f1edfaa', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7f0c-75f9-9cc1-fcbdb442f6b2', 'http://127.0.0.1:41517/api/v3/repos/acme/rules/actions/workflows/deploy.yml', 'main', 9000000001, NULL, false, '2026-12-21 05:51:17.792+00');


--
-- Data for Name: project_files; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.project_files VALUES
	('01a29727-7d3c-747f-bb6e-fecac7fbac4d', 'rules', 'ssh.xml', '01a29727-7aa8-7080-9584-abf48c666068', '25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14'),
	('01a29727-7aa8-7080-9584-abf51418f1db', 'rules', 'ssh.xml', '01a29727-7aa8-7080-9584-abf48c666068', '88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620'),
	('01a29727-7eb9-716c-8364-d4fe53d8d785', 'rules', 'ssh.xml', '01a29727-7aa8-7080-9584-abf48c666068', '88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620');


--
-- Data for Name: project_texts; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.project_texts VALUES
	('01a29727-7aa8-7080-9584-abf48c666068', '25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14', '<group name="local,"><rule id="100001" level="5"><description>direct</description></rule></group>'),
	('01a29727-7aa8-7080-9584-abf48c666068', '88e6799c09b3659cd2dafb9a84b65b3451d833439f9471b41fa676ff028db620', '<group name="local,"><rule id="100001" level="5"><description>review</description></rule></group>');


--
-- Data for Name: projects; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.projects VALUES
	('01a29727-7aa8-7080-9584-abf48c666068', '01a29727-6832-75aa-9395-88317dfdc520', 'Rules', 'Ours', 'active', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-7aa8-7080-9584-abf51418f1db', '01a29727-7d3c-747f-bb6e-fecac7fbac4d', 0, NULL, NULL, NULL, '2026-12-21 05:51:16.648+00', '2026-12-21 05:51:17.306+00'),
	('01a29727-9246-7523-b825-0a3bb31e34e4', '01a29727-8204-7215-a3d6-71c7e7664666', 'late', NULL, 'active', '01a29727-8204-7215-a3d6-71c7e7664666', '01a29727-9246-7523-b825-0a3cbe29a70f', NULL, 0, NULL, NULL, NULL, '2026-12-21 05:51:22.694+00', '2026-12-21 05:51:22.694+00');


--
-- Data for Name: read_marks; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.read_marks VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', 'c6117521-47ae-54e9-bb31-4c09f16a5015', '01a29727-6832-75aa-9395-88317dfdc520');


--
-- Data for Name: readers; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.readers VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6993-70a8-9bf9-7f8ae2747ff2', 4);


--
-- Data for Name: streams; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.streams VALUES
	('01a29727-8a0e-737e-955c-1274ba9b11f2', '01a29727-8204-7215-a3d6-71c7e7664666', '01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:51:40.933445+00');


--
-- Data for Name: triggers_in_doubt; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.triggers_in_doubt VALUES
	('\xb7c44fabd475494dfc238b52b94bfbceffb14d63ac2e1c1a0ee2d84938d2eaa5', '2026-12-22 05:51:17.876+00');


--
-- Data for Name: versions; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.versions VALUES
	('01a29727-7d3c-747f-bb6e-fecac7fbac4d', '01a29727-7aa8-7080-9584-abf48c666068', 1, NULL, NULL, '01a29727-7aa8-7080-9584-abf51418f1db', 2, '05208a55184b4bce30ab4063951ea35a30189ade', '{"files": {"rules/ssh.xml": "935e7a6eedeb6b044b8617384316bb4e576e785bb5b3d362853fc3798ed56149"}, "commit": "05208a55184b4bce30ab4063951ea35a30189ade", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', 'published', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:17.306+00', '04f667457e4f17c087f46e61e5fe407dc5faeaf8', '2026-12-21 05:51:17.306+00', '2026-12-21 05:51:17.306+00'),
	('01a29727-7eb9-716c-8364-d4fe53d8d785', '01a29727-7aa8-7080-9584-abf48c666068', 2, NULL, NULL, '01a29727-7aa8-7080-9584-abf51418f1db', 2, '04f667457e4f17c087f46e61e5fe407dc5faeaf8', '{"files": {"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}, "commit": "04f667457e4f17c087f46e61e5fe407dc5faeaf8", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', 'draft', '01a29727-6832-75aa-9395-88317dfdc520', NULL, NULL, '2026-12-21 05:51:17.688+00', '2026-12-21 05:51:17.688+00');


--
-- Data for Name: workspaces; Type: TABLE DATA; Schema: integration; Owner: -
--

INSERT INTO integration.workspaces VALUES
	('01a29727-7aa8-7080-9584-abf51418f1db', '01a29727-7aa8-7080-9584-abf48c666068', 'main', 4, 2, 'import', '04f667457e4f17c087f46e61e5fe407dc5faeaf8', '{"files": {"rules/ssh.xml": "25852800493e49b3b83e81db9f602b0f74675e97cecc5a3a835a008fd90fad14"}, "commit": "04f667457e4f17c087f46e61e5fe407dc5faeaf8", "partial": false, "imported": null, "location": {"branch": "main", "layout": {"recursive": true, "rules_path": "rules/", "decoders_path": "decoders/"}, "repository": "acme/rules"}}', true, '{"rules": 1, "decoders": 0, "rule_files": 1, "decoder_files": 0}', '2026-12-21 05:51:16.648+00', '2026-12-21 05:51:17.42+00'),
	('01a29727-9246-7523-b825-0a3cbe29a70f', '01a29727-9246-7523-b825-0a3bb31e34e4', 'main', 1, 1, 'manual', NULL, NULL, false, '{"rules": 0, "decoders": 0, "rule_files": 0, "decoder_files": 0}', '2026-12-21 05:51:22.694+00', '2026-12-21 05:51:22.694+00');


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 05:51:08.311964+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 40191109);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session._sqlx_migrations VALUES
	(1, 'sessions and profiles', '2026-12-21 05:51:08.366995+00', true, '\x855e095d21ce7a14302ed03ee7e80bc601c3f1ffec4230abdc25f2ff5b8356d4a091bf35002215260227952bd840a175', 32972686);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.idempotency_keys VALUES
	('\x1690854d645e6d33cee581e791ccf6002e849f58ac95a2135e4e826d821990b1', '\xba0a50e6786e9576aedd4bbcba89732adf15c7d6a927b70ec9a9750821a4b622', '73468d89-4528-4d24-a144-ef3577f05fc1', '-infinity', '\x01fd3a3c860ab3499191abbad366e4813f18b2f7809e61cf3f543128282fa32d25e7c92f55d202250af8b612d59c3103e164544c91da63b82379031d2ccb854953516319bc7bca016db535e00561d6e439cd003174008a2f6c6dc59d05b47d229383be6aa828646f88d37e9d66b949c179a40b716f44b70b5a598b61f3f31c4ec73b579c1811', '2026-12-22 05:51:14.783+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.outbox VALUES
	('01a29727-8e36-73fe-87a7-7946c9651b90', 'audit', '\x01fd3a3c86ead69ef402bd2cbd407f8ade462f51973d582cb51ca07daa426f1ffea8d3cd30cca5f78b06f1421ea4afab081f9d83ca358bb4b4e6616415feebbe25f436687811a9435d1ae7d871a9a24cfb7dddde775385db08d1cf47eb0230dd81cbecb675eed6be5dd7c313fada71a7406914291ea87a117654349d95672198791229508b961c5dc1765081e56c7c41a8cbd20c244222bff85835f953182692f183cbf8f333b99a02e29dacea10ed1f9646d484f022ad2658def76488124eb8165cc8c0493f00fbddc5cdd3429319703c30d6bba51e20a1c2ed5af82756fe99f11a96a915aa3badff9007df21febfeee14b7ee73fa8a74b138536fabf3bc9aa6f52ddcb1eebe0b8cde4efb64a352a48cd151103ace2e0d8e5133922d598580be069f97d5576af0d88cd45778e30ccda2770e922d1092104d0c96ea72b2353b6bc93731f68088ee56ab7dac410f512849c987345655e06', 1, '2026-12-21 05:51:26.164992+00', 'timed out', '2026-12-21 05:51:21.652728+00');


--
-- Data for Name: profiles; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.profiles VALUES
	('01a29727-7369-7485-9917-20086e672edc', '01a29727-6832-75aa-9395-88317dfdc520', 'shop', NULL, NULL, '{}', '\x01fd3a3c865735b125f6919b31e3885aec734e305dcb3c66dec383653bbde99af291aa0304595d2e01a22a541a7a38d19644460a2a41893833125bacc9d8bfe9c97194c3318f2b469347a5fc4391601bb7b31c23962860002428d82931c80d0cb102be13aa32041d136bc5dd91a91d8f651745026e8a2e95a53aa50e726e173704885c05d81677adec8c8fc11266a1fa34a5651d2d00eb9be96147252d95ddd36e2d9a347d47d1dde1021da8f45a1f639e6f9fdf2114f9d4c594563155127fa529f03c71e6ad91b247a8eadec492215834cf050f64e40d125a1fbd44c411514d3b279c35d2', '2026-12-21 05:51:16.073+00', '2026-12-21 05:51:14.792+00', '2026-12-21 05:51:14.792+00'),
	('01a29727-8e35-7047-97a4-9a217195244c', '01a29727-8204-7215-a3d6-71c7e7664666', 'late', NULL, NULL, '{}', NULL, NULL, '2026-12-21 05:51:21.652+00', '2026-12-21 05:51:21.652+00');


--
-- Data for Name: sessions; Type: TABLE DATA; Schema: session; Owner: -
--

INSERT INTO session.sessions VALUES
	('01a29727-7392-70b0-ba98-86ff0a7231e0', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6833-725d-98a1-58790ea1dbc1', 'destroyed', NULL, '{"profile_id": "prof_01a29727-7369-7485-9917-20086e672edc", "profile_name": "shop"}', '01a29727-7369-7485-9917-20086e672edc', '127.0.0.1:40667', '2026-12-21 05:51:44.831527+00', NULL, '2026-12-21 05:51:16.073+00', '2026-12-21 05:51:16.073+00', 1, 1, '2026-12-21 05:51:14.831+00', '2026-12-21 05:51:16.489+00', NULL, '2026-12-21 05:51:16.308+00');


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 05:51:06.521341+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 42798445);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team._sqlx_migrations VALUES
	(1, 'accounts keys and teams', '2026-12-21 05:51:06.579008+00', true, '\x66cf94bde279618dffc71e7774e564c9346594b2a4c44a93c82fbd8947e0058a0f2e6f2aa8ac503eec6aa116610aa406', 113201544),
	(2, 'single sign on', '2026-12-21 05:51:06.700956+00', true, '\x4b5827abf2fd6314077f481da97c109df06ae06db7d8e83b52e2814bacb5edec570ff0dcbbc19d38ff1213ff6c2df280', 47133611),
	(3, 'milestones', '2026-12-21 05:51:06.752693+00', true, '\x0a82fbf97dc810786ff799b06fdf63e5656b50fc8db7926c2102c55fe1aa9fc2496d1d93b108c65eac10848b8fd9e05d', 15355361),
	(20, 'list order', '2026-12-21 05:51:06.772605+00', true, '\xf299ca5c115e4791721bc0296ef43f7580d44af6bdd40fbd0579054fcd20f79adfabbcd4a58e5d35a499b49576d45da6', 23583205);


--
-- Data for Name: accounts; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.accounts VALUES
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 'owner@example.com', false, '2026-12-21 05:51:08.858+00', '$argon2id$v=19$m=19456,t=2,p=1$8tC+O9o+dtpD4qtvNi27zA$ZQliq+JwtojckSgHbCo0Gzi+baUIOYgLs0xjAFzSz8Q', false, 'active', NULL, NULL, NULL, NULL, '{}', 'api_builder', NULL, NULL, '{}', '{}', 3, '2026-12-21 05:51:08.858+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'admin@acme.example', false, '2026-12-21 05:51:12.275+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:12.275+00'),
	('01a29727-69f7-73e5-8734-4dfc8b974cbe', 'reader@acme.example', false, '2026-12-21 05:51:12.375+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:12.375+00'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', 'leaver@acme.example', false, '2026-12-21 05:51:12.471+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'enterprise', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:12.471+00'),
	('01a29727-6afd-7035-a6a6-c5b0d1a37872', 'invitee@acme.example', false, '2026-12-21 05:51:12.637+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:12.637+00'),
	('01a29727-6b4d-7541-ad5c-45e0b7ffef67', 'newcomer@acme.example', false, NULL, '$argon2id$v=19$m=19456,t=2,p=1$ORsYROPNuACFOuX7tzelVQ$jjIE9+KeAp/1i8tO2vVyKiQoCJJi7/25J9az230vC+Y', false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:12.717+00'),
	('01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'employee@acme.example', true, NULL, NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:13.164+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', 'owner@acme.example', false, '2026-12-21 05:51:11.922+00', '$argon2id$v=19$m=19456,t=2,p=1$stDfEYAbaqfJ13zcUzPimA$eAlU1p0GXfNX4nD5wPN1KUQYAruix4OsOzN6fuOagiM', false, 'active', 'Zoë Ångström', NULL, NULL, NULL, '{tier-changed}', 'enterprise', NULL, NULL, '{"navigate": 5}', '{}', 11, '2026-12-21 05:51:11.922+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', 'latecomer@acme.example', false, '2026-12-21 05:51:18.532+00', NULL, false, 'active', NULL, NULL, NULL, NULL, '{}', 'free', NULL, NULL, '{}', '{}', 1, '2026-12-21 05:51:18.532+00');


--
-- Data for Name: api_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.api_keys VALUES
	('01a29727-5c3b-7722-84b3-aac2ef43892e', '01a29727-5c3a-7190-bd4b-6be0ac04d9f9', 'Owner key', 'ds_live_ukdc25lx', '\x1077295e8c917ac9ab354a79c2c8c8c39c6e00c2c4c940cf64333f8e1d184995', '{account_owner}', NULL, '2026-12-21 05:51:08.858+00', '2026-12-21 05:51:08.911+00', NULL, NULL, NULL),
	('01a29727-6833-725d-98a1-58790ea1dbc1', '01a29727-6832-75aa-9395-88317dfdc520', 'Owner key', 'ds_live_mm5ywpt7', '\x25d0205724cc6fe5e08de18f530f557d7a7d5096972386aa62f4a407cab77ff6', '{account_owner}', NULL, '2026-12-21 05:51:11.922+00', '2026-12-21 05:51:12.197+00', NULL, NULL, NULL),
	('01a29727-6993-70a8-9bf9-7f8d7f434e7f', '01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'Owner key', 'ds_live_3by74lkl', '\xb0989d864170e551876b33e292647cd3e37693bf0517df92033064cb0fc0978a', '{account_owner}', NULL, '2026-12-21 05:51:12.275+00', '2026-12-21 05:51:12.335+00', NULL, NULL, NULL),
	('01a29727-69f8-7645-b24f-2865e148f849', '01a29727-69f7-73e5-8734-4dfc8b974cbe', 'Owner key', 'ds_live_4fhfqvjr', '\xf6624f01a317b5f2df8ce5035e13db87e2bcc0d12d5002acbcf5dbce5b25d546', '{account_owner}', NULL, '2026-12-21 05:51:12.375+00', '2026-12-21 05:51:12.435+00', NULL, NULL, NULL),
	('01a29727-6a58-7629-8c7f-f93c6074bd35', '01a29727-6a57-75ba-86fd-2e1940de0967', 'Owner key', 'ds_live_r7h553dg', '\xda5979b9a98c8ddc40bac19891f72d5fa92d1659f85dae655c7d3b2610da2a59', '{account_owner}', NULL, '2026-12-21 05:51:12.471+00', '2026-12-21 05:51:12.518+00', NULL, NULL, NULL),
	('01a29727-6afe-71c6-9e09-23a192071795', '01a29727-6afd-7035-a6a6-c5b0d1a37872', 'Owner key', 'ds_live_kzi55nxs', '\x12cb935be05e6d539dd449c4f7d08d56e7cde43494dd3088ae817d366fac7778', '{account_owner}', NULL, '2026-12-21 05:51:12.637+00', NULL, NULL, NULL, NULL),
	('01a29727-6b8e-7348-a1a7-442e0ff4611f', '01a29727-6832-75aa-9395-88317dfdc520', 'revoked', 'ds_live_dkjo5o3k', '\xc31ce1e1b25b7589e4279c7b716eb52b3c5f3d0e6b615931804d195ebc0f09b0', '{read}', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.781+00', NULL, NULL, NULL, '2026-12-21 05:51:12.862+00'),
	('01a29727-6c28-7777-92a9-d11a6d700ade', '01a29727-6832-75aa-9395-88317dfdc520', 'rotated', 'ds_live_iyhctzo5', '\x82ce2cde6bf88085a9d6626f821c67f6a4c3fc2ea5e9c505e4929e70e2f60fa7', '{read}', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.928+00', NULL, NULL, NULL, NULL),
	('01a29727-6b69-71cf-af1b-1d0d0915dd8e', '01a29727-6832-75aa-9395-88317dfdc520', 'made by an admin', 'ds_live_npry473k', '\x2fdbcc1c890438198bcd88c19d7f11b7e3d780b5a95516cd1eea0c629cc6bd4d', '{read,write}', '01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21 05:51:12.742+00', '2026-12-21 05:51:18.41+00', NULL, NULL, NULL),
	('01a29727-6bae-77f7-9984-276bf5bcbe17', '01a29727-6832-75aa-9395-88317dfdc520', 'rotated', 'ds_live_5cl5pdhz', '\xbc9b769628b32ff08fb6ea25473183a866a19173c981e5c953b0d7fda680b7e5', '{read}', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.814+00', '2026-12-21 05:51:18.428+00', NULL, '2026-12-22 05:51:12.928+00', NULL),
	('01a29727-8205-775e-b269-a22311643e7e', '01a29727-8204-7215-a3d6-71c7e7664666', 'Owner key', 'ds_live_yz6ftbch', '\x877401d3d23ec1105906c2199b268c8a10b1b0a36615e2a62619012066e00160', '{account_owner}', NULL, '2026-12-21 05:51:18.532+00', '2026-12-21 05:51:20.493+00', NULL, NULL, NULL),
	('01a29727-8a3e-70cd-992a-1efdd91da45b', '01a29727-8204-7215-a3d6-71c7e7664666', 'late', 'ds_live_otit3z2a', '\x75eaabe3d1aeff57bad4ded763d688f22e5a35fa3d5013d5ab4f4e202b7bda68', '{read}', '01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:51:20.637+00', NULL, NULL, NULL, NULL);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.idempotency_keys VALUES
	('\x68a5dce8309267b38ee33f1957230ad9a97ac8580508a18aa0a42094e9f13898', '\x442baec81b1f07516e604a273d747544247cc07a745f6f68e7910616148e29ea', '9f9ae78d-bdb9-446c-9fab-e6ff4a263de4', '-infinity', '\x01fd3a3c860d9ffb9b22b3369c79870da63d72abf8cc635930c737b351a78eccfe8b6394b9859f8234de975deadfa0d52d49dee2ffceeafb698b93b0a3f173569d786e3eafa87ae05d64f9772ee35a337bbf0e999012aa2193449161af1c462ceacbcb1ba208ea24fafbd623c4ef58160e4c8d17d4e37844ca4079eb22bf6ef52583f437bd44894cdd7ac32e2c123b66e55cfb035e14fc2fa16be00d91d777a08ff94f03ca4ad1f1d6b04fa76f7540acb759a4a9c41e60a2209824ccaf8eecc9b656ae69a36dca2cca4a02e21472887d89a5dbed3431d0fafd97565f065da4f66e1436598afe872e62ca89', '2026-12-22 05:51:12.919+00');


--
-- Data for Name: identity_providers; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.identity_providers VALUES
	('01a29727-6c64-7688-9b8b-eaddcd4c5d08', '01a29727-6832-75aa-9395-88317dfdc520', 'Company login', 'http://127.0.0.1:43667', 'our:client', '\x01fd3a3c865e48e3641b5f3ff2bd3966c2400d016ff54192dcfff23ca5a5f6b6dbc0470c6a688147423155275078eba31627f1178bd1d5239684', NULL, '{openid,email,profile}', 'member', '{}', true, true, 2, 1, '01a29727-6993-70a8-9bf9-7f8ae2747ff2', '01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21 05:51:12.997+00', '2026-12-21 05:51:13.035+00');


--
-- Data for Name: invites; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.invites VALUES
	('01a29727-6b1a-729e-8c9e-9767e2cc4116', '01a29727-6832-75aa-9395-88317dfdc520', 'invitee@acme.example', 'member', '\x6f2c4043a2f4fb5bfaf4418eaf6b3ea2ca643748f0ec59679ea753e8a5521334', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.666+00', '2026-12-28 05:51:12.666+00');


--
-- Data for Name: mailed_tokens; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.mailed_tokens VALUES
	('01a29727-6b4d-7541-ad5c-45e0b7ffef67', 'verify_email', '\x9ad341a75f85c9e08f8084f36095643a6ed77c83a597560c0b8ec966fa2bbebb', '2026-12-21 06:21:12.717+00');


--
-- Data for Name: memberships; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.memberships VALUES
	('01a29727-69d9-7789-9583-68d719a93d2a', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6993-70a8-9bf9-7f8ae2747ff2', 'admin', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.308+00', '2026-12-21 05:51:12.342+00'),
	('01a29727-6a3d-77a0-85ed-95d750a942ad', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-69f7-73e5-8734-4dfc8b974cbe', 'member', '01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:12.415+00', '2026-12-21 05:51:12.442+00'),
	('01a29727-6d0f-75b7-b7d9-642ea6a1e6db', '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d0e-75f4-8aa5-5bd32ceded08', 'member', NULL, '2026-12-21 05:51:13.164+00', '2026-12-21 05:51:13.164+00');


--
-- Data for Name: milestones; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.milestones VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', 'dep_01a29727-6ff0-72ef-a466-8842d8d6c49e', '2026-12-21 05:51:15.677+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', 'MILESTONE_SESSION_COMPLETED', '2026-12-21 05:51:16.502+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.outbox VALUES
	('01a29727-8a3f-723b-bf83-fbb3c33f8942', 'audit', '\x01fd3a3c865a8e7812225c2636b1e4f4f624dabf40a9aabb6087a0f149fbe847a1e1b78ad769f58ae3edb51afc6bbbef8ceff9bdbab5d9761906947cf192e79d8416fc71085ffab569dfb5977aeb612e8f7a026c0445f02efb326667658c6c77d02f90cd5d83660238a2f968168f8871a858f88bac0a278e0e243188cc59828eb2ef396d706cfdce5c727cda4a8530ff6cdbd0de39f50d5ddbc89f6173b3a3caeefc345fbf02875b30527fe5cef6e1795120cfca9f68f8959a819023072a4b63b052d7e28af5f65980d2ef4190cd9e0cf24dbecd10fbf593618a6aa5bb803cd3854c1a08b2628a30e267df9aa6f1bd5ff7b6ad1827d45641c7a9b12a91470225f215dd9d8ba833b02ee6137e5a2cf0895b4dddf5aee41b7e1a539e2c6c575b896f2d91ef1f636e0adea2c1221f0d84b125ea1dcc5e28833da1260c659c985c787013bb956c7f3cce081b4478734ab69d6f', 1, '2026-12-21 05:51:33.205331+00', 'timed out', '2026-12-21 05:51:20.637747+00');


--
-- Data for Name: removals; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.removals VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6a57-75ba-86fd-2e1940de0967');


--
-- Data for Name: sso_codes; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_codes VALUES
	('\x2d9d7f56b05b3fe5e987bcabf0d96feec32020e2b17ce6c7994e92f048a1a552', 'http://127.0.0.1:43667/token', '2026-12-21 06:51:13.141+00');


--
-- Data for Name: sso_flows; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_flows VALUES
	('\xfd8aca94ac1ceaf8bf2b1d97d91cca3d1e237b6c1781e319fb20789e7145f91b', '01a29727-6c64-7688-9b8b-eaddcd4c5d08', 2, NULL, NULL, '2026-12-21 06:01:13.193+00');


--
-- Data for Name: sso_identities; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.sso_identities VALUES
	('01a29727-6c64-7688-9b8b-eaddcd4c5d08', 'emp-1', '01a29727-6d0e-75f4-8aa5-5bd32ceded08');


--
-- Data for Name: staff_keys; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.staff_keys VALUES
	('01a29727-5bfc-7309-bf25-b552196e0c4a', 'driftstack dev', 'ds_staff_gxloeht', '\x04d91eecded479c932f05014280e8d3647b2724093564352730b05518a45528e', '2026-12-21 05:51:08.796+00', '2026-12-21 05:51:08.815+00', NULL);


--
-- Data for Name: web_sessions; Type: TABLE DATA; Schema: team; Owner: -
--

INSERT INTO team.web_sessions VALUES
	('01a29727-5d32-72c4-87bb-121cf130f599', '01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '\x31cc58834841e7915de279e904bd1958d58b7ecacc6070c9ab51398f02f39b8c', 'Unknown', 'Unknown', '2026-12-21 05:51:09.102+00', '2026-12-21 05:51:09.102+00', '2027-01-20 05:51:09.102+00', '2026-12-21 05:51:09.179+00', NULL, NULL, NULL, NULL),
	('01a29727-6926-750f-87b2-b7d743af0596', '01a29727-6832-75aa-9395-88317dfdc520', '\x7164dedcd688c165c43ea55352bdf242952cdd0da393c85a0d240c253a936401', 'Unknown', 'Unknown', '2026-12-21 05:51:12.157+00', '2026-12-21 05:51:12.157+00', '2027-01-20 05:51:12.157+00', NULL, NULL, NULL, NULL, NULL),
	('01a29727-6d10-7731-9b76-daebe719a733', '01a29727-6d0e-75f4-8aa5-5bd32ceded08', '\x463db9797c2fbc0b1bb8b0dafbafce0bde93b0954cf3cbb07db39b22b36cb465', 'Unknown', 'Unknown', '2026-12-21 05:51:13.164+00', '2026-12-21 05:51:13.164+00', '2027-01-20 05:51:13.164+00', NULL, '01a29727-6832-75aa-9395-88317dfdc520', '01a29727-6d0f-75b7-b7d9-642ea6a1e6db', '01a29727-6c64-7688-9b8b-eaddcd4c5d08', 2);


--
-- Data for Name: _kit_migrations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage._kit_migrations VALUES
	(1, 'outbox and idempotency', '2026-12-21 05:51:07.045186+00', true, '\x8a97b42fb488e9dca9ad63db4ba71622734de2870943e8a77cbbb9648ab3cdc350ee5ece3fb598c048e424d6fa53e414', 36541723);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage._sqlx_migrations VALUES
	(1, 'events and rollups', '2026-12-21 05:51:07.108732+00', true, '\xd876ce1e8e47a833031e3d12aab81781625218ab361ace9bf8e415dde69ee744be20aa4c0869020b4728a6f148ae7dae', 15989163),
	(9, 'quota alerts', '2026-12-21 05:51:07.129153+00', true, '\xcc8bb259b2120abda79464c5a15755b0e987a24867f5286d83766e0a422e64711debf067d14b11bd970c7c509f673c1b', 12575158),
	(10, 'pending batches and retention', '2026-12-21 05:51:07.14278+00', true, '\x5d30cc650990ef77a42ceb1c35cd7dfaf2c3c88c0d2f63417878c51b4af49c7d2efc1e2a98aae94caa63a9f25091ba9c', 23276178),
	(20, 'traffic and deprecations', '2026-12-21 05:51:07.176654+00', true, '\x647d3bfc45326fb35ee1d73ef4aaf78d1be0d05ebef554da16964df0356956fa194abdcc3e209dbcd3736488a6d3692b', 47472705);


--
-- Data for Name: deprecation_notices; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.deprecation_notices VALUES
	('01a29727-6ff0-72ef-a466-8842d8d6c49e', '01a29727-6832-75aa-9395-88317dfdc520', '2027-12-21 05:51:14+00');


--
-- Data for Name: deprecations; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.deprecations VALUES
	('01a29727-6ff0-72ef-a466-8842d8d6c49e', 1, 'v1', 'driftstack.v1.AccountService.WhoAmI', NULL, '2026-12-21 05:51:13.903+00', '2027-12-21 05:51:14+00', 'https://example.com/', NULL, NULL);


--
-- Data for Name: events; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.events VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:13.388+00', '2026-12-21 05:51:13.388+00', 7, 'used-1', 'navigate'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:16.073+00', '2026-12-21 05:51:16.088+00', 1, 'ses_01a29727-7392-70b0-ba98-86ff0a7231e0:minute:0', 'session_minute'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:51:16.27+00', '2026-12-21 05:51:16.275+00', 1, 'ses_01a29727-7392-70b0-ba98-86ff0a7231e0:action:1', 'navigate'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:51:23.713+00', '2026-12-21 05:51:23.713+00', 24, 'alert unsent', 'session_minute'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:51:24.733+00', '2026-12-21 05:51:24.733+00', 6, 'unchecked', 'session_minute'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:51:25.744+00', '2026-12-21 05:51:25.744+00', 1, 'unfolded', 'session_minute');


--
-- Data for Name: forgotten; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.forgotten VALUES
	(true, '2024-12-21 05:51:18.562+00');


--
-- Data for Name: gateways; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.gateways VALUES
	('0e9e62a4-581a-4606-a95d-e59f566f140c', 0, '2026-12-21 05:51:10.231567+00', 1),
	('1bf05d97-6e07-42e9-8891-c0d4b83c0a31', 1, '2026-12-21 05:51:35.04624+00', 10);


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.idempotency_keys VALUES
	('\xa5df867815ee7f8b64a97dd58fb5fdbf8fdf9885ffcf08057f8e0686ff02ffe2', '\xa1b807083bed242a2c4dcfae3495bc9f89d8546e0a580b3b04dc6a39a700b066', '97c85eaa-cc00-4963-b41e-45604caeeb4a', '-infinity', '\x01fd3a3c863e5cd60b18b83f3c7096d010efe00dbd148f371fbd750f5f30cde0e1e3f4ae9810b1989f55736570c15945', '2026-12-22 05:51:13.378+00');


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.outbox VALUES
	('01a29727-9656-7388-a6b4-228fd0c0e12d', 'events', '\x01fd3a3c8621280bfc4836155f1ac35d336c37dcc4be2cf004a573fc376deaad344b4eede3b88d36517d94c154ed9050c1e90fa3167800ca376ef674324274c6f20b955ce08cac74df47ac49b064d78820ff471105f9b592445dbb80c6e469d14d3e0ff089c0aaa3849701a6a532a2e12a074da959da7ea1a36234123d7b2a75e4c093494a1998d5c285566074adc242341aadcf219929f654885c0dc30a66fa348eaa9bfa2a8f058f4c7984365f38d03325eee493f0dcf94fb5893145d7c0f8480a721942549265b0283e8ac2bcd5f2501a96fe20c44af6801a5ca75c51acf1d64640cd3c6741a983451976a48e2574efac462e1f9926093b4cad2e84abdffc400e65ca89ae873a2a68fc1f1ec7eeb850cf7d3a319ab2258a29675ea30075fa62f34082d0551bb4a87342f0ca1f68edb49eb15bec0dd771780b35beeef1dce784788d98', 0, '2026-12-21 05:51:33.738109+00', NULL, '2026-12-21 05:51:23.73281+00');


--
-- Data for Name: pending_batches; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.pending_batches OVERRIDING SYSTEM VALUE VALUES
	(7, '2026-12-21 05:51:25.744+00', '{01a29727-8204-7215-a3d6-71c7e7664666}', '{session_minute}', '{1}', '{"2026-12-21 05:51:25.744+00"}');


--
-- Data for Name: quota_alerts; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.quota_alerts VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-01 00:00:00+00', 'navigate', 'quota.exceeded'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-01 00:00:00+00', 'navigate', 'quota.warning_80pct'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-01 00:00:00+00', 'session_minute', 'quota.warning_80pct');


--
-- Data for Name: quota_checks; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.quota_checks OVERRIDING SYSTEM VALUE VALUES
	('01a29727-8204-7215-a3d6-71c7e7664666', 5, '2026-12-01 00:00:00+00');


--
-- Data for Name: rollups; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.rollups VALUES
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:00:00+00', 'hour', 'navigate', 8),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 05:00:00+00', 'hour', 'session_minute', 1),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 00:00:00+00', 'day', 'navigate', 8),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21 00:00:00+00', 'day', 'session_minute', 1),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:00:00+00', 'hour', 'navigate', 1),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 00:00:00+00', 'day', 'navigate', 1),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 05:00:00+00', 'hour', 'session_minute', 30),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21 00:00:00+00', 'day', 'session_minute', 30);


--
-- Data for Name: traffic; Type: TABLE DATA; Schema: usage; Owner: -
--

INSERT INTO usage.traffic VALUES
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.ConfirmPasswordReset', 1, '2026-12-21 05:51:08.986+00', '2026-12-21 05:51:08.986+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.LogOut', 1, '2026-12-21 05:51:09.126+00', '2026-12-21 05:51:09.126+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v2', 'driftstack.v1.AuthService.RequestPasswordReset', 1, '2026-12-21 05:51:08.941+00', '2026-12-21 05:51:08.941+00'),
	('01a29727-5c3a-7190-bd4b-6be0ac04d9f9', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.ListAuditEntries', 2, '2026-12-21 05:51:08.908+00', '2026-12-21 05:51:09.212+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.ConfirmPasswordReset', 1, '2026-12-21 05:51:12.072+00', '2026-12-21 05:51:12.072+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.RequestPasswordReset', 1, '2026-12-21 05:51:11.952+00', '2026-12-21 05:51:11.952+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.AuthService.SignUp', 1, '2026-12-21 05:51:12.684+00', '2026-12-21 05:51:12.684+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AccountService.UpdateMe', 1, '2026-12-21 05:51:12.191+00', '2026-12-21 05:51:12.191+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.EmailPreferenceService.SetEmailPreference', 1, '2026-12-21 05:51:12.235+00', '2026-12-21 05:51:12.235+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.TeamService.InviteMember', 4, '2026-12-21 05:51:12.298+00', '2026-12-21 05:51:12.658+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.TeamService.RemoveMember', 1, '2026-12-21 05:51:12.584+00', '2026-12-21 05:51:12.584+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.TeamService.UpdateMember', 1, '2026-12-21 05:51:12.566+00', '2026-12-21 05:51:12.566+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 05:51:12.332+00', '2026-12-21 05:51:12.332+00'),
	('01a29727-69f7-73e5-8734-4dfc8b974cbe', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 05:51:12.432+00', '2026-12-21 05:51:12.432+00'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', '2026-12-21', 'v1', 'driftstack.v1.TeamService.AcceptInvite', 1, '2026-12-21 05:51:12.515+00', '2026-12-21 05:51:12.515+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.SsoService.FinishSso', 1, '2026-12-21 05:51:13.115+00', '2026-12-21 05:51:13.115+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.SsoService.StartSso', 2, '2026-12-21 05:51:13.087+00', '2026-12-21 05:51:13.191+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 2, '2026-12-21 05:51:12.779+00', '2026-12-21 05:51:12.807+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.RevokeApiKey', 1, '2026-12-21 05:51:12.857+00', '2026-12-21 05:51:12.857+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.RotateApiKey', 1, '2026-12-21 05:51:12.907+00', '2026-12-21 05:51:12.907+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.CreateWebhook', 1, '2026-12-21 05:51:13.203+00', '2026-12-21 05:51:13.203+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.RotateWebhookSecret', 1, '2026-12-21 05:51:13.282+00', '2026-12-21 05:51:13.282+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.UpdateWebhook', 1, '2026-12-21 05:51:13.24+00', '2026-12-21 05:51:13.24+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 1, '2026-12-21 05:51:12.732+00', '2026-12-21 05:51:12.732+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.CreateIdentityProvider', 1, '2026-12-21 05:51:12.973+00', '2026-12-21 05:51:12.973+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.UpdateIdentityProvider', 1, '2026-12-21 05:51:13.03+00', '2026-12-21 05:51:13.03+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.FeedbackService.CreateFeedbackReport', 1, '2026-12-21 05:51:13.795+00', '2026-12-21 05:51:13.795+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.MarkNotificationsRead', 1, '2026-12-21 05:51:13.74+00', '2026-12-21 05:51:13.74+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.MarkNotificationsRead', 1, '2026-12-21 05:51:13.762+00', '2026-12-21 05:51:13.762+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.CreateProfile', 1, '2026-12-21 05:51:14.778+00', '2026-12-21 05:51:14.778+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.SessionService.CreateSession', 1, '2026-12-21 05:51:14.825+00', '2026-12-21 05:51:14.825+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.CreateGitBinding', 1, '2026-12-21 05:51:16.693+00', '2026-12-21 05:51:16.693+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.ImportGitBinding', 1, '2026-12-21 05:51:16.716+00', '2026-12-21 05:51:16.716+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.TestIntegration', 1, '2026-12-21 05:51:16.591+00', '2026-12-21 05:51:16.591+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.UpdateIntegration', 1, '2026-12-21 05:51:16.624+00', '2026-12-21 05:51:16.624+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.CreateProject', 1, '2026-12-21 05:51:16.645+00', '2026-12-21 05:51:16.645+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.UpdateProject', 1, '2026-12-21 05:51:16.662+00', '2026-12-21 05:51:16.662+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.SessionService.DestroySession', 1, '2026-12-21 05:51:16.3+00', '2026-12-21 05:51:16.3+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.SessionService.Navigate', 1, '2026-12-21 05:51:16.098+00', '2026-12-21 05:51:16.098+00'),
	('00000000-0000-0000-0000-000000000000', '2026-12-21', 'v1', 'driftstack.v1.GitPushService.ReceiveGitPush', 1, '2026-12-21 05:51:17.755+00', '2026-12-21 05:51:17.755+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.UpdateGitBinding', 2, '2026-12-21 05:51:16.926+00', '2026-12-21 05:51:17.39+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.CreateIntegration', 2, '2026-12-21 05:51:16.547+00', '2026-12-21 05:51:17.768+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AccountService.WhoAmI', 2, '2026-12-21 05:51:13.881+00', '2026-12-21 05:51:18.034+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.ListNotifications', 2, '2026-12-21 05:51:13.715+00', '2026-12-21 05:51:18.128+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.ListWebhookDeliveries', 3, '2026-12-21 05:51:13.632+00', '2026-12-21 05:51:17.978+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListMembers', 2, '2026-12-21 05:51:12.555+00', '2026-12-21 05:51:18.234+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.GetGitReviewStatus', 1, '2026-12-21 05:51:17.73+00', '2026-12-21 05:51:17.73+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.PublishGitBinding', 2, '2026-12-21 05:51:16.999+00', '2026-12-21 05:51:17.468+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.PipelineService.GetPipelineRun', 1, '2026-12-21 05:51:17.827+00', '2026-12-21 05:51:17.827+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.PipelineService.TriggerPipelineRun', 2, '2026-12-21 05:51:17.786+00', '2026-12-21 05:51:17.85+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.UpdateWorkspace', 2, '2026-12-21 05:51:16.964+00', '2026-12-21 05:51:17.417+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AccountService.GetMe', 1, '2026-12-21 05:51:18.038+00', '2026-12-21 05:51:18.038+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AccountService.GetRateLimits', 1, '2026-12-21 05:51:18.172+00', '2026-12-21 05:51:18.172+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AccountService.ListWebSessions', 1, '2026-12-21 05:51:18.055+00', '2026-12-21 05:51:18.055+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.ListApiKeys', 1, '2026-12-21 05:51:18.08+00', '2026-12-21 05:51:18.08+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.AuditLogService.ListAuditEntries', 2, '2026-12-21 05:51:18.061+00', '2026-12-21 05:51:18.068+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.EmailPreferenceService.ListEmailPreferences', 1, '2026-12-21 05:51:18.049+00', '2026-12-21 05:51:18.049+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.FeedbackService.ListFeedbackReports', 1, '2026-12-21 05:51:18.383+00', '2026-12-21 05:51:18.383+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitBindingService.ListGitBindings', 1, '2026-12-21 05:51:18.374+00', '2026-12-21 05:51:18.374+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.GitRunService.ListGitRuns', 1, '2026-12-21 05:51:17.991+00', '2026-12-21 05:51:17.991+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.IdentityProviderService.ListIdentityProviders', 1, '2026-12-21 05:51:18.355+00', '2026-12-21 05:51:18.355+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.IntegrationService.ListIntegrations', 1, '2026-12-21 05:51:18.363+00', '2026-12-21 05:51:18.363+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.ListProfiles', 1, '2026-12-21 05:51:18.138+00', '2026-12-21 05:51:18.138+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.GetQualityGate', 1, '2026-12-21 05:51:18.322+00', '2026-12-21 05:51:18.322+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.ListProjects', 1, '2026-12-21 05:51:18.154+00', '2026-12-21 05:51:18.154+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.ProjectVersionService.ListProjectVersions', 1, '2026-12-21 05:51:18.327+00', '2026-12-21 05:51:18.327+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.SessionService.ListSessions', 1, '2026-12-21 05:51:18.147+00', '2026-12-21 05:51:18.147+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListInvites', 1, '2026-12-21 05:51:18.095+00', '2026-12-21 05:51:18.095+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListMembers', 1, '2026-12-21 05:51:18.087+00', '2026-12-21 05:51:18.087+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.TeamService.ListOwners', 1, '2026-12-21 05:51:18.165+00', '2026-12-21 05:51:18.165+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.UsageService.GetUsage', 1, '2026-12-21 05:51:18.101+00', '2026-12-21 05:51:18.101+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.UsageService.GetUsageSeries', 1, '2026-12-21 05:51:18.112+00', '2026-12-21 05:51:18.112+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.ListWebhooks', 1, '2026-12-21 05:51:18.121+00', '2026-12-21 05:51:18.121+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.GetWorkspace', 1, '2026-12-21 05:51:18.012+00', '2026-12-21 05:51:18.012+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v1', 'driftstack.v1.WorkspaceService.ListRules', 1, '2026-12-21 05:51:18.338+00', '2026-12-21 05:51:18.338+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v1.AccountService.GetMe', 1, '2026-12-21 05:51:18.181+00', '2026-12-21 05:51:18.181+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v1.AccountService.GetRateLimits', 1, '2026-12-21 05:51:18.317+00', '2026-12-21 05:51:18.317+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v1.AccountService.WhoAmI', 4, '2026-12-21 05:51:18.177+00', '2026-12-21 05:51:18.425+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v1.NotificationService.ListNotifications', 1, '2026-12-21 05:51:18.278+00', '2026-12-21 05:51:18.278+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.AccountService.ListWebSessions', 1, '2026-12-21 05:51:18.196+00', '2026-12-21 05:51:18.196+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.ApiKeyService.ListApiKeys', 1, '2026-12-21 05:51:18.227+00', '2026-12-21 05:51:18.227+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.ListAuditEntries', 3, '2026-12-21 05:51:18.202+00', '2026-12-21 05:51:18.22+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.AuditLogService.VerifyAuditLog', 1, '2026-12-21 05:51:17.968+00', '2026-12-21 05:51:17.968+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.EmailPreferenceService.ListEmailPreferences', 1, '2026-12-21 05:51:18.19+00', '2026-12-21 05:51:18.19+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.ProfileService.ListProfiles', 1, '2026-12-21 05:51:18.284+00', '2026-12-21 05:51:18.284+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.ProjectService.ListProjects', 1, '2026-12-21 05:51:18.295+00', '2026-12-21 05:51:18.295+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.SessionService.ListSessions', 1, '2026-12-21 05:51:18.29+00', '2026-12-21 05:51:18.29+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListInvites', 1, '2026-12-21 05:51:18.24+00', '2026-12-21 05:51:18.24+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 05:51:18.311+00', '2026-12-21 05:51:18.311+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsage', 2, '2026-12-21 05:51:18.247+00', '2026-12-21 05:51:18.47+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsageSeries', 1, '2026-12-21 05:51:18.257+00', '2026-12-21 05:51:18.257+00'),
	('01a29727-6832-75aa-9395-88317dfdc520', '2026-12-21', 'v2', 'driftstack.v2.WebhookService.ListWebhooks', 1, '2026-12-21 05:51:18.27+00', '2026-12-21 05:51:18.27+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v2', 'driftstack.v1.AccountService.WhoAmI', 1, '2026-12-21 05:51:18.416+00', '2026-12-21 05:51:18.416+00'),
	('01a29727-6993-70a8-9bf9-7f8ae2747ff2', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 05:51:18.493+00', '2026-12-21 05:51:18.493+00'),
	('01a29727-6a57-75ba-86fd-2e1940de0967', '2026-12-21', 'v2', 'driftstack.v2.TeamService.ListOwners', 1, '2026-12-21 05:51:18.498+00', '2026-12-21 05:51:18.498+00'),
	('01a29727-6d0e-75f4-8aa5-5bd32ceded08', '2026-12-21', 'v2', 'driftstack.v2.UsageService.GetUsage', 1, '2026-12-21 05:51:18.44+00', '2026-12-21 05:51:18.44+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21', 'v1', 'driftstack.v1.ProfileService.CreateProfile', 1, '2026-12-21 05:51:21.645+00', '2026-12-21 05:51:21.645+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21', 'v1', 'driftstack.v1.ApiKeyService.CreateApiKey', 1, '2026-12-21 05:51:20.634+00', '2026-12-21 05:51:20.634+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21', 'v1', 'driftstack.v1.NotificationService.StreamNotifications', 1, '2026-12-21 05:51:20.581+00', '2026-12-21 05:51:20.581+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21', 'v1', 'driftstack.v1.WebhookService.CreateWebhook', 1, '2026-12-21 05:51:20.49+00', '2026-12-21 05:51:20.49+00'),
	('01a29727-8204-7215-a3d6-71c7e7664666', '2026-12-21', 'v1', 'driftstack.v1.ProjectService.CreateProject', 1, '2026-12-21 05:51:22.668+00', '2026-12-21 05:51:22.668+00');


--
-- Name: pending_batches_id_seq; Type: SEQUENCE SET; Schema: usage; Owner: -
--

SELECT pg_catalog.setval('usage.pending_batches_id_seq', 7, true);


--
-- Name: quota_checks_id_seq; Type: SEQUENCE SET; Schema: usage; Owner: -
--

SELECT pg_catalog.setval('usage.quota_checks_id_seq', 5, true);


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


