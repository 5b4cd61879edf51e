//! The SQL of pushes in doubt. Their times go by PostgreSQL's clock, as leases do.

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_store::{Change, sweep};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::Doubt;
use crate::bindings::{Binding, BindingId};

const KEPT_DAYS: i32 = 30;
/// Each is looked for before every run, so the oldest make way.
const KEPT_PER_BINDING: i64 = 5;

const COLUMNS: &str = "commit_sha, run_id, publisher, version_id, workspace_id, lineage, \
    in_force_id, review_number, cargo";
const IS_LEFT_BEHIND: &str =
    "NOT EXISTS (SELECT FROM git_runs WHERE id = doubts.run_id AND status = 'running')";

pub async fn put(pool: &PgPool, binding: &Binding, doubt: &Doubt) -> Result<()> {
    sqlx::query(AssertSqlSafe(format!(
        "WITH pruned AS (
             DELETE FROM git_pushes_in_doubt WHERE binding_id = $1 AND commit_sha IN (
                 SELECT commit_sha FROM git_pushes_in_doubt WHERE binding_id = $1 AND commit_sha <> $2
                 ORDER BY created_at DESC OFFSET {KEPT_PER_BINDING} - 1
             )
         )
         INSERT INTO git_pushes_in_doubt (binding_id, {COLUMNS})
         SELECT id, $2, $3, $4, $5, $6, $7, $8, $9, $10 FROM git_bindings WHERE id = $1 FOR KEY SHARE
         ON CONFLICT (binding_id, commit_sha) DO UPDATE SET run_id = $3, check_at = now()"
    )))
    .bind(binding.id)
    .bind(&doubt.commit_sha)
    .bind(doubt.run_id)
    .bind(doubt.publisher)
    .bind(doubt.version_id)
    .bind(doubt.workspace_id)
    .bind(doubt.lineage)
    .bind(doubt.in_force_id)
    .bind(doubt.review_number)
    .bind(&doubt.cargo)
    .execute(pool)
    .await?;
    Ok(())
}

/// Those whose runs have ended, oldest first.
pub(super) async fn left_behind(pool: &PgPool, binding: &Binding) -> Result<Vec<Doubt>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM git_pushes_in_doubt AS doubts
         WHERE binding_id = $1 AND {IS_LEFT_BEHIND} ORDER BY created_at"
    );
    Ok(sqlx::query_as(AssertSqlSafe(sql)).bind(binding.id).fetch_all(pool).await?)
}

/// A binding that has one to look for now. The next look comes when that is twice as old.
pub async fn claim_due(pool: &PgPool) -> Result<Option<(AccountId, BindingId)>> {
    let sql = format!(
        "UPDATE git_pushes_in_doubt AS claimed
         SET check_at = now() + greatest(now() - claimed.created_at, interval '1 minute')
         FROM git_bindings
         WHERE git_bindings.id = claimed.binding_id AND (binding_id, commit_sha) = (
             SELECT binding_id, commit_sha FROM git_pushes_in_doubt AS doubts
             WHERE check_at <= now() AND {IS_LEFT_BEHIND} LIMIT 1 FOR UPDATE SKIP LOCKED
         )
         RETURNING account_id, binding_id"
    );
    Ok(sqlx::query_as(AssertSqlSafe(sql)).fetch_optional(pool).await?)
}

/// False if another call has settled it.
pub async fn remove(
    executor: impl PgExecutor<'_>,
    binding: &Binding,
    commit: &str,
) -> Result<bool> {
    let sql = "DELETE FROM git_pushes_in_doubt WHERE binding_id = $1 AND commit_sha = $2";
    let removed = sqlx::query(sql).bind(binding.id).bind(commit).execute(executor).await?;
    Ok(removed.rows_affected() == 1)
}

pub async fn clear(change: &mut Change, binding: &Binding) -> Result<()> {
    let delete = sqlx::query("DELETE FROM git_pushes_in_doubt WHERE binding_id = $1");
    delete.bind(binding.id).execute(change.tx()).await?;
    Ok(())
}

pub async fn forget_old(pool: &PgPool) -> Result<()> {
    let old = "created_at < now() - make_interval(days => $1)";
    sweep(pool, "git_pushes_in_doubt", old, KEPT_DAYS).await.map(drop)
}
