//! The pull or merge request that a binding opened last, and what its merging sets off.

pub mod store;

use driftstack_api::{AuditAction, ErrorType, Origin, Result};
use driftstack_proto::v1 as pb;
use driftstack_providers::providers;
use driftstack_providers::providers::ReviewState;
use driftstack_store::{Change, stored_enum};
use serde_json::json;
use sqlx::types::Json;

use super::Binding;
use super::arrivals::{self, Arrival};
use crate::projects::Locked;
use crate::projects::content::Manifest;
use crate::projects::versions::VersionId;
use crate::sync::Link;
use crate::{App, projects};

stored_enum!(State, pb::GitReviewStatusState, [Open, Merged, Closed]);

#[derive(Clone, sqlx::FromRow)]
pub struct Review {
    /// The version that was pushed to it last.
    pub version_id: VersionId,
    /// The bound files on its branch after that push.
    pub pushed: Json<Manifest>,
    #[sqlx(flatten)]
    pub status: Status,
}

/// What the provider says of a review.
#[derive(Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Status {
    pub state: State,
    pub number: i64,
    url: String,
    pub source_branch: String,
    target_branch: String,
    pub head_sha: Option<String>,
    merge_commit_sha: Option<String>,
}

/// Reads the binding's review afresh, unless it is merged already. A closed one may be reopened.
pub async fn refresh(app: &App, binding: &Binding) -> Result<Option<Review>> {
    let review = match store::get(app.pool(), binding).await? {
        Some(review) if review.status.state != State::Merged => review,
        settled => return Ok(settled),
    };
    let status = read(&binding.link(app).await?, binding, &review.status).await?;
    if status == review.status {
        return Ok(Some(review));
    }
    let was = review.status.state;
    let fresh = Review { status, ..review };
    let mut change = app.database.change(&Origin::default()).await?;
    let project =
        projects::store::lock(&mut change, binding.account_id, binding.project_id).await?;
    super::store::lock(&mut change, binding.account_id, binding.id).await?;
    if project.require_active().is_ok() && store::update(&mut change, binding, &fresh).await? {
        if fresh.status.state != was {
            let state = |state: State| json!({ "state": state.name() });
            let entry = binding.entry(AuditAction::GitBindingReviewChanged).payload(json!({
                "number": fresh.status.number,
                "version_id": fresh.version_id.to_string(),
            }));
            change.audit(entry.changes(&state(was), &state(fresh.status.state)));
        }
        if fresh.status.state == State::Merged {
            settle(&mut change, &project, binding, &fresh).await?;
        }
        change.commit().await?;
    }
    Ok(Some(fresh))
}

/// One that was deleted, or that the binding's new provider does not have, counts as closed.
pub async fn read(link: &Link, binding: &Binding, known: &Status) -> Result<Status> {
    let closed = Status { state: State::Closed, ..known.clone() };
    match link.host.review(&binding.location().repository, known.number).await {
        Ok(review) if review.source_branch == known.source_branch => Ok(review.into()),
        // Gitea forgets the name of a branch that is deleted on merging.
        Ok(review) if review.url == known.url => {
            Ok(Status { source_branch: closed.source_branch, ..review.into() })
        }
        Ok(_) => Ok(closed),
        Err(error) => match error.error_type() {
            ErrorType::Unprocessable | ErrorType::CapabilityUnsupported => Ok(closed),
            _ => Err(error),
        },
    }
}

/// Records that a merged review's version is on the bound branch.
async fn settle(
    change: &mut Change,
    project: &Locked,
    binding: &Binding,
    review: &Review,
) -> Result<()> {
    let commit = review.status.merge_commit_sha.as_deref().or(review.status.head_sha.as_deref());
    let is_overtaken = store::is_overtaken(change, binding, review).await?;
    let arrival =
        Arrival { version_id: review.version_id, commit, pushed: &review.pushed, is_overtaken };
    arrivals::record(change, project, binding, arrival).await
}

impl From<providers::Review> for Status {
    fn from(review: providers::Review) -> Self {
        Self {
            state: match review.state {
                ReviewState::Open => State::Open,
                ReviewState::Merged => State::Merged,
                ReviewState::Closed => State::Closed,
            },
            number: review.number,
            url: review.url,
            source_branch: review.source_branch,
            target_branch: review.target_branch,
            head_sha: review.head_sha,
            merge_commit_sha: review.merge_commit_sha,
        }
    }
}

impl From<Status> for pb::GitReviewStatus {
    fn from(status: Status) -> Self {
        Self {
            state: status.state.into(),
            number: Some(status.number),
            url: Some(status.url).filter(|url| !url.is_empty()),
            source_branch: Some(status.source_branch),
            target_branch: Some(status.target_branch),
            head_sha: status.head_sha,
            merge_commit_sha: status.merge_commit_sha,
        }
    }
}

impl Status {
    /// A provider may take a moment to notice a push.
    pub fn at(self, head: &str) -> Self {
        Self { head_sha: Some(head.to_owned()), ..self }
    }
}
