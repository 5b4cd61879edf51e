//! Every way in which a session ends. Each is recorded once, whoever gets there first.

use std::collections::HashSet;
use std::time::Duration;

use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::{AuditAction, Error, ErrorType, EventType, Origin, Result};
use driftstack_proto::internal::v1::{Milestone, MilestoneRecord};
use driftstack_store::Change;
use serde_json::json;

use super::{Held, MILESTONES, Session, SessionId, Status, metering, store};
use crate::browser::Storage;
use crate::{App, profiles};

const SAVE_TIME: Duration = Duration::from_secs(20);
/// Leaves time to store the profile within `SHUTDOWN_GRACE`.
const SAVE_TIME_AT_SHUTDOWN: Duration = Duration::from_secs(7);

#[derive(Clone)]
pub enum Ending {
    Destroyed(Origin),
    Idle,
    TooLong,
    Shutdown,
    Suspended,
    Failed { operation: &'static str, error: Error },
}

/// What is left to record of a session whose browser has gone.
pub struct Closed {
    ending: Ending,
    at: Time,
    storage: Option<Storage>,
}

impl Ending {
    pub(super) fn abandoned() -> Self {
        let error = Error::new(ErrorType::DriverError, "The server that ran the browser stopped.");
        Self::Failed { operation: "heartbeat", error }
    }

    fn origin(&self) -> Origin {
        match self {
            Self::Destroyed(origin) => origin.clone(),
            _ => Origin::default(),
        }
    }

    /// Why the platform ended it, if no caller did.
    fn reason(&self) -> Option<&'static str> {
        match self {
            Self::Destroyed(_) => None,
            Self::Idle => Some("idle"),
            Self::TooLong => Some("too_long"),
            Self::Shutdown => Some("shutdown"),
            Self::Suspended => Some("suspended"),
            Self::Failed { .. } => Some("failed"),
        }
    }
}

/// Ends a session of this replica's. Its profile is saved in the transaction that frees it.
pub async fn end(app: &App, held: &Held, ending: Ending) -> Result<()> {
    let mut slot = held.closed.lock().await;
    let closed = match &mut *slot {
        Some(closed) => closed,
        empty => empty.insert(close(app, held, ending).await),
    };
    let mut change = app.database.change(&closed.ending.origin()).await?;
    if let Some(session) = store::lock_live(&mut change, held.id).await? {
        if let (Some(profile), Some(storage)) = (session.profile_id, &closed.storage) {
            profiles::rules::save_storage(app, &mut change, profile, storage).await?;
        }
        record(&mut change, &session, &closed.ending, closed.at).await?;
    }
    change.commit().await?;
    app.holder.remove(held.id);
    Ok(())
}

pub async fn end_without_holder(app: &App, id: SessionId, ending: &Ending) -> Result<()> {
    let mut change = app.database.change(&ending.origin()).await?;
    match store::lock_live(&mut change, id).await? {
        Some(session) => end_at_last_sign_of_life(app, change, session, ending).await,
        None => Ok(()),
    }
}

/// Frees the slots of replicas that have stopped renewing their leases.
pub async fn reap_abandoned(app: App) -> Result<()> {
    loop {
        let mut change = app.database.change(&Origin::default()).await?;
        // After a database outage our own leases have lapsed too, but we know better.
        let Some(session) = store::lock_abandoned(&mut change, &app.holder.ids()).await? else {
            return Ok(());
        };
        if session.status == Status::Creating {
            store::release(change.tx(), session.id).await?;
            change.commit().await?;
        } else {
            end_at_last_sign_of_life(&app, change, session, &Ending::abandoned()).await?;
        }
    }
}

/// Tells the keepers of this replica's sessions whose accounts are suspended or deleted.
pub async fn end_suspended(app: App) -> Result<()> {
    let held = app.holder.all();
    let accounts: HashSet<_> = held.iter().map(|held| held.account).collect();
    if accounts.is_empty() {
        return Ok(());
    }
    let plans = app.directory.plans(accounts).await?.into_iter();
    let suspended: HashSet<_> = plans.filter(|plan| plan.suspended).map(|plan| plan.id).collect();
    for held in held.iter().filter(|held| suspended.contains(&held.account.to_string())) {
        held.suspended.cancel();
    }
    Ok(())
}

async fn end_at_last_sign_of_life(
    app: &App,
    mut change: Change,
    session: Session,
    ending: &Ending,
) -> Result<()> {
    let at = session.alive_at.unwrap_or(change.now());
    record(&mut change, &session, ending, at).await?;
    change.commit().await?;
    if let Some(remote_id) = &session.remote_id {
        app.launcher.discard(remote_id).await;
    }
    Ok(())
}

async fn close(app: &App, held: &Held, ending: Ending) -> Closed {
    let settings = &app.settings.sessions;
    let has_failed = matches!(ending, Ending::Failed { .. });
    let at = if has_failed { held.last_seen() } else { app.now() };
    let at = at.min(held.expiry(settings).0);
    held.ending.cancel();

    let mut storage = held.storage.clone().filter(|_| !has_failed);
    if let Some(storage) = &mut storage {
        let time =
            if matches!(ending, Ending::Shutdown) { SAVE_TIME_AT_SHUTDOWN } else { SAVE_TIME };
        if let Err(fault) = held.browser.save(storage, time).await {
            tracing::warn!("the profile of {} was not wholly saved: {fault}", held.id);
        }
        storage.shrink_to(settings.max_profile_bytes);
    }
    held.browser.close().await;
    Closed { ending, at, storage }
}

/// `session` is live, and locked by `change`.
async fn record(change: &mut Change, session: &Session, ending: &Ending, at: Time) -> Result<()> {
    let (id, account) = (session.id, session.account_id);
    let at = session.alive_at.map_or(at, |alive_at| at.max(alive_at));
    let has_failed = matches!(ending, Ending::Failed { .. });
    let status = if has_failed { Status::Errored } else { Status::Destroyed };
    store::mark_ended(change, id, status, at).await?;
    let payload = ending.reason().map_or(json!({}), |reason| json!({ "reason": reason }));
    change
        .audit(AuditEntry::new(account, AuditAction::SessionDestroyed).target(id).payload(payload));

    let Some(started_at) = session.started_at else { return Ok(()) };
    metering::count_minutes(change, session, at).await?;
    let duration_ms = (at - started_at).num_milliseconds();
    let mut data = json!({ "session_id": id.to_string(), "duration_ms": duration_ms });
    let (event, milestone) = match ending {
        Ending::Failed { operation, error } => {
            tracing::warn!("{id} failed in {operation}: {error}");
            data["operation"] = (*operation).into();
            data["error_name"] = json!(error.kind().code);
            data["error_message"] = error.detail().into();
            (EventType::SessionFailed, Milestone::SessionFailed)
        }
        _ => (EventType::SessionCompleted, Milestone::SessionCompleted),
    };
    change.publish(account, event, &data);
    let (account_id, session_id) = (account.to_string(), id.to_string());
    change
        .send(MILESTONES, &MilestoneRecord { account_id, milestone: milestone.into(), session_id });
    Ok(())
}
