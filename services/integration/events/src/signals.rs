//! Wakes every replica when there is something new, by PostgreSQL's `LISTEN` and `NOTIFY`.
//!
//! A signal only says where to look. After a gap in listening, everything is looked at again.

use std::collections::HashSet;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_store::Change;
use sqlx::postgres::{PgListener, PgPoolOptions};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::App;
use crate::deliveries::Destination;

/// Its payload is the UUIDs of an account and a destination. Any other means "look everywhere".
const DELIVERIES: &str = "driftstack_deliveries";
/// Its payload is the account's UUID.
const INBOXES: &str = "driftstack_inboxes";

/// How long the connection may be silent before it is tried, and how long it then has to answer.
const QUIET: Duration = Duration::from_secs(15);
const RECONNECT_DELAY: Duration = Duration::from_millis(500);

/// Says that these destinations have deliveries due, if the change commits.
pub async fn deliveries_due(
    change: &mut Change,
    destinations: impl IntoIterator<Item = Destination>,
) -> Result<()> {
    let destinations = HashSet::<_>::from_iter(destinations).into_iter();
    let payloads = destinations.map(|to| format!("{} {}", to.account_id.0, to.destination_id));
    sqlx::query("SELECT pg_notify($1, payload) FROM unnest($2::text[]) AS payload")
        .bind(DELIVERIES)
        .bind(payloads.collect::<Vec<_>>())
        .execute(change.tx())
        .await?;
    Ok(())
}

fn destination_in(payload: &str) -> Option<Destination> {
    let (account, id) = payload.split_once(' ')?;
    Some(Destination {
        account_id: AccountId(account.parse().ok()?),
        destination_id: id.parse().ok()?,
    })
}

/// Says that these accounts' unread counts may have changed, if the change commits.
pub async fn inboxes_changed(change: &mut Change, accounts: &[AccountId]) -> Result<()> {
    sqlx::query(
        "SELECT pg_notify($1, id::text) FROM (SELECT DISTINCT unnest($2::uuid[]) AS id) accounts",
    )
    .bind(INBOXES)
    .bind(accounts)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn run(app: Arc<App>, stop: CancellationToken) {
    stop.run_until_cancelled(async {
        loop {
            let Err(error) = listen(&app).await;
            tracing::warn!("listening to the database will be tried again: {error:#}");
            sleep(RECONNECT_DELAY).await;
        }
    })
    .await;
}

async fn listen(app: &App) -> anyhow::Result<Infallible> {
    // The listener keeps its connection for good, and so takes none of the shared pool's.
    let own = PgPoolOptions::new().max_connections(1).acquire_timeout(QUIET);
    let own = own.connect_lazy_with(app.pool().connect_options().as_ref().clone());
    let mut listener = PgListener::connect_with(&own).await?;
    listener.eager_reconnect(false);
    timeout(QUIET, listener.listen_all([DELIVERIES, INBOXES])).await??;
    app.wakeups.wake_all();
    app.streams.wake_all();
    loop {
        let Ok(received) = timeout(QUIET, listener.try_recv()).await else {
            timeout(QUIET, sqlx::query("SELECT 1").execute(&mut listener)).await??;
            continue;
        };
        let signal = received?.ok_or_else(|| anyhow::anyhow!("the connection was lost"))?;
        if signal.channel() == DELIVERIES {
            match destination_in(signal.payload()) {
                Some(to) => app.wakeups.wake(to, Duration::ZERO),
                None => app.wakeups.wake_all(),
            }
        } else if let Ok(account) = signal.payload().parse() {
            app.streams.wake(AccountId(account));
        }
    }
}
