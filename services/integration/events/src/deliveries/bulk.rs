//! Work on a whole backlog: cancellations and replays. It goes in short transactions, on one
//! connection, with rests between, so that no backlog holds up anyone's deliveries.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::{Origin, Result};
use driftstack_connections::cancellation;
use tokio::time::{Instant, sleep};
use tokio_util::sync::CancellationToken;

use crate::{App, webhooks};

/// How many times as long as it worked this rests.
const REST: u32 = 5;
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub async fn run(app: Arc<App>, stop: CancellationToken) {
    let mut rest = Duration::ZERO;
    while stop.run_until_cancelled(sleep(rest)).await.is_some() {
        let started = Instant::now();
        // An error was logged when it was made.
        let worked = advance(&app).await.unwrap_or(false);
        rest = if worked { started.elapsed() * REST } else { POLL_INTERVAL };
    }
}

async fn advance(app: &App) -> Result<bool> {
    let mut change = app.database.change(&Origin::default()).await?;
    let cancelled = cancellation::advance(&mut change).await?;
    change.commit().await?;
    let mut change = app.database.change(&Origin::default()).await?;
    let replayed = webhooks::replay::advance(app, &mut change).await?;
    change.commit().await?;
    Ok(cancelled || replayed)
}
