//! The SQL of sign-ins that are under way, and of whom a provider knows.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Result, token};
use driftstack_store::sweep;
use sqlx::PgPool;
use uuid::Uuid;

use super::Holder;
use crate::change::AccountChange;
use crate::identity_providers::{Provider, ProviderId};

#[derive(sqlx::FromRow)]
pub(super) struct Flow {
    pub provider_id: ProviderId,
    pub provider_revision: i64,
    holder_id: Option<AccountId>,
    credential_id: Option<Uuid>,
}

impl Flow {
    pub fn holder(&self) -> Option<Holder> {
        Some(Holder { account: self.holder_id?, credential: self.credential_id? })
    }
}

pub(super) async fn insert_flow(
    pool: &PgPool,
    state: &str,
    provider: &Provider,
    holder: Option<Holder>,
    expires_at: Time,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO sso_flows
             (state_hash, provider_id, provider_revision, holder_id, credential_id, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6)",
    )
    .bind(token::hash(state))
    .bind(provider.id)
    .bind(provider.revision)
    .bind(holder.map(|holder| holder.account))
    .bind(holder.map(|holder| holder.credential))
    .bind(expires_at)
    .execute(pool)
    .await?;
    Ok(())
}

pub(super) async fn has_flow(pool: &PgPool, state: &str, now: Time) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM sso_flows WHERE state_hash = $1 AND expires_at > $2)";
    Ok(sqlx::query_scalar(sql).bind(token::hash(state)).bind(now).fetch_one(pool).await?)
}

/// Of any number of calls that race with one state, one gets the flow.
pub(super) async fn take_flow(pool: &PgPool, state: &str, now: Time) -> Result<Option<Flow>> {
    let sql = "DELETE FROM sso_flows WHERE state_hash = $1 AND expires_at > $2
        RETURNING provider_id, provider_revision, holder_id, credential_id";
    Ok(sqlx::query_as(sql).bind(token::hash(state)).bind(now).fetch_optional(pool).await?)
}

/// Notes where a code is about to go. False if it has already gone somewhere else.
pub(super) async fn claim_code(
    pool: &PgPool,
    code: &str,
    token_endpoint: &str,
    expires_at: Time,
) -> Result<bool> {
    Ok(sqlx::query_scalar(
        "INSERT INTO sso_codes (code_hash, token_endpoint, expires_at) VALUES ($1, $2, $3)
         ON CONFLICT (code_hash) DO UPDATE SET expires_at = $3 RETURNING token_endpoint = $2",
    )
    .bind(token::hash(code))
    .bind(token_endpoint)
    .bind(expires_at)
    .fetch_one(pool)
    .await?)
}

pub(super) async fn find_identity(
    change: &mut AccountChange<'_>,
    provider: ProviderId,
    subject: &str,
) -> Result<Option<AccountId>> {
    let sql = "SELECT account_id FROM sso_identities WHERE provider_id = $1 AND subject = $2";
    Ok(sqlx::query_scalar(sql).bind(provider).bind(subject).fetch_optional(change.tx()).await?)
}

pub(super) async fn put_identity(
    change: &mut AccountChange<'_>,
    provider: ProviderId,
    subject: &str,
    account: AccountId,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO sso_identities (provider_id, subject, account_id) VALUES ($1, $2, $3)
         ON CONFLICT (provider_id, subject) DO UPDATE SET account_id = $3",
    )
    .bind(provider)
    .bind(subject)
    .bind(account)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Whether the credential that asked for a link has not been revoked since.
pub(super) async fn still_holds(change: &mut AccountChange<'_>, holder: Holder) -> Result<bool> {
    Ok(sqlx::query_scalar(
        "SELECT EXISTS (SELECT FROM standing_web_sessions WHERE id = $1)
             OR EXISTS (SELECT FROM api_keys WHERE id = $1 AND revoked_at IS NULL)",
    )
    .bind(holder.credential)
    .fetch_one(change.tx())
    .await?)
}

pub async fn delete_expired(pool: &PgPool, now: Time) -> Result<()> {
    for table in ["sso_flows", "sso_codes"] {
        sweep(pool, table, "expires_at <= $1", now).await?;
    }
    Ok(())
}
