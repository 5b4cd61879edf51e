//! Starts the imports that are due, and clears up after the runs that a dead replica left.

use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::lease::{Lease, require_idle};
use super::read::{self, Import};
use super::{RunType, Trigger, store};
use crate::bindings::{BindingId, doubts};
use crate::{App, bindings};

const POLL_INTERVAL: Duration = Duration::from_millis(500);
const MAX_IMPORTS_AT_ONCE: usize = 8;
/// An import of a suspended account is put off by this much, so it comes soon after a reinstatement.
const SUSPENDED_DELAY: TimeDelta = TimeDelta::minutes(5);

/// Runs until it is told to stop, and then waits for the imports that it started.
pub async fn keep_in_sync(app: Arc<App>, stop: CancellationToken) {
    let mut imports = JoinSet::new();
    while stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await.is_some() {
        while imports.try_join_next().is_some() {}
        // Errors here were logged when they were made, and the next round tries again.
        let _ = fail_lapsed_runs(&app).await;
        if imports.len() < MAX_IMPORTS_AT_ONCE
            && let Ok(Some((account, id))) = doubts::store::claim_due(app.pool()).await
        {
            let app = app.clone();
            imports.spawn(async move {
                if let Err(error) = recover(&app, account, id).await {
                    tracing::info!("a push of {id} is still in doubt: {error}");
                }
            });
        }
        while imports.len() < MAX_IMPORTS_AT_ONCE
            && let Ok(Some(lease)) = start_due(&app).await
        {
            let app = app.clone();
            imports.spawn(async move {
                let _ = lease.hold(&app, read::import(&app, &lease, Import::default())).await;
            });
        }
    }
    while imports.join_next().await.is_some() {}
}

async fn fail_lapsed_runs(app: &App) -> Result<()> {
    for (account, id) in store::bindings_with_lapsed_runs(app.pool()).await? {
        let mut change = app.database.change(&Origin::default()).await?;
        let binding = bindings::store::lock(&mut change, account, id).await?;
        require_idle(&mut change, &binding).await?;
        change.commit().await?;
    }
    Ok(())
}

async fn recover(app: &App, account: AccountId, id: BindingId) -> Result<()> {
    if may_run(app, account).await? {
        doubts::recover(app, &bindings::store::get_of(app.pool(), account, id).await?).await?;
    }
    Ok(())
}

/// The request is cleared before the fetch, so a push that comes during the run asks for another.
async fn start_due(app: &App) -> Result<Option<Lease>> {
    // The team service is asked with nothing locked, so the binding is looked for twice.
    while let Some((due, _)) = bindings::store::lock_due(app.pool(), app.now(), None).await? {
        let may_run = may_run(app, due.account_id).await?;
        let mut change = app.database.change(&Origin::default()).await?;
        let now = change.now();
        let due = bindings::store::lock_due(change.tx(), now, Some(due.id)).await?;
        let Some((binding, was_pushed)) = due else { continue };
        let next =
            if may_run { binding.terms.next_sync_after(now) } else { Some(now + SUSPENDED_DELAY) };
        bindings::store::reschedule(&mut change, &binding, next, false).await?;
        if may_run {
            let trigger = if was_pushed { Trigger::Webhook } else { Trigger::Schedule };
            let kind = (RunType::Import, trigger);
            return Lease::start(change, binding, kind, Origin::default()).await.map(Some);
        }
        change.commit().await?;
    }
    Ok(None)
}

async fn may_run(app: &App, account: AccountId) -> Result<bool> {
    Ok(app.directory.plans([account]).await?.iter().any(|plan| !plan.suspended))
}
