//! `Idempotency-Key`: a repeated POST gets the first one's answer, and changes nothing.
//!
//! A call claims its key with a lease, which it renews while it runs. Its answer is stored inside
//! the change's own transaction, and only while it still holds the claim, so a call that stalled
//! past its lease cannot commit beside the retry that took over.
//!
//! The answer is replayed only once the call has ended or its lease has lapsed. What follows a
//! commit, such as announcing a revocation, has then been done or been waited out.

use std::time::Duration;

use bytes::Bytes;
use chrono::TimeDelta;
use driftstack_api::caller::{Grant, IdempotencyClaim};
use driftstack_api::grpc::Reply;
use driftstack_api::{Actor, Error, ErrorType, Result, token};
use driftstack_net::revocation::CACHE_LIFETIME;
use http::{HeaderMap, HeaderValue};
use prost::Message;
use prost_reflect::{DynamicMessage, MethodDescriptor};
use sqlx::{PgConnection, PgPool};
use uuid::Uuid;

use crate::seal::Sealer;
use crate::{Database, sweep};

const HEADER: &str = "idempotency-key";
const REPLAYED: &str = "idempotent-replayed";
const MAX_KEY_LEN: usize = 255;
const RETENTION: TimeDelta = TimeDelta::hours(24);
const LEASE: Duration = Duration::from_secs(10);
const _: () = assert!(LEASE.as_secs() > CACHE_LIFETIME.as_secs());

/// The first byte of a stored answer. The rest is the response, or a `google.rpc.Status`.
const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;

/// What can be done with a call's claim.
pub struct Claim<'a>(pub &'a IdempotencyClaim);

impl Claim<'_> {
    /// The claim that a call with these headers would make, if they hold a key.
    pub fn from_headers(
        headers: &HeaderMap,
        method: &MethodDescriptor,
        actor: Actor,
        grant: Option<&Grant>,
    ) -> Result<Option<IdempotencyClaim>> {
        let Some(value) = headers.get(HEADER) else { return Ok(None) };
        let key = value.to_str().unwrap_or_default();
        let key = key.strip_prefix('"').and_then(|key| key.strip_suffix('"')).unwrap_or(key);
        if !(1..=MAX_KEY_LEN).contains(&key.len()) {
            let reason = format!("must be 1 to {MAX_KEY_LEN} ASCII characters");
            return Err(Error::invalid("Idempotency-Key", reason));
        }
        let account = grant.map(|grant| grant.account.to_string()).unwrap_or_default();
        // A retry must find its answer after the owner has rotated an admin's key, too.
        let caller = match grant {
            Some(grant) if grant.is_admin_key => account.clone(),
            _ => actor.holder_id().unwrap_or_default(),
        };
        let id = token::hash(format!("{caller} {account} {key}"));
        Ok(Some(IdempotencyClaim { id, holder: Uuid::new_v4(), method: method.clone() }))
    }

    /// Runs `call` if this is the key's first use, and otherwise gives the first answer again.
    pub async fn run(
        &self,
        database: &Database,
        request: &[u8],
        call: impl Future<Output = Reply>,
    ) -> Result<Reply> {
        let fingerprint = self.fingerprint(request)?;
        if !self.take(database, &fingerprint).await? {
            return self.replay(database, &fingerprint).await;
        }
        let reply = tokio::select! {
            reply = call => reply,
            never = self.keep_leased(database) => match never {},
        };
        // The reply stands even if this fails: the lease then lapses, and frees the key.
        let _ = self.settle(database, &reply.outcome).await;
        Ok(reply)
    }

    /// Stores a success in the transaction that makes it true.
    pub(crate) async fn answer_within<R: prost::Name>(
        &self,
        tx: &mut PgConnection,
        sealer: &Sealer,
        response: &R,
    ) -> Result<()> {
        if R::full_name() != self.0.method.output().full_name() {
            return Err(Error::internal(format!("{} is not this RPC's response", R::full_name())));
        }
        let stored = sqlx::query(
            "UPDATE idempotency_keys
             SET answer = $3, leased_until = clock_timestamp() + make_interval(secs => $4)
             WHERE id = $1 AND holder = $2 AND answer IS NULL",
        )
        .bind(self.0.id)
        .bind(self.0.holder)
        .bind(self.seal(sealer, SUCCESS, &response.encode_to_vec())?)
        .bind(LEASE.as_secs_f64())
        .execute(tx)
        .await?;
        if stored.rows_affected() == 1 { Ok(()) } else { Err(still_running()) }
    }

    /// The same for every spelling of one request, on any protocol.
    fn fingerprint(&self, request: &[u8]) -> Result<[u8; 32]> {
        let request =
            DynamicMessage::decode(self.0.method.input(), request).map_err(Error::internal)?;
        let mut json = serde_json::to_value(request)
            .map_err(|error| Error::bad_request(format!("The request is malformed: {error}.")))?;
        json.sort_all_objects();
        Ok(token::hash(
            [&self.0.id[..], format!("{} {json}", self.0.method.full_name()).as_bytes()].concat(),
        ))
    }

    async fn take(&self, database: &Database, fingerprint: &[u8; 32]) -> Result<bool> {
        let now = database.clock.now();
        let taken = sqlx::query(
            "INSERT INTO idempotency_keys AS held (id, fingerprint, holder, leased_until, expires_at)
             VALUES ($1, $2, $3, now() + make_interval(secs => $4), $5)
             ON CONFLICT (id) DO UPDATE
             SET fingerprint = $2, holder = $3, leased_until = excluded.leased_until,
                 expires_at = $5, answer = NULL
             WHERE held.expires_at <= $6 OR (held.answer IS NULL AND held.leased_until < now())",
        )
        .bind(self.0.id)
        .bind(fingerprint)
        .bind(self.0.holder)
        .bind(LEASE.as_secs_f64())
        .bind(now + RETENTION)
        .bind(now)
        .execute(database.pool())
        .await?;
        Ok(taken.rows_affected() == 1)
    }

    async fn replay(&self, database: &Database, fingerprint: &[u8; 32]) -> Result<Reply> {
        let row: Option<(Vec<u8>, Option<Vec<u8>>)> = sqlx::query_as(
            "SELECT fingerprint, CASE WHEN leased_until < now() THEN answer END
             FROM idempotency_keys WHERE id = $1",
        )
        .bind(self.0.id)
        .fetch_optional(database.pool())
        .await?;
        let (first, answer) = row.ok_or_else(still_running)?;
        if first != fingerprint {
            let detail = "This Idempotency-Key was first used with a different request.";
            return Err(Error::new(ErrorType::IdempotencyMismatch, detail));
        }
        let answer = database.sealer.open(&self.0.id, &answer.ok_or_else(still_running)?)?;
        let outcome = match answer.split_first() {
            Some((&SUCCESS, response)) => Ok(Bytes::copy_from_slice(response)),
            Some((&FAILURE, status)) => {
                Err(Error::from_rpc_status(Message::decode(status).map_err(Error::internal)?))
            }
            _ => return Err(Error::internal("a stored answer has an unknown format")),
        };
        let mut metadata = HeaderMap::new();
        metadata.insert(REPLAYED, HeaderValue::from_static("true"));
        Ok(Reply { metadata, outcome })
    }

    async fn keep_leased(&self, database: &Database) -> std::convert::Infallible {
        loop {
            tokio::time::sleep(LEASE / 3).await;
            let renewal = sqlx::query(
                "UPDATE idempotency_keys SET leased_until = now() + make_interval(secs => $3)
                 WHERE id = $1 AND holder = $2 AND answer IS NULL",
            )
            .bind(self.0.id)
            .bind(self.0.holder)
            .bind(LEASE.as_secs_f64());
            if let Err(error) = renewal.execute(database.pool()).await {
                tracing::warn!("an idempotency lease was not renewed: {error}");
            }
        }
    }

    /// Stores an answer that no transaction stored, or frees the key if a retry might do better.
    async fn settle(&self, database: &Database, outcome: &Result<Bytes>) -> Result<()> {
        let (pool, sealer) = (database.pool(), &database.sealer);
        match outcome {
            Ok(response) => self.finish(pool, self.seal(sealer, SUCCESS, response)?).await?,
            Err(error) if !error.is_transient() => {
                let status = error.to_rpc_status().encode_to_vec();
                self.finish(pool, self.seal(sealer, FAILURE, &status)?).await?;
            }
            Err(_) => {
                sqlx::query(
                    "DELETE FROM idempotency_keys WHERE id = $1 AND holder = $2 AND answer IS NULL",
                )
                .bind(self.0.id)
                .bind(self.0.holder)
                .execute(pool)
                .await?;
            }
        }
        Ok(())
    }

    /// Ends the lease, and stores the answer unless a transaction has.
    async fn finish(&self, pool: &PgPool, sealed: Vec<u8>) -> Result<()> {
        sqlx::query(
            "UPDATE idempotency_keys SET answer = coalesce(answer, $3), leased_until = '-infinity'
             WHERE id = $1 AND holder = $2",
        )
        .bind(self.0.id)
        .bind(self.0.holder)
        .bind(sealed)
        .execute(pool)
        .await?;
        Ok(())
    }

    fn seal(&self, sealer: &Sealer, tag: u8, answer: &[u8]) -> Result<Vec<u8>> {
        sealer.seal(&self.0.id, &[&[tag], answer].concat())
    }
}

pub(crate) async fn forget_expired(database: &Database) -> Result<()> {
    let now = database.clock.now();
    sweep(database.pool(), "idempotency_keys", "expires_at <= $1", now).await.map(drop)
}

fn still_running() -> Error {
    Error::conflict("A request with this Idempotency-Key is still running. Retry in a moment.")
        .with_fact("retry_after_seconds", 1)
}
