//! What the team service knows about accounts, for the other services.

use std::collections::HashSet;

use driftstack_api::error::Violation;
use driftstack_api::id::AccountId;
use driftstack_api::validate::MAX_VIOLATIONS;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_proto::internal::v1::directory_service_client::DirectoryServiceClient;
use driftstack_proto::internal::v1::{
    AccountPlan, CheckAdminsRequest, GetAccountsRequest, TeamAdmin,
};
use driftstack_runtime::Context;
use driftstack_settings::Service;
use moka::sync::Cache;

use crate::upstream::Peer;

const MAX_REMEMBERED: u64 = 200_000;

pub struct Directory {
    team: DirectoryServiceClient<Peer>,
    /// Accounts are never erased, so one that was seen once exists for good.
    existing: Cache<AccountId, ()>,
}

impl Directory {
    pub fn new(context: &Context) -> anyhow::Result<Self> {
        let team = DirectoryServiceClient::new(Peer::new(&context.settings, Service::Team)?);
        Ok(Self {
            team: team.max_decoding_message_size(usize::MAX),
            existing: Cache::new(MAX_REMEMBERED),
        })
    }

    /// The account's plan as it is now.
    pub async fn plan(&self, account: AccountId) -> Result<AccountPlan> {
        self.plans([account]).await?.pop().ok_or_else(|| account.not_found())
    }

    /// Refuses a batch that names an unknown account. `accounts` has the `account_id` of each item
    /// of the request's field `list`, in order.
    pub async fn require_all(&self, list: &str, accounts: &[AccountId]) -> Result<()> {
        let unseen = accounts.iter().filter(|account| self.existing.get(*account).is_none());
        let mut unknown: HashSet<_> = unseen.copied().collect();
        if unknown.is_empty() {
            return Ok(());
        }
        for plan in self.plans(unknown.iter().copied()).await? {
            let account = AccountId::parse(&plan.id).map_err(Error::internal)?;
            unknown.remove(&account);
            self.existing.insert(account, ());
        }
        // Each unknown account is named once, at its first item.
        let items = accounts.iter().enumerate().filter(|(_, account)| unknown.remove(account));
        let violations = items.take(MAX_VIOLATIONS).map(|(index, account)| Violation {
            field: format!("{list}[{index}].account_id"),
            reason: format!("must name an account, and there is no {account}"),
        });
        let violations: Vec<_> = violations.collect();
        if violations.is_empty() {
            return Ok(());
        }
        Err(Error::violating(ErrorType::ValidationFailed, violations))
    }

    /// For each `(account, person)`, whether the person can act as an admin of the account now.
    pub async fn are_admins(&self, pairs: &[(AccountId, AccountId)]) -> Result<Vec<bool>> {
        let admins = pairs.iter().map(|(account, person)| TeamAdmin {
            account_id: account.to_string(),
            person_id: person.to_string(),
        });
        let request = CheckAdminsRequest { admins: admins.collect() };
        Ok(self.team.clone().check_admins(request).await?.into_inner().active)
    }

    /// The plans of those of the accounts that exist.
    pub async fn plans(
        &self,
        ids: impl IntoIterator<Item = AccountId>,
    ) -> Result<Vec<AccountPlan>> {
        let ids = ids.into_iter().map(|id| id.to_string()).collect();
        let response = self.team.clone().get_accounts(GetAccountsRequest { ids }).await?;
        Ok(response.into_inner().accounts)
    }
}
