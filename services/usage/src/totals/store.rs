//! Reads of the daily rollups and of the few batches that are not in them yet. They cost the same
//! however many events there were.
//!
//! Stored sums have no bound. One that has outgrown the API's 64 bits reads as the largest that fits.

use driftstack_kit::clock::Time;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Caller, Result};
use sqlx::{PgExecutor, PgPool};

use super::period::Period;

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

/// The start of the day, the meter and the total, for each day and meter that the account used.
pub async fn daily_totals(
    pool: &PgPool,
    caller: &Caller,
    period: Period,
) -> Result<Vec<(Time, String, i64)>> {
    let rows = sqlx::query_as(
        "SELECT starts_at, meter, least(sum(amount), $4)::bigint FROM daily_amounts
         WHERE account_id = $1 AND starts_at >= $2 AND starts_at < $3
         GROUP BY starts_at, meter",
    )
    .bind(caller.account())
    .bind(period.starts_at())
    .bind(period.ends_at())
    .bind(i64::MAX);
    Ok(rows.fetch_all(pool).await?)
}
