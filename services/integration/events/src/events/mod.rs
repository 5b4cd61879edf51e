//! Takes events in, from the other services and from the operator's product.

mod handler;
pub mod retention;
mod rules;
pub mod store;

use driftstack_api::clock;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use serde::Deserialize;
use serde_json::{Map, Value};
use uuid::Uuid;

pub struct Event {
    pub account: AccountId,
    pub id: Uuid,
    pub event_type: String,
    created_at: Time,
    /// Written once, here, and then signed and sent as it is.
    body: String,
}

impl Event {
    /// `data` is the text of a JSON object.
    pub fn new(
        account: AccountId,
        id: Uuid,
        event_type: String,
        created_at: Time,
        data: &str,
    ) -> Self {
        let (name, time) = (Value::from(event_type.as_str()), clock::to_text(created_at));
        let body = format!(r#"{{"id":"{id}","type":{name},"created_at":"{time}","data":{data}}}"#);
        Self { account, id, event_type, created_at, body }
    }
}

/// The `data` of a stored event's body.
pub fn data_of(body: &str) -> Map<String, Value> {
    #[derive(Deserialize)]
    struct Body {
        data: Map<String, Value>,
    }
    serde_json::from_str(body).map(|Body { data }| data).unwrap_or_default()
}
