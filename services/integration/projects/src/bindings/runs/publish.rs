//! Sends a workspace or a version to the repository, and then records that it did.

use driftstack_api::{AuditAction, Result};
use driftstack_proto::v1::{self as pb, PublishOutcome};
use driftstack_providers::git::{Pushed, Repository};
use driftstack_store::Change;
use sqlx::types::Json;

use super::lease::Lease;
use super::proposal::{Choice, Proposal, Step, Subject};
use super::review;
use crate::bindings::doubts::{Cargo, Doubt};
use crate::bindings::reviews::Review;
use crate::bindings::{Strategy, doubts, reviews};
use crate::projects::content::{Base, gate};
use crate::projects::versions::{NewVersion, VersionId};
use crate::projects::{Locked, versions, workspaces};
use crate::sync::plan::manifest_of;
use crate::sync::{DiffSummary, PUSH_ATTEMPTS, kept_losing};
use crate::{App, bindings};

pub struct Publish {
    pub choice: Choice,
    pub message: Option<String>,
    pub title: Option<String>,
}

/// All that an attempt to push needs.
pub struct Attempt<'a> {
    pub app: &'a App,
    pub lease: &'a Lease,
    pub proposal: &'a Proposal<'a>,
    pub repository: Repository<'a>,
    pub number: i32,
    pub message: String,
    pub title: Option<String>,
}

/// What the repository now has.
pub struct Sent {
    pub outcome: PublishOutcome,
    pub commit: String,
    pub summary: DiffSummary,
    /// Set if the files are on a review's branch, and not on the bound one.
    pub review: Option<reviews::Status>,
}

pub async fn publish(
    app: &App,
    lease: &Lease,
    asked: Publish,
) -> Result<pb::PublishGitBindingResponse> {
    let proposal = Proposal::load(app, &lease.binding, asked.choice).await?;
    proposal.project.require_active()?;
    gate::require_pass(&proposal.gate)?;
    proposal.binding.terms.require_within(&proposal.link.host)?;
    // The version is stored only once the push has worked, so a failure leaves none behind.
    let number = match &proposal.subject {
        Subject::Version(version) => version.number,
        Subject::Workspace(_) => {
            versions::store::next_number(app.pool(), &proposal.project).await?
        }
    };
    let usual_message = || format!("Publish version {number} of {}", proposal.project.name);
    let attempt = Attempt {
        repository: proposal.link.open(app, &lease.binding.location().repository).await?,
        message: asked.message.unwrap_or_else(usual_message),
        title: asked.title,
        proposal: &proposal,
        app,
        lease,
        number,
    };
    let branch = &lease.binding.location().branch;
    for _ in 0..PUSH_ATTEMPTS {
        let target = proposal.against_target(&attempt.repository).await?;
        target.plan.require_no_conflict(&target.head, branch)?;
        let sent = match lease.binding.terms.strategy {
            _ if target.plan.is_empty() => Some(Sent::nothing(&target)),
            Strategy::Direct => attempt.commit_on(branch, &target, &target, None).await?,
            Strategy::Review => review::send(&attempt, &target).await?,
        };
        if let Some(sent) = sent {
            drop(attempt);
            return record(app, lease, &proposal, &target, sent).await;
        }
    }
    Err(kept_losing(branch))
}

impl Attempt<'_> {
    /// `None` if someone else moved the branch first. `step` is against that branch, and `review` is
    /// the number of the review that it belongs to.
    pub async fn commit_on(
        &self,
        branch: &str,
        step: &Step,
        target: &Step,
        review: Option<i64>,
    ) -> Result<Option<Sent>> {
        let commit = self.commit(step, target, review).await?;
        let pushed = self.push(branch, Some(&step.head.commit), &commit).await;
        if pushed.as_ref().map_or_else(|error| !error.is_transient(), |won| !won) {
            doubts::store::remove(self.app.pool(), &self.lease.binding, &commit).await?;
        }
        let (outcome, summary) = (PublishOutcome::Committed, step.plan.summary.clone());
        Ok(pushed?.then_some(Sent { outcome, commit, summary, review: None }))
    }

    /// Makes the commit in the clone, and puts it in doubt until it is recorded.
    pub async fn commit(&self, step: &Step, target: &Step, review: Option<i64>) -> Result<String> {
        let Self { app, lease, proposal, repository, .. } = self;
        let (workspace_id, lineage) = proposal.subject.source();
        let doubt = Doubt {
            commit_sha: step.plan.commit(repository, &step.head, &self.message, app.now()).await?,
            run_id: lease.id,
            publisher: lease.actor(),
            version_id: match &proposal.subject {
                Subject::Version(version) => Some(version.id),
                Subject::Workspace(_) => None,
            },
            workspace_id,
            lineage,
            in_force_id: proposal.project.published_version_id,
            review_number: review,
            cargo: Json(Cargo {
                location: lease.binding.location().clone(),
                paths: proposal.paths.clone(),
                counts: proposal.counts,
                pushed: manifest_of(&proposal.result(target)),
            }),
        };
        doubts::store::put(app.pool(), &lease.binding, &doubt).await?;
        Ok(doubt.commit_sha)
    }

    /// Whether the push won.
    pub async fn push(&self, branch: &str, parent: Option<&str>, commit: &str) -> Result<bool> {
        self.lease.confirm(self.app).await?;
        Ok(self.repository.push(branch, parent, commit).await? == Pushed::Done)
    }
}

impl Sent {
    pub fn nothing(step: &Step) -> Self {
        let (commit, summary) = (step.head.commit.clone(), DiffSummary::default());
        Self { outcome: PublishOutcome::NoChanges, commit, summary, review: None }
    }
}

async fn record(
    app: &App,
    lease: &Lease,
    proposal: &Proposal<'_>,
    target: &Step,
    sent: Sent,
) -> Result<pb::PublishGitBindingResponse> {
    let binding = &lease.binding;
    let (mut change, project) = lease.conclude(app).await?;
    let is_new = sent.outcome != PublishOutcome::NoChanges;
    if is_new {
        doubts::store::clear(&mut change, binding).await?;
    }
    let version = version_of(&mut change, &project, lease, proposal, is_new).await?;
    let result = manifest_of(&proposal.result(target));

    match (&sent.review, version.filter(|_| is_new)) {
        (Some(status), Some(version_id)) => {
            let review = Review { version_id, pushed: Json(result), status: status.clone() };
            reviews::store::put(&mut change, binding, &review, project.published_version_id)
                .await?;
        }
        (Some(_), None) => {}
        (None, published) => {
            if let Some(version) = published {
                versions::rules::mark_published(&mut change, &project, version, Some(&sent.commit))
                    .await?;
            }
            let partial = !target.plan.unseen.is_empty();
            let base = Base::new(&sent.commit, binding.location(), manifest_of(&proposal.tree));
            let source = proposal.subject.source();
            workspaces::rules::move_base(&mut change, &project, source, &Base { partial, ..base })
                .await?;
            if !partial {
                let look = (&result, proposal.counts);
                bindings::store::record_look(&mut change, binding, look, Some(&sent.commit))
                    .await?;
            }
        }
    }

    let run = lease.succeed(&mut change, &sent.commit, &sent.summary).await?;
    let action = if is_new {
        AuditAction::GitBindingPublished
    } else {
        AuditAction::GitBindingPublishSkipped
    };
    lease.audit(&mut change, action, &run);
    let response = pb::PublishGitBindingResponse {
        run: Some(run.into()),
        outcome: sent.outcome.into(),
        commit_sha: sent.commit,
        version_id: version.map(|id| id.to_string()),
        review: sent.review.map(Into::into),
    };
    change.commit_answer(response).await
}

/// A workspace is frozen as it was read, whatever edits came during the push.
async fn version_of(
    change: &mut Change,
    project: &Locked,
    lease: &Lease,
    proposal: &Proposal<'_>,
    is_new: bool,
) -> Result<Option<VersionId>> {
    Ok(match &proposal.subject {
        Subject::Version(version) => Some(version.id),
        Subject::Workspace(contents) if is_new => {
            let new = NewVersion { label: None, notes: None, created_by: lease.actor() };
            Some(versions::rules::freeze(change, project, contents, new).await?.id)
        }
        Subject::Workspace(_) => None,
    })
}
