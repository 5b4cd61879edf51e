use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result, clock};
use driftstack_proto::admin::v1 as pb;
use driftstack_store::Database;
use uuid::Uuid;

use super::store::{self, Count};
use crate::{contract, deprecations};

/// A day more than can be asked for, since counts are by whole days.
const RETENTION: TimeDelta = TimeDelta::days(91);

#[derive(Clone)]
pub struct Traffic {
    database: Database,
}

pub struct Filter<'a> {
    pub version: Option<&'a str>,
    pub operation: Option<&'a str>,
    pub account: Option<AccountId>,
    pub days: i32,
    pub limit: i32,
    pub offset: i32,
}

impl Traffic {
    /// How often [`Self::forget_expired`] should run.
    pub const INTERVAL: Duration = Duration::from_secs(10);

    pub fn new(database: Database) -> Self {
        Self { database }
    }

    /// A name that this build does not know is counted too, as its gateway may be a newer one.
    pub async fn record_traffic(&self, gateway: Uuid, batch: i64, counts: &[Count]) -> Result<()> {
        let mut change = self.database.change(&Origin::default()).await?;
        if store::claim_batch(&mut change, gateway, batch).await? {
            store::add(&mut change, counts).await?;
            deprecations::notify_late(&mut change, counts).await?;
        }
        change.commit().await
    }

    pub async fn list_usage(&self, filter: Filter<'_>) -> Result<pb::ListVersionUsageResponse> {
        filter.version.map(contract::version).transpose()?;
        let named = filter.operation.map(|name| contract::operations(filter.version, name));
        let named = named.transpose()?;
        let since = self.database.clock().now() - TimeDelta::days(filter.days.into());
        let rows = store::sums(self.database.pool(), &filter, named.as_deref(), since).await?;

        let (total, accounts) = rows.first().map_or((0, 0), |row| (row.total, row.accounts));
        let items = rows.into_iter().filter_map(|row| {
            let (version, operation) = (row.version?, row.operation?);
            Some(pb::VersionUsage {
                account_id: row.account_id.filter(|id| !id.0.is_nil()).map(|id| id.to_string()),
                route: contract::route(&version, &operation),
                version,
                operation,
                calls: row.calls?,
                last_called_at: row.last_at.map(clock::to_proto),
            })
        });
        Ok(pb::ListVersionUsageResponse { items: items.collect(), total, accounts })
    }

    pub async fn forget_expired(&self) -> Result<()> {
        store::forget(self.database.pool(), self.database.clock().now() - RETENTION).await
    }
}
