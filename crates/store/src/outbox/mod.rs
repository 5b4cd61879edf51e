//! Messages that commit with a change and are then delivered at least once.
//!
//! The writer holds the first lease on its rows and tries them at once. What it cannot deliver is
//! retried by any replica, with growing delays. Receivers drop repeats by id.

pub mod couriers;
mod metrics;
mod parked;
mod store;

use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_runtime::trace::Trace;
use futures_util::future::join_all;
pub(crate) use metrics::collector;
pub use parked::Parked;
use sqlx::{PgConnection, PgPool};
use tokio_util::sync::CancellationToken;
use tonic::Code;
use uuid::Uuid;

use crate::seal::Sealer;

/// How long a reply waits for its messages to be delivered.
const RELAY_WAIT: Duration = Duration::from_secs(1);
/// How often a replica looks for rows that are due a retry.
const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// How long the rows of a replica that died wait for another.
const LEASE: Duration = Duration::from_secs(8);
/// A message that its receiver fails on, a poison message, is parked after this many attempts, some 15 minutes' worth.
const MAX_POISON_ATTEMPTS: i32 = 20;

/// Carries one destination's messages.
#[tonic::async_trait]
pub trait Courier: Send + Sync + 'static {
    /// The name stored with each row. It must never change.
    fn destination(&self) -> &'static str;

    /// The most messages in one `deliver`. Use 1 if a batch cannot succeed or fail as a whole.
    fn batch_size(&self) -> usize;

    /// How long `deliver` may take.
    fn timeout(&self) -> Duration;

    /// The age at which a parked message is deleted. By default it waits for the operator, as a
    /// record must not be lost.
    fn parked_lifetime(&self) -> Option<TimeDelta> {
        None
    }

    async fn deliver(&self, batch: &[Envelope]) -> Result<(), Undelivered>;
}

/// A message, and the id that all its attempts share.
#[derive(Clone)]
pub struct Envelope {
    pub id: Uuid,
    destination: &'static str,
    payload: Vec<u8>,
}

/// Why a delivery failed. The text is logged and stored, so it must hold no secret.
#[derive(Debug)]
pub enum Undelivered {
    /// It may work later.
    Failed(String),
    /// The receiver is there, and failed on it. It is retried apart from the others, then parked.
    Poison(String),
    /// The receiver will never take it. The row is parked, and holds up no other.
    Refused(String),
}

#[derive(Clone)]
pub(crate) struct Outbox {
    pool: PgPool,
    sealer: Sealer,
    couriers: Arc<[Arc<dyn Courier>]>,
}

impl Envelope {
    pub(crate) fn new(destination: &'static str, payload: Vec<u8>) -> Self {
        Self { id: Uuid::now_v7(), destination, payload }
    }

    pub fn decode<M: prost::Message + Default>(&self) -> Result<M, Undelivered> {
        M::decode(self.payload.as_slice()).map_err(|error| Undelivered::Refused(error.to_string()))
    }
}

impl From<tonic::Status> for Undelivered {
    fn from(status: tonic::Status) -> Self {
        let error = Error::from(status);
        // A wrong service secret is also an internal error, but says nothing about the message.
        if error.error_type() == ErrorType::Internal && error.code() != Code::Unauthenticated {
            Self::Poison(error.to_string())
        // During an upgrade, the receiver may not have the method yet.
        } else if error.is_transient() || error.code() == Code::Unimplemented {
            Self::Failed(error.to_string())
        } else {
            Self::Refused(error.to_string())
        }
    }
}

impl Outbox {
    pub(crate) fn new(pool: PgPool, sealer: Sealer, couriers: Vec<Arc<dyn Courier>>) -> Self {
        Self { pool, sealer, couriers: couriers.into() }
    }

    /// Writes the rows inside the change's transaction, already leased to this process.
    pub(crate) async fn store(&self, tx: &mut PgConnection, envelopes: &[Envelope]) -> Result<()> {
        let mut rows = store::NewRows::default();
        for envelope in envelopes {
            let destination = envelope.destination;
            if !self.couriers.iter().any(|courier| courier.destination() == destination) {
                return Err(Error::internal(format!("no courier for {destination}")));
            }
            let payload = self.sealer.seal(envelope.id.as_bytes(), &envelope.payload)?;
            rows.push(envelope.id, destination, payload);
        }
        Ok(rows.insert(tx, LEASE).await?)
    }

    /// Delivers rows that were just committed. It returns after [`RELAY_WAIT`] at the latest, and
    /// the delivery goes on.
    pub(crate) async fn relay(&self, envelopes: Vec<Envelope>) {
        if envelopes.is_empty() {
            return;
        }
        let outbox = self.clone();
        let deliveries = async move {
            join_all(outbox.couriers.iter().map(async |courier| {
                let own = envelopes
                    .iter()
                    .filter(|envelope| envelope.destination == courier.destination());
                let own: Vec<_> = own.cloned().collect();
                let batches = own.chunks(courier.batch_size());
                join_all(batches.map(|batch| outbox.deliver(courier.as_ref(), batch))).await;
            }))
            .await;
        };
        let task = match Trace::current() {
            Some(mut trace) => {
                trace.deadline = None;
                tokio::spawn(trace.scope(deliveries))
            }
            None => tokio::spawn(deliveries),
        };
        let _ = tokio::time::timeout(RELAY_WAIT, task).await;
    }

    /// Retries what is due until `stop`. Each destination has a loop of its own.
    pub(crate) async fn run(self, stop: CancellationToken) {
        join_all(self.couriers.iter().map(async |courier| {
            while !stop.is_cancelled() {
                // A database error was logged when it was made.
                if !self.retry_due(courier.as_ref()).await.unwrap_or(false) {
                    stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await;
                }
            }
        }))
        .await;
    }

    /// Deletes the parked messages that their couriers no longer want.
    pub(crate) async fn forget_parked(&self, now: Time) -> Result<()> {
        for courier in self.couriers.iter() {
            if let Some(lifetime) = courier.parked_lifetime() {
                store::forget_parked(&self.pool, courier.destination(), now - lifetime).await?;
            }
        }
        Ok(())
    }

    /// Tries one batch, and says whether there was one.
    async fn retry_due(&self, courier: &dyn Courier) -> Result<bool> {
        let destination = courier.destination();
        let rows = store::claim(&self.pool, destination, courier.batch_size(), LEASE).await?;
        let mut batch = Vec::new();
        for (id, sealed) in &rows {
            match self.sealer.open(id.as_bytes(), sealed) {
                Ok(payload) => batch.push(Envelope { id: *id, destination, payload }),
                // The operator may yet put the key back.
                Err(_) => store::postpone(&self.pool, &[*id], "no sealing key opens it").await?,
            }
        }
        if !batch.is_empty() {
            self.deliver(courier, &batch).await;
        }
        Ok(!rows.is_empty())
    }

    async fn deliver(&self, courier: &dyn Courier, batch: &[Envelope]) {
        match self.attempt(courier, batch).await {
            Err(Undelivered::Refused(_) | Undelivered::Poison(_)) if batch.len() > 1 => {
                self.deliver_singly(courier, batch).await;
            }
            outcome => self.settle(batch, outcome).await,
        }
    }

    /// Finds the message at fault, so that the others get through.
    async fn deliver_singly(&self, courier: &dyn Courier, mut batch: &[Envelope]) {
        while let Some((one, rest)) = batch.split_at_checked(1) {
            match self.attempt(courier, one).await {
                outage @ Err(Undelivered::Failed(_)) => return self.settle(batch, outage).await,
                outcome => self.settle(one, outcome).await,
            }
            batch = rest;
        }
    }

    /// Keeps the rows leased for as long as the courier takes.
    async fn attempt(&self, courier: &dyn Courier, batch: &[Envelope]) -> Result<(), Undelivered> {
        let keep_leased = async {
            loop {
                tokio::time::sleep(LEASE / 4).await;
                // If it fails, the worst that follows is a repeat.
                let _ = store::renew(&self.pool, &ids(batch), LEASE).await;
            }
        };
        tokio::select! {
            outcome = tokio::time::timeout(courier.timeout(), courier.deliver(batch)) => {
                outcome.unwrap_or_else(|_| Err(Undelivered::Failed("timed out".to_owned())))
            }
            never = keep_leased => never,
        }
    }

    async fn settle(&self, batch: &[Envelope], outcome: Result<(), Undelivered>) {
        let destination = batch.first().map_or("", |envelope| envelope.destination);
        if let Err(error) = self.record(destination, &ids(batch), outcome).await {
            tracing::warn!(
                destination,
                "messages will be sent again when their lease ends: {error}"
            );
        }
    }

    async fn record(
        &self,
        destination: &str,
        ids: &[Uuid],
        outcome: Result<(), Undelivered>,
    ) -> sqlx::Result<()> {
        let cause = match outcome {
            Ok(()) => return store::delete(&self.pool, ids).await,
            Err(Undelivered::Refused(cause)) => {
                tracing::error!(destination, ?ids, "a message was refused, and is parked: {cause}");
                return store::park(&self.pool, ids, &cause).await;
            }
            Err(Undelivered::Poison(cause)) => {
                if !store::park_hopeless(&self.pool, ids, &cause, MAX_POISON_ATTEMPTS)
                    .await?
                    .is_empty()
                {
                    tracing::error!(
                        destination,
                        ?ids,
                        "a message keeps failing at its receiver, and is parked"
                    );
                    return Ok(());
                }
                cause
            }
            Err(Undelivered::Failed(cause)) => cause,
        };
        tracing::warn!(destination, count = ids.len(), "delivery will be retried: {cause}");
        store::postpone(&self.pool, ids, &cause).await
    }
}

fn ids(batch: &[Envelope]) -> Vec<Uuid> {
    batch.iter().map(|envelope| envelope.id).collect()
}
