//! Stores a large batch by `COPY`, on the guess that all its events are new.
//!
//! That costs PostgreSQL about half as much as an insert that drops repeats. The primary key still
//! decides: if the guess was wrong, nothing is stored, and the caller takes the careful way.

use std::sync::atomic::{AtomicUsize, Ordering};

use driftstack_api::Result;
use driftstack_api::clock::Time;
use sqlx::PgPool;

use super::store::{Batch, Event};

/// After a repeat, this many batches in a row must have none before the next guess. A wrong guess
/// wastes its work and leaves an error in PostgreSQL's log.
const CAREFUL_BATCHES: usize = 50;

/// The signature, with no flags and no extension.
const COPY_HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
const COPY_TRAILER: [u8; 2] = (-1_i16).to_be_bytes();
/// 2000-01-01, from which PostgreSQL counts time.
const EPOCH_MICROS: i64 = 946_684_800_000_000;

#[derive(Default)]
pub struct Bulk {
    careful_batches_left: AtomicUsize,
}

impl Bulk {
    /// Whether the batch was stored, which it is only if every event is new.
    pub async fn try_record(&self, pool: &PgPool, batch: &Batch, now: Time) -> Result<bool> {
        let left = &self.careful_batches_left;
        if left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1)).is_ok() {
            return Ok(false);
        }
        match copy(pool, batch.events(), now).await {
            Ok(()) => Ok(true),
            Err(sqlx::Error::Database(error)) if error.is_unique_violation() => Ok(false),
            Err(error) => Err(error.into()),
        }
    }

    /// Senders that repeat themselves tend to go on doing so.
    pub fn note_repeats(&self) {
        self.careful_batches_left.store(CAREFUL_BATCHES, Ordering::Relaxed);
    }
}

/// It takes the events' keys in order, as `store::record` does, so the two cannot deadlock.
async fn copy(pool: &PgPool, events: &[Event], now: Time) -> sqlx::Result<()> {
    let mut tx = pool.begin().await?;
    let mut copy = tx
        .copy_in_raw(
            "COPY events (account_id, id, meter, quantity, occurred_at, recorded_at)
             FROM STDIN (FORMAT binary)",
        )
        .await?;
    copy.send(rows(events, now)).await?;
    copy.finish().await?;
    sqlx::query(
        "INSERT INTO pending_batches (recorded_at, account_ids, meters, quantities, times)
         VALUES ($1, $2, $3, $4, $5)",
    )
    .bind(now)
    .bind(events.iter().map(|event| event.account).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.meter.as_str()).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.quantity).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.occurred_at).collect::<Vec<_>>())
    .execute(&mut *tx)
    .await?;
    tx.commit().await
}

/// The events in the binary format of `COPY`, in which no text needs escaping.
fn rows(events: &[Event], now: Time) -> Vec<u8> {
    let time = |time: Time| (time.timestamp_micros() - EPOCH_MICROS).to_be_bytes();
    let mut rows = Vec::with_capacity(events.len() * 128);
    rows.extend_from_slice(COPY_HEADER);
    for event in events {
        let columns: [&[u8]; 6] = [
            event.account.0.as_bytes(),
            event.id.as_bytes(),
            event.meter.as_bytes(),
            &event.quantity.to_be_bytes(),
            &time(event.occurred_at),
            &time(now),
        ];
        rows.extend_from_slice(&(columns.len() as i16).to_be_bytes());
        for column in columns {
            rows.extend_from_slice(&(column.len() as i32).to_be_bytes());
            rows.extend_from_slice(column);
        }
    }
    rows.extend_from_slice(&COPY_TRAILER);
    rows
}
