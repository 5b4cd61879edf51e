//! A sign-in, from the redirect to the provider's proof. No lock is held while the provider is called.

use chrono::TimeDelta;
use driftstack_api::caller::Credential;
use driftstack_api::{Actor, Error, Origin, Result};
use url::Url;

use super::ticket::{self, Ticket};
use super::{Holder, Reason, admission, quoted, redirect_uri, store};
use crate::App;
use crate::identity_providers::{self, Provider, ProviderId};
use crate::web_sessions::SignedIn;

/// Longer than any provider lets a code live.
const CODE_MEMORY: TimeDelta = TimeDelta::hours(1);

/// What the provider sent back through the browser.
pub struct Callback<'a> {
    /// The provider whose own address it came to, unless it came to the shared one.
    pub provider: Option<&'a str>,
    pub state: &'a str,
    pub code: &'a str,
    pub issuer: Option<&'a str>,
    pub error: Option<&'a str>,
}

/// Returns where to send the browser. A visitor who is signed in asks by that for a link.
pub async fn start_sso(app: &App, actor: Actor, id: ProviderId, ticket: &Ticket) -> Result<Url> {
    let holder = match actor {
        Actor::System => None,
        Actor::Staff(_) => return Err(Error::forbidden("Only its holder can link an account.")),
        Actor::Customer { account, credential } => {
            let credential = match credential {
                Credential::ApiKey(id) => id.0,
                Credential::WebSession(id) => id.0,
            };
            Some(Holder { account, credential })
        }
    };
    let provider = identity_providers::store::find(app.pool(), id).await?;
    let provider = provider.ok_or_else(|| id.not_found())?;
    check_enabled(&provider)?;
    let issuer = app.oidc.discover(&provider).await?;
    let url = issuer.authorization_url(&redirect_uri(app, &provider), ticket)?;
    let expires_at = app.now() + ticket::LIFETIME;
    store::insert_flow(app.pool(), &ticket.state(), &provider, holder, expires_at).await?;
    Ok(url)
}

pub async fn finish_sso(
    app: &App,
    origin: &Origin,
    callback: Callback<'_>,
    ticket: Option<Ticket>,
) -> Result<SignedIn> {
    let (flow, ticket) = spend_state(app, callback.state, ticket).await?;
    let provider = identity_providers::store::find(app.pool(), flow.provider_id).await?;
    let provider = unchanged(provider, flow.provider_revision)?;
    check_callback(&provider, &callback)?;

    // Older providers share one callback, so a hostile one can have a browser bring it a code that
    // another issued. Having gone there, that code must never sign anyone in.
    let issuer = app.oidc.discover(&provider).await?;
    let (endpoint, expires_at) = (issuer.token_endpoint(), app.now() + CODE_MEMORY);
    if !store::claim_code(app.pool(), callback.code, endpoint, expires_at).await? {
        return Err(Reason::TokenExchangeFailed.error("The code has been used already."));
    }
    let secret = identity_providers::rules::client_secret(app, &provider)?;
    let redirect_uri = redirect_uri(app, &provider);
    let person = issuer.identify(secret, &redirect_uri, callback.code, &ticket).await?;
    admission::admit(app, origin, &provider, &person, flow.holder()).await
}

/// Only the browser that has the ticket can spend the state.
async fn spend_state(
    app: &App,
    state: &str,
    ticket: Option<Ticket>,
) -> Result<(store::Flow, Ticket)> {
    let invalid =
        || Reason::StateInvalid.error("This sign-in is unknown, used or expired. Start again.");
    match ticket {
        Some(ticket) => {
            Ok((store::take_flow(app.pool(), state, app.now()).await?.ok_or_else(invalid)?, ticket))
        }
        None if store::has_flow(app.pool(), state, app.now()).await? => Err(Reason::CookieMissing
            .error(format!(
                "This browser lacks the sign-in's cookie. Allow cookies, and start again at {}.",
                app.site_url("")
            ))),
        None => Err(invalid()),
    }
}

/// The provider as a sign-in found it at its start.
pub fn unchanged(provider: Option<Provider>, revision: i64) -> Result<Provider> {
    provider.as_ref().map(check_enabled).transpose()?;
    provider.filter(|provider| provider.revision == revision).ok_or_else(|| {
        Reason::ProviderChanged
            .error("The identity provider changed during the sign-in. Start again.")
    })
}

fn check_enabled(provider: &Provider) -> Result<()> {
    match provider.config.enabled {
        true => Ok(()),
        false => Err(Reason::ProviderDisabled.error("The identity provider is disabled.")),
    }
}

fn check_callback(provider: &Provider, callback: &Callback) -> Result<()> {
    // A provider sends its codes only to the address that is registered with it. So this one is
    // another provider's, and must not be passed on to the one that the sign-in started with.
    let own = provider.has_own_callback.then(|| provider.id.to_string());
    if callback.provider != own.as_deref() {
        return Err(Reason::IssuerMismatch
            .error("The answer came to another address than the provider's `redirect_uri`."));
    }
    if callback.issuer.is_some_and(|issuer| issuer != provider.config.issuer) {
        return Err(
            Reason::IssuerMismatch.error("The answer's `iss` is not the provider's `issuer`.")
        );
    }
    let detail = match callback.error {
        Some(error) => format!("The identity provider answered {}.", quoted(error)),
        None if callback.code.is_empty() => "The identity provider sent no `code`.".to_owned(),
        None => return Ok(()),
    };
    Err(Reason::ProviderRefused.error(detail))
}
