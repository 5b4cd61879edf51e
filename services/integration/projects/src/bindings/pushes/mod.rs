//! Takes providers' announcements of pushes, and queues imports for them.

mod store;

use driftstack_api::{Error, ErrorType, Origin, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_push_service_server::GitPushService;
use driftstack_providers::providers::{Provider, Push, verify_push};
use driftstack_server::Answer;
pub use store::forget_old_deliveries;
use tonic::metadata::MetadataMap;
use tonic::{Request, Response};

use crate::App;
use crate::projects::content::int;
use crate::sync::Link;

#[tonic::async_trait]
impl GitPushService for App {
    async fn receive_git_push(
        &self,
        request: Request<pb::ReceiveGitPushRequest>,
    ) -> Answer<pb::ReceiveGitPushResponse> {
        let (headers, _, request) = request.into_parts();
        let provider = match request.provider.as_str() {
            "github" => Provider::GitHub,
            "gitlab" => Provider::GitLab,
            "gitea" => Provider::Gitea,
            _ => Err(Error::not_found("Hooks are taken from github, gitlab and gitea."))?,
        };
        let (connection, push) =
            prove(self, provider, &request, &headers).await.map_err(conceal)?;
        let queued = match push {
            Some(push) => queue(self, connection, push).await?,
            None => 0,
        };
        Ok(Response::new(pb::ReceiveGitPushResponse { queued: int(queued) }))
    }
}

async fn prove(
    app: &App,
    provider: Provider,
    request: &pb::ReceiveGitPushRequest,
    headers: &MetadataMap,
) -> Result<(ConnectionId, Option<Push>)> {
    let id = ConnectionId::parse(&request.integration_id).map_err(|_| unproved())?;
    let account = store::account_of(app.pool(), id).await?.ok_or_else(unproved)?;
    // Nor is an outsider told that it is paused.
    let Link { host, .. } = match Link::new(app, account, id).await {
        Err(error) if error.error_type() == ErrorType::Unprocessable => return Err(unproved()),
        link => link?,
    };
    let secret = host.webhook_secret().filter(|_| host.provider() == Some(provider));
    let body = request.payload.as_ref().map_or(&[][..], |payload| &payload.data);
    Ok((id, verify_push(provider, secret.ok_or_else(unproved)?.expose(), headers, body)?))
}

/// An outsider cannot tell an unknown integration from a wrong secret.
fn conceal(error: Error) -> Error {
    match error.error_type() {
        ErrorType::Unauthorized | ErrorType::NotFound | ErrorType::CapabilityUnsupported => {
            unproved()
        }
        _ => error,
    }
}

fn unproved() -> Error {
    let detail = "The hook does not prove the `webhook_secret` of the integration in its URL.";
    Error::new(ErrorType::Unauthorized, detail)
}

/// The request is only a flag, so any number of pushes during a run queue one more.
async fn queue(app: &App, connection: ConnectionId, push: Push) -> Result<u64> {
    let mut change = app.database.change(&Origin::default()).await?;
    if let Some(delivery) = &push.delivery_id
        && !store::note_delivery(&mut change, connection, delivery).await?
    {
        return Ok(0);
    }
    let queued = store::request_sync(&mut change, connection, &push).await?;
    change.commit().await?;
    Ok(queued)
}
