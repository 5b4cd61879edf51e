//! `driftstack.internal.v1.OutboxService`, which every service serves.

use driftstack_api::{Error, clock};
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::outbox_service_server::OutboxService;
use sqlx::PgPool;
use tonic::{Request, Response, Status};
use uuid::Uuid;

use super::store;

pub struct Parked(pub PgPool);

#[tonic::async_trait]
impl OutboxService for Parked {
    async fn list_parked_messages(
        &self,
        request: Request<pb::ListParkedMessagesRequest>,
    ) -> Result<Response<pb::ListParkedMessagesResponse>, Status> {
        let rows = store::parked(&self.0, request.get_ref().limit()).await.map_err(Error::from)?;
        let total = rows.first().map_or(0, |row| row.total);
        let messages = rows.into_iter().map(|row| pb::ParkedMessage {
            id: row.id.to_string(),
            destination: row.destination,
            attempts: row.attempts,
            last_error: row.last_error.unwrap_or_default(),
            created_at: Some(clock::to_proto(row.created_at)),
        });
        Ok(Response::new(pb::ListParkedMessagesResponse { messages: messages.collect(), total }))
    }

    async fn retry_parked_messages(
        &self,
        request: Request<pb::RetryParkedMessagesRequest>,
    ) -> Result<Response<pb::RetryParkedMessagesResponse>, Status> {
        let pb::RetryParkedMessagesRequest { ids, all } = request.into_inner();
        let ids = ids.iter().map(|id| id.parse()).collect::<Result<Vec<Uuid>, _>>();
        let ids = ids.map_err(|_| Error::invalid("ids", "must be UUIDs"))?;
        let (queued, ids) = store::unpark(&self.0, &ids, all).await.map_err(Error::from)?;
        tracing::info!(queued, "an operator queued parked messages again");
        let ids = ids.iter().map(Uuid::to_string).collect();
        Ok(Response::new(pb::RetryParkedMessagesResponse { queued, ids }))
    }
}
