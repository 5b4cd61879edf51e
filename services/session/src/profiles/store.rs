//! The SQL of profiles.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Error, Result};
use driftstack_store::Change;
use driftstack_store::paging::Listing;
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::{Details, Profile, ProfileId};

const COLUMNS: &str = "id, name, description, folder, tags, last_used_at, created_at, updated_at";

pub async fn insert(change: &mut Change, caller: &Caller, details: &Details) -> Result<Profile> {
    let sql = format!(
        "INSERT INTO profiles
             (account_id, id, name, description, folder, tags, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $7) RETURNING {COLUMNS}"
    );
    write(change, sql, caller, ProfileId::generate(), details).await
}

pub async fn update(
    change: &mut Change,
    caller: &Caller,
    id: ProfileId,
    details: &Details,
) -> Result<Profile> {
    let sql = format!(
        "UPDATE profiles SET name = $3, description = $4, folder = $5, tags = $6, updated_at = $7
         WHERE account_id = $1 AND id = $2 RETURNING {COLUMNS}"
    );
    write(change, sql, caller, id, details).await
}

async fn write(
    change: &mut Change,
    sql: String,
    caller: &Caller,
    id: ProfileId,
    details: &Details,
) -> Result<Profile> {
    let written = sqlx::query_as(AssertSqlSafe(sql))
        .bind(caller.account())
        .bind(id)
        .bind(&details.name)
        .bind(&details.description)
        .bind(&details.folder)
        .bind(&details.tags)
        .bind(change.now())
        .fetch_one(change.tx());
    written.await.map_err(|error| match error.as_database_error() {
        Some(error) if error.is_unique_violation() => {
            Error::conflict("Another profile of this account has this `name`.")
        }
        _ => error.into(),
    })
}

pub async fn get(executor: impl PgExecutor<'_>, caller: &Caller, id: ProfileId) -> Result<Profile> {
    let sql = format!("SELECT {COLUMNS} FROM profiles WHERE account_id = $1 AND id = $2");
    let query = sqlx::query_as(AssertSqlSafe(sql)).bind(caller.account()).bind(id);
    query.fetch_optional(executor).await?.ok_or_else(|| id.not_found())
}

pub fn list(caller: &Caller) -> Listing<Profile> {
    let sql = format!("SELECT {COLUMNS} FROM profiles WHERE account_id = $1");
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(caller.account()))
}

pub async fn count(executor: impl PgExecutor<'_>, account: AccountId) -> Result<i64> {
    let query = sqlx::query_scalar("SELECT count(*) FROM profiles WHERE account_id = $1");
    Ok(query.bind(account).fetch_one(executor).await?)
}

/// Gives the name that it had, if it was there.
pub async fn delete(change: &mut Change, caller: &Caller, id: ProfileId) -> Result<Option<String>> {
    let sql = "DELETE FROM profiles WHERE account_id = $1 AND id = $2 RETURNING name";
    Ok(sqlx::query_scalar(sql).bind(caller.account()).bind(id).fetch_optional(change.tx()).await?)
}

pub async fn mark_used(change: &mut Change, id: ProfileId) -> Result<()> {
    let query = sqlx::query("UPDATE profiles SET last_used_at = $2 WHERE id = $1");
    query.bind(id).bind(change.now()).execute(change.tx()).await?;
    Ok(())
}

/// `None` until a session has saved to it.
pub async fn state(pool: &PgPool, caller: &Caller, id: ProfileId) -> Result<Option<Vec<u8>>> {
    let query = sqlx::query_scalar("SELECT state FROM profiles WHERE account_id = $1 AND id = $2");
    query.bind(caller.account()).bind(id).fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

pub async fn set_state(change: &mut Change, id: ProfileId, sealed: &[u8]) -> Result<()> {
    let query = sqlx::query("UPDATE profiles SET state = $2 WHERE id = $1");
    query.bind(id).bind(sealed).execute(change.tx()).await?;
    Ok(())
}
