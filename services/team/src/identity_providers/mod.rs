//! The identity providers that organizations configure. `sso` signs people in through them.

mod handler;
mod handler_v2;
pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;

use crate::members::TeamRole;

define_id!(ProviderId, "idp_", "identity provider");

#[derive(sqlx::FromRow)]
pub struct Provider {
    pub id: ProviderId,
    pub organization_id: AccountId,
    #[sqlx(flatten)]
    pub config: Config,
    sealed_secret: Vec<u8>,
    /// Rises with every change.
    pub revision: i64,
    /// Its `redirect_uri` is its own, and not the one that older providers share.
    pub has_own_callback: bool,
    created_at: Time,
    updated_at: Time,
}

/// What an admin chooses, bar the secret.
#[derive(Clone, serde::Serialize, sqlx::FromRow)]
pub struct Config {
    name: String,
    /// Kept and compared exactly as given.
    pub issuer: String,
    pub client_id: String,
    /// `None` follows the issuer.
    discovery_url: Option<String>,
    pub scopes: Vec<String>,
    default_role: DefaultRole,
    /// In lower case.
    allowed_domains: Vec<String>,
    pub enabled: bool,
    pub require_verified_email: bool,
}

#[derive(Clone, Copy, serde::Serialize, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum DefaultRole {
    Member,
    Admin,
    Engineer,
    Reviewer,
    ContentLead,
    ReadOnly,
}

impl Config {
    pub fn discovery_url(&self) -> String {
        self.discovery_url.clone().unwrap_or_else(|| self.usual_discovery_url())
    }

    fn usual_discovery_url(&self) -> String {
        format!("{}/.well-known/openid-configuration", self.issuer.trim_end_matches('/'))
    }

    /// An admin can mint keys, so no other name for a role stands for one.
    pub fn effective_role(&self) -> TeamRole {
        match self.default_role {
            DefaultRole::Admin => TeamRole::Admin,
            _ => TeamRole::Member,
        }
    }

    /// A domain in another script matches its Punycode.
    pub fn allows(&self, domain: &str) -> bool {
        let matches = |allowed: &String| url::Host::parse(domain) == url::Host::parse(allowed);
        self.allowed_domains.is_empty() || self.allowed_domains.iter().any(matches)
    }

    /// Anyone can have a personal Google account on a company's address, and keep it when they
    /// leave. Only the claim `hd` says that the company runs the account.
    pub fn needs_hosted_domain(&self) -> bool {
        let is_google = |issuer: url::Url| issuer.host_str() == Some("accounts.google.com");
        !self.allowed_domains.is_empty() && self.issuer.parse().is_ok_and(is_google)
    }

    /// Whether both take the same signatures for proof. The discovery document names the keys.
    fn trusts_the_same_as(&self, other: &Self) -> bool {
        self.issuer == other.issuer && self.discovery_url() == other.discovery_url()
    }
}
