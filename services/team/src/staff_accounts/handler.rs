//! `driftstack.admin.v1.AccountService`.

use chrono::SubsecRound;
use driftstack_api::clock::{from_proto, to_proto};
use driftstack_api::id::AccountId;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Origin, Result};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::admin::v1::account_service_server::AccountService;
use driftstack_proto::v1::Order;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::rules::{self, AccountUpdate};
use super::store::{self, Filter};
use crate::App;
use crate::accounts::plan::Override;
use crate::accounts::{self, Account, Status};

const UPDATABLE: [&str; 6] = [
    "tier",
    "status",
    "custom_concurrent_sessions",
    "custom_profiles",
    "custom_quotas",
    "rate_limit_overrides",
];

#[tonic::async_trait]
impl AccountService for App {
    async fn create_account(
        &self,
        request: Request<pb::CreateAccountRequest>,
    ) -> Answer<pb::CreateAccountResponse> {
        let pb::CreateAccountRequest { email, tier } = request.get_ref();
        let (change, key) =
            rules::create_account(self, &Origin::of(&request), email, tier.as_deref()).await?;
        let response = pb::CreateAccountResponse {
            id: change.id().to_string(),
            email: change.account.email.clone(),
            tier: change.account.plan.tier.clone(),
            api_key: key.reveal(),
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_accounts(
        &self,
        request: Request<pb::ListAccountsRequest>,
    ) -> Answer<pb::ListAccountsResponse> {
        let request = request.get_ref();
        let (limit, offset) = (request.limit(), request.offset);
        let descending = request.order() == Order::Desc;
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, &store::SORTS)?;
        let filter = Filter {
            email: request.email.as_deref(),
            tier: request.tier.as_deref(),
            status: Status::from_proto(request.status()),
        };
        let (accounts, total) = store::list(self.pool(), filter, page).await?;
        let items = present(self, accounts).await;
        Ok(Response::new(pb::ListAccountsResponse { items, total, limit, offset }))
    }

    async fn get_account(
        &self,
        request: Request<pb::GetAccountRequest>,
    ) -> Answer<pb::GetAccountResponse> {
        let id = AccountId::parse(&request.get_ref().id)?;
        let account = accounts::store::get(self.pool(), id).await?;
        let account = present(self, vec![account]).await.pop();
        Ok(Response::new(pb::GetAccountResponse { account }))
    }

    async fn update_account(
        &self,
        request: Request<pb::UpdateAccountRequest>,
    ) -> Answer<pb::UpdateAccountResponse> {
        let origin = Origin::of(&request);
        let id = AccountId::parse(&request.get_ref().id)?;
        let update = read_update(request.into_inner())?;
        let account = rules::update_account(self, &origin, id, update).await?;
        let account = present(self, vec![account]).await.pop();
        Ok(Response::new(pb::UpdateAccountResponse { account }))
    }
}

fn read_update(request: pb::UpdateAccountRequest) -> Result<AccountUpdate> {
    let status = Status::from_proto(request.status());
    let mask = UpdateMask::new(request.update_mask, &UPDATABLE)?;
    let overrides = request.rate_limit_overrides.into_iter();
    let overrides = overrides.map(|(bucket, limit)| (bucket, limit.into())).collect();
    Ok(AccountUpdate {
        tier: mask.pick_set("tier", request.tier)?,
        status: mask.pick_set("status", status)?,
        concurrent_sessions: mask
            .pick("custom_concurrent_sessions", request.custom_concurrent_sessions),
        profiles: mask.pick("custom_profiles", request.custom_profiles),
        quotas: mask.pick("custom_quotas", request.custom_quotas),
        rate_limit_overrides: mask.pick("rate_limit_overrides", overrides),
    })
}

async fn present(app: &App, accounts: Vec<Account>) -> Vec<pb::Account> {
    let in_overage = rules::in_overage(app, &accounts).await;
    let now = app.now();
    let present = |account: Account| {
        let (id, email_verified) = (account.id.to_string(), account.is_verified());
        let custom = account.plan.custom;
        let live = custom.rate_limit_overrides.into_iter().filter(|(_, limit)| limit.is_live(now));
        pb::Account {
            overage: in_overage.as_ref().map(|ids| ids.contains(&id)),
            id,
            email: account.email,
            name: account.profile.name,
            tier: account.plan.tier,
            status: account.status.to_proto().into(),
            email_verified,
            custom_concurrent_sessions: custom.concurrent_sessions,
            custom_profiles: custom.profiles,
            custom_quotas: custom.quotas,
            rate_limit_overrides: live.map(|(bucket, limit)| (bucket, limit.into())).collect(),
            created_at: Some(to_proto(account.created_at)),
        }
    };
    accounts.into_iter().map(present).collect()
}

impl From<pb::RateLimitOverride> for Override {
    fn from(limit: pb::RateLimitOverride) -> Self {
        Self {
            capacity: limit.capacity,
            refill: limit.refill,
            per_seconds: limit.per_seconds(),
            expires_at: limit.expires_at.map(|time| from_proto(time).trunc_subsecs(3)),
        }
    }
}

impl From<Override> for pb::RateLimitOverride {
    fn from(limit: Override) -> Self {
        Self {
            capacity: limit.capacity,
            refill: limit.refill,
            per_seconds: Some(limit.per_seconds),
            expires_at: limit.expires_at.map(to_proto),
        }
    }
}
