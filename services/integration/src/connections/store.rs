//! The SQL of connections.

use driftstack_kit::id::AccountId;
use driftstack_kit::paging::{Listing, Sort};
use driftstack_kit::{Caller, Change, Error, Result};
use driftstack_proto::v1::IntegrationTest;
use prost::Message;
use sqlx::PgPool;
use sqlx::types::Json;

use super::config::Object;
use super::rules::NewConnection;
use super::{Connection, ConnectionId, Kind, Row};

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
) -> Result<Row> {
    sqlx::query_as(
        "INSERT INTO connections (id, account_id, name, kind, provider, settings, credentials,
                                  credential_fields, events, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $10) RETURNING *",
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
    .fetch_one(change.tx())
    .await
    .map_err(name_taken)
}

pub async fn get(pool: &PgPool, account: AccountId, id: ConnectionId) -> Result<Row> {
    let row = sqlx::query_as("SELECT * FROM connections WHERE account_id = $1 AND id = $2");
    row.bind(account).bind(id).fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

pub async fn lock(change: &mut Change, caller: &Caller, id: ConnectionId) -> Result<Row> {
    let row =
        sqlx::query_as("SELECT * FROM connections WHERE account_id = $1 AND id = $2 FOR UPDATE");
    let row = row.bind(caller.account()).bind(id).fetch_optional(change.tx()).await?;
    row.ok_or_else(|| id.not_found())
}

pub fn list(caller: &Caller, kind: Option<Kind>, provider: Option<&str>) -> Listing<Row> {
    let rows = sqlx::query(
        "SELECT * FROM connections WHERE account_id = $1
         AND ($2::text IS NULL OR kind = $2) AND ($3::text IS NULL OR provider = $3)",
    );
    Listing::new(rows.bind(caller.account()).bind(kind).bind(provider))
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
) -> Result<Row> {
    sqlx::query_as(
        "UPDATE connections SET name = $3, updated_at = $4 WHERE account_id = $1 AND id = $2
         RETURNING *",
    )
    .bind(caller.account())
    .bind(id)
    .bind(name)
    .bind(change.now())
    .fetch_one(change.tx())
    .await
    .map_err(name_taken)
}

pub async fn delete(change: &mut Change, caller: &Caller, id: ConnectionId) -> Result<Row> {
    let row =
        sqlx::query_as("DELETE FROM connections WHERE account_id = $1 AND id = $2 RETURNING *");
    let row = row.bind(caller.account()).bind(id).fetch_optional(change.tx()).await?;
    row.ok_or_else(|| id.not_found())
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
