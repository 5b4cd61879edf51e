//! The one way to write to an account.
//!
//! A write first locks the row of the one account whose data it changes: for keys, invites and
//! members, the team's owner. Writes to an account therefore happen one at a time, each seeing all
//! that came before, and since none locks a second account, none can deadlock with another.
//!
//! A store function that could make a gateway's cached caller wrong takes a [`Revocation`], and
//! there is no way to commit one of those without telling the gateways.

use std::ops::{Deref, DerefMut};

use driftstack_api::audit::AuditEntry;
use driftstack_api::caller::Role;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Caller, Error, Origin, Result};
use driftstack_net::revocation::Revocations;
use driftstack_settings::Settings;
use driftstack_store::Change;

use crate::accounts::{self, Account, NewAccount};
use crate::{App, admins};

/// A transaction that holds one account's lock.
pub struct AccountChange<'a> {
    app: &'a App,
    change: Change,
    /// As it was when the lock was taken.
    pub account: Account,
}

/// A change that takes access away or alters it, and has raised the account's access version.
pub struct Revocation<'a> {
    change: AccountChange<'a>,
    version: i64,
}

impl<'a> AccountChange<'a> {
    /// Creates the account. `None` if its address is taken.
    pub async fn create(
        app: &'a App,
        origin: &Origin,
        new: NewAccount<'_>,
    ) -> Result<Option<Self>> {
        let mut change = app.database.change(origin).await?;
        let account = accounts::store::insert(&mut change, new).await?;
        Ok(account.map(|account| Self { app, change, account }))
    }

    /// For staff, and for a visitor whose token or password named the account.
    pub async fn begin(app: &'a App, origin: &Origin, id: AccountId) -> Result<Self> {
        let mut change = app.database.change(origin).await?;
        let account = accounts::store::lock(&mut change, id).await?;
        Ok(Self { app, change, account: account.ok_or_else(|| id.not_found())? })
    }

    /// For the account that the caller works on.
    pub async fn of(app: &'a App, caller: &Caller) -> Result<Self> {
        match caller.role() {
            Role::Owner | Role::Staff => Self::begin(app, caller.origin(), caller.account()).await,
            Role::Admin | Role::Member => Self::as_admin(app, caller, caller.account()).await,
        }
    }

    /// For a team on which the actor must be an admin. That is checked under the lock, so a write
    /// that races with the actor's removal either comes before it, or is refused.
    pub async fn as_admin(app: &'a App, caller: &Caller, owner: AccountId) -> Result<Self> {
        let refusal = || Error::forbidden(format!("You are not an admin of the team {owner}."));
        let actor = caller.actor().account().ok_or_else(refusal)?;
        let mut change = app.database.change(caller.origin()).await?;
        let account = accounts::store::lock(&mut change, owner).await?;
        let account = account.filter(Account::is_active).ok_or_else(refusal)?;
        if !admins::store::is_active(change.tx(), owner, actor).await? {
            return Err(refusal());
        }
        Ok(Self { app, change, account })
    }

    pub fn id(&self) -> AccountId {
        self.account.id
    }

    pub fn settings(&self) -> &'a Settings {
        &self.app.settings
    }

    /// Starts an entry for this account's log, to be given to `audit`.
    pub fn entry(&self, action: AuditAction) -> AuditEntry {
        AuditEntry::new(self.id(), action)
    }

    /// Raises the access version even if nothing else turns out to change: a repeated revocation
    /// may follow one that died between its commit and its announcement.
    pub async fn revoking(mut self) -> Result<Revocation<'a>> {
        let version = accounts::store::raise_access_version(&mut self).await?;
        Ok(Revocation { change: self, version })
    }

    pub async fn commit(self) -> Result<()> {
        self.change.commit().await
    }

    pub async fn commit_answer<R: prost::Name>(self, response: R) -> Result<R> {
        self.change.commit_answer(response).await
    }
}

impl<'a> Revocation<'a> {
    /// When this returns, no gateway trusts what it knew of the account before.
    pub async fn commit(self) -> Result<()> {
        self.commit_with(AccountChange::commit).await
    }

    pub async fn commit_answer<R: prost::Name>(self, response: R) -> Result<R> {
        self.commit_with(|change| change.commit_answer(response)).await
    }

    async fn commit_with<T, F>(self, commit: impl FnOnce(AccountChange<'a>) -> F) -> Result<T>
    where
        F: Future<Output = Result<T>>,
    {
        let revocations: &Revocations = &self.change.app.revocations;
        let raised = [(self.change.id(), self.version)];
        let answer = commit(self.change).await?;
        revocations.announce(&raised).await;
        Ok(answer)
    }
}

impl Deref for AccountChange<'_> {
    type Target = Change;

    fn deref(&self) -> &Change {
        &self.change
    }
}

impl DerefMut for AccountChange<'_> {
    fn deref_mut(&mut self) -> &mut Change {
        &mut self.change
    }
}

impl<'a> Deref for Revocation<'a> {
    type Target = AccountChange<'a>;

    fn deref(&self) -> &Self::Target {
        &self.change
    }
}

impl DerefMut for Revocation<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.change
    }
}
