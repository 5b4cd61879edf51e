//! `driftstack.v1.UsageService`.

use driftstack_api::{Caller, Error, clock};
use driftstack_proto::internal::v1::AccountPlan;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::usage_service_server::UsageService;
use tonic::{Request, Response, Status};

use super::period::Period;
use super::range::Range;
use super::rules::{Bucket, Month, Totals};

#[tonic::async_trait]
impl UsageService for Totals {
    async fn get_usage(
        &self,
        request: Request<pb::GetUsageRequest>,
    ) -> Result<Response<pb::GetUsageResponse>, Status> {
        let Month { period, plan, mut totals } = self.get_usage(&Caller::of(&request)?).await?;
        for (name, meter) in &self.settings.meters {
            totals.extend(meter.plural.clone().zip(totals.get(name).copied()));
        }
        Ok(Response::new(pb::GetUsageResponse {
            period_start: Some(clock::to_proto(period.starts_at())),
            period_end: Some(clock::to_proto(period.ends_at())),
            quotas: Some(quotas(&plan)),
            tier: plan.tier,
            totals,
        }))
    }

    async fn get_usage_series(
        &self,
        request: Request<pb::GetUsageSeriesRequest>,
    ) -> Result<Response<pb::GetUsageSeriesResponse>, Status> {
        let caller = Caller::of(&request)?;
        let days = request.get_ref().days().try_into().map_err(Error::internal)?;
        let period = Period::days_before(self.now(), days);
        let days = self.get_usage_series(&caller, Range::by_day(period), None).await?;
        let buckets = days.into_iter().map(|Bucket { start, totals, .. }| pb::UsageBucket {
            date: start.date_naive().to_string(),
            totals,
        });
        Ok(Response::new(pb::GetUsageSeriesResponse {
            from_date: period.first.to_string(),
            to_date: period.end.to_string(),
            buckets: buckets.collect(),
        }))
    }
}

fn quotas(plan: &AccountPlan) -> pb::UsageQuotas {
    let quota = |meter| plan.quotas.get(meter).copied();
    pb::UsageQuotas {
        session_minutes_limit: quota("session_minute"),
        concurrent_sessions_limit: plan.concurrent_sessions,
        profiles_limit: plan.profiles,
        session_minute: quota("session_minute"),
        navigate: quota("navigate"),
        interact: quota("interact"),
        wait: quota("wait"),
        state_capture: quota("state_capture"),
        screenshot_capture: quota("screenshot_capture"),
    }
}
