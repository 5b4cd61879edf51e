//! The authorization code flow, with PKCE.

use driftstack_api::{Error, Result};
use openidconnect::core::{CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod};
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier,
    RedirectUrl, RequestTokenError, Scope, TokenResponse,
};
use url::Url;

use super::Issuer;
use super::claims::Profile;
use crate::sso::ticket::Ticket;
use crate::sso::{Person, Reason, quoted};

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

impl Issuer {
    pub fn authorization_url(&self, redirect_uri: &str, ticket: &Ticket) -> Result<Url> {
        let (state, nonce) = (CsrfToken::new(ticket.state()), Nonce::new(ticket.nonce()));
        let verifier = PkceCodeVerifier::new(ticket.pkce_verifier());
        let client = self.client(None, redirect_uri)?.disable_openid_scope();
        let request = client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, || state, || nonce)
            .add_scopes(self.config.scopes.iter().cloned().map(Scope::new))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&verifier));
        Ok(request.url().0)
    }

    /// Discovery has checked that there is one.
    pub fn token_endpoint(&self) -> &str {
        self.metadata.token_endpoint().map_or("", |endpoint| endpoint.as_str())
    }

    /// Trades the code for tokens, and checks them.
    pub async fn identify(
        &self,
        secret: String,
        redirect_uri: &str,
        code: &str,
        ticket: &Ticket,
    ) -> Result<Person> {
        let client = self.client(Some(ClientSecret::new(secret)), redirect_uri)?;
        let request = client.exchange_code(AuthorizationCode::new(code.to_owned()));
        let request = request
            .map_err(Error::internal)?
            .set_pkce_verifier(PkceCodeVerifier::new(ticket.pkce_verifier()));
        let tokens = request.request_async(&self.transport).await.map_err(|error| {
            let cause = match error {
                RequestTokenError::ServerResponse(refusal) => {
                    format!("it answered {}", quoted(refusal.error().as_ref()))
                }
                RequestTokenError::Request(failure) => failure.to_string(),
                _ => "its answer is not a token response".to_owned(),
            };
            Reason::TokenExchangeFailed.error(format!("The provider gave no tokens: {cause}."))
        })?;
        let id_token = tokens
            .id_token()
            .ok_or_else(|| Reason::TokenInvalid.error("The provider sent no ID token."))?;
        let profile = self.verify(&id_token.to_string(), &Nonce::new(ticket.nonce())).await?;
        let hd = profile.hd.clone();
        let mut profile = self.complete(profile, tokens.access_token().secret()).await?;
        profile.hd = hd;
        profile.into_person()
    }

    /// Asks userinfo for what the ID token left out. An address and the word that it is verified
    /// always come from one document.
    async fn complete(&self, token: Profile, access_token: &str) -> Result<Profile> {
        let lacks_verdict = self.config.require_verified_email && token.verified().is_none();
        let endpoint = self.metadata.userinfo_endpoint();
        let Some(endpoint) = endpoint.filter(|_| token.email().is_none() || lacks_verdict) else {
            return Ok(token);
        };
        let failed =
            |cause: &str| Reason::UserinfoFailed.error(format!("Userinfo is of no use: {cause}."));
        let info = match self.transport.get_json::<Profile>(endpoint, Some(access_token)).await {
            Ok(info) if info.sub == token.sub => Ok(info),
            Ok(_) => Err(failed("its `sub` is not the ID token's")),
            Err(cause) => Err(failed(&cause.to_string())),
        };
        match token.email() {
            None => info,
            email => Ok(info.ok().filter(|info| info.email() == email).unwrap_or(token)),
        }
    }

    fn client(&self, secret: Option<ClientSecret>, redirect_uri: &str) -> Result<Client> {
        let methods = self.metadata.token_endpoint_auth_methods_supported();
        let takes = |method| methods.is_some_and(|methods| methods.contains(&method));
        let only_in_body = takes(CoreClientAuthMethod::ClientSecretPost)
            && !takes(CoreClientAuthMethod::ClientSecretBasic);
        let id = ClientId::new(self.config.client_id.clone());
        Ok(CoreClient::from_provider_metadata(self.metadata.clone(), id, secret)
            .set_auth_type(if only_in_body { AuthType::RequestBody } else { AuthType::BasicAuth })
            .set_redirect_uri(RedirectUrl::new(redirect_uri.to_owned()).map_err(Error::internal)?))
    }
}
