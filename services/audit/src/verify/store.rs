use std::ops::RangeInclusive;

use driftstack_api::Result;
use sqlx::{PgConnection, PgPool, Postgres, Transaction};
use uuid::Uuid;

use crate::entry::{Stored, columns};

/// A view of the log at one instant, so that an append under way does not look like a fault.
pub async fn snapshot(pool: &PgPool) -> Result<Transaction<'static, Postgres>> {
    Ok(pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?)
}

/// The first accounts in the range that have a head or an entry: either may have been removed.
pub async fn accounts(
    tx: &mut PgConnection,
    range: RangeInclusive<Uuid>,
    limit: usize,
) -> Result<Vec<Uuid>> {
    // The recursion skips from one account to the next in the index, and reads no entries between.
    let accounts = sqlx::query_scalar(
        "WITH RECURSIVE logged (account) AS (
             (SELECT account_id FROM entries WHERE account_id BETWEEN $1 AND $2 ORDER BY 1 LIMIT 1)
             UNION ALL
             SELECT next.account_id FROM logged, LATERAL (
                 SELECT account_id FROM entries WHERE account_id > account AND account_id <= $2
                 ORDER BY 1 LIMIT 1
             ) AS next
         )
         (SELECT account FROM logged LIMIT $3)
         UNION
         (SELECT account_id FROM heads WHERE account_id BETWEEN $1 AND $2 ORDER BY 1 LIMIT $3)
         ORDER BY 1 LIMIT $3",
    )
    .bind(range.start())
    .bind(range.end())
    .bind(limit as i64);
    Ok(accounts.fetch_all(tx).await?)
}

/// The entries of a chain that follow `position`, in order.
pub async fn entries_after(
    tx: &mut PgConnection,
    account: Uuid,
    position: i64,
    limit: usize,
) -> Result<Vec<Stored>> {
    let entries = sqlx::query_as(concat!(
        "SELECT ",
        columns!(),
        " FROM entries WHERE account_id = $1 AND position > $2 ORDER BY position LIMIT $3"
    ))
    .bind(account)
    .bind(position)
    .bind(limit as i64);
    Ok(entries.persistent(false).fetch_all(tx).await?)
}
