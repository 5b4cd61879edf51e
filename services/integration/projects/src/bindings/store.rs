//! The SQL of bindings.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Error, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::{Binding, BindingId, Failure, Terms};
use crate::projects::ProjectId;
use crate::projects::content::{Counts, Manifest};

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("repository")];

const COLUMNS: &str = "id, account_id, project_id, connection_id, repository, branch, rules_path, \
    decoders_path, recursive, strategy, interval_minutes, sync_on_webhook, next_sync_at, \
    last_synced_commit_sha, last_synced_at, last_error, counts, created_at, updated_at";
const FILTER: &str = "account_id = $1 AND ($2::uuid IS NULL OR project_id = $2) \
    AND ($3::uuid IS NULL OR connection_id = $3)";

/// Creates the binding, or gives it new terms.
pub async fn save(
    change: &mut Change,
    caller: &Caller,
    (id, project): (BindingId, ProjectId),
    terms: &Terms,
    next_sync_at: Option<Time>,
) -> Result<Binding> {
    let saved = sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO git_bindings AS old (id, account_id, project_id, connection_id, repository,
             branch, rules_path, decoders_path, recursive, strategy, interval_minutes,
             sync_on_webhook, next_sync_at, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $14)
         ON CONFLICT (id) DO UPDATE
         SET connection_id = $4, repository = $5, branch = $6, rules_path = $7, decoders_path = $8,
             recursive = $9, strategy = $10, interval_minutes = $11, sync_on_webhook = $12,
             sync_requested = old.sync_requested AND $12, next_sync_at = $13, updated_at = $14
         RETURNING {COLUMNS}"
    )))
    .bind(id)
    .bind(caller.account())
    .bind(project)
    .bind(terms.connection_id)
    .bind(&terms.location.repository)
    .bind(&terms.location.branch)
    .bind(&terms.location.layout.rules_path)
    .bind(&terms.location.layout.decoders_path)
    .bind(terms.location.layout.recursive)
    .bind(terms.strategy)
    .bind(terms.interval_minutes)
    .bind(terms.sync_on_webhook)
    .bind(next_sync_at)
    .bind(change.now())
    .fetch_one(change.tx());
    saved.await.map_err(|error| {
        match error.as_database_error().and_then(|error| error.constraint()) {
            Some("git_bindings_connection") => {
                Error::not_found("The integration was just deleted.")
            }
            _ => error.into(),
        }
    })
}

pub async fn get(pool: &PgPool, caller: &Caller, id: BindingId) -> Result<Binding> {
    get_of(pool, caller.account(), id).await
}

/// [`get`], for work that no call asked for.
pub async fn get_of(pool: &PgPool, account: AccountId, id: BindingId) -> Result<Binding> {
    let sql = format!("SELECT {COLUMNS} FROM git_bindings WHERE account_id = $1 AND id = $2");
    let binding = sqlx::query_as(AssertSqlSafe(sql)).bind(account).bind(id);
    binding.fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

/// A transaction that needs both locks the project first, and any run of the binding last.
pub async fn lock(change: &mut Change, account: AccountId, id: BindingId) -> Result<Binding> {
    let sql =
        format!("SELECT {COLUMNS} FROM git_bindings WHERE account_id = $1 AND id = $2 FOR UPDATE");
    let binding = sqlx::query_as(AssertSqlSafe(sql)).bind(account).bind(id);
    binding.fetch_optional(change.tx()).await?.ok_or_else(|| id.not_found())
}

pub fn list(
    caller: &Caller,
    project: Option<ProjectId>,
    connection: Option<ConnectionId>,
) -> Listing<Binding> {
    let sql = format!("SELECT {COLUMNS} FROM git_bindings WHERE {FILTER}");
    Listing::new(
        sqlx::query(AssertSqlSafe(sql)).bind(caller.account()).bind(project).bind(connection),
    )
}

/// The bindings of this project, or of a branch with this name that may be on the connection's host.
/// Only github.com and gitlab.com may leave out `base_url`.
pub async fn rivals(
    executor: impl PgExecutor<'_>,
    caller: &Caller,
    project: Option<ProjectId>,
    (connection, branch): (Option<ConnectionId>, &str),
) -> Result<Vec<Binding>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM git_bindings
         WHERE account_id = $1 AND (project_id = $2 OR branch = $3 AND (
             SELECT count(DISTINCT coalesce(
                 lower(split_part(settings->>'base_url', '/', 3)), provider || '.com'
             )) < 2
             FROM connections WHERE connections.id IN ($4, git_bindings.connection_id)
         ))"
    );
    let rivals = sqlx::query_as(AssertSqlSafe(sql)).bind(caller.account()).bind(project);
    Ok(rivals.bind(branch).bind(connection).fetch_all(executor).await?)
}

pub async fn delete(change: &mut Change, binding: &Binding) -> Result<()> {
    sqlx::query("DELETE FROM git_bindings WHERE id = $1")
        .bind(binding.id)
        .execute(change.tx())
        .await?;
    Ok(())
}

pub async fn clear_sync_state(change: &mut Change, binding: &Binding) -> Result<()> {
    sqlx::query(
        "WITH forgotten AS (DELETE FROM git_reviews WHERE binding_id = $1)
         UPDATE git_bindings SET last_synced_commit_sha = NULL, last_synced_at = NULL,
             last_error = NULL, counts = NULL, last_look = NULL, sync_requested = false
         WHERE id = $1",
    )
    .bind(binding.id)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn last_look(pool: &PgPool, binding: &Binding) -> Result<Option<Manifest>> {
    let look = sqlx::query_scalar("SELECT last_look FROM git_bindings WHERE id = $1");
    let look: Option<Option<Json<Manifest>>> = look.bind(binding.id).fetch_optional(pool).await?;
    Ok(look.flatten().map(|look| look.0))
}

/// Records what the bound folders hold. `synced` is their commit, if a workspace now agrees with it.
pub async fn record_look(
    change: &mut Change,
    binding: &Binding,
    (files, counts): (&Manifest, Counts),
    synced: Option<&str>,
) -> Result<()> {
    sqlx::query(
        "UPDATE git_bindings SET last_look = $2, counts = $3,
             last_synced_commit_sha = coalesce($4, last_synced_commit_sha),
             last_synced_at = coalesce($5, last_synced_at)
         WHERE id = $1",
    )
    .bind(binding.id)
    .bind(Json(files))
    .bind(Json(counts))
    .bind(synced)
    .bind(synced.map(|_| change.now()))
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn set_last_error(
    change: &mut Change,
    binding: &Binding,
    failure: Option<&Failure>,
) -> Result<()> {
    let update = sqlx::query("UPDATE git_bindings SET last_error = $2 WHERE id = $1");
    update.bind(binding.id).bind(failure.map(Json)).execute(change.tx()).await?;
    Ok(())
}

/// Locks one binding that is due an import and is free to run it, and tells if a push asked for it.
pub async fn lock_due(
    executor: impl PgExecutor<'_>,
    now: Time,
    only: Option<BindingId>,
) -> Result<Option<(Binding, bool)>> {
    #[derive(sqlx::FromRow)]
    struct Due {
        #[sqlx(flatten)]
        binding: Binding,
        sync_requested: bool,
    }
    let due: Option<Due> = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS}, sync_requested FROM git_bindings AS bindings
         WHERE (sync_requested OR next_sync_at <= $1) AND connection_id IS NOT NULL
           AND ($2::uuid IS NULL OR id = $2)
           AND EXISTS (SELECT FROM projects WHERE id = bindings.project_id AND status = 'active')
           AND NOT EXISTS (SELECT FROM git_runs WHERE binding_id = bindings.id AND status = 'running')
         ORDER BY sync_requested DESC, next_sync_at LIMIT 1 FOR UPDATE SKIP LOCKED"
    )))
    .bind(now)
    .bind(only)
    .fetch_optional(executor)
    .await?;
    Ok(due.map(|due| (due.binding, due.sync_requested)))
}

pub async fn reschedule(
    change: &mut Change,
    binding: &Binding,
    next_sync_at: Option<Time>,
    requested: bool,
) -> Result<()> {
    sqlx::query("UPDATE git_bindings SET next_sync_at = $2, sync_requested = $3 WHERE id = $1")
        .bind(binding.id)
        .bind(next_sync_at)
        .bind(requested)
        .execute(change.tx())
        .await?;
    Ok(())
}
