//! The SQL of milestones.

use driftstack_kit::Result;

use crate::change::AccountChange;

/// Whether this is the first time.
pub async fn reach(change: &mut AccountChange<'_>, milestone: &str) -> Result<bool> {
    let added = sqlx::query(
        "INSERT INTO milestones (account_id, milestone, reached_at) VALUES ($1, $2, $3)
         ON CONFLICT DO NOTHING",
    )
    .bind(change.id())
    .bind(milestone)
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(added.rows_affected() == 1)
}
