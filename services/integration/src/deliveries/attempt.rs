//! One attempt: read the destination, call it with no database connection held, record the outcome.

use std::sync::Arc;
use std::time::Duration;

use driftstack_kit::settings::Webhooks;
use driftstack_kit::{ErrorType, Origin, Result};
use tokio::sync::Semaphore;

use super::store::{self, Next};
use super::{Channel, Claim, Outcome};
use crate::connections::config::{Config, SlackTarget};
use crate::connections::{self, ConnectionId};
use crate::webhooks::{self, WebhookId};
use crate::{App, slack};

const MAX_JITTER: f64 = 0.15;
const MAX_RETRY_AFTER: Duration = Duration::from_secs(3600);
/// The wait after a fault on our side, which costs the receiver no attempt.
const OWN_FAULT_DELAY: Duration = Duration::from_secs(10);

enum Target {
    Webhook(webhooks::send::Target),
    Slack(SlackTarget),
}

pub async fn run(app: Arc<App>, pool_share: Arc<Semaphore>, claim: Claim) {
    // An error was logged when it was made. If this fails too, the lease lapses.
    if attempt(&app, &pool_share, &claim).await.is_err() {
        let _permit = pool_share.acquire().await;
        let _ = store::release(app.pool(), &claim, OWN_FAULT_DELAY).await;
    }
}

async fn attempt(app: &App, pool_share: &Semaphore, claim: &Claim) -> Result<()> {
    let target = {
        let _permit = pool_share.acquire().await;
        match target(app, claim).await? {
            Some(target) => target,
            None => return store::abandon(app.pool(), claim).await,
        }
    };
    let outcome = match &target {
        Target::Webhook(endpoint) => webhooks::send::send(app, endpoint, claim).await?,
        Target::Slack(channel) => slack::send(app, channel, claim).await,
    };
    let _permit = pool_share.acquire().await;
    record(app, claim, &outcome).await
}

/// `None` if the destination has been disabled or deleted.
async fn target(app: &App, claim: &Claim) -> Result<Option<Target>> {
    let (account, id) = (claim.account_id, claim.destination_id);
    if claim.channel == Channel::Webhook {
        return Ok(webhooks::send::target(app, WebhookId(id)).await?.map(Target::Webhook));
    }
    match connections::open(app, account, ConnectionId(id)).await.map(|opened| opened.config) {
        Ok(Config::Slack(slack)) => Ok(Some(Target::Slack(slack.target))),
        Err(error) if error.error_type() != ErrorType::NotFound => Err(error),
        _ => Ok(None),
    }
}

async fn record(app: &App, claim: &Claim, outcome: &Outcome) -> Result<()> {
    let next = next(&app.settings.webhooks, claim.attempts, outcome, rand::random());
    let mut change = app.database.change(&Origin::default()).await?;
    if !store::finish_attempt(&mut change, claim, outcome, next).await? {
        return Ok(());
    }
    match (claim.channel, &outcome.error) {
        (Channel::Webhook, error) => {
            let id = WebhookId(claim.destination_id);
            webhooks::record_attempt(app, &mut change, id, error.is_none()).await?;
        }
        (Channel::Slack, Some(error)) => {
            let integration = ConnectionId(claim.destination_id);
            tracing::warn!(%integration, event = %claim.event_id, ?next, "{error}");
        }
        (Channel::Slack, None) => {}
    }
    change.commit().await
}

/// What follows an attempt that `earlier` others came before. `chance` is from 0 to 1.
fn next(settings: &Webhooks, earlier: i32, outcome: &Outcome, chance: f64) -> Next {
    match settings.retry_seconds.get(earlier as usize) {
        _ if outcome.error.is_none() => Next::Delivered,
        None => Next::DeadLetter,
        Some(seconds) => {
            let wait = Duration::from_secs((*seconds).into());
            let wait = wait.max(outcome.retry_after.min(MAX_RETRY_AFTER));
            Next::RetryIn(wait.mul_f64(1.0 + MAX_JITTER * chance))
        }
    }
}

#[cfg(test)]
mod tests {
    use driftstack_kit::Settings;

    use super::*;

    fn seconds(earlier: i32, asked: u64, chance: f64) -> Option<f64> {
        let retry_after = Duration::from_secs(asked);
        let failure = Outcome { error: Some(String::new()), retry_after, ..Outcome::default() };
        match next(&Settings::from_sources([]).unwrap().webhooks, earlier, &failure, chance) {
            Next::RetryIn(wait) => Some(wait.as_secs_f64().round()),
            _ => None,
        }
    }

    #[test]
    fn the_shipped_schedule_has_five_retries_with_up_to_15_percent_added() {
        let waits: Vec<_> = (0..9).map_while(|earlier| seconds(earlier, 0, 0.0)).collect();
        assert_eq!(waits, [60.0, 300.0, 900.0, 1800.0, 3600.0]);
        assert_eq!(seconds(0, 0, 1.0), Some(69.0));
    }

    #[test]
    fn a_receiver_can_ask_for_a_longer_wait_up_to_an_hour() {
        assert_eq!(seconds(0, 1, 0.0), Some(60.0));
        assert_eq!(seconds(0, 90, 0.0), Some(90.0));
        assert_eq!(seconds(0, u64::MAX, 0.0), Some(3600.0));
    }
}
