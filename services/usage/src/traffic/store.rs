use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_proto::versions::Operation;
use driftstack_store::{Change, sweep};
use sqlx::PgPool;
use uuid::Uuid;

use super::Filter;

const GATEWAYS_KEPT_DAYS: i32 = 90;

/// Calls within one UTC day.
pub struct Count {
    /// Nil for calls with no credential.
    pub account: AccountId,
    pub version: String,
    pub operation: String,
    pub calls: i64,
    pub first_at: Time,
    pub last_at: Time,
}

/// One line of a page. A page with no lines is one row that has only the totals.
#[derive(sqlx::FromRow)]
pub struct Sum {
    pub total: i64,
    pub accounts: i64,
    pub account_id: Option<AccountId>,
    pub version: Option<String>,
    pub operation: Option<String>,
    pub calls: Option<i64>,
    pub last_at: Option<Time>,
}

/// Whether the batch is new. A repeat that races with the first try waits here for its outcome.
pub async fn claim_batch(change: &mut Change, gateway: Uuid, batch: i64) -> Result<bool> {
    let claimed = sqlx::query(
        "INSERT INTO gateways (id, batch) VALUES ($1, $2)
         ON CONFLICT (id) DO UPDATE SET batch = $2 WHERE gateways.batch < $2",
    );
    Ok(claimed.bind(gateway).bind(batch).execute(change.tx()).await?.rows_affected() == 1)
}

/// Racing batches cannot deadlock, as each takes its keys in order.
pub async fn add(change: &mut Change, counts: &[Count]) -> Result<()> {
    sqlx::query(
        "INSERT INTO traffic (account_id, day, version, operation, calls, first_at, last_at)
         SELECT account_id, (first_at AT TIME ZONE 'UTC')::date, version, operation,
                sum(calls), min(first_at), max(last_at)
         FROM unnest($1::uuid[], $2::text[], $3::text[], $4::bigint[], $5::timestamptz[],
                     $6::timestamptz[])
              AS sent (account_id, version, operation, calls, first_at, last_at)
         GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
         ON CONFLICT (account_id, day, version, operation) DO UPDATE
         SET calls = traffic.calls + excluded.calls,
             first_at = least(traffic.first_at, excluded.first_at),
             last_at = greatest(traffic.last_at, excluded.last_at)",
    )
    .bind(counts.iter().map(|count| count.account).collect::<Vec<_>>())
    .bind(counts.iter().map(|count| count.version.as_str()).collect::<Vec<_>>())
    .bind(counts.iter().map(|count| count.operation.as_str()).collect::<Vec<_>>())
    .bind(counts.iter().map(|count| count.calls).collect::<Vec<_>>())
    .bind(counts.iter().map(|count| count.first_at).collect::<Vec<_>>())
    .bind(counts.iter().map(|count| count.last_at).collect::<Vec<_>>())
    .execute(change.tx())
    .await?;
    Ok(())
}

/// `operations` are those that the filter's `operation` names.
pub async fn sums(
    pool: &PgPool,
    filter: &Filter<'_>,
    operations: Option<&[&Operation]>,
    since: Time,
) -> Result<Vec<Sum>> {
    let column = |of: fn(&Operation) -> &str| {
        operations.map(|all| all.iter().map(|it| of(it).to_owned()).collect::<Vec<_>>())
    };
    let sums = sqlx::query_as(
        "WITH sums AS (
             SELECT account_id, version, operation, sum(calls)::bigint AS calls,
                    max(last_at) AS last_at
             FROM traffic
             WHERE day >= ($1 AT TIME ZONE 'UTC')::date AND last_at >= $1
               AND ($2::uuid IS NULL OR account_id = $2)
               AND ($3::text IS NULL OR version = $3)
               AND ($4::text[] IS NULL
                    OR (version, operation) IN (SELECT * FROM unnest($4, $5::text[])))
             GROUP BY 1, 2, 3
         )
         SELECT totals.*, page.*
         FROM (
             SELECT count(*) AS total, count(DISTINCT nullif(account_id, $6)) AS accounts FROM sums
         ) AS totals
         LEFT JOIN (
             SELECT * FROM sums ORDER BY calls DESC, account_id, version, operation
             LIMIT $7 OFFSET $8
         ) AS page ON true
         ORDER BY calls DESC, account_id, version, operation",
    )
    .bind(since)
    .bind(filter.account)
    .bind(filter.version)
    .bind(column(|it| &it.version))
    .bind(column(Operation::name))
    .bind(Uuid::nil())
    .bind(i64::from(filter.limit))
    .bind(i64::from(filter.offset));
    Ok(sums.fetch_all(pool).await?)
}

/// Deletes the days before a time, and the gateways that have long been silent.
pub async fn forget(pool: &PgPool, before: Time) -> Result<()> {
    let silent = "leased_until < now() - make_interval(days => $1)";
    sweep(pool, "gateways", silent, GATEWAYS_KEPT_DAYS).await?;
    sweep(pool, "traffic", "day < ($1 AT TIME ZONE 'UTC')::date", before).await.map(drop)
}
