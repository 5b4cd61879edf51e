//! The SQL of sessions.

use std::net::SocketAddr;
use std::time::Duration;

use driftstack_api::caller::Credential;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_store::Change;
use driftstack_store::paging::Listing;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};
use uuid::Uuid;

use super::{Held, NewSession, Session, SessionId, Status};
use crate::profiles::ProfileId;

const COLUMNS: &str = "id, account_id, api_key_id, status, label, metadata, profile_id, holder, \
    remote_id, started_at, alive_at, minutes, created_at, updated_at, last_state_at, destroyed_at";

fn select(rest: &str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!("SELECT {COLUMNS} FROM sessions WHERE {rest}"))
}

pub async fn insert(
    change: &mut Change,
    caller: &Caller,
    new: NewSession,
    holder: SocketAddr,
    lease: Duration,
) -> Result<Session> {
    let key = match caller.actor().credential() {
        Some(Credential::ApiKey(key)) => key.0,
        Some(Credential::WebSession(_)) | None => Uuid::nil(),
    };
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO sessions (id, account_id, api_key_id, status, label, metadata, profile_id,
                               holder, leased_until, created_at, updated_at)
         VALUES ($1, $2, $3, 'creating', $4, $5, $6, $7, now() + make_interval(secs => $8), $9, $9)
         RETURNING {COLUMNS}"
    )))
    .bind(SessionId::generate())
    .bind(caller.account())
    .bind(key)
    .bind(new.label)
    .bind(new.metadata.map(Json))
    .bind(new.profile)
    .bind(holder.to_string())
    .bind(lease.as_secs_f64())
    .bind(change.now())
    .fetch_one(change.tx())
    .await?)
}

/// Forgets a session that never became ready.
pub async fn release(executor: impl PgExecutor<'_>, id: SessionId) -> Result<()> {
    let query = sqlx::query("DELETE FROM sessions WHERE id = $1 AND status = 'creating'");
    query.bind(id).execute(executor).await?;
    Ok(())
}

pub async fn get(pool: &PgPool, caller: &Caller, id: SessionId) -> Result<Session> {
    let query = sqlx::query_as(select("account_id = $1 AND id = $2"));
    query.bind(caller.account()).bind(id).fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

pub fn list(caller: &Caller) -> Listing<Session> {
    Listing::new(sqlx::query(select("account_id = $1")).bind(caller.account()))
}

pub async fn count_live(executor: impl PgExecutor<'_>, account: AccountId) -> Result<i64> {
    let sql = "SELECT count(*) FROM sessions WHERE account_id = $1 AND destroyed_at IS NULL";
    Ok(sqlx::query_scalar(sql).bind(account).fetch_one(executor).await?)
}

pub async fn live_with_profile(change: &mut Change, id: ProfileId) -> Result<Option<SessionId>> {
    let sql = "SELECT id FROM sessions WHERE profile_id = $1 AND destroyed_at IS NULL";
    Ok(sqlx::query_scalar(sql).bind(id).fetch_optional(change.tx()).await?)
}

pub async fn lock_live(change: &mut Change, id: SessionId) -> Result<Option<Session>> {
    let query = sqlx::query_as(select("id = $1 AND destroyed_at IS NULL FOR UPDATE"));
    Ok(query.bind(id).fetch_optional(change.tx()).await?)
}

pub async fn lock_abandoned(change: &mut Change, except: &[SessionId]) -> Result<Option<Session>> {
    let query = sqlx::query_as(select(
        "destroyed_at IS NULL AND leased_until < now() AND id <> ALL($1)
         LIMIT 1 FOR UPDATE SKIP LOCKED",
    ));
    Ok(query.bind(except).fetch_optional(change.tx()).await?)
}

/// False if the session has ended.
pub async fn renew(executor: impl PgExecutor<'_>, id: SessionId, lease: Duration) -> Result<bool> {
    let query = sqlx::query(
        "UPDATE sessions SET leased_until = now() + make_interval(secs => $2)
         WHERE id = $1 AND destroyed_at IS NULL",
    );
    Ok(query.bind(id).bind(lease.as_secs_f64()).execute(executor).await?.rows_affected() == 1)
}

/// `None` if it was destroyed while it started.
pub async fn mark_ready(change: &mut Change, held: &Held) -> Result<Option<Session>> {
    let query = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE sessions
         SET status = 'ready', started_at = $2, alive_at = $2, updated_at = $2, remote_id = $3
         WHERE id = $1 AND status = 'creating' RETURNING {COLUMNS}"
    )));
    let query = query.bind(held.id).bind(held.started_at).bind(&held.browser.remote_id);
    Ok(query.fetch_optional(change.tx()).await?)
}

/// Also clears a `busy` that an action could not, for a live session that `change` has locked.
pub async fn note_life(change: &mut Change, id: SessionId, at: Time, is_busy: bool) -> Result<()> {
    let query = sqlx::query(
        "UPDATE sessions
         SET alive_at = greatest(alive_at, $2), status = CASE WHEN $3 THEN status ELSE 'ready' END
         WHERE id = $1",
    );
    query.bind(id).bind(at).bind(is_busy).execute(change.tx()).await?;
    Ok(())
}

pub async fn set_minutes(change: &mut Change, id: SessionId, minutes: i32) -> Result<()> {
    let query = sqlx::query("UPDATE sessions SET minutes = $2 WHERE id = $1");
    query.bind(id).bind(minutes).execute(change.tx()).await?;
    Ok(())
}

/// False if the session has ended.
pub async fn begin_action(change: &mut Change, id: SessionId) -> Result<bool> {
    let query = sqlx::query(
        "UPDATE sessions SET status = 'busy', updated_at = $2
         WHERE id = $1 AND status IN ('ready', 'busy')",
    );
    Ok(query.bind(id).bind(change.now()).execute(change.tx()).await?.rows_affected() == 1)
}

/// Gives the action's number. The session may have ended meanwhile, and then stays so.
pub async fn finish_action(change: &mut Change, id: SessionId, read_state: bool) -> Result<i64> {
    let query = sqlx::query_scalar(
        "UPDATE sessions
         SET status = CASE status WHEN 'busy' THEN 'ready' ELSE status END,
             last_state_at = CASE WHEN $3 THEN $2 ELSE last_state_at END,
             actions = actions + 1, updated_at = $2
         WHERE id = $1 RETURNING actions",
    );
    Ok(query.bind(id).bind(change.now()).bind(read_state).fetch_one(change.tx()).await?)
}

pub async fn mark_ended(
    change: &mut Change,
    id: SessionId,
    status: Status,
    at: Time,
) -> Result<()> {
    let query = sqlx::query(
        "UPDATE sessions SET status = $2, destroyed_at = $3, updated_at = $4 WHERE id = $1",
    );
    query.bind(id).bind(status).bind(at).bind(change.now()).execute(change.tx()).await?;
    Ok(())
}
