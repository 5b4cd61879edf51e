use std::collections::HashSet;
use std::sync::Arc;

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use sqlx::{PgExecutor, PgPool};

#[derive(Clone)]
pub struct Event {
    /// Its place in the request.
    pub index: usize,
    pub account: AccountId,
    pub id: String,
    pub meter: String,
    pub quantity: i64,
    pub occurred_at: Time,
}

/// Events in the order of their keys, with only the first of any that share one.
#[derive(Clone)]
pub struct Batch(Arc<Vec<Event>>);

impl Event {
    fn key(&self) -> (AccountId, &str) {
        (self.account, &self.id)
    }
}

impl Batch {
    pub fn new(mut events: Vec<Event>) -> Self {
        events.sort_by(|a, b| a.key().cmp(&b.key()));
        events.dedup_by(|a, b| a.key() == b.key());
        Self(Arc::new(events))
    }

    pub fn events(&self) -> &[Event] {
        &self.0
    }

    pub fn only(mut self, wanted: impl Fn(&Event) -> bool) -> Self {
        Arc::make_mut(&mut self.0).retain(wanted);
        self
    }
}

/// Stores the events that are new, both as rows and as one pending batch, and says how many of
/// each batch they were. An event that is in several batches counts for the first.
///
/// Racing statements cannot deadlock, as each takes its events' keys in order.
pub async fn record(
    executor: impl PgExecutor<'_>,
    batches: &[Batch],
    now: Time,
) -> Result<Vec<usize>> {
    let numbered = batches.iter().enumerate();
    let mut sent: Vec<_> = numbered
        .flat_map(|(n, batch)| batch.events().iter().map(move |event| (n, event)))
        .collect();
    sent.sort_by_key(|(_, event)| event.key());
    sent.dedup_by_key(|(_, event)| event.key());
    let events = || sent.iter().map(|(_, event)| event);

    let new: Option<(Vec<AccountId>, Vec<String>)> = sqlx::query_as(
        "WITH inserted AS (
             INSERT INTO events (account_id, id, meter, quantity, occurred_at, recorded_at)
             SELECT unnest($1::uuid[]), unnest($2::text[]), unnest($3::text[]),
                    unnest($4::bigint[]), unnest($5::timestamptz[]), $6
             ON CONFLICT (account_id, id) DO NOTHING
             RETURNING account_id, id, meter, quantity, occurred_at
         ), new AS (
             SELECT array_agg(account_id) AS account_ids, array_agg(id) AS ids,
                    array_agg(meter) AS meters, array_agg(quantity) AS quantities,
                    array_agg(occurred_at) AS times
             FROM inserted HAVING count(*) > 0
         ), pending AS (
             INSERT INTO pending_batches (recorded_at, account_ids, meters, quantities, times)
             SELECT $6, account_ids, meters, quantities, times FROM new
         )
         SELECT account_ids, ids FROM new",
    )
    .bind(events().map(|event| event.account).collect::<Vec<_>>())
    .bind(events().map(|event| event.id.as_str()).collect::<Vec<_>>())
    .bind(events().map(|event| event.meter.as_str()).collect::<Vec<_>>())
    .bind(events().map(|event| event.quantity).collect::<Vec<_>>())
    .bind(events().map(|event| event.occurred_at).collect::<Vec<_>>())
    .bind(now)
    .fetch_optional(executor)
    .await?;

    let (accounts, ids) = new.unwrap_or_default();
    let new: HashSet<_> = accounts.into_iter().zip(ids.iter().map(String::as_str)).collect();
    let mut accepted = vec![0; batches.len()];
    for (n, event) in sent {
        accepted[n] += usize::from(new.contains(&event.key()));
    }
    Ok(accepted)
}

/// The least `index` among the events that have not been counted before.
pub async fn first_new(pool: &PgPool, events: &[&Event]) -> Result<Option<usize>> {
    let index: Option<i64> = sqlx::query_scalar(
        "SELECT min(index)
         FROM unnest($1::uuid[], $2::text[], $3::bigint[]) AS sent (account_id, id, index)
         WHERE NOT EXISTS (SELECT FROM events WHERE account_id = sent.account_id AND id = sent.id)",
    )
    .bind(events.iter().map(|event| event.account).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.id.as_str()).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.index as i64).collect::<Vec<_>>())
    .fetch_one(pool)
    .await?;
    Ok(index.map(|index| index as usize))
}
