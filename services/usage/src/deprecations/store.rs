use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_proto::versions::Operation;
use driftstack_store::{Change, sweep};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};
use uuid::Uuid;

use super::{Deprecation, DeprecationId};

const COLUMNS: &str = "id, version, operation, field, announced_at, sunset_at, guide_url, \
    replacement, withdrawn_at";

#[derive(sqlx::FromRow)]
pub struct Notice {
    pub account_id: AccountId,
    #[sqlx(flatten)]
    pub deprecation: Deprecation,
}

/// Waits for other changes, and for batches of counts that are being stored. Reads go on.
pub async fn lock_for_change(change: &mut Change) -> Result<()> {
    sqlx::query("LOCK TABLE deprecations IN EXCLUSIVE MODE").execute(change.tx()).await?;
    Ok(())
}

/// With this, either an announcement sees the change's counts, or the change sees the announcement.
pub async fn lock_against_change(change: &mut Change) -> Result<()> {
    sqlx::query("LOCK TABLE deprecations IN ROW SHARE MODE").execute(change.tx()).await?;
    Ok(())
}

/// Newest first.
pub async fn list(
    executor: impl PgExecutor<'_>,
    include_withdrawn: bool,
) -> Result<Vec<Deprecation>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM deprecations WHERE $1 OR withdrawn_at IS NULL
         ORDER BY announced_at DESC, id DESC"
    );
    Ok(sqlx::query_as(AssertSqlSafe(sql)).bind(include_withdrawn).fetch_all(executor).await?)
}

pub async fn get(change: &mut Change, id: DeprecationId) -> Result<Deprecation> {
    let sql = format!("SELECT {COLUMNS} FROM deprecations WHERE id = $1");
    let found = sqlx::query_as(AssertSqlSafe(sql)).bind(id);
    found.fetch_optional(change.tx()).await?.ok_or_else(|| id.not_found())
}

pub async fn revision(executor: impl PgExecutor<'_>) -> Result<i64> {
    let sql = "SELECT coalesce(max(revision), 0) FROM deprecations";
    Ok(sqlx::query_scalar(sql).fetch_one(executor).await?)
}

/// Stores a new deprecation, or a new sunset or withdrawal, as the next revision.
pub async fn save(change: &mut Change, it: &Deprecation) -> Result<()> {
    sqlx::query(
        "INSERT INTO deprecations (id, version, operation, field, announced_at, sunset_at,
                                   guide_url, replacement, withdrawn_at, revision)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9,
                 (SELECT coalesce(max(revision), 0) + 1 FROM deprecations))
         ON CONFLICT (id) DO UPDATE
         SET sunset_at = $6, withdrawn_at = $9, revision = excluded.revision",
    )
    .bind(it.id)
    .bind(&it.version)
    .bind(&it.operation)
    .bind(&it.field)
    .bind(it.announced_at)
    .bind(it.sunset_at)
    .bind(&it.guide_url)
    .bind(&it.replacement)
    .bind(it.withdrawn_at)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn renew(
    pool: &PgPool,
    gateway: Uuid,
    shown: Option<i64>,
    lease: Duration,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO gateways (id, revision, leased_until)
         VALUES ($1, $2, now() + make_interval(secs => $3))
         ON CONFLICT (id) DO UPDATE SET revision = $2, leased_until = excluded.leased_until",
    )
    .bind(gateway)
    .bind(shown.unwrap_or(-1))
    .bind(lease.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

/// Whether a gateway that holds a lease has yet to show the revision.
pub async fn any_behind(pool: &PgPool, revision: i64) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM gateways WHERE leased_until > now() AND revision < $1)";
    Ok(sqlx::query_scalar(sql).bind(revision).fetch_one(pool).await?)
}

/// Lists the accounts that called one of `operations` between `since` and the announcement.
///
/// One that was mailed about the same thing before a withdrawal is left out, if the sunset that it
/// was given is still ahead and no later than this one: it has been warned in time.
pub async fn add_notices(
    change: &mut Change,
    deprecation: &Deprecation,
    operations: &[&Operation],
    since: Time,
    among: Option<&[AccountId]>,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO deprecation_notices (deprecation_id, account_id)
         SELECT DISTINCT this.id, traffic.account_id
         FROM deprecations AS this, traffic
         WHERE this.id = $1
           AND (traffic.version, traffic.operation) IN (SELECT * FROM unnest($2::text[], $3::text[]))
           AND day >= ($4 AT TIME ZONE 'UTC')::date AND last_at >= $4
           AND first_at <= this.announced_at
           AND traffic.account_id <> $5
           AND ($6::uuid[] IS NULL OR traffic.account_id = ANY($6))
           AND NOT EXISTS (
               SELECT FROM deprecations AS earlier
               JOIN deprecation_notices AS told ON told.deprecation_id = earlier.id
               WHERE (earlier.version, earlier.operation, earlier.field)
                     IS NOT DISTINCT FROM (this.version, this.operation, this.field)
                 AND told.account_id = traffic.account_id
                 AND told.mailed_sunset_at > this.announced_at
                 AND told.mailed_sunset_at <= this.sunset_at
           )
         ORDER BY 2
         ON CONFLICT DO NOTHING",
    )
    .bind(deprecation.id)
    .bind(operations.iter().map(|it| it.version.as_str()).collect::<Vec<_>>())
    .bind(operations.iter().map(|it| it.name()).collect::<Vec<_>>())
    .bind(since)
    .bind(Uuid::nil())
    .bind(among)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn any_notice_is_due(pool: &PgPool) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM deprecation_notices WHERE mailed_sunset_at IS NULL)";
    Ok(sqlx::query_scalar(sql).fetch_one(pool).await?)
}

/// Marks some notices that no other replica has as mailed.
pub async fn take_notices(change: &mut Change, limit: i64) -> Result<Vec<Notice>> {
    let taken = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE deprecation_notices AS notices SET mailed_sunset_at = deprecations.sunset_at
         FROM deprecations
         WHERE deprecations.id = notices.deprecation_id AND notices.ctid = ANY(ARRAY(
             SELECT ctid FROM deprecation_notices WHERE mailed_sunset_at IS NULL
             LIMIT $1 FOR UPDATE SKIP LOCKED
         ))
         RETURNING notices.account_id, {COLUMNS}"
    )));
    Ok(taken.bind(limit).fetch_all(change.tx()).await?)
}

pub async fn drop_unsent_notices(change: &mut Change, id: DeprecationId) -> Result<()> {
    let sql =
        "DELETE FROM deprecation_notices WHERE deprecation_id = $1 AND mailed_sunset_at IS NULL";
    sqlx::query(sql).bind(id).execute(change.tx()).await?;
    Ok(())
}

/// Forgets who was mailed about the sunsets before a time.
pub async fn forget_notices(pool: &PgPool, before: Time) -> Result<()> {
    sweep(pool, "deprecation_notices", "mailed_sunset_at < $1", before).await.map(drop)
}
