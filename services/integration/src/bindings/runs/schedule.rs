//! Starts the imports that are due, and fails the runs that a dead replica left.

use std::sync::Arc;
use std::time::Duration;

use driftstack_kit::{Origin, Result};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::lease::{Lease, require_idle};
use super::read::{self, Import};
use super::{RunType, Trigger, store};
use crate::{App, bindings};

const POLL_INTERVAL: Duration = Duration::from_millis(500);
const MAX_IMPORTS_AT_ONCE: usize = 8;

/// Runs until it is told to stop, and then waits for the imports that it started.
pub async fn keep_in_sync(app: Arc<App>, stop: CancellationToken) {
    let mut imports = JoinSet::new();
    while stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await.is_some() {
        while imports.try_join_next().is_some() {}
        // Errors here were logged when they were made, and the next round tries again.
        let _ = fail_lapsed_runs(&app).await;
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

/// The request is cleared before the fetch, so a push that comes during the run asks for another.
async fn start_due(app: &App) -> Result<Option<Lease>> {
    let mut change = app.database.change(&Origin::default()).await?;
    let Some((binding, was_pushed)) = bindings::store::lock_due(&mut change).await? else {
        return Ok(None);
    };
    let next = binding.terms.next_sync_after(change.now());
    bindings::store::reschedule(&mut change, &binding, next, false).await?;
    let trigger = if was_pushed { Trigger::Webhook } else { Trigger::Schedule };
    Lease::start(change, binding, (RunType::Import, trigger), Origin::default()).await.map(Some)
}
