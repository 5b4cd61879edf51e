//! Forgets what has had its time.

use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;
use driftstack_kit::{Origin, Result};
use tokio_util::sync::CancellationToken;

use super::store;
use crate::{App, signals, webhooks};

const INTERVAL: Duration = Duration::from_secs(600);

pub async fn run(app: Arc<App>, stop: CancellationToken) {
    stop.run_until_cancelled(async {
        loop {
            // An error was logged when it was made.
            let _ = forget_expired(&app).await;
            tokio::time::sleep(INTERVAL).await;
        }
    })
    .await;
}

async fn forget_expired(app: &App) -> Result<()> {
    webhooks::store::forget_old_secrets(app.pool(), app.now()).await?;
    let before = app.now() - TimeDelta::days(app.settings.events.retention_days.get().into());
    loop {
        let mut change = app.database.change(&Origin::default()).await?;
        let accounts = store::delete_some_recorded(&mut change, before).await?;
        signals::inboxes_changed(&mut change, &accounts).await?;
        change.commit().await?;
        if accounts.is_empty() {
            return Ok(());
        }
    }
}
