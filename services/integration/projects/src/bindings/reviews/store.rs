//! The SQL of reviews.

use driftstack_api::Result;
use driftstack_store::Change;
use sqlx::{AssertSqlSafe, PgPool};

use super::Review;
use crate::bindings::Binding;
use crate::projects::versions::VersionId;

const COLUMNS: &str = "version_id, pushed, state, number, url, source_branch, target_branch, \
    head_sha, merge_commit_sha";

pub async fn get(pool: &PgPool, binding: &Binding) -> Result<Option<Review>> {
    let review = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM git_reviews WHERE binding_id = $1"
    )));
    Ok(review.bind(binding.id).fetch_optional(pool).await?)
}

/// Makes this the binding's review, in place of any other. `in_force` was the published version
/// when it was pushed to.
pub async fn put(
    change: &mut Change,
    binding: &Binding,
    review: &Review,
    in_force: Option<VersionId>,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO git_reviews (binding_id, version_id, pushed, state, number, url, source_branch,
                                  target_branch, head_sha)
         VALUES ($1, $2, $3, 'open', $4, $5, $6, $7, $8)
         ON CONFLICT (binding_id) DO UPDATE
         SET version_id = $2, pushed = $3, state = 'open', number = $4, url = $5, source_branch = $6,
             target_branch = $7, head_sha = $8, merge_commit_sha = NULL",
    )
    .bind(binding.id)
    .bind(review.version_id)
    .bind(&review.pushed)
    .bind(review.status.number)
    .bind(&review.status.url)
    .bind(&review.status.source_branch)
    .bind(&review.status.target_branch)
    .bind(&review.status.head_sha)
    .execute(change.tx())
    .await?;
    let rival = sqlx::query(
        "INSERT INTO git_review_rivals (binding_id, version_id, in_force_id) VALUES ($1, $2, $3)
         ON CONFLICT (binding_id) DO UPDATE SET version_id = $2, in_force_id = $3",
    );
    rival.bind(binding.id).bind(review.version_id).bind(in_force).execute(change.tx()).await?;
    Ok(())
}

/// Whether the version in force is newer than the review's, and was not yet in force at its last
/// push. An older version that someone sends on purpose is therefore not overtaken.
pub(super) async fn is_overtaken(
    change: &mut Change,
    binding: &Binding,
    review: &Review,
) -> Result<bool> {
    let overtaken = sqlx::query_scalar(
        "SELECT EXISTS (
             SELECT FROM versions AS sent JOIN versions AS rival USING (project_id)
             WHERE sent.id = $2 AND rival.status = 'published' AND rival.number > sent.number
               AND NOT EXISTS (
                   SELECT FROM git_review_rivals
                   WHERE binding_id = $1 AND version_id = $2 AND in_force_id = rival.id
               )
         )",
    );
    Ok(overtaken.bind(binding.id).bind(review.version_id).fetch_one(change.tx()).await?)
}

/// False if another call saw it merged first, or a publish has replaced what was read.
pub(super) async fn update(
    change: &mut Change,
    binding: &Binding,
    review: &Review,
) -> Result<bool> {
    let updated = sqlx::query(
        "UPDATE git_reviews SET state = $4, url = $5, target_branch = $6, head_sha = $7,
             merge_commit_sha = $8
         WHERE binding_id = $1 AND version_id = $2 AND number = $3 AND state <> 'merged'",
    )
    .bind(binding.id)
    .bind(review.version_id)
    .bind(review.status.number)
    .bind(review.status.state)
    .bind(&review.status.url)
    .bind(&review.status.target_branch)
    .bind(&review.status.head_sha)
    .bind(&review.status.merge_commit_sha)
    .execute(change.tx())
    .await?;
    Ok(updated.rows_affected() == 1)
}
