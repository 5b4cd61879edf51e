//! The SQL of sponsorships.

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_store::{Change, sweep};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};
use uuid::Uuid;

use super::{Sponsored, Sponsorship};
use crate::ids::{ConnectionId, WebhookId};

/// A [`Sponsorship`], for a query on endpoints or connections that has [`JOIN`].
pub const COLUMNS: &str =
    "coalesce(admins, '{}') AS admins, coalesce(complete, false) AS complete, ended_at";
pub const JOIN: &str = "LEFT JOIN sponsorships ON destination_id = id";

pub(super) async fn get(pool: &PgPool, of: Sponsored) -> Result<Sponsorship> {
    let sql = format!("SELECT {COLUMNS} FROM (SELECT $1::uuid AS id) asked {JOIN}");
    Ok(sqlx::query_as(AssertSqlSafe(sql)).bind(of.uuid()).fetch_one(pool).await?)
}

/// What the account has not deleted that `person` sponsors, or may turn out to.
pub(super) async fn sponsored_by(
    pool: &PgPool,
    account: AccountId,
    person: AccountId,
) -> Result<Vec<Sponsored>> {
    let found: Vec<(Uuid, bool)> = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT id, is_endpoint FROM (
             SELECT id, true AS is_endpoint FROM endpoints LEFT JOIN endpoint_details ON endpoint_id = id
             WHERE account_id = $1 AND (disabled_at IS NULL OR disabled_as = 'switched_off')
             UNION ALL
             SELECT id, false FROM connections WHERE account_id = $1
         ) own {JOIN}
         WHERE ended_at IS NULL AND (complete IS NOT true OR $2 = ANY(admins))"
    )))
    .bind(account)
    .bind(person)
    .fetch_all(pool)
    .await?;
    let sponsored = found.into_iter().map(|(id, is_endpoint)| match is_endpoint {
        true => Sponsored::Endpoint(WebhookId(id)),
        false => Sponsored::Connection(ConnectionId(id)),
    });
    Ok(sponsored.collect())
}

pub(super) async fn replace(
    change: &mut Change,
    of: Sponsored,
    admins: &[AccountId],
) -> Result<()> {
    let replace = sqlx::query(
        "INSERT INTO sponsorships (destination_id, admins, complete) VALUES ($1, $2, true)
         ON CONFLICT (destination_id) DO UPDATE SET admins = $2, complete = true, ended_at = NULL",
    );
    replace.bind(of.uuid()).bind(admins).execute(change.tx()).await?;
    Ok(())
}

/// What `completes` the list is dropped if it has been completed since.
pub(super) async fn add(
    executor: impl PgExecutor<'_>,
    of: Sponsored,
    admins: &[AccountId],
    completes: bool,
) -> Result<()> {
    let add = sqlx::query(
        "INSERT INTO sponsorships AS old (destination_id, admins, complete) VALUES ($1, $2, $3)
         ON CONFLICT (destination_id) DO UPDATE
         SET admins = ARRAY(SELECT DISTINCT unnest(old.admins || $2)), complete = old.complete OR $3
         WHERE NOT (old.complete AND $3)",
    );
    add.bind(of.uuid()).bind(admins).bind(completes).execute(executor).await?;
    Ok(())
}

/// `false` if it has ended already, or `person` sponsors it no longer.
pub(super) async fn end(change: &mut Change, of: Sponsored, person: AccountId) -> Result<bool> {
    let end = sqlx::query(
        "UPDATE sponsorships SET ended_at = $3
         WHERE destination_id = $1 AND $2 = ANY(admins) AND ended_at IS NULL",
    );
    let ended = end.bind(of.uuid()).bind(person).bind(change.now()).execute(change.tx()).await?;
    Ok(ended.rows_affected() == 1)
}

/// Deletes the sponsorships of what is gone.
pub async fn forget_orphans(pool: &PgPool) -> Result<u64> {
    let orphaned = "$1 AND NOT EXISTS (SELECT FROM endpoints WHERE id = destination_id)
        AND NOT EXISTS (SELECT FROM connections WHERE id = destination_id)";
    sweep(pool, "sponsorships", orphaned, true).await
}
