//! One mail to each account that used a thing in the 30 days before its deprecation.
//!
//! An announcement lists the accounts that are known to have, and a later batch of counts adds
//! those whose calls were still in a gateway's memory. A chore moves the list into the outbox.

use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::milestone_service_client::MilestoneServiceClient;
use driftstack_proto::internal::v1::{DeprecationRecord, ReportDeprecationsRequest};
use driftstack_store::Change;
use driftstack_store::outbox::{Courier, couriers};

use super::{Deprecation, Deprecations, store};
use crate::contract;
use crate::traffic::Count;

const DESTINATION: &str = "deprecations";
const LOOK_BACK: TimeDelta = TimeDelta::days(30);
/// After the sunset that it gave. By then the counts that could list its account again are gone.
const NOTICES_KEPT: TimeDelta = TimeDelta::days(100);
/// Few enough for the team service to take within the courier's timeout.
const MAILS_PER_RUN: i64 = 50;

pub fn courier(team: Peer) -> Arc<dyn Courier> {
    couriers::to_service(DESTINATION, team, |peer, records| async {
        let mut team = MilestoneServiceClient::new(peer);
        team.report_deprecations(ReportDeprecationsRequest { records }).await
    })
}

/// Lists the accounts to mail, of all or of `among`.
pub async fn notify(
    change: &mut Change,
    deprecation: &Deprecation,
    among: Option<&[AccountId]>,
) -> Result<()> {
    let operations: Vec<_> = contract::covered(&deprecation.subject()).collect();
    let since = deprecation.announced_at - LOOK_BACK;
    store::add_notices(change, deprecation, &operations, since, among).await
}

/// Lists the accounts whose calls from before an announcement have only now been counted.
pub async fn notify_late(change: &mut Change, counts: &[Count]) -> Result<()> {
    store::lock_against_change(change).await?;
    for deprecation in store::list(change.tx(), false).await? {
        let earlier = counts.iter().filter(|count| count.first_at <= deprecation.announced_at);
        let accounts: Vec<_> = earlier.map(|count| count.account).collect();
        if !accounts.is_empty() {
            notify(change, &deprecation, Some(&accounts)).await?;
        }
    }
    Ok(())
}

impl Deprecations {
    /// How often [`Self::send_notices`] should run.
    pub const INTERVAL: Duration = Duration::from_secs(1);

    pub async fn forget_old_notices(&self) -> Result<()> {
        let before = self.database.clock().now() - NOTICES_KEPT;
        store::forget_notices(self.database.pool(), before).await
    }

    pub async fn send_notices(&self) -> Result<()> {
        if !store::any_notice_is_due(self.database.pool()).await? {
            return Ok(());
        }
        let mut change = self.database.change(&Origin::default()).await?;
        for store::Notice { account_id, deprecation } in
            store::take_notices(&mut change, MAILS_PER_RUN).await?
        {
            let names = deprecation.version.as_deref().zip(deprecation.operation.as_deref());
            let record = DeprecationRecord {
                account_id: account_id.to_string(),
                route: names.and_then(|(version, name)| contract::route(version, name)),
                deprecation: Some(deprecation.into()),
            };
            change.send(DESTINATION, &record);
        }
        change.commit().await
    }
}
