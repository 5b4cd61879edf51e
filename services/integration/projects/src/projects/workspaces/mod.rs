//! A project's working copies.

mod handler;
mod handler_v2;
mod listings;
pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::{Result, define_id};
use driftstack_proto::v1 as pb;
use driftstack_store::stored_enum;
pub use handler::record;
use sqlx::types::Json;

use super::content::{Base, Counts, Files};

define_id!(WorkspaceId, "wsp_", "workspace");
stored_enum!(Source, pb::WorkspaceSource, [Manual, Import, Rollback]);

#[derive(sqlx::FromRow)]
pub struct Workspace {
    pub id: WorkspaceId,
    name: String,
    revision: i64,
    /// Raised by each import. Within one lineage, the base moves only by our own publishing.
    pub lineage: i64,
    source: Source,
    base_commit_sha: Option<String>,
    dirty: bool,
    pub counts: Json<Counts>,
    created_at: Time,
    updated_at: Time,
}

/// A workspace with all that it held at one moment.
pub struct Contents {
    pub workspace: Workspace,
    pub base: Option<Base>,
    pub files: Files,
}

/// What a workspace is to hold.
pub struct Filling<'a> {
    pub source: Source,
    pub base: Option<&'a Base>,
    pub files: &'a Files,
    pub counts: Counts,
}

impl WorkspaceId {
    /// Reads a request's `workspace_id`, which may be left out.
    pub fn asked(text: Option<&str>) -> Result<Option<Self>> {
        text.map(|text| Self::parse_field("workspace_id", text)).transpose()
    }
}
