use driftstack_kit::Result;
use driftstack_kit::clock::Time;
use driftstack_kit::id::AccountId;
use sqlx::{PgExecutor, PgPool};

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
pub struct Batch(Vec<Event>);

impl Batch {
    pub fn new(mut events: Vec<Event>) -> Self {
        events.sort_by(|a, b| (a.account, &a.id).cmp(&(b.account, &b.id)));
        events.dedup_by(|a, b| a.account == b.account && a.id == b.id);
        Self(events)
    }

    pub fn events(&self) -> &[Event] {
        &self.0
    }
}

/// Stores the events that are new, adds them to the rollups, and says how many they were. Their
/// accounts are marked for a check of quotas, unless the event's month is over.
///
/// Racing batches cannot deadlock: each takes its events' keys in order, and only when it has them
/// all, which the sort must wait for, takes its rollups' keys in order.
pub async fn record(executor: impl PgExecutor<'_>, batch: &Batch, now: Time) -> Result<i64> {
    let events = || batch.0.iter();
    let accepted = sqlx::query_scalar(
        "WITH new AS (
             INSERT INTO events (account_id, id, meter, quantity, occurred_at, recorded_at)
             SELECT *, $6 FROM unnest($1::uuid[], $2::text[], $3::text[], $4::bigint[],
                                      $5::timestamptz[])
             ON CONFLICT (account_id, id) DO NOTHING
             RETURNING account_id, meter, quantity, occurred_at
         ), added AS (
             INSERT INTO rollups (account_id, span, starts_at, meter, total)
             SELECT account_id, span, date_trunc(unit, occurred_at, 'UTC'), meter, sum(quantity)
             FROM new, (VALUES ('hour'::span, 'hour'), ('day', 'day')) AS spans (span, unit)
             GROUP BY 1, 2, 3, 4
             ORDER BY 1, 2, 3, 4
             ON CONFLICT (account_id, span, starts_at, meter)
             DO UPDATE SET total = rollups.total + excluded.total
         ), marked AS (
             INSERT INTO quota_checks (account_id, month)
             SELECT DISTINCT account_id, date_trunc('month', occurred_at, 'UTC') FROM new
             WHERE occurred_at >= date_trunc('month', $6, 'UTC')
         )
         SELECT count(*) FROM new",
    )
    .bind(events().map(|event| event.account).collect::<Vec<_>>())
    .bind(events().map(|event| event.id.as_str()).collect::<Vec<_>>())
    .bind(events().map(|event| event.meter.as_str()).collect::<Vec<_>>())
    .bind(events().map(|event| event.quantity).collect::<Vec<_>>())
    .bind(events().map(|event| event.occurred_at).collect::<Vec<_>>())
    .bind(now);
    Ok(accepted.fetch_one(executor).await?)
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
