//! `driftstack.v2.EmailPreferenceService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::email_preference_service_server::EmailPreferenceService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::KeysetRequest;
use tonic::{Request, Response};

use super::EVENT_TYPES;
use super::handler::show;
use crate::{App, accounts};

#[tonic::async_trait]
impl EmailPreferenceService for App {
    async fn list_email_preferences(
        &self,
        request: Request<pb::ListEmailPreferencesRequest>,
    ) -> Answer<pb::ListEmailPreferencesResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = KeysetRequest::new(query.limit(), query.cursor.as_deref(), "place", false)?;
        let account = accounts::store::of(self.pool(), &caller).await?;
        let kinds = page.pick(EVENT_TYPES.into_iter().enumerate(), |(place, _)| *place)?;
        let preferences = kinds.map(|(_, event_type)| show(&account, event_type));
        Ok(Response::new(page_response!(pb::ListEmailPreferencesResponse, preferences)))
    }
}
