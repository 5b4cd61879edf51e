//! The SQL of connections.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Error, Result};
use driftstack_proto::v1::IntegrationTest;
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use prost::Message;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgExecutor};

use super::config::Object;
use super::rules::NewConnection;
use super::{Connection, ConnectionId, Kind, Row};
use crate::sponsors;

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("name")];

/// A configuration in the form that is stored.
pub struct Sealed {
    pub settings: Object,
    pub credentials: Vec<u8>,
    pub credential_fields: Vec<String>,
    pub events: Vec<String>,
}

pub async fn insert(
    change: &mut Change,
    caller: &Caller,
    id: ConnectionId,
    new: &NewConnection,
    sealed: Sealed,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO connections (id, account_id, name, kind, provider, settings, credentials,
                                  credential_fields, events, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $10)",
    )
    .bind(id)
    .bind(caller.account())
    .bind(&new.name)
    .bind(new.kind)
    .bind(&new.provider)
    .bind(Json(sealed.settings))
    .bind(sealed.credentials)
    .bind(sealed.credential_fields)
    .bind(sealed.events)
    .bind(change.now())
    .execute(change.tx())
    .await
    .map_err(name_taken)?;
    Ok(())
}

/// The connections of the account `$1` that meet `condition`.
fn select(condition: &str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!(
        "SELECT id, account_id, name, kind, provider, settings, credentials, credential_fields,
             revision, last_test, created_at, updated_at, {}
         FROM connections {} WHERE account_id = $1 AND {condition}",
        sponsors::COLUMNS,
        sponsors::JOIN,
    ))
}

pub async fn get(
    executor: impl PgExecutor<'_>,
    account: AccountId,
    id: ConnectionId,
) -> Result<Row> {
    let row = sqlx::query_as(select("id = $2")).bind(account).bind(id);
    row.fetch_optional(executor).await?.ok_or_else(|| id.not_found())
}

/// The row is read once the lock is held, so that what it is joined with is as fresh as it is.
pub async fn lock(change: &mut Change, account: AccountId, id: ConnectionId) -> Result<Row> {
    sqlx::query("SELECT FROM connections WHERE account_id = $1 AND id = $2 FOR NO KEY UPDATE")
        .bind(account)
        .bind(id)
        .execute(change.tx())
        .await?;
    get(change.tx(), account, id).await
}

pub fn list(
    caller: &Caller,
    kind: Option<Kind>,
    provider: Option<&str>,
    paused: Option<bool>,
) -> Listing<Row> {
    let rows = sqlx::query(select(
        "($2::text IS NULL OR kind = $2) AND ($3::text IS NULL OR provider = $3)
         AND ($4::boolean IS NULL OR (ended_at IS NOT NULL) = $4)",
    ));
    Listing::new(rows.bind(caller.account()).bind(kind).bind(provider).bind(paused))
}

pub async fn count(change: &mut Change, caller: &Caller, kind: Kind) -> Result<i64> {
    let count =
        sqlx::query_scalar("SELECT count(*) FROM connections WHERE account_id = $1 AND kind = $2");
    Ok(count.bind(caller.account()).bind(kind).fetch_one(change.tx()).await?)
}

pub async fn reconfigure(
    change: &mut Change,
    caller: &Caller,
    id: ConnectionId,
    sealed: Sealed,
) -> Result<()> {
    sqlx::query(
        "UPDATE connections SET settings = $3, credentials = $4, credential_fields = $5, events = $6,
             revision = revision + 1, last_test = NULL
         WHERE account_id = $1 AND id = $2",
    )
    .bind(caller.account())
    .bind(id)
    .bind(Json(sealed.settings))
    .bind(sealed.credentials)
    .bind(sealed.credential_fields)
    .bind(sealed.events)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn rename(
    change: &mut Change,
    caller: &Caller,
    id: ConnectionId,
    name: &str,
) -> Result<()> {
    sqlx::query(
        "UPDATE connections SET name = $3, updated_at = $4 WHERE account_id = $1 AND id = $2",
    )
    .bind(caller.account())
    .bind(id)
    .bind(name)
    .bind(change.now())
    .execute(change.tx())
    .await
    .map_err(name_taken)?;
    Ok(())
}

pub async fn delete(change: &mut Change, locked: &Row) -> Result<()> {
    sqlx::query("DELETE FROM connections WHERE id = $1")
        .bind(locked.id)
        .execute(change.tx())
        .await?;
    Ok(())
}

/// Keeps nothing if the connection was changed while it was being tested.
pub async fn record_test(
    change: &mut Change,
    tested: &Connection,
    result: &IntegrationTest,
) -> Result<()> {
    sqlx::query("UPDATE connections SET last_test = $3 WHERE id = $1 AND revision = $2")
        .bind(tested.id)
        .bind(tested.revision)
        .bind(result.encode_to_vec())
        .execute(change.tx())
        .await?;
    Ok(())
}

fn name_taken(error: sqlx::Error) -> Error {
    match error.as_database_error().and_then(|error| error.constraint()) {
        Some("connections_name") => Error::conflict("Another integration has this `name`."),
        _ => error.into(),
    }
}
