//! `driftstack.internal.v1.IdentityService` and `DirectoryService`.

use driftstack_api::Result;
use driftstack_api::caller::Credential;
use driftstack_api::clock::to_proto;
use driftstack_api::id::{AccountId, ApiKeyId, StaffKeyId, WebSessionId};
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::directory_service_server::DirectoryService;
use driftstack_proto::internal::v1::identity_service_server::IdentityService;
use driftstack_proto::scopes;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::{Found, Kind, Tenant, rules};
use crate::accounts::{self, plan};
use crate::members::TeamRole;
use crate::{App, admins};

#[tonic::async_trait]
impl IdentityService for App {
    async fn authenticate(
        &self,
        request: Request<pb::AuthenticateRequest>,
    ) -> Answer<pb::AuthenticateResponse> {
        let request = request.get_ref();
        // A malformed id is just another team that the caller is not on.
        let team = Some(&request.team_account_id).filter(|id| !id.is_empty());
        let team = team.and_then(|id| AccountId::parse(id).ok());
        let Found { credential, account, team } =
            rules::authenticate(self, &request.credential, team).await?;

        let is_staff = credential.kind == Kind::StaffKey;
        let (credential_id, scopes) = match credential.kind {
            Kind::ApiKey => (ApiKeyId(credential.id).to_string(), credential.scopes),
            Kind::WebSession => (
                Credential::WebSession(WebSessionId(credential.id)).to_string(),
                scopes::WEB_SESSION.map(str::to_owned).into(),
            ),
            Kind::StaffKey => (StaffKeyId(credential.id).to_string(), Vec::new()),
        };
        Ok(Response::new(pb::AuthenticateResponse {
            credential_id,
            scopes,
            expires_at: credential.expires_at.map(to_proto),
            team_admin: team.is_some() && (is_staff || credential.role == Some(TeamRole::Admin)),
            team_suspended: team.is_some() && credential.team_suspended,
            maker_id: credential.maker.map(|maker| maker.to_string()),
            bound_to_team: credential.bound,
            account: account.map(|account| tenant(self, account)).transpose()?,
            team: team.map(|team| tenant(self, team)).transpose()?,
            // A staff key has no account whose version could announce its revocation.
            cacheable: !is_staff && self.revocations.are_announced(),
        }))
    }
}

#[tonic::async_trait]
impl DirectoryService for App {
    async fn get_accounts(
        &self,
        request: Request<pb::GetAccountsRequest>,
    ) -> Answer<pb::GetAccountsResponse> {
        let ids = request.get_ref().ids.iter().filter_map(|id| AccountId::parse(id).ok());
        let found = accounts::store::find_all(self.pool(), &ids.collect::<Vec<_>>()).await?;
        let plans = found.iter().map(|account| {
            let caps = account.plan.caps(&self.settings, account.id)?;
            Ok(pb::AccountPlan { suspended: !account.is_active(), ..caps })
        });
        Ok(Response::new(pb::GetAccountsResponse { accounts: plans.collect::<Result<_>>()? }))
    }

    async fn check_admins(
        &self,
        request: Request<pb::CheckAdminsRequest>,
    ) -> Answer<pb::CheckAdminsResponse> {
        let pairs = request.get_ref().admins.iter().map(|admin| {
            let owner = AccountId::parse_field("account_id", &admin.account_id)?;
            Ok((owner, AccountId::parse_field("person_id", &admin.person_id)?))
        });
        let (owners, people): (Vec<_>, Vec<_>) = pairs.collect::<Result<_>>()?;
        let active = admins::store::are_active(self.pool(), &owners, &people).await?;
        Ok(Response::new(pb::CheckAdminsResponse { active }))
    }
}

fn tenant(app: &App, tenant: Tenant) -> Result<pb::Tenant> {
    let buckets = plan::buckets(&app.settings, &tenant.tier, &tenant.overrides, app.now())?;
    let rate_limits = buckets.into_iter().map(|(name, bucket)| {
        let plan::Bucket { capacity, refill_per_second, .. } = bucket;
        (name, pb::RateLimit { capacity, refill_per_second })
    });
    Ok(pb::Tenant {
        id: tenant.id.to_string(),
        tier: tenant.tier,
        access_version: tenant.access_version,
        rate_limits: rate_limits.collect(),
    })
}
