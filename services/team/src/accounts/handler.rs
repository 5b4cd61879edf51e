//! `driftstack.v1.AccountService`.

use driftstack_api::caller::Role;
use driftstack_api::clock::to_proto;
use driftstack_api::id::WebSessionId;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::account_service_server::AccountService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::rules::{self, ProfileUpdate};
use super::{Region, plan, store};
use crate::web_sessions::{self, WebSession};
use crate::{App, members};

#[tonic::async_trait]
impl AccountService for App {
    async fn who_am_i(&self, request: Request<pb::WhoAmIRequest>) -> Answer<pb::WhoAmIResponse> {
        let caller = Caller::of(&request)?;
        Ok(Response::new(pb::WhoAmIResponse {
            account_id: caller.account().to_string(),
            api_key_id: caller.actor().key_id().unwrap_or_default(),
            tier: caller.tier().to_owned(),
            scopes: caller.scopes().to_vec(),
        }))
    }

    async fn get_me(&self, request: Request<pb::GetMeRequest>) -> Answer<pb::GetMeResponse> {
        let caller = Caller::of(&request)?;
        Ok(Response::new(pb::GetMeResponse { me: Some(me(self, &caller).await?) }))
    }

    async fn update_me(
        &self,
        request: Request<pb::UpdateMeRequest>,
    ) -> Answer<pb::UpdateMeResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let region = Region::from_proto(request.region());
        let mask = UpdateMask::new(request.update_mask, &["name", "timezone", "slug", "region"])?;
        let update = ProfileUpdate {
            name: mask.pick("name", request.name),
            timezone: mask.pick("timezone", request.timezone),
            slug: mask.pick("slug", request.slug),
            region: mask.pick("region", region),
        };
        rules::update_me(self, &caller, update).await?;
        Ok(Response::new(pb::UpdateMeResponse { me: Some(me(self, &caller).await?) }))
    }

    async fn get_rate_limits(
        &self,
        request: Request<pb::GetRateLimitsRequest>,
    ) -> Answer<pb::GetRateLimitsResponse> {
        let plan = store::of(self.pool(), &Caller::of(&request)?).await?.plan;
        let overrides = &plan.custom.rate_limit_overrides;
        let buckets = plan::buckets(&self.settings, &plan.tier, overrides, self.now())?;
        let buckets = buckets.into_iter().map(|(name, bucket)| rate_limit(name, bucket)).collect();
        Ok(Response::new(pb::GetRateLimitsResponse { tier: plan.tier, buckets }))
    }

    async fn list_web_sessions(
        &self,
        request: Request<pb::ListWebSessionsRequest>,
    ) -> Answer<pb::ListWebSessionsResponse> {
        let caller = Caller::of(&request)?;
        let sessions = web_sessions::store::list_live(&caller, self.now()).all(self.pool()).await?;
        let data = sessions.into_iter().map(|session| web_session(&caller, session));
        Ok(Response::new(pb::ListWebSessionsResponse { data: data.collect() }))
    }

    async fn revoke_web_session(
        &self,
        request: Request<pb::RevokeWebSessionRequest>,
    ) -> Answer<pb::RevokeWebSessionResponse> {
        let id = WebSessionId::parse(&request.get_ref().id)?;
        web_sessions::rules::revoke_web_session(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::RevokeWebSessionResponse {}))
    }

    async fn revoke_other_web_sessions(
        &self,
        request: Request<pb::RevokeOtherWebSessionsRequest>,
    ) -> Answer<pb::RevokeOtherWebSessionsResponse> {
        let caller = Caller::of(&request)?;
        let revoked = web_sessions::rules::revoke_other_web_sessions(self, &caller).await?;
        Ok(Response::new(pb::RevokeOtherWebSessionsResponse { revoked }))
    }
}

async fn me(app: &App, caller: &Caller) -> Result<pb::Me> {
    let account = store::of(app.pool(), caller).await?;
    let teams = if caller.role() == Role::Admin {
        // A key that an admin made. Where else the owner works is not the admin's to know.
        Vec::new()
    } else {
        let only = web_sessions::store::bound_to(app.pool(), web_sessions::current(caller)).await?;
        members::store::list_owners(caller, only).all(app.pool()).await?
    };
    let caps = account.plan.caps(&app.settings, account.id)?;
    let counts = rules::session_counts(app, caller).await;
    Ok(pb::Me {
        id: caps.id,
        email: account.email,
        name: account.profile.name,
        tier: caps.tier,
        status: account.status.to_proto().into(),
        timezone: account.profile.timezone,
        slug: account.profile.slug,
        region: account.profile.region.map(|region| region.to_proto().into()),
        concurrent_session_cap: caps.concurrent_sessions,
        concurrent_session_active: counts.live_sessions,
        profile_cap: caps.profiles,
        profile_count: counts.profiles,
        teams: teams.into_iter().map(Into::into).collect(),
        avatar_url: None,
        avatar_source: "none".to_owned(),
        mfa_enrolled: false,
        onboarding_completed_at: None,
    })
}

pub(super) fn web_session(caller: &Caller, session: WebSession) -> pb::WebSession {
    pb::WebSession {
        id: session.id.to_string(),
        os: session.os,
        browser: session.browser,
        last_used_at: Some(to_proto(session.last_used_at)),
        expires_at: Some(to_proto(session.expires_at)),
        current: web_sessions::current(caller) == Some(session.id),
    }
}

fn rate_limit(bucket_key: String, bucket: plan::Bucket) -> pb::RateLimitBucket {
    let source = match bucket.source {
        Some(_) => pb::RateLimitSource::Override,
        None => pb::RateLimitSource::TierDefault,
    };
    pb::RateLimitBucket {
        bucket_key,
        capacity: bucket.capacity.into(),
        refill_per_second: bucket.refill_per_second,
        source: source.into(),
        override_expires_at: bucket.source.and_then(|limit| limit.expires_at).map(to_proto),
    }
}
