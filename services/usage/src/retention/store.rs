use driftstack_api::Result;
use driftstack_api::clock::Time;
use sqlx::PgPool;

/// Deletes events that both occurred and were recorded before a time, and says how many.
pub async fn forget(pool: &PgPool, before: Time, limit: i64) -> Result<i64> {
    let deleted = sqlx::query_scalar(
        "WITH deleted AS (
             DELETE FROM events WHERE ctid = ANY(ARRAY(
                 SELECT ctid FROM events WHERE recorded_at < $1 AND occurred_at < $1
                 ORDER BY recorded_at LIMIT $2 FOR UPDATE SKIP LOCKED
             ))
             RETURNING occurred_at
         ), noted AS (
             INSERT INTO forgotten (through) SELECT max(occurred_at) FROM deleted HAVING count(*) > 0
             ON CONFLICT (only_row)
             DO UPDATE SET through = greatest(forgotten.through, excluded.through)
         )
         SELECT count(*) FROM deleted",
    );
    Ok(deleted.bind(before).bind(limit).fetch_one(pool).await?)
}

/// The latest time of any event that was deleted.
pub async fn forgotten_through(pool: &PgPool) -> Result<Option<Time>> {
    Ok(sqlx::query_scalar("SELECT through FROM forgotten").fetch_optional(pool).await?)
}
