//! `driftstack.v1.IntegrationService`.

use std::sync::Arc;

use driftstack_api::clock::{Time, to_proto};
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Error, json};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::integration_service_server::IntegrationService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use prost::Message;
use prost_types::Struct;
use tonic::{Request, Response};

use super::config::Object;
use super::rules::{self, NewConnection, Update};
use super::{ConnectionId, Kind, Probe, Row, store};
use crate::App;
use crate::notices::CONNECTION_PAUSED;

pub struct Handler {
    pub app: Arc<App>,
    pub probe: Box<dyn Probe>,
}

#[tonic::async_trait]
impl IntegrationService for Handler {
    async fn create_integration(
        &self,
        request: Request<pb::CreateIntegrationRequest>,
    ) -> Answer<pb::CreateIntegrationResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let new = NewConnection {
            kind: kind(request.kind()).ok_or_else(|| Error::invalid("kind", "is required"))?,
            name: request.name,
            provider: request.provider,
            settings: object(request.settings),
            credentials: object(request.credentials),
        };
        let mut change = self.app.database.change(caller.origin()).await?;
        let row = rules::create_connection(&self.app, &mut change, &caller, new).await?;
        let response = pb::CreateIntegrationResponse { integration: Some(record(&self.app, row)) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_integrations(
        &self,
        request: Request<pb::ListIntegrationsRequest>,
    ) -> Answer<pb::ListIntegrationsResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let (kind, provider) = (kind(request.kind()), request.provider.as_deref());
        let (rows, total) =
            store::list(&caller, kind, provider, None).by_offset(self.app.pool(), page).await?;
        let items = rows.into_iter().map(|row| record(&self.app, row)).collect();
        Ok(Response::new(pb::ListIntegrationsResponse { items, total, limit, offset }))
    }

    async fn update_integration(
        &self,
        request: Request<pb::UpdateIntegrationRequest>,
    ) -> Answer<pb::UpdateIntegrationResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let id = ConnectionId::parse(&request.integration_id)?;
        let mask = UpdateMask::new(request.update_mask, &["name", "settings", "credentials"])?;
        let update = Update {
            name: mask.pick_set("name", request.name)?,
            settings: mask.pick("settings", object(request.settings)),
            credentials: mask.pick("credentials", object(request.credentials)),
        };
        let row = rules::update_connection(&self.app, &caller, id, update).await?;
        Ok(Response::new(pb::UpdateIntegrationResponse {
            integration: Some(record(&self.app, row)),
        }))
    }

    async fn delete_integration(
        &self,
        request: Request<pb::DeleteIntegrationRequest>,
    ) -> Answer<pb::DeleteIntegrationResponse> {
        let id = ConnectionId::parse(&request.get_ref().integration_id)?;
        rules::delete_connection(&self.app, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::DeleteIntegrationResponse {}))
    }

    async fn test_integration(
        &self,
        request: Request<pb::TestIntegrationRequest>,
    ) -> Answer<pb::TestIntegrationResponse> {
        let id = ConnectionId::parse(&request.get_ref().integration_id)?;
        let caller = Caller::of(&request)?;
        let (change, result) = rules::test_connection(&self.app, &*self.probe, &caller, id).await?;
        let response = pb::TestIntegrationResponse { result: Some(result) };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}

fn object(sent: Option<Struct>) -> Object {
    json::from_struct(sent.unwrap_or_default())
}

pub(super) fn kind(kind: pb::IntegrationKind) -> Option<Kind> {
    match kind {
        pb::IntegrationKind::Unspecified => None,
        pb::IntegrationKind::Git => Some(Kind::Git),
        pb::IntegrationKind::Ci => Some(Kind::Ci),
        pb::IntegrationKind::Messaging => Some(Kind::Messaging),
    }
}

pub(super) fn record(app: &App, row: Row) -> pb::Integration {
    let Row { id, provider, .. } = &row;
    let reports_pushes = row.kind == Kind::Git && provider != "git";
    let webhook_path = format!("/v1/webhooks/git/{provider}?integration_id={id}");
    let kind = match row.kind {
        Kind::Git => pb::IntegrationKind::Git,
        Kind::Ci => pb::IntegrationKind::Ci,
        Kind::Messaging => pb::IntegrationKind::Messaging,
    };
    let tested = row.last_test.as_deref().and_then(|test| pb::IntegrationTest::decode(test).ok());
    pb::Integration {
        id: id.to_string(),
        organization_id: row.account_id.to_string(),
        name: row.name,
        kind: kind.into(),
        provider: row.provider,
        settings: Some(json::to_struct(row.settings.0)),
        credential_fields: row.credential_fields,
        last_test: row.sponsorship.ended_at.map(paused_since).or(tested),
        webhook_url: reports_pushes.then(|| app.settings.link(&webhook_path)),
        created_at: Some(to_proto(row.created_at)),
        updated_at: Some(to_proto(row.updated_at)),
    }
}

/// The frozen message has no field for a pause, so it shows as the check that failed.
fn paused_since(time: Time) -> pb::IntegrationTest {
    let (code, message) = ("paused".to_owned(), CONNECTION_PAUSED.message.to_owned());
    pb::IntegrationTest {
        checked_at: Some(to_proto(time)),
        error: Some(pb::IntegrationTestError { code, message }),
        details: Some(Struct::default()),
        ..Default::default()
    }
}
