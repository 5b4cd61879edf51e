//! The SQL of identity providers.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_store::paging::{Listing, Sort};
use driftstack_store::seal::SealedColumn;
use sqlx::postgres::PgArguments;
use sqlx::query::QueryAs;
use sqlx::{AssertSqlSafe, PgPool, Postgres};

use super::{Config, Provider, ProviderId};
use crate::change::{AccountChange, Revocation};

pub const CLIENT_SECRET: SealedColumn = SealedColumn::new("identity_providers", "sealed_secret");
pub(super) const SORTS: [Sort; 3] =
    [Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("name")];

const COLUMNS: &str = "id, organization_id, name, issuer, client_id, sealed_secret, discovery_url, \
    scopes, default_role, allowed_domains, enabled, require_verified_email, revision, created_at, \
    updated_at, EXISTS (SELECT FROM provider_callbacks WHERE provider_id = id) AS has_own_callback";

fn select(condition: &'static str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!("SELECT {COLUMNS} FROM identity_providers WHERE {condition}"))
}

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
        ) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $13, $14, $14)";
    let provider = with_config(sql, config)
        .bind(id)
        .bind(change.id())
        .bind(sealed_secret)
        .bind(caller.actor().account())
        .bind(change.now())
        .fetch_one(change.tx())
        .await?;
    let callback = sqlx::query("INSERT INTO provider_callbacks (provider_id) VALUES ($1)");
    callback.bind(id).execute(change.tx()).await?;
    Ok(Provider { has_own_callback: true, ..provider })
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
        WHERE id = $10 AND organization_id = $11";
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

/// Binds `$1` to `$9`, and returns the row that was written.
fn with_config<'q>(
    sql: &'static str,
    config: &'q Config,
) -> QueryAs<'q, Postgres, Provider, PgArguments> {
    sqlx::query_as(AssertSqlSafe(format!("{sql} RETURNING {COLUMNS}")))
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
    Ok(sqlx::query_as(select("organization_id = $1 AND id = $2"))
        .bind(change.id())
        .bind(id)
        .fetch_optional(change.tx())
        .await?)
}

/// For a visitor. It may be any organization's, as long as that is active.
pub async fn find(pool: &PgPool, id: ProviderId) -> Result<Option<Provider>> {
    Ok(sqlx::query_as(select(
        "id = $1 AND EXISTS (SELECT FROM accounts WHERE id = organization_id AND status = 'active')",
    ))
    .bind(id)
    .fetch_optional(pool)
    .await?)
}

pub(super) fn list(caller: &Caller) -> Listing<Provider> {
    let query = sqlx::query(select("organization_id = $1"));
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

/// Returns how many there were.
pub(super) async fn forget_identities(change: &mut Revocation<'_>, id: ProviderId) -> Result<u64> {
    let query = sqlx::query("DELETE FROM sso_identities WHERE provider_id = $1");
    Ok(query.bind(id).execute(change.tx()).await?.rows_affected())
}

pub(super) async fn add_editor(
    change: &mut Revocation<'_>,
    id: ProviderId,
    admin: AccountId,
) -> Result<()> {
    let query = sqlx::query(
        "INSERT INTO provider_editors (provider_id, account_id) VALUES ($1, $2)
         ON CONFLICT DO NOTHING",
    );
    query.bind(id).bind(admin).execute(change.tx()).await?;
    Ok(())
}

/// Disables those that the member created or changed, and ends their sessions.
pub(super) async fn disable_those_of(
    change: &mut Revocation<'_>,
    member: AccountId,
) -> Result<Vec<ProviderId>> {
    Ok(sqlx::query_scalar(
        "UPDATE identity_providers
         SET enabled = false, revision = revision + 1, trusted_since = revision + 1, updated_at = $3
         WHERE organization_id = $1 AND enabled AND ($2 IN (created_by, changed_by)
             OR EXISTS (SELECT FROM provider_editors WHERE provider_id = id AND account_id = $2))
         RETURNING id",
    )
    .bind(change.id())
    .bind(member)
    .bind(change.now())
    .fetch_all(change.tx())
    .await?)
}
