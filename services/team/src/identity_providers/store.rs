//! The SQL of identity providers.

use driftstack_kit::id::AccountId;
use driftstack_kit::paging::{Listing, Sort};
use driftstack_kit::seal::SealedColumn;
use driftstack_kit::{Caller, Result};
use sqlx::postgres::PgArguments;
use sqlx::query::QueryAs;
use sqlx::{PgPool, Postgres};

use super::{Config, Provider, ProviderId};
use crate::change::{AccountChange, Revocation};

pub const CLIENT_SECRET: SealedColumn = SealedColumn::new("identity_providers", "sealed_secret");
pub(super) const SORTS: [Sort; 3] =
    [Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("name")];

pub(super) async fn insert(
    change: &mut AccountChange<'_>,
    caller: &Caller,
    id: ProviderId,
    config: &Config,
    sealed_secret: &[u8],
) -> Result<Provider> {
    let sql = "INSERT INTO identity_providers (
            name, issuer, client_id, discovery_url, scopes, default_role, allowed_domains, enabled,
            require_verified_email, id, organization_id, sealed_secret, created_by, changed_by,
            created_at, updated_at
        ) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $13, $14, $14)
        RETURNING *";
    Ok(with_config(sql, config)
        .bind(id)
        .bind(change.id())
        .bind(sealed_secret)
        .bind(caller.actor().account())
        .bind(change.now())
        .fetch_one(change.tx())
        .await?)
}

pub(super) async fn update(
    change: &mut Revocation<'_>,
    caller: &Caller,
    id: ProviderId,
    config: &Config,
    sealed_secret: Option<&[u8]>,
    ends_sessions: bool,
) -> Result<Provider> {
    let sql = "UPDATE identity_providers SET
            name = $1, issuer = $2, client_id = $3, discovery_url = $4, scopes = $5,
            default_role = $6, allowed_domains = $7, enabled = $8, require_verified_email = $9,
            sealed_secret = coalesce($12, sealed_secret), changed_by = $13, updated_at = $14,
            revision = revision + 1,
            trusted_since = CASE WHEN $15 THEN revision + 1 ELSE trusted_since END
        WHERE id = $10 AND organization_id = $11 RETURNING *";
    Ok(with_config(sql, config)
        .bind(id)
        .bind(change.id())
        .bind(sealed_secret)
        .bind(caller.actor().account())
        .bind(change.now())
        .bind(ends_sessions)
        .fetch_one(change.tx())
        .await?)
}

/// Binds `$1` to `$9`.
fn with_config<'q>(
    sql: &'static str,
    config: &'q Config,
) -> QueryAs<'q, Postgres, Provider, PgArguments> {
    sqlx::query_as(sql)
        .bind(&config.name)
        .bind(&config.issuer)
        .bind(&config.client_id)
        .bind(&config.discovery_url)
        .bind(&config.scopes)
        .bind(config.default_role)
        .bind(&config.allowed_domains)
        .bind(config.enabled)
        .bind(config.require_verified_email)
}

pub async fn get(change: &mut AccountChange<'_>, id: ProviderId) -> Result<Option<Provider>> {
    Ok(sqlx::query_as("SELECT * FROM identity_providers WHERE organization_id = $1 AND id = $2")
        .bind(change.id())
        .bind(id)
        .fetch_optional(change.tx())
        .await?)
}

/// For a visitor. It may be any organization's, as long as that is active.
pub async fn find(pool: &PgPool, id: ProviderId) -> Result<Option<Provider>> {
    Ok(sqlx::query_as(
        "SELECT identity_providers.* FROM identity_providers
         JOIN accounts ON accounts.id = organization_id AND status = 'active'
         WHERE identity_providers.id = $1",
    )
    .bind(id)
    .fetch_optional(pool)
    .await?)
}

pub(super) fn list(caller: &Caller) -> Listing<Provider> {
    let query = sqlx::query("SELECT * FROM identity_providers WHERE organization_id = $1");
    Listing::new(query.bind(caller.account()))
}

/// Returns its name, if there was one.
pub(super) async fn delete(change: &mut Revocation<'_>, id: ProviderId) -> Result<Option<String>> {
    Ok(sqlx::query_scalar(
        "DELETE FROM identity_providers WHERE organization_id = $1 AND id = $2 RETURNING name",
    )
    .bind(change.id())
    .bind(id)
    .fetch_optional(change.tx())
    .await?)
}

pub(super) async fn forget_identities(change: &mut Revocation<'_>, id: ProviderId) -> Result<()> {
    let query = sqlx::query("DELETE FROM sso_identities WHERE provider_id = $1");
    query.bind(id).execute(change.tx()).await?;
    Ok(())
}

/// Disables those that the member created or last changed, and ends their sessions.
pub(super) async fn disable_those_of(
    change: &mut Revocation<'_>,
    member: AccountId,
) -> Result<Vec<ProviderId>> {
    Ok(sqlx::query_scalar(
        "UPDATE identity_providers
         SET enabled = false, revision = revision + 1, trusted_since = revision + 1, updated_at = $3
         WHERE organization_id = $1 AND enabled AND $2 IN (created_by, changed_by) RETURNING id",
    )
    .bind(change.id())
    .bind(member)
    .bind(change.now())
    .fetch_all(change.tx())
    .await?)
}
