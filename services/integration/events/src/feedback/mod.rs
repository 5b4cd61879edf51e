//! Feedback reports.

mod handler;
mod handler_v2;
mod rules;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;

define_id!(FeedbackId, "fbk_", "feedback report");

struct NewReport {
    /// As REST spells it, such as `feature_request`.
    kind: &'static str,
    title: String,
    description: String,
    attachments: Vec<Attachment>,
}

#[derive(sqlx::FromRow)]
struct Report {
    id: FeedbackId,
    account_id: AccountId,
    kind: String,
    title: String,
    description: String,
    attachments: Json<Vec<Attachment>>,
    status: String,
    created_by: Option<AccountId>,
    created_at: Time,
    updated_at: Time,
}

#[derive(Serialize, Deserialize)]
struct Attachment {
    name: String,
    url: String,
}
