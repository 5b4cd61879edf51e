//! Whether an event may leave: its account is not suspended, and its destination's sponsors are
//! still admins.
//!
//! The team service is asked after the event was stored, so none that follows a removal can pass.
//! A backlog costs few questions, since an answer covers every event that is older than it.

use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_connections::cancellation;
use driftstack_connections::sponsors::{Sponsored, Sponsorship};
use moka::sync::Cache;
use tokio::time::timeout;

use super::Claim;
use crate::{App, departures};

const REUSE_TIME: Duration = Duration::from_secs(1);
const MAX_REMEMBERED: u64 = 10_000;
/// An account is taken to be in good standing if the team service does not say so in this time.
const TIMEOUT: Duration = Duration::from_secs(1);
const SUSPENDED: &str = "The account was suspended before this was sent.";

/// For an account and its sponsors, the last inbox number that a recent answer covers.
pub struct Clearances(Cache<(AccountId, Vec<AccountId>), i64>);

impl Default for Clearances {
    fn default() -> Self {
        Self(Cache::builder().max_capacity(MAX_REMEMBERED).time_to_live(REUSE_TIME).build())
    }
}

/// Why the delivery may not be sent, if it may not.
pub(super) async fn refusal(
    app: &App,
    claim: &Claim,
    sponsored: Sponsored,
    sponsorship: &Sponsorship,
) -> Result<Option<&'static str>> {
    if sponsorship.ended_at.is_some() {
        return Ok(Some(cancellation::REASON));
    }
    let account = claim.to.account_id;
    let key = (account, sponsorship.admins.clone());
    if claim.event_number.is_some() && claim.event_number <= app.clearances.0.get(&key) {
        return Ok(None);
    }
    if let Ok(Ok(plan)) = timeout(TIMEOUT, app.directory.plan(account)).await
        && plan.suspended
    {
        return Ok(Some(SUSPENDED));
    }
    if !departures::holds(app, account, sponsored, sponsorship).await? {
        return Ok(Some(cancellation::REASON));
    }
    if let Some(number) = claim.last_number {
        app.clearances.0.insert(key, number);
    }
    Ok(None)
}
