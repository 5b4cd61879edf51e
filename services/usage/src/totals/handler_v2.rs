//! `driftstack.v2.UsageService`.

use driftstack_api::Caller;
use driftstack_api::clock::to_proto;
use driftstack_api::when::When;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::usage_service_server::UsageService;
use tonic::{Request, Response, Status};

use super::range::{Interval, Range};
use super::rules::{Bucket, Month, Totals};

#[tonic::async_trait]
impl UsageService for Totals {
    async fn get_usage(
        &self,
        request: Request<pb::GetUsageRequest>,
    ) -> Result<Response<pb::GetUsageResponse>, Status> {
        let Month { period, plan, totals } = self.get_usage(&Caller::of(&request)?).await?;
        let meters = totals.into_iter().map(|(meter, used)| {
            let limit = plan.quotas.get(&meter).copied();
            (meter, against_quota(used, limit))
        });
        Ok(Response::new(pb::GetUsageResponse {
            period_start: Some(to_proto(period.starts_at())),
            period_end: Some(to_proto(period.ends_at())),
            meters: meters.collect(),
            caps: Some(pb::UsageCaps {
                concurrent_sessions: plan.concurrent_sessions,
                profiles: plan.profiles,
            }),
            tier: plan.tier,
        }))
    }

    async fn get_usage_series(
        &self,
        request: Request<pb::GetUsageSeriesRequest>,
    ) -> Result<Response<pb::GetUsageSeriesResponse>, Status> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let interval = match query.interval() {
            pb::UsageInterval::Hour => Interval::Hour,
            pb::UsageInterval::Day | pb::UsageInterval::Unspecified => Interval::Day,
            pb::UsageInterval::Month => Interval::Month,
        };
        let from = When::of_field("from", query.from.as_deref())?;
        let to = When::of_field("to", query.to.as_deref())?;
        let range = Range::new(from, to, interval, self.now())?;
        let buckets = self.get_usage_series(&caller, range, query.meter.as_deref()).await?;
        Ok(Response::new(pb::GetUsageSeriesResponse {
            from: Some(to_proto(range.from)),
            to: Some(to_proto(range.to)),
            interval: query.interval,
            buckets: buckets.into_iter().map(Into::into).collect(),
        }))
    }
}

fn against_quota(used: i64, limit: Option<i64>) -> pb::MeterUsage {
    pb::MeterUsage {
        used,
        limit,
        remaining: limit.map(|limit| limit.saturating_sub(used).max(0)),
        overage: limit.map_or(0, |limit| used.saturating_sub(limit).max(0)),
    }
}

impl From<Bucket> for pb::UsageBucket {
    fn from(Bucket { start, end, totals }: Bucket) -> Self {
        Self { start: Some(to_proto(start)), end: Some(to_proto(end)), totals }
    }
}
