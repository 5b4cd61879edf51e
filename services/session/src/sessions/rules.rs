//! Creating and destroying sessions.

use std::net::SocketAddr;
use std::sync::Arc;

use driftstack_api::audit::AuditEntry;
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Result};
use driftstack_proto::v1::{CreateSessionResponse, DestroySessionRequest, DestroySessionResponse};
use tonic::Request;

use super::ending::{self, Ending};
use super::{Held, NewSession, Session, SessionId, Status, keeper, metering, store};
use crate::browser::Storage;
use crate::{App, profiles};

/// The slot is taken before the browser starts, and given back if it does not. Nothing is audited,
/// metered or stored under an `Idempotency-Key` until the session is ready.
pub async fn create_session(
    app: &App,
    caller: &Caller,
    new: NewSession,
) -> Result<CreateSessionResponse> {
    let _awaited_by_shutdown = app.holder.tasks.token();
    let address = app.holder.address(&app.settings).await;
    let session = reserve(app, caller, new, address).await?;
    let created = start(app, caller, &session, address).await;
    if created.is_err() {
        // If this fails too, the lease frees the slot.
        let _ = store::release(app.pool(), session.id).await;
    }
    created
}

pub async fn destroy_session(app: &App, request: &Request<DestroySessionRequest>) -> Result<()> {
    let (caller, id) = (Caller::of(request)?, SessionId::parse(&request.get_ref().id)?);
    let held = app.holder.get(id);
    let session = store::get(app.pool(), &caller, id).await?;
    let ending = Ending::Destroyed(caller.origin().clone());
    match (session.status, held) {
        (Status::Destroyed | Status::Errored, _) => return Ok(()),
        (_, Some(held)) => return ending::end(app, &held, ending).await,
        (Status::Creating, None) => {}
        (Status::Ready | Status::Busy, None) => {
            match app.forwarder.forward(&session.holder, "DestroySession", request).await {
                Ok(DestroySessionResponse {}) => return Ok(()),
                Err(error) if error.error_type() == ErrorType::Unavailable => {}
                Err(error) => return Err(error),
            }
        }
    }
    // The slot does not wait for a dead holder. A live one closes the browser at its next heartbeat.
    ending::end_without_holder(app, id, &ending).await
}

async fn reserve(
    app: &App,
    caller: &Caller,
    mut new: NewSession,
    holder: SocketAddr,
) -> Result<Session> {
    let limit = app.directory.plan(caller.account()).await?.concurrent_sessions;
    let mut change = app.exclusive_change(caller).await?;
    if let Some(id) = new.profile {
        let name = profiles::store::get(change.tx(), caller, id).await?.details.name;
        if let Some(active) = store::live_with_profile(&mut change, id).await? {
            let detail = format!("The session {active} has this profile.");
            return Err(Error::new(ErrorType::ProfileInUse, detail)
                .with_fact("active_session_id", active.to_string())
                .with_fact("resource", "profile"));
        }
        let metadata = new.metadata.get_or_insert_default();
        metadata.insert("profile_id".to_owned(), id.to_string().into());
        metadata.insert("profile_name".to_owned(), name.into());
    }
    let current = store::count_live(change.tx(), caller.account()).await?;
    if current >= limit {
        let detail = format!("The account runs {current} of the {limit} sessions that it may.");
        return Err(Error::new(ErrorType::ConcurrencyLimit, detail)
            .with_fact("current_sessions", current)
            .with_fact("limit", limit));
    }
    let session = store::insert(&mut change, caller, new, holder, keeper::lease(app)).await?;
    change.commit().await?;
    Ok(session)
}

async fn start(
    app: &App,
    caller: &Caller,
    session: &Session,
    address: SocketAddr,
) -> Result<CreateSessionResponse> {
    // Read only now that the profile is ours, so that it has the last session's final state.
    let storage = match session.profile_id {
        Some(id) => Some(profiles::rules::load_storage(app, caller, id).await?),
        None => None,
    };
    let empty = Storage::default();
    let browser = tokio::select! {
        browser = app.launcher.launch(address.ip(), storage.as_ref().unwrap_or(&empty)) => browser?,
        () = keeper::hold_reservation(app, session.id) => return Err(super::ended()),
        () = app.holder.stopping.cancelled() => {
            return Err(Error::unavailable("A browser", "this replica is shutting down"));
        }
    };
    let held = Arc::new(Held::new(session, browser, storage, app.now()));
    app.holder.insert(held.clone());
    let answer = announce(app, caller, &held).await;
    if answer.is_ok() {
        keeper::spawn(app.clone(), held);
    } else {
        app.holder.remove(held.id);
        held.browser.close().await;
    }
    answer
}

async fn announce(app: &App, caller: &Caller, held: &Held) -> Result<CreateSessionResponse> {
    let mut change = app.database.change(caller.origin()).await?;
    let session = store::mark_ready(&mut change, held).await?.ok_or_else(super::ended)?;
    metering::count_minutes(&mut change, &session, held.started_at).await?;
    if let Some(profile) = session.profile_id {
        profiles::store::mark_used(&mut change, profile).await?;
    }
    change.audit(AuditEntry::new(caller.account(), AuditAction::SessionCreated).target(session.id));
    change.commit_answer(CreateSessionResponse { session: Some(session.into()) }).await
}
