use driftstack_api::Result;
use sqlx::PgPool;

/// Moves the oldest pending batches into the rollups, and says how many they were. Their accounts
/// are marked for a check of quotas, unless the event's month was over when it was recorded.
///
/// Racing folds cannot deadlock: each takes its batches in order, and only when it has them all,
/// which the sort must wait for, takes its rollups' keys in order.
pub async fn fold(pool: &PgPool, limit: i64) -> Result<i64> {
    let folded = sqlx::query_scalar(
        "WITH taken AS (
             DELETE FROM pending_batches WHERE ctid = ANY(ARRAY(
                 SELECT ctid FROM pending_batches ORDER BY id LIMIT $1 FOR UPDATE
             ))
             RETURNING date_trunc('month', recorded_at, 'UTC') AS open_month,
                       account_ids, meters, quantities, times
         ), hours AS (
             SELECT account_id, date_bin('1 hour', occurred_at, 'epoch') AS hour, meter,
                    sum(quantity) AS total, bool_or(occurred_at >= open_month) AS may_alert
             FROM (
                 SELECT open_month, unnest(account_ids) AS account_id, unnest(meters) AS meter,
                        unnest(quantities) AS quantity, unnest(times) AS occurred_at
                 FROM taken
             ) AS events
             GROUP BY 1, 2, 3
         ), added AS (
             INSERT INTO rollups (account_id, span, starts_at, meter, total)
             SELECT account_id, span, date_trunc(unit, hour, 'UTC'), meter, sum(total)
             FROM hours, (VALUES ('hour'::span, 'hour'), ('day', 'day')) AS spans (span, unit)
             GROUP BY 1, 2, 3, 4
             ORDER BY 1, 2, 3, 4
             ON CONFLICT (account_id, span, starts_at, meter)
             DO UPDATE SET total = rollups.total + excluded.total
         ), marked AS (
             INSERT INTO quota_checks (account_id, month)
             SELECT DISTINCT account_id, date_trunc('month', hour, 'UTC') FROM hours WHERE may_alert
         )
         SELECT count(*) FROM taken",
    );
    Ok(folded.bind(limit).fetch_one(pool).await?)
}

/// Autovacuum comes once a minute at best, and until then reads would scan every folded batch.
/// Truncating would lock out readers and writers for the sake of pages that are about to be reused.
pub async fn vacuum(pool: &PgPool) -> Result<()> {
    sqlx::raw_sql("VACUUM (SKIP_LOCKED, TRUNCATE false) pending_batches").execute(pool).await?;
    Ok(())
}
