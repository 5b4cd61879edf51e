//! Running an action: on the holder, one at a time, audited before and metered after.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::audit::AuditEntry;
use driftstack_api::caller::Role;
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Result};
use driftstack_net::upstream::Detached;
use serde_json::json;
use tokio::time::{Instant, timeout};
use tonic::Request;

use super::{Action, RECOVERY_TIME, Started};
use crate::App;
use crate::browser::Fault;
use crate::sessions::{self, Ending, Held, SessionId, Status, metering, store};

/// How long past an action's timeout the driver may take to say that it has passed.
const OVERRUN: Duration = Duration::from_secs(10);

pub async fn serve<A: Action>(
    app: &App,
    id: &str,
    request: &Request<A::Request>,
) -> Result<A::Response> {
    let (caller, id) = (Caller::of(request)?, SessionId::parse(id)?);
    let action = A::read(request.get_ref())?;
    // In this order, a session that has just ended is seen as ended, and not as another's.
    let held = app.holder.get(id);
    let session = store::get(app.pool(), &caller, id).await?;
    match (session.status, held) {
        (Status::Destroyed | Status::Errored, _) => Err(sessions::ended()),
        (Status::Creating, _) => Err(Error::conflict("The session is still starting.")),
        (Status::Ready | Status::Busy, Some(held)) => {
            // A caller who hangs up must not leave the session busy, nor the action uncounted.
            Detached::new(operate(app.clone(), caller, held, action)).await
        }
        (Status::Ready | Status::Busy, None) => {
            app.forwarder.forward(&session.holder, A::METHOD, request).await
        }
    }
}

async fn operate<A: Action>(
    app: App,
    caller: Caller,
    held: Arc<Held>,
    action: A,
) -> Result<A::Response> {
    let _turn = held.take_turn()?;
    let mut change = app.database.change(caller.origin()).await?;
    if !store::begin_action(&mut change, held.id).await? {
        return Err(sessions::ended());
    }
    // An action that fails may still have changed something, so the attempt is what is recorded.
    if caller.role() != Role::Owner {
        let entry = AuditEntry::new(caller.account(), AuditAction::SessionOperated).target(held.id);
        change.audit(entry.payload(json!({ "operation": A::NAME })));
    }
    change.commit().await?;

    let outcome = match held.ending.run_until_cancelled(attempt(&app, &held, &action)).await {
        None => return Err(sessions::ended()),
        Some(Ok(outcome)) => outcome,
        Some(Err(error)) => {
            let ending = Ending::Failed { operation: A::NAME, error: error.clone() };
            // The session's keeper tries again if this cannot be stored.
            let _ = sessions::end(&app, &held, ending).await;
            return Err(error);
        }
    };
    held.note_action(app.now());

    let mut change = app.database.change(caller.origin()).await?;
    let read_state = A::READS_STATE && outcome.is_ok();
    let number = store::finish_action(&mut change, held.id, read_state).await?;
    if outcome.is_ok() {
        metering::count_action(&mut change, &held, number, action.meter());
    }
    change.commit().await?;
    outcome
}

/// The outer error means that the browser is lost, and the inner that only the action failed.
async fn attempt<A: Action>(app: &App, held: &Held, action: &A) -> Result<Result<A::Response>> {
    let mut page = held.browser.page.lock().await;
    let started = Started { time: app.now(), instant: Instant::now() };
    let run = async {
        page.set_deadline(started.instant + action.timeout()).await?;
        action.run(&mut page, started).await
    };
    let fault = match timeout(action.timeout() + OVERRUN, run).await.unwrap_or(Err(Fault::Silent)) {
        Ok(response) => return Ok(Ok(response)),
        Err(Fault::Refused(error)) => return Ok(Err(error)),
        Err(fault) => fault,
    };
    match page.probe(RECOVERY_TIME).await {
        Ok(()) => {
            let detail = format!("The page did not let this be done: {fault}.");
            Ok(Err(Error::new(ErrorType::Unprocessable, detail)))
        }
        Err(fault) => Err(sessions::browser_lost(&fault, action.timeout())),
    }
}
