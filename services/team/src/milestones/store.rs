//! The SQL of milestones.

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use sqlx::PgPool;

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

/// Forgets the account's old milestones whose names start with `prefix`.
pub async fn forget(pool: &PgPool, account: AccountId, prefix: &str, before: Time) -> Result<()> {
    let forget = sqlx::query(
        "DELETE FROM milestones
         WHERE account_id = $1 AND starts_with(milestone, $2) AND reached_at < $3",
    );
    forget.bind(account).bind(prefix).bind(before).execute(pool).await?;
    Ok(())
}
