//! The SQL of inboxes, and of the leases on their streams.

use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_store::Change;
use driftstack_store::paging::{Cursor, CursorPage, CursorRequest};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};
use uuid::Uuid;

use super::Reader;

/// The number up to which the reader `$2` has read all of the inbox `$1`.
const READ_THROUGH: &str =
    "coalesce((SELECT read_through FROM readers WHERE account_id = $1 AND reader = $2), 0)";
/// Their mark on a row of `events`.
const MARK: &str = "read_marks WHERE account_id = $1 AND event_id = events.id AND reader = $2";
/// With no more events than this past `read_through`, the unread are found by number and sorted.
const FEW: i64 = 250;

#[derive(sqlx::FromRow)]
pub struct Notification {
    pub id: Uuid,
    number: i64,
    pub r#type: String,
    pub body: String,
    pub read: bool,
    pub created_at: Time,
}

/// Events that share a time, as those of one batch do, keep the order in which they were published.
pub async fn list(
    pool: &PgPool,
    reader: Reader,
    unread: Option<bool>,
    page: CursorRequest,
) -> Result<CursorPage<Notification>> {
    let is_unread = format!("(number > {READ_THROUGH} AND NOT EXISTS (SELECT FROM {MARK}))");
    let filter = match unread {
        Some(true) => format!("AND {is_unread}"),
        Some(false) => format!("AND NOT {is_unread}"),
        None => String::new(),
    };
    // A walk by time would pass the whole history, in search of more than there are.
    let events = if unread == Some(true) && has_few_left(pool, reader).await? {
        format!(
            "(SELECT account_id, id, number, type, body, created_at FROM (
                  SELECT account_id, id, number, type, body, created_at FROM events
                  WHERE account_id = $1 AND number > {READ_THROUGH} ORDER BY number LIMIT {FEW}
              ) newest ORDER BY created_at DESC, number DESC OFFSET 0) events"
        )
    } else {
        "events".to_owned()
    };
    let after = if page.after.is_some() { "AND (created_at, number) < ($3, $4)" } else { "" };
    let rows = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT id, number, type, body, NOT {is_unread} AS read, created_at FROM {events}
         WHERE account_id = $1 AND number IS NOT NULL {filter} {after}
         ORDER BY created_at DESC, number DESC LIMIT $5"
    )))
    .bind(reader.inbox)
    .bind(reader.id)
    .bind(page.after.map(|after| after.time))
    .bind(page.after.map(|after| after.id.as_u128() as i64))
    .bind(page.fetch_limit())
    .fetch_all(pool)
    .await?;
    Ok(page.page(rows, |row: &Notification| Cursor {
        time: row.created_at,
        id: Uuid::from_u128(row.number as u128),
    }))
}

async fn has_few_left(pool: &PgPool, reader: Reader) -> Result<bool> {
    let sql = format!("SELECT last_number - {READ_THROUGH} FROM inboxes WHERE account_id = $1");
    let left = sqlx::query_scalar::<_, i64>(AssertSqlSafe(sql)).bind(reader.inbox).bind(reader.id);
    Ok(left.fetch_optional(pool).await? <= Some(FEW))
}

/// The tallies count the buckets past the one that `read_through` is in, so rows are counted in
/// that one alone.
pub async fn count_unread(executor: impl PgExecutor<'_>, reader: Reader) -> Result<i64> {
    let sql = format!(
        "SELECT (
             SELECT coalesce(sum(CASE counted WHEN 'events' THEN count ELSE -count END), 0)::bigint
             FROM tallies
             WHERE holder_id = $1 AND counted IN ('events', $2::text) AND bucket > bucket_of(through)
         ) + (
             SELECT count(*) FROM events
             WHERE account_id = $1 AND number > through AND number <= end_of_bucket(bucket_of(through))
                 AND (NOT EXISTS (
                     SELECT FROM tallies
                     WHERE holder_id = $1 AND counted = $2::text AND bucket = bucket_of(through)
                 ) OR (SELECT true FROM {MARK}) IS NULL)
         )
         FROM (SELECT {READ_THROUGH} AS through OFFSET 0) place"
    );
    let count = sqlx::query_scalar(AssertSqlSafe(sql)).bind(reader.inbox).bind(reader.id);
    Ok(count.fetch_one(executor).await?)
}

pub async fn mark_read(change: &mut Change, reader: Reader, ids: &[Uuid]) -> Result<()> {
    sqlx::query(
        "INSERT INTO read_marks (account_id, event_id, reader)
         SELECT account_id, id, $2 FROM events WHERE account_id = $1 AND id = ANY($3)
         ORDER BY id FOR KEY SHARE
         ON CONFLICT DO NOTHING",
    )
    .bind(reader.inbox)
    .bind(reader.id)
    .bind(ids)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn mark_all_read(change: &mut Change, reader: Reader) -> Result<()> {
    sqlx::query(
        "INSERT INTO readers (account_id, reader, read_through)
         SELECT account_id, $2, last_number FROM inboxes WHERE account_id = $1
         ON CONFLICT (account_id, reader)
         DO UPDATE SET read_through = greatest(readers.read_through, excluded.read_through)",
    )
    .bind(reader.inbox)
    .bind(reader.id)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// How many streams the reader has open on any inbox, and how many anyone has on this one.
pub async fn count_streams(change: &mut Change, reader: Reader) -> Result<(i64, i64)> {
    Ok(sqlx::query_as(
        "SELECT count(*) FILTER (WHERE reader = $2), count(*) FILTER (WHERE account_id = $1)
         FROM streams WHERE (account_id = $1 OR reader = $2) AND leased_until > now()",
    )
    .bind(reader.inbox)
    .bind(reader.id)
    .fetch_one(change.tx())
    .await?)
}

pub async fn insert_stream(
    change: &mut Change,
    reader: Reader,
    id: Uuid,
    lease: Duration,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO streams (id, account_id, reader, leased_until)
         VALUES ($1, $2, $3, clock_timestamp() + make_interval(secs => $4))",
    )
    .bind(id)
    .bind(reader.inbox)
    .bind(reader.id)
    .bind(lease.as_secs_f64())
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Renews the leases of `ids`, and clears away those that lapsed long ago.
pub async fn renew_streams(pool: &PgPool, ids: &[Uuid], lease: Duration) -> Result<()> {
    sqlx::query(
        "WITH cleared AS (
             DELETE FROM streams WHERE id IN (
                 SELECT id FROM streams WHERE leased_until < now() - interval '1 hour' AND id <> ALL($1)
                 FOR UPDATE SKIP LOCKED
             )
         )
         UPDATE streams SET leased_until = now() + make_interval(secs => $2) WHERE id = ANY($1)",
    )
    .bind(ids)
    .bind(lease.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

pub async fn delete_stream(pool: &PgPool, id: Uuid) -> Result<()> {
    sqlx::query("DELETE FROM streams WHERE id = $1").bind(id).execute(pool).await?;
    Ok(())
}
