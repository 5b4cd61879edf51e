//! Forgets what has had its time.

use std::sync::Arc;

use chrono::TimeDelta;
use driftstack_api::{Origin, Result};
use driftstack_connections::sponsors;

use super::store;
use crate::{App, signals, webhooks};

/// How much longer an event is kept while it is still being delivered. It bounds the backlog of a
/// destination that never keeps up.
const OVERTIME: TimeDelta = TimeDelta::days(30);

pub async fn forget_expired(app: Arc<App>) -> Result<()> {
    webhooks::store::forget_old_secrets(app.pool(), app.now()).await?;
    let before = app.now() - TimeDelta::days(app.settings.events.retention_days.get().into());
    // Each batch goes on from the last, so that events which must stay are passed only once.
    let mut from = None;
    loop {
        let mut change = app.database.change(&Origin::default()).await?;
        let deleted = store::delete_some(&mut change, from, before, before - OVERTIME).await?;
        let (accounts, times): (Vec<_>, Vec<_>) = deleted.into_iter().unzip();
        signals::inboxes_changed(&mut change, &accounts).await?;
        change.commit().await?;
        from = times.into_iter().max();
        if from.is_none() {
            break;
        }
    }
    webhooks::store::forget_deleted(&app, before).await?;
    sponsors::forget_orphans(app.pool()).await?;
    while store::forget_some_tallies(app.pool()).await? {}
    Ok(())
}
