use std::collections::HashSet;

use driftstack_api::Result;
use sqlx::PgConnection;
use uuid::Uuid;

use crate::chain::{Head, Link};
use crate::entry::Entry;

/// Locks the head of each entry's chain until the transaction ends, making the row if need be.
/// Every append locks in the same order, so none can deadlock.
pub async fn lock_heads(tx: &mut PgConnection, entries: &[Entry]) -> Result<()> {
    // `DO UPDATE` locks the row that it meets even when its condition leaves the row as it is.
    sqlx::query(
        "INSERT INTO heads (account_id) SELECT DISTINCT unnest($1::uuid[]) ORDER BY 1
         ON CONFLICT (account_id) DO UPDATE SET position = heads.position WHERE false",
    )
    .bind(column(entries, |entry| entry.account_id))
    .execute(tx)
    .await?;
    Ok(())
}

/// The account and id of those entries that the log has.
pub async fn already_stored(
    tx: &mut PgConnection,
    entries: &[Entry],
) -> Result<HashSet<(Uuid, Uuid)>> {
    // `LIMIT` keeps this to one index probe for each entry, whatever the table's statistics say.
    let rows = sqlx::query_as(
        "SELECT sent.* FROM unnest($1::uuid[], $2::uuid[]) AS sent (account_id, id),
         LATERAL (SELECT FROM entries WHERE account_id = sent.account_id AND id = sent.id LIMIT 1)
             AS stored",
    )
    .bind(column(entries, |entry| entry.account_id))
    .bind(column(entries, |entry| entry.id));
    Ok(rows.fetch_all(tx).await?.into_iter().collect())
}

pub async fn insert(tx: &mut PgConnection, rows: &[(&Entry, Link)]) -> Result<()> {
    sqlx::query(
        "INSERT INTO entries (account_id, id, position, mac, occurred_at, actor_type,
                              actor_account_id, actor_key_id, action, target_resource_id, payload,
                              ip_address, user_agent)
         SELECT * FROM unnest($1::uuid[], $2::uuid[], $3::bigint[], $4::bytea[], $5::timestamptz[],
                              $6::text[], $7::text[], $8::text[], $9::text[], $10::text[],
                              $11::text[]::json[], $12::text[], $13::text[])",
    )
    .bind(column(rows, |(entry, _)| entry.account_id))
    .bind(column(rows, |(entry, _)| entry.id))
    .bind(column(rows, |(_, link)| link.position))
    .bind(column(rows, |(_, link)| link.mac.as_slice()))
    .bind(column(rows, |(entry, _)| entry.occurred_at))
    .bind(column(rows, |(entry, _)| entry.actor_type.as_str()))
    .bind(column(rows, |(entry, _)| entry.actor_account_id.as_deref()))
    .bind(column(rows, |(entry, _)| entry.actor_key_id.as_deref()))
    .bind(column(rows, |(entry, _)| entry.action.as_str()))
    .bind(column(rows, |(entry, _)| entry.target_resource_id.as_deref()))
    .bind(column(rows, |(entry, _)| entry.payload.as_deref()))
    .bind(column(rows, |(entry, _)| entry.ip_address.as_deref()))
    .bind(column(rows, |(entry, _)| entry.user_agent.as_deref()))
    .execute(tx)
    .await?;
    Ok(())
}

pub async fn move_heads(tx: &mut PgConnection, heads: &[(Uuid, Head)]) -> Result<()> {
    sqlx::query(
        "UPDATE heads SET position = new.position, entry_mac = new.entry_mac, mac = new.mac
         FROM unnest($1::uuid[], $2::bigint[], $3::bytea[], $4::bytea[])
             AS new (account_id, position, entry_mac, mac)
         WHERE heads.account_id = new.account_id",
    )
    .bind(column(heads, |(account, _)| *account))
    .bind(column(heads, |(_, head)| head.last.position))
    .bind(column(heads, |(_, head)| head.last.mac.as_slice()))
    .bind(column(heads, |(_, head)| head.mac.as_slice()))
    .execute(tx)
    .await?;
    Ok(())
}

/// New names go in sorted, so that appends which bring the same ones cannot deadlock.
pub async fn remember_actions(tx: &mut PgConnection, actions: Vec<&str>) -> Result<()> {
    sqlx::query("INSERT INTO actions SELECT unnest($1::text[]) ORDER BY 1 ON CONFLICT DO NOTHING")
        .bind(actions)
        .execute(tx)
        .await?;
    Ok(())
}

fn column<'r, R, T>(rows: &'r [R], field: impl Fn(&'r R) -> T) -> Vec<T> {
    rows.iter().map(field).collect()
}
