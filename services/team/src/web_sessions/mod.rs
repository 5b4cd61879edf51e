//! Web sessions: the credential that signing in gives. `auth` and `accounts` have their handlers.

pub mod rules;
pub mod store;
mod user_agent;

use driftstack_api::caller::Credential;
use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, WebSessionId};
use driftstack_api::{Actor, Caller};

use crate::identity_providers::ProviderId;
use crate::members::MembershipId;

#[derive(sqlx::FromRow)]
pub struct WebSession {
    pub id: WebSessionId,
    pub os: String,
    pub browser: String,
    pub last_used_at: Time,
    pub expires_at: Time,
}

/// A session with its token, which is known only when it is made.
pub struct SignedIn {
    pub id: WebSessionId,
    pub account: AccountId,
    pub token: String,
    pub expires_at: Time,
}

/// What a session from single sign-on rests on. It ends when any of it does.
pub struct Binding {
    pub organization: AccountId,
    pub membership: MembershipId,
    pub provider: ProviderId,
    pub provider_revision: i64,
}

impl SignedIn {
    pub fn actor(&self) -> Actor {
        actor(self.account, self.id)
    }
}

/// The session that made the call, if one did.
pub fn current(caller: &Caller) -> Option<WebSessionId> {
    match caller.actor().credential()? {
        Credential::WebSession(id) => Some(id),
        Credential::ApiKey(_) => None,
    }
}

fn actor(account: AccountId, id: WebSessionId) -> Actor {
    Actor::Customer { account, credential: Credential::WebSession(id) }
}
