//! The SQL of runs. Leases go by PostgreSQL's clock, which all replicas share.

use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_store::Change;
use driftstack_store::paging::Listing;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgPool};

use super::{Run, RunId, RunType, Trigger};
use crate::bindings::{Binding, BindingId, Failure};
use crate::sync::DiffSummary;

const KEPT_PER_BINDING: i64 = 1000;

const COLUMNS: &str = "id, account_id, binding_id, run_type, trigger, status, commit_sha, error, \
    diff_summary, created_at, finished_at";

/// `None` if the binding has a run under way.
pub async fn start(
    change: &mut Change,
    binding: &Binding,
    (run_type, trigger): (RunType, Trigger),
    lease: Duration,
) -> Result<Option<RunId>> {
    Ok(sqlx::query_scalar(
        "WITH pruned AS (
             DELETE FROM git_runs WHERE status <> 'running' AND id IN (
                 SELECT id FROM git_runs WHERE binding_id = $3
                 ORDER BY created_at DESC, id DESC OFFSET $8 - 1
             )
         )
         INSERT INTO git_runs (id, account_id, binding_id, run_type, trigger, created_at, leased_until)
         VALUES ($1, $2, $3, $4, $5, $6, clock_timestamp() + make_interval(secs => $7))
         ON CONFLICT DO NOTHING RETURNING id",
    )
    .bind(RunId::generate())
    .bind(binding.account_id)
    .bind(binding.id)
    .bind(run_type)
    .bind(trigger)
    .bind(change.now())
    .bind(lease.as_secs_f64())
    .bind(KEPT_PER_BINDING)
    .fetch_optional(change.tx())
    .await?)
}

/// False if the run was failed or deleted. One that has just succeeded is still its holder's.
pub async fn renew(pool: &PgPool, id: RunId, lease: Duration) -> Result<bool> {
    let renewed = sqlx::query(
        "UPDATE git_runs SET leased_until = now() + make_interval(secs => $2)
         WHERE id = $1 AND status <> 'failed'",
    )
    .bind(id)
    .bind(lease.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(renewed.rows_affected() == 1)
}

/// Ends a run with its commit and changes, or its failure. `None` if it had ended already.
pub async fn finish(
    change: &mut Change,
    id: RunId,
    outcome: Result<(&str, &DiffSummary), &Failure>,
) -> Result<Option<Run>> {
    let (commit, summary) = outcome.ok().unzip();
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE git_runs SET status = CASE WHEN $4 IS NULL THEN 'succeeded' ELSE 'failed' END,
             commit_sha = $2, diff_summary = $3, error = $4, finished_at = $5
         WHERE id = $1 AND status = 'running' RETURNING {COLUMNS}"
    )))
    .bind(id)
    .bind(commit)
    .bind(summary.map(Json))
    .bind(outcome.err().map(Json))
    .bind(change.now())
    .fetch_optional(change.tx())
    .await?)
}

/// Locks the binding's run that is under way, and tells whether its lease has lapsed.
pub async fn lock_running(change: &mut Change, binding: &Binding) -> Result<Option<(RunId, bool)>> {
    Ok(sqlx::query_as(
        "SELECT id, leased_until < now() FROM git_runs
         WHERE binding_id = $1 AND status = 'running' FOR UPDATE",
    )
    .bind(binding.id)
    .fetch_optional(change.tx())
    .await?)
}

pub async fn bindings_with_lapsed_runs(pool: &PgPool) -> Result<Vec<(AccountId, BindingId)>> {
    let lapsed = sqlx::query_as(
        "SELECT account_id, binding_id FROM git_runs
         WHERE status = 'running' AND leased_until < now() LIMIT 100",
    );
    Ok(lapsed.fetch_all(pool).await?)
}

pub fn list(binding: &Binding) -> Listing<Run> {
    Listing::new(
        sqlx::query(AssertSqlSafe(format!("SELECT {COLUMNS} FROM git_runs WHERE binding_id = $1")))
            .bind(binding.id),
    )
}
