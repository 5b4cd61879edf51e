//! Takes in the events that the services publish.

use driftstack_kit::id::AccountId;
use driftstack_kit::{Error, Origin, clock};
use driftstack_proto::internal::v1::event_intake_service_server::EventIntakeService;
use driftstack_proto::internal::v1::{PublishEventsRequest, PublishEventsResponse};
use tonic::{Request, Response};
use uuid::Uuid;

use crate::{Answer, App};

#[tonic::async_trait]
impl EventIntakeService for App {
    async fn publish_events(
        &self,
        request: Request<PublishEventsRequest>,
    ) -> Answer<PublishEventsResponse> {
        let mut change = self.database.change(&Origin::of(&request)).await?;
        for record in request.into_inner().records {
            sqlx::query("INSERT INTO events VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING")
                .bind(AccountId::parse(&record.account_id)?)
                .bind(
                    Uuid::parse_str(&record.id)
                        .map_err(|_| Error::invalid("id", "must be a UUID"))?,
                )
                .bind(record.r#type)
                .bind(record.data_json)
                .bind(record.created_at.map(clock::from_proto))
                .execute(change.tx())
                .await
                .map_err(Error::from)?;
        }
        change.commit().await?;
        Ok(Response::new(PublishEventsResponse {}))
    }
}
