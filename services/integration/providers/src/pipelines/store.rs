//! The SQL of pipeline runs.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::{Caller, Error, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_store::{Change, Lock, sweep};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::{PipelineRunId, Run};

/// As long as an `Idempotency-Key` is kept.
const DOUBT_LASTS: TimeDelta = TimeDelta::hours(24);
const RUNS_KEPT: TimeDelta = TimeDelta::days(400);

const COLUMNS: &str = "id, target, branch, number, clue, dropped, created_at";

pub async fn insert(
    change: &mut Change,
    caller: &Caller,
    connection: ConnectionId,
    run: &Run,
) -> Result<()> {
    let inserted = sqlx::query(
        "INSERT INTO pipeline_runs
             (id, account_id, connection_id, target, branch, number, clue, created_at)
         SELECT $3, account_id, id, $4, $5, $6, $7, $8
         FROM connections WHERE account_id = $1 AND id = $2 FOR KEY SHARE",
    )
    .bind(caller.account())
    .bind(connection)
    .bind(run.id)
    .bind(&run.target)
    .bind(&run.branch)
    .bind(run.handle.number)
    .bind(run.handle.clue)
    .bind(run.created_at)
    .execute(change.tx())
    .await?;
    if inserted.rows_affected() == 0 {
        return Err(Error::conflict("The run was started, but the integration is now deleted."));
    }
    Ok(())
}

/// The id is opaque to callers, so a malformed one, which is `None` here, is merely unknown.
pub async fn get(
    pool: &PgPool,
    caller: &Caller,
    connection: ConnectionId,
    id: Option<PipelineRunId>,
) -> Result<Run> {
    let run = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM pipeline_runs WHERE account_id = $1 AND connection_id = $2 AND id = $3"
    )));
    let run = run.bind(caller.account()).bind(connection).bind(id).fetch_optional(pool).await?;
    run.ok_or_else(|| Error::not_found("This integration has started no such run."))
}

/// The id and clue of `run`, and of like runs since `since` and before it, that have no number yet.
pub async fn unnumbered(
    executor: impl PgExecutor<'_>,
    caller: &Caller,
    run: &Run,
    since: Time,
) -> Result<Vec<(PipelineRunId, i64)>> {
    let runs = sqlx::query_as(
        "SELECT id, clue FROM pipeline_runs
         WHERE account_id = $1 AND number IS NULL AND clue IS NOT NULL AND target = $2
           AND branch = $3 AND created_at >= $4 AND (created_at, id) <= ($5, $6)
         ORDER BY created_at, id",
    );
    let runs = runs.bind(caller.account()).bind(&run.target).bind(&run.branch).bind(since);
    Ok(runs.bind(run.created_at).bind(run.id).fetch_all(executor).await?)
}

/// Keeps others from claiming the target's runs, and says which of `numbers` are claimed already.
pub async fn lock_numbers(
    change: &mut Change,
    caller: &Caller,
    target: &str,
    numbers: &[i64],
) -> Result<Vec<i64>> {
    change.lock(Lock::Named(format!("{}{target}", caller.account().0))).await?;
    let taken = sqlx::query_scalar(
        "SELECT number FROM pipeline_runs WHERE account_id = $1 AND target = $2 AND number = ANY($3)",
    );
    Ok(taken.bind(caller.account()).bind(target).bind(numbers).fetch_all(change.tx()).await?)
}

pub async fn number(
    executor: impl PgExecutor<'_>,
    caller: &Caller,
    id: PipelineRunId,
) -> Result<Option<i64>> {
    let number =
        sqlx::query_scalar("SELECT number FROM pipeline_runs WHERE account_id = $1 AND id = $2");
    Ok(number.bind(caller.account()).bind(id).fetch_optional(executor).await?.flatten())
}

pub async fn set_number(
    executor: impl PgExecutor<'_>,
    caller: &Caller,
    id: PipelineRunId,
    number: i64,
) -> Result<()> {
    let update =
        sqlx::query("UPDATE pipeline_runs SET number = $3 WHERE account_id = $1 AND id = $2");
    update.bind(caller.account()).bind(id).bind(number).execute(executor).await?;
    Ok(())
}

pub async fn set_dropped(pool: &PgPool, caller: &Caller, id: PipelineRunId) -> Result<()> {
    let update =
        sqlx::query("UPDATE pipeline_runs SET dropped = true WHERE account_id = $1 AND id = $2");
    update.bind(caller.account()).bind(id).execute(pool).await?;
    Ok(())
}

/// False if the key is in doubt already.
pub async fn begin_doubt(pool: &PgPool, key_hash: [u8; 32], now: Time) -> Result<bool> {
    let insert = sqlx::query(
        "INSERT INTO triggers_in_doubt AS held (key_hash, expires_at) VALUES ($1, $2)
         ON CONFLICT (key_hash) DO UPDATE SET expires_at = $2 WHERE held.expires_at <= $3",
    );
    let insert = insert.bind(key_hash).bind(now + DOUBT_LASTS).bind(now);
    Ok(insert.execute(pool).await?.rows_affected() == 1)
}

pub async fn end_doubt(executor: impl PgExecutor<'_>, key_hash: [u8; 32]) -> Result<()> {
    let delete = sqlx::query("DELETE FROM triggers_in_doubt WHERE key_hash = $1");
    delete.bind(key_hash).execute(executor).await?;
    Ok(())
}

pub async fn forget_expired(pool: &PgPool, now: Time) -> Result<()> {
    sweep(pool, "triggers_in_doubt", "expires_at <= $1", now).await?;
    sweep(pool, "pipeline_runs", "created_at < $1", now - RUNS_KEPT).await.map(drop)
}
