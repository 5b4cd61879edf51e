//! One attempt: read the destination, call it with no database connection held, record the outcome.

use std::sync::Arc;
use std::time::{Duration, Instant};

use driftstack_api::{ErrorType, Origin, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_connections::connections::config::{Config, SlackTarget};
use driftstack_connections::sponsors::{Sponsored, Sponsorship};
use driftstack_connections::{cancellation, connections, sponsors};
use driftstack_settings::Webhooks;
use tokio::sync::Semaphore;

use super::store::{self, Next};
use super::{Attempt, Channel, Claim, Outcome, Pace, clearance};
use crate::webhooks::health::Health;
use crate::webhooks::{WebhookId, health};
use crate::{App, slack, webhooks};

const MAX_JITTER: f64 = 0.15;
/// The wait after a fault on our side, which costs the receiver no attempt.
const OWN_FAULT_DELAY: Duration = Duration::from_secs(10);

enum Target {
    Webhook(webhooks::send::Target),
    Slack(SlackTarget),
}

pub async fn run(app: Arc<App>, pool_share: Arc<Semaphore>, claim: Claim) -> Pace {
    if let Ok(pace) = attempt(&app, &pool_share, &claim).await {
        return pace;
    }
    // The error was logged when it was made. If this fails too, the lease lapses.
    let _permit = pool_share.acquire().await;
    let _ = store::release(app.pool(), &claim, OWN_FAULT_DELAY).await;
    Pace::Slow
}

async fn attempt(app: &App, pool_share: &Semaphore, claim: &Claim) -> Result<Pace> {
    let target = match cleared_target(app, pool_share, claim).await? {
        Ok(target) => target,
        Err(why) => {
            let _permit = pool_share.acquire().await;
            store::abandon(app.pool(), claim, why).await?;
            return Ok(Pace::Slow);
        }
    };
    let (began_at, started) = (app.now(), Instant::now());
    let outcome = match &target {
        Target::Webhook(endpoint) => webhooks::send::send(app, endpoint, claim).await?,
        Target::Slack(channel) => slack::send(app, channel, claim).await,
    };
    let attempt = Attempt { began_at, took: started.elapsed(), outcome };
    let _permit = pool_share.acquire().await;
    record(app, claim, &attempt).await
}

/// Where the delivery goes, or why it goes nowhere.
async fn cleared_target(
    app: &App,
    pool_share: &Semaphore,
    claim: &Claim,
) -> Result<Result<Target, &'static str>> {
    let sponsored = match claim.channel {
        Channel::Webhook => Sponsored::Endpoint(WebhookId(claim.to.destination_id)),
        Channel::Slack => Sponsored::Connection(ConnectionId(claim.to.destination_id)),
    };
    loop {
        let found = {
            let _permit = pool_share.acquire().await;
            target(app, claim, sponsored).await?
        };
        let Some((target, sponsorship)) = found else { return Ok(Err(cancellation::REASON)) };
        if sponsorship.complete {
            let refusal = clearance::refusal(app, claim, sponsored, &sponsorship).await?;
            return Ok(refusal.map_or(Ok(target), Err));
        }
        sponsors::trace(app, claim.to.account_id, sponsored).await?;
    }
}

/// The address and its sponsors, as of one instant. `None` if the destination is disabled or gone.
async fn target(
    app: &App,
    claim: &Claim,
    sponsored: Sponsored,
) -> Result<Option<(Target, Sponsorship)>> {
    match sponsored {
        Sponsored::Endpoint(id) => {
            let found = webhooks::send::target(app, id).await?;
            Ok(found.map(|(target, sponsorship)| (Target::Webhook(target), sponsorship)))
        }
        Sponsored::Connection(id) => match connections::read(app, claim.to.account_id, id).await {
            Ok((connection, sponsorship)) => Ok(match connection.config {
                Config::Slack(slack) => Some((Target::Slack(slack.target), sponsorship)),
                Config::Git(_) | Config::Ci(_) => None,
            }),
            Err(error) if error.error_type() == ErrorType::NotFound => Ok(None),
            Err(error) => Err(error),
        },
    }
}

async fn record(app: &App, claim: &Claim, attempt: &Attempt) -> Result<Pace> {
    let next = next(&app.settings.webhooks, claim.attempts, &attempt.outcome, rand::random());
    let mut change = app.database.change(&Origin::default()).await?;
    if !store::finish_attempt(&mut change, claim, attempt, next).await? {
        return Ok(Pace::Full);
    }
    let (id, error) = (claim.to.destination_id, &attempt.outcome.error);
    let mut pace = Pace::Full;
    if claim.channel == Channel::Webhook {
        match health::record_attempt(app, &mut change, WebhookId(id), error.is_none()).await? {
            Health::Alive => {}
            Health::Dead => pace = Pace::Slow,
            Health::Disabled => store::abandon(change.tx(), claim, cancellation::REASON).await?,
        }
    } else if let Some(error) = error {
        let integration = ConnectionId(id);
        tracing::warn!(%integration, event = %claim.event_id, ?next, "{error}");
    }
    change.commit().await?;
    Ok(pace)
}

/// What follows an attempt that `earlier` others came before. `chance` is from 0 to 1.
fn next(settings: &Webhooks, earlier: i32, outcome: &Outcome, chance: f64) -> Next {
    match settings.retry_seconds.get(earlier as usize) {
        _ if outcome.error.is_none() => Next::Delivered,
        None => Next::DeadLetter,
        Some(seconds) => {
            let wait = Duration::from_secs((*seconds).into());
            let wait = wait.max(outcome.retry_after);
            Next::RetryIn(wait.mul_f64(1.0 + MAX_JITTER * chance))
        }
    }
}

#[cfg(test)]
mod tests {
    use driftstack_settings::Settings;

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
    fn the_shipped_retries_go_on_for_three_days_with_up_to_15_percent_added() {
        let waits: Vec<_> = (0..99).map_while(|earlier| seconds(earlier, 0, 0.0)).collect();
        assert_eq!(waits[..5], [60.0, 300.0, 900.0, 1800.0, 3600.0]);
        assert_eq!(waits.iter().sum::<f64>(), 3.0 * 86_400.0);
        assert_eq!(seconds(0, 0, 1.0), Some(69.0));
    }

    #[test]
    fn a_receiver_can_ask_for_a_longer_wait_and_not_for_a_shorter() {
        assert_eq!(seconds(0, 1, 0.0), Some(60.0));
        assert_eq!(seconds(0, 90, 0.0), Some(90.0));
    }
}
