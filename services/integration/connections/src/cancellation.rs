//! Fails the pending deliveries of a destination that is sent nothing more.
//!
//! One that is missed in a race is abandoned when it is claimed.

use driftstack_api::Result;
use driftstack_store::Change;
use uuid::Uuid;

/// The rows of one transaction.
pub const BATCH: i64 = 250;
pub const REASON: &str = "The destination was disabled before this was sent.";

/// Fails the first batch within the change, and leaves the rest to [`advance`].
pub async fn start(change: &mut Change, destination: Uuid) -> Result<()> {
    if fail_batch(change, destination).await? {
        let note = "INSERT INTO cancellations (destination_id) VALUES ($1) ON CONFLICT DO NOTHING";
        sqlx::query(note).bind(destination).execute(change.tx()).await?;
    }
    Ok(())
}

/// Spares what is still pending. It waits for a batch that is under way.
pub async fn stop(change: &mut Change, destination: Uuid) -> Result<()> {
    let stop = sqlx::query("DELETE FROM cancellations WHERE destination_id = $1");
    stop.bind(destination).execute(change.tx()).await?;
    Ok(())
}

/// Does one batch for the destination that has waited longest. `false` if there is none.
pub async fn advance(change: &mut Change) -> Result<bool> {
    let next = sqlx::query_scalar(
        "UPDATE cancellations SET served_at = now() WHERE destination_id = (
             SELECT destination_id FROM cancellations ORDER BY served_at LIMIT 1 FOR UPDATE SKIP LOCKED
         )
         RETURNING destination_id",
    );
    let Some(destination) = next.fetch_optional(change.tx()).await? else { return Ok(false) };
    if !fail_batch(change, destination).await? {
        stop(change, destination).await?;
    }
    Ok(true)
}

/// Whether more may be left. It names no status, so that it reads the queue's index and never
/// passes the history.
async fn fail_batch(change: &mut Change, destination: Uuid) -> Result<bool> {
    let failed = sqlx::query(
        "UPDATE deliveries SET status = 'failed', due_at = NULL, last_error = coalesce(last_error, $2)
         WHERE id = ANY(ARRAY(
             SELECT id FROM deliveries WHERE destination_id = $1 AND due_at IS NOT NULL AND lease IS NULL
             ORDER BY due_at, id LIMIT $3 FOR UPDATE SKIP LOCKED
         ))",
    );
    let failed = failed.bind(destination).bind(REASON).bind(BATCH).execute(change.tx()).await?;
    Ok(failed.rows_affected() == BATCH as u64)
}
