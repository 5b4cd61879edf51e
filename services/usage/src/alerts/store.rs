use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_store::{Change, sweep};
use sqlx::PgPool;

/// An account, a meter and an event type.
pub type AlertKey = (AccountId, String, String);

/// The first accounts past `after` that are marked for a check.
pub async fn marked(pool: &PgPool, after: AccountId, limit: usize) -> Result<Vec<AccountId>> {
    let sql =
        "SELECT DISTINCT account_id FROM quota_checks WHERE account_id > $1 ORDER BY 1 LIMIT $2";
    Ok(sqlx::query_scalar(sql).bind(after).bind(limit as i64).fetch_all(pool).await?)
}

/// Removes the marks that no other check has, and gives each month with its accounts, oldest
/// first. Totals that are read after this include every batch that made one of them.
pub async fn take_marks(
    change: &mut Change,
    accounts: &[AccountId],
) -> Result<Vec<(Time, Vec<AccountId>)>> {
    let months = sqlx::query_as(
        "WITH taken AS (
             DELETE FROM quota_checks WHERE (account_id, id) IN (
                 SELECT account_id, id FROM quota_checks WHERE account_id = ANY($1)
                 FOR UPDATE SKIP LOCKED
             )
             RETURNING account_id, month
         )
         SELECT month, array_agg(DISTINCT account_id) FROM taken GROUP BY 1 ORDER BY 1",
    );
    Ok(months.bind(accounts).fetch_all(change.tx()).await?)
}

/// Records the alerts, each for a quota, and gives those that are new. Racing checks take their
/// keys in one order. A row that names no quota is taken to be for the present one.
pub async fn record(
    change: &mut Change,
    month: Time,
    alerts: Vec<(AlertKey, i64)>,
) -> Result<Vec<AlertKey>> {
    if alerts.is_empty() {
        return Ok(Vec::new());
    }
    let (keys, quotas): (Vec<_>, Vec<_>) = alerts.into_iter().unzip();
    let (accounts, meters, types): (Vec<_>, Vec<_>, Vec<_>) = keys.into_iter().collect();
    let new = sqlx::query_as(
        "WITH noted AS (
             INSERT INTO quota_alerts AS known (account_id, meter, type, month, quotas)
             SELECT account_id, meter, type, $5, ARRAY[quota]
             FROM unnest($1::uuid[], $2::text[], $3::text[], $4::bigint[])
                 AS reached (account_id, meter, type, quota)
             ORDER BY 1, 2, 3
             ON CONFLICT (account_id, month, meter, type) DO UPDATE
             SET quotas = known.quotas || excluded.quotas WHERE NOT known.quotas @> excluded.quotas
             RETURNING account_id, meter, type, xmax = 0 AS is_inserted, cardinality(quotas) AS count
         )
         SELECT account_id, meter, type FROM noted WHERE is_inserted OR count > 1",
    );
    let new = new.bind(accounts).bind(meters).bind(types).bind(quotas).bind(month);
    Ok(new.fetch_all(change.tx()).await?)
}

pub async fn forget(pool: &PgPool, before: Time) -> Result<()> {
    sweep(pool, "quota_alerts", "month < $1", before).await.map(drop)
}
