use anyhow::ensure;
use driftstack_api::Result;
use sqlx::{PgConnection, PgPool};
use uuid::Uuid;

use super::{ChainKey, Head, Link};

/// How a chain ends, according to its head and according to its entries.
pub struct ChainEnd {
    pub account: Uuid,
    pub head: Option<Head>,
    /// The greatest position that has an entry, or 0.
    pub last_stored: i64,
}

/// Ties the log to the key of its first start. Entries signed with another would never verify.
pub async fn pin_key(pool: &PgPool, key: &ChainKey) -> anyhow::Result<()> {
    sqlx::query("INSERT INTO chain_key (fingerprint) VALUES ($1) ON CONFLICT DO NOTHING")
        .bind(key.fingerprint())
        .execute(pool)
        .await?;
    ensure!(
        accepts_key(&mut *pool.acquire().await?, key).await?,
        "the setting `secrets.audit_chain_key` is not the key that this database's audit log is \
         signed with; the key can never change, so put the first one back"
    );
    Ok(())
}

/// Any key is accepted until one has been pinned.
pub async fn accepts_key(connection: &mut PgConnection, key: &ChainKey) -> sqlx::Result<bool> {
    let pinned = sqlx::query_scalar("SELECT fingerprint FROM chain_key");
    let pinned: Option<Vec<u8>> = pinned.fetch_optional(connection).await?;
    Ok(pinned.is_none_or(|pinned| pinned == key.fingerprint()))
}

/// The end of each account's chain, in the order given.
pub async fn ends(tx: &mut PgConnection, accounts: &[Uuid]) -> Result<Vec<ChainEnd>> {
    type Row = (Uuid, i64, Vec<u8>, Vec<u8>, i64);
    let rows: Vec<Row> = sqlx::query_as(
        "SELECT account, coalesce(position, 0), coalesce(entry_mac, ''), coalesce(mac, ''),
                (SELECT coalesce(max(position), 0) FROM entries WHERE account_id = account)
         FROM unnest($1::uuid[]) WITH ORDINALITY AS wanted (account, place)
         LEFT JOIN heads ON account_id = account
         ORDER BY place",
    )
    .bind(accounts)
    .fetch_all(tx)
    .await?;
    let ends = rows.into_iter().map(|(account, position, entry_mac, mac, last_stored)| {
        let head = (position != 0).then_some(Head { last: Link { position, mac: entry_mac }, mac });
        ChainEnd { account, head, last_stored }
    });
    Ok(ends.collect())
}
