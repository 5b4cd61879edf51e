//! `driftstack.v1.NotificationService`.

use driftstack_api::clock::to_proto;
use driftstack_api::{Caller, Error, Result, json};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::notification_service_server::NotificationService;
use driftstack_server::Answer;
use driftstack_store::paging::CursorRequest;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use tonic::{Request, Response, Status};
use uuid::Uuid;

use super::store::{self, Notification};
use super::{Reader, streams};
use crate::{App, events, signals};

#[tonic::async_trait]
impl NotificationService for App {
    type StreamNotificationsStream =
        BoxStream<'static, Result<pb::StreamNotificationsResponse, Status>>;

    async fn list_notifications(
        &self,
        request: Request<pb::ListNotificationsRequest>,
    ) -> Answer<pb::ListNotificationsResponse> {
        let reader = Reader::of(&Caller::of(&request)?)?;
        let request = request.into_inner();
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let page = store::list(self.pool(), reader, request.unread, page).await?;
        Ok(Response::new(pb::ListNotificationsResponse {
            items: page.items.into_iter().map(Into::into).collect(),
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    async fn mark_notifications_read(
        &self,
        request: Request<pb::MarkNotificationsReadRequest>,
    ) -> Answer<pb::MarkNotificationsReadResponse> {
        let caller = Caller::of(&request)?;
        let (reader, chosen) = (Reader::of(&caller)?, chosen(request.get_ref())?);
        let mut change = self.database.change(caller.origin()).await?;
        match chosen {
            Some(ids) => store::mark_read(&mut change, reader, &ids).await?,
            None => store::mark_all_read(&mut change, reader).await?,
        }
        signals::inboxes_changed(&mut change, &[reader.inbox]).await?;
        let unread = store::count_unread(change.tx(), reader).await?;
        Ok(Response::new(change.commit_answer(pb::MarkNotificationsReadResponse { unread }).await?))
    }

    async fn stream_notifications(
        &self,
        request: Request<pb::StreamNotificationsRequest>,
    ) -> Answer<Self::StreamNotificationsStream> {
        let counts = streams::open(self, Reader::of(&Caller::of(&request)?)?).await?;
        let updates = counts.map(|unread| {
            Ok(pb::StreamNotificationsResponse { r#type: "count".to_owned(), unread: unread? })
        });
        Ok(Response::new(updates.boxed()))
    }
}

/// The notifications that the request names, or `None` for all.
fn chosen(request: &pb::MarkNotificationsReadRequest) -> Result<Option<Vec<Uuid>>> {
    let parse = |(index, id): (usize, &String)| {
        id.parse().map_err(|_| Error::invalid(format!("ids[{index}]"), "must be a UUID"))
    };
    match (request.ids.as_slice(), request.all) {
        ([], true) => Ok(None),
        ([], false) => Err(Error::invalid("ids", "is required, unless `all` is true")),
        (_, true) => Err(Error::invalid("ids", "must not be sent with `all`")),
        (ids, false) => ids.iter().enumerate().map(parse).collect::<Result<_>>().map(Some),
    }
}

impl From<Notification> for pb::Notification {
    fn from(notification: Notification) -> Self {
        Self {
            id: notification.id.to_string(),
            r#type: notification.r#type,
            data: Some(json::to_struct(events::data_of(&notification.body))),
            read: notification.read,
            created_at: Some(to_proto(notification.created_at)),
        }
    }
}
