//! Signing in through an organization's identity provider.
//!
//! Any organization can run a provider that says anything. What it says is therefore believed
//! inside that organization only: it opens no existing account, and its sessions reach no further.

mod admission;
mod handler;
mod handler_v2;
mod oidc;
mod rules;
pub mod store;
mod ticket;

use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType};
pub use oidc::Oidc;
use serde_json::json;
use uuid::Uuid;

use crate::App;
use crate::identity_providers::{Provider, ProviderId};

/// A signed-in visitor who asked to link their account.
#[derive(Clone, Copy)]
struct Holder {
    account: AccountId,
    /// The API key or web session that they asked with.
    credential: Uuid,
}

/// Who the provider says has signed in.
struct Person {
    subject: String,
    email: String,
    email_verified: bool,
    name: Option<String>,
    /// Google's `hd`: the domain of the company that runs the account.
    hosted_domain: Option<String>,
}

/// The `reason` of an `sso_failed`.
#[derive(Clone, Copy, serde::Serialize)]
#[serde(rename_all = "snake_case")]
enum Reason {
    ProviderDisabled,
    ProviderChanged,
    DiscoveryFailed,
    StateInvalid,
    CookieMissing,
    ProviderRefused,
    TokenExchangeFailed,
    UserinfoFailed,
    TokenInvalid,
    TokenExpired,
    SignatureInvalid,
    AlgorithmNotAllowed,
    IssuerMismatch,
    AudienceMismatch,
    NonceMismatch,
    EmailMissing,
    EmailUnverified,
    DomainNotAllowed,
    EmailMismatch,
    AlreadyLinked,
    LinkRevoked,
    OwnerNotAllowed,
    MemberRemoved,
    AccountInactive,
}

impl Reason {
    fn error(self, detail: impl Into<String>) -> Error {
        Error::new(ErrorType::SsoFailed, detail).with_fact("reason", json!(self))
    }
}

pub fn login_url(app: &App, provider: ProviderId) -> String {
    app.site_url(&format!("/v1/auth/sso/{provider}/start"))
}

pub fn redirect_uri(app: &App, provider: &Provider) -> String {
    match provider.has_own_callback {
        true => app.site_url(&format!("/v2/auth/sso/{}/callback", provider.id)),
        false => app.site_url("/v1/auth/sso/callback"),
    }
}

/// A provider's own words, made safe to repeat in an error.
fn quoted(text: &str) -> String {
    format!("`{}`", text.chars().filter(char::is_ascii_graphic).take(200).collect::<String>())
}
