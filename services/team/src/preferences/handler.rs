//! `driftstack.v1.EmailPreferenceService`.

use driftstack_api::Caller;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::email_preference_service_server::EmailPreferenceService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::{EVENT_TYPES, is_opted_in, rules};
use crate::App;
use crate::accounts::{self, Account};

#[tonic::async_trait]
impl EmailPreferenceService for App {
    async fn list_email_preferences(
        &self,
        request: Request<pb::ListEmailPreferencesRequest>,
    ) -> Answer<pb::ListEmailPreferencesResponse> {
        let account = accounts::store::of(self.pool(), &Caller::of(&request)?).await?;
        let data = EVENT_TYPES.map(|event_type| show(&account, event_type));
        Ok(Response::new(pb::ListEmailPreferencesResponse { data: data.into() }))
    }

    async fn set_email_preference(
        &self,
        request: Request<pb::SetEmailPreferenceRequest>,
    ) -> Answer<pb::SetEmailPreferenceResponse> {
        let (caller, request) = (Caller::of(&request)?, request.get_ref());
        rules::set_email_preference(self, &caller, &request.event_type, request.opted_in()).await?;
        Ok(Response::new(pb::SetEmailPreferenceResponse {}))
    }
}

pub(super) fn show(account: &Account, event_type: &str) -> pb::EmailPreference {
    let opted_in = is_opted_in(account, event_type);
    pb::EmailPreference { event_type: event_type.to_owned(), opted_in }
}
