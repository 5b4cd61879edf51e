//! `driftstack.v1.SsoService`.

use driftstack_api::grpc::header_value;
use driftstack_api::{Error, Origin, clock};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::sso_service_server::SsoService;
use driftstack_server::Answer;
use http::header::{COOKIE, LOCATION, SET_COOKIE};
use http::{HeaderMap, HeaderName};
use tonic::metadata::MetadataMap;
use tonic::{Request, Response};
use url::form_urlencoded;

use super::rules::{self, Callback};
use super::ticket::{self, Ticket};
use crate::App;
use crate::identity_providers::ProviderId;

#[tonic::async_trait]
impl SsoService for App {
    async fn start_sso(
        &self,
        request: Request<pb::StartSsoRequest>,
    ) -> Answer<pb::StartSsoResponse> {
        let (actor, request) = (Origin::of(&request).actor, request.get_ref());
        let id = ProviderId::parse(&request.provider_id)?;
        let for_console = request.return_to() == pb::SsoReturn::Console;
        let ticket = Ticket::generate(for_console);
        let (location, cookie) = match rules::start_sso(self, actor, id, &ticket).await {
            Ok(url) => (url.into(), Some((SET_COOKIE, ticket.set_cookie(&self.settings)))),
            Err(error) if for_console => (console_failure(self, &error), None),
            Err(error) => return Err(error.into()),
        };
        let headers = cookie.into_iter().chain([(LOCATION, location.clone())]);
        Ok(respond(pb::StartSsoResponse { location }, headers))
    }

    async fn start_sso_link(
        &self,
        request: Request<pb::StartSsoLinkRequest>,
    ) -> Answer<pb::StartSsoLinkResponse> {
        let (actor, request) = (Origin::of(&request).actor, request.get_ref());
        let id = ProviderId::parse(&request.provider_id)?;
        let ticket = Ticket::generate(request.return_to() == pb::SsoReturn::Console);
        let authorization_url = rules::start_sso(self, actor, id, &ticket).await?.into();
        let cookie = (SET_COOKIE, ticket.set_cookie(&self.settings));
        Ok(respond(pb::StartSsoLinkResponse { authorization_url }, [cookie]))
    }

    async fn finish_sso(
        &self,
        request: Request<pb::FinishSsoRequest>,
    ) -> Answer<pb::FinishSsoResponse> {
        let pb::FinishSsoRequest { state, code, iss, error } = request.get_ref();
        let (issuer, error) = (iss.as_deref(), error.as_deref());
        let callback = Callback { provider: None, state, code, issuer, error };
        Ok(finish(self, &request, callback).await?.map(|session| pb::FinishSsoResponse { session }))
    }
}

/// Answers a callback: with the session, or with a redirect to the console.
pub(super) async fn finish<T>(
    app: &App,
    request: &Request<T>,
    callback: Callback<'_>,
) -> Answer<Option<pb::WebSessionToken>> {
    let state = callback.state;
    let cookies = request.metadata().as_ref().get_all(COOKIE).iter();
    let ticket = Ticket::find(&app.settings, state, cookies.map(|value| value.as_bytes()));
    let outcome = rules::finish_sso(app, &Origin::of(request), callback, ticket).await;
    if let Err(error) = &outcome {
        tracing::info!(
            "a single sign-on failed: {} {}",
            error.kind().code,
            reason(error).unwrap_or_default()
        );
    }

    let cleared = (SET_COOKIE, ticket::clear_cookie(&app.settings, state));
    if !ticket::is_for_console(state) {
        return Ok(respond(Some(outcome?.into()), [cleared]));
    }
    let location = match outcome {
        Ok(session) => console_url(
            app,
            [
                ("token", session.token.as_str()),
                ("expires_at", &clock::to_text(session.expires_at)),
                ("account_id", &session.account.to_string()),
            ],
        ),
        Err(error) => console_failure(app, &error),
    };
    Ok(respond(None, [cleared, (LOCATION, location)]))
}

/// A fragment reaches no server, log or `Referer`. The rest of the address is never a caller's.
fn console_url<'a>(app: &App, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let fragment = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
    app.site_url(&format!("/sso/done#{fragment}"))
}

fn console_failure(app: &App, error: &Error) -> String {
    let reason = reason(error).map(|reason| ("reason", reason));
    console_url(app, [("error", error.kind().code.as_str())].into_iter().chain(reason))
}

fn reason(error: &Error) -> Option<&str> {
    error.facts().get("reason")?.as_str()
}

fn respond<T>(message: T, headers: impl IntoIterator<Item = (HeaderName, String)>) -> Response<T> {
    let headers: HeaderMap =
        headers.into_iter().map(|(name, text)| (name, header_value(&text))).collect();
    Response::from_parts(MetadataMap::from_headers(headers), message, Default::default())
}
