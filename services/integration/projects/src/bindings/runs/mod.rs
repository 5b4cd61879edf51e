//! The work that a binding does, one run at a time across all replicas.
//!
//! A run talks to the remote with no transaction open, and then commits all that it did together
//! with its own end, which it can only while it still holds its [`lease::Lease`].

mod handler;
mod handler_v2;
mod history;
mod lease;
mod proposal;
mod publish;
mod read;
mod review;
mod schedule;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;
use driftstack_proto::v1 as pb;
use driftstack_store::stored_enum;
pub(super) use lease::require_idle;
pub use schedule::keep_in_sync;
use sqlx::types::Json;

use super::{BindingId, Failure};
use crate::sync::DiffSummary;

define_id!(RunId, "run_", "run");
stored_enum!(RunType, pb::GitRunType, [Discover, Import, Publish, Rollback]);
stored_enum!(Status, pb::GitRunStatus, [Running, Succeeded, Failed]);
stored_enum!(Trigger, pb::GitRunTrigger, [Manual, Schedule, Webhook]);

#[derive(sqlx::FromRow)]
struct Run {
    id: RunId,
    account_id: AccountId,
    binding_id: BindingId,
    run_type: RunType,
    trigger: Trigger,
    status: Status,
    commit_sha: Option<String>,
    error: Option<Json<Failure>>,
    diff_summary: Option<Json<DiffSummary>>,
    created_at: Time,
    finished_at: Option<Time>,
}
