//! Reads of the rollups and of the few batches that are not in them yet. They cost the same
//! however many events there were.
//!
//! Stored sums have no bound. One that has outgrown the API's 64 bits reads as the largest that fits.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use sqlx::{PgExecutor, PgPool};

use super::period::Period;
use super::range::Range;

/// The total of each meter that the account used in the period.
pub async fn totals(pool: &PgPool, caller: &Caller, period: Period) -> Result<Vec<(String, i64)>> {
    let rows = totals_of(pool, &[caller.account()], period).await?;
    Ok(rows.into_iter().map(|(_, meter, total)| (meter, total)).collect())
}

/// [`totals`] for several accounts, on behalf of staff or of quota alerts.
pub async fn totals_of(
    executor: impl PgExecutor<'_>,
    accounts: &[AccountId],
    period: Period,
) -> Result<Vec<(AccountId, String, i64)>> {
    let rows = sqlx::query_as(
        "SELECT account_id, meter, least(sum(amount), $4)::bigint FROM daily_amounts
         WHERE account_id = ANY($1) AND starts_at >= $2 AND starts_at < $3
         GROUP BY account_id, meter",
    )
    .bind(accounts)
    .bind(period.starts_at())
    .bind(period.ends_at())
    .bind(i64::MAX);
    Ok(rows.fetch_all(executor).await?)
}

/// The start of the bucket, the meter and the total, for each that the account used.
///
/// It is one statement, so a fold that runs beside it neither hides an event nor counts one twice.
pub async fn bucket_totals(
    pool: &PgPool,
    caller: &Caller,
    range: Range,
    meter: Option<&str>,
) -> Result<Vec<(Time, String, i64)>> {
    let (first_day, end_of_days) = range.whole_days();
    let rows = sqlx::query_as(
        "SELECT greatest(date_trunc($6, starts_at, 'UTC'), $2), meter, least(sum(total), $8)::bigint
         FROM (
             SELECT starts_at, meter, total FROM rollups
             WHERE account_id = $1 AND span = 'hour' AND starts_at >= $2 AND starts_at < $3
             UNION ALL
             SELECT starts_at, meter, total FROM rollups
             WHERE account_id = $1 AND span = 'day' AND starts_at >= $3 AND starts_at < $4
             UNION ALL
             SELECT starts_at, meter, total FROM rollups
             WHERE account_id = $1 AND span = 'hour' AND starts_at >= $4 AND starts_at < $5
             UNION ALL
             SELECT occurred_at, meter, quantity FROM (
                 SELECT unnest(account_ids) AS account_id, unnest(times) AS occurred_at,
                        unnest(meters) AS meter, unnest(quantities) AS quantity
                 FROM pending_batches
             ) AS pending
             WHERE account_id = $1 AND occurred_at >= $2 AND occurred_at < $5
         ) AS amounts
         WHERE $7::text IS NULL OR meter = $7
         GROUP BY 1, 2",
    )
    .bind(caller.account())
    .bind(range.from)
    .bind(first_day)
    .bind(end_of_days)
    .bind(range.to)
    .bind(range.interval.name())
    .bind(meter)
    .bind(i64::MAX);
    Ok(rows.fetch_all(pool).await?)
}
