//! Projects: each a set of Wazuh rules and decoders, with its workspaces and versions.

pub mod content;
mod handler;
mod handler_v2;
pub mod rules;
pub mod store;
pub mod versions;
pub mod workspaces;

use std::ops::Deref;

use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, Result, define_id};
use driftstack_proto::v1 as pb;
use driftstack_store::stored_enum;
use driftstack_wazuh::{Analysis, Criteria, GateResult};
use versions::VersionId;
use workspaces::WorkspaceId;

define_id!(ProjectId, "prj_", "project");
stored_enum!(Status, pb::ProjectStatus, [Active, Archived]);

/// It can only be read with its account's id, so what is found through it is that account's.
#[derive(sqlx::FromRow)]
pub struct Project {
    pub id: ProjectId,
    pub account_id: AccountId,
    pub name: String,
    description: Option<String>,
    pub status: Status,
    owner_id: AccountId,
    default_workspace_id: WorkspaceId,
    pub published_version_id: Option<VersionId>,
    max_errors: Option<i32>,
    max_warnings: Option<i32>,
    max_info: Option<i32>,
    min_score: Option<i32>,
    created_at: Time,
    updated_at: Time,
}

/// A project whose row the transaction holds. Every write within a project needs one, so they run
/// one at a time.
pub struct Locked(Project);

impl Project {
    pub fn require_active(&self) -> Result<()> {
        match self.status {
            Status::Active => Ok(()),
            Status::Archived => {
                Err(Error::conflict("The project is archived. Set its `status` to `active` first."))
            }
        }
    }

    pub fn gate(&self, analysis: &Analysis) -> GateResult {
        let limit = |limit: Option<i32>| limit.map(i32::unsigned_abs);
        analysis.gate(&Criteria {
            max_errors: limit(self.max_errors),
            max_warnings: limit(self.max_warnings),
            max_info: limit(self.max_info),
            min_score: limit(self.min_score),
        })
    }

    /// The workspace that a request's `workspace_id` means.
    pub fn workspace_or_default(&self, asked: Option<WorkspaceId>) -> WorkspaceId {
        asked.unwrap_or(self.default_workspace_id)
    }

    fn entry(&self, action: AuditAction, target: impl ToString) -> AuditEntry {
        AuditEntry::new(self.account_id, action).target(target)
    }
}

/// Refuses one more of the `things` that `holder` has `count` of.
fn require_room(count: i64, most: i64, holder: &str, things: &str) -> Result<()> {
    if count < most {
        return Ok(());
    }
    Err(Error::conflict(format!("{holder} may have at most {most} {things}.")))
}

impl Deref for Locked {
    type Target = Project;

    fn deref(&self) -> &Project {
        &self.0
    }
}
