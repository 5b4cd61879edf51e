//! `driftstack.v1.SessionService`.

use driftstack_api::clock::to_proto;
use driftstack_api::{Caller, Result, json};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::session_service_server::SessionService;
use driftstack_server::Answer;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::{NewSession, Session, SessionId, Status, not_offered, rules, store};
use crate::actions::{Capture, Interact, Navigate, ReadState, Wait, serve};
use crate::profiles::ProfileId;
use crate::{ARCHETYPE, App};

#[tonic::async_trait]
impl SessionService for App {
    async fn create_session(
        &self,
        request: Request<pb::CreateSessionRequest>,
    ) -> Answer<pb::CreateSessionResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        not_offered("proxy_id", &request.proxy_id)?;
        not_offered("behavioral_profile", &request.behavioral_profile)?;
        let new = NewSession {
            label: request.label,
            metadata: request.metadata.map(|it| json::exact("metadata", it)).transpose()?,
            profile: request.profile_id.as_deref().map(profile_id).transpose()?,
        };
        Ok(Response::new(rules::create_session(self, &caller, new).await?))
    }

    async fn list_sessions(
        &self,
        request: Request<pb::ListSessionsRequest>,
    ) -> Answer<pb::ListSessionsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.get_ref());
        let paging = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let page = store::list(&caller).newest(self.pool(), paging).await?;
        Ok(Response::new(pb::ListSessionsResponse {
            data: page.items.into_iter().map(Into::into).collect(),
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    async fn get_session(
        &self,
        request: Request<pb::GetSessionRequest>,
    ) -> Answer<pb::GetSessionResponse> {
        let id = SessionId::parse(&request.get_ref().id)?;
        let session = store::get(self.pool(), &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::GetSessionResponse { session: Some(session.into()) }))
    }

    async fn destroy_session(
        &self,
        request: Request<pb::DestroySessionRequest>,
    ) -> Answer<pb::DestroySessionResponse> {
        rules::destroy_session(self, &request).await?;
        Ok(Response::new(pb::DestroySessionResponse {}))
    }

    async fn navigate(
        &self,
        request: Request<pb::NavigateRequest>,
    ) -> Answer<pb::NavigateResponse> {
        Ok(Response::new(serve::<Navigate>(self, &request.get_ref().id, &request).await?))
    }

    async fn interact(
        &self,
        request: Request<pb::InteractRequest>,
    ) -> Answer<pb::InteractResponse> {
        Ok(Response::new(serve::<Interact>(self, &request.get_ref().id, &request).await?))
    }

    async fn wait(&self, request: Request<pb::WaitRequest>) -> Answer<pb::WaitResponse> {
        Ok(Response::new(serve::<Wait>(self, &request.get_ref().id, &request).await?))
    }

    async fn get_session_state(
        &self,
        request: Request<pb::GetSessionStateRequest>,
    ) -> Answer<pb::GetSessionStateResponse> {
        Ok(Response::new(serve::<ReadState>(self, &request.get_ref().id, &request).await?))
    }

    async fn capture(&self, request: Request<pb::CaptureRequest>) -> Answer<pb::CaptureResponse> {
        Ok(Response::new(serve::<Capture>(self, &request.get_ref().id, &request).await?))
    }
}

/// Clients may send the UUID alone, in either letter case.
fn profile_id(text: &str) -> Result<ProfileId> {
    let uuid = text.strip_prefix("prof_").unwrap_or(text).to_ascii_lowercase();
    ProfileId::parse_field("profile_id", &format!("prof_{uuid}"))
}

impl From<Session> for pb::Session {
    fn from(session: Session) -> Self {
        let status = match session.status {
            Status::Creating => pb::SessionStatus::Creating,
            Status::Ready => pb::SessionStatus::Ready,
            Status::Busy => pb::SessionStatus::Busy,
            Status::Destroyed => pb::SessionStatus::Destroyed,
            Status::Errored => pb::SessionStatus::Errored,
        };
        Self {
            id: session.id.to_string(),
            account_id: session.account_id.to_string(),
            api_key_id: session.api_key_id.to_string(),
            status: status.into(),
            archetype: ARCHETYPE.to_owned(),
            purpose: "production_customer".to_owned(),
            label: session.label,
            metadata: session.metadata.map(|metadata| json::to_struct(metadata.0)),
            proxy_id: None,
            egress_capabilities: None,
            egress_capability_report: None,
            created_at: Some(to_proto(session.created_at)),
            updated_at: Some(to_proto(session.updated_at)),
            last_state_at: session.last_state_at.map(to_proto),
            destroyed_at: session.destroyed_at.map(to_proto),
        }
    }
}
