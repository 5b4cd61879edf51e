//! Frozen copies of workspaces.

mod handler;
mod handler_v2;
pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;
use driftstack_proto::v1 as pb;
use driftstack_store::stored_enum;
use sqlx::types::Json;

use super::content::Counts;
use super::workspaces::WorkspaceId;

define_id!(VersionId, "ver_", "version");
stored_enum!(Status, pb::ProjectVersionStatus, [Draft, Published, Archived]);

#[derive(Clone, sqlx::FromRow)]
pub struct Version {
    pub id: VersionId,
    pub number: i32,
    label: Option<String>,
    notes: Option<String>,
    pub workspace_id: WorkspaceId,
    /// The workspace's at the time.
    pub lineage: i64,
    base_commit_sha: Option<String>,
    counts: Json<Counts>,
    status: Status,
    created_by: AccountId,
    published_at: Option<Time>,
    pub commit_sha: Option<String>,
    created_at: Time,
    updated_at: Time,
}

pub struct NewVersion {
    pub label: Option<String>,
    pub notes: Option<String>,
    pub created_by: AccountId,
}
