//! Publishes through a pull or merge request.

use driftstack_api::{Error, Result};
use driftstack_proto::v1::PublishOutcome;

use super::proposal::Step;
use super::publish::{Attempt, Sent};
use crate::bindings::reviews::{State, Status};
use crate::bindings::{doubts, reviews};

/// How many names a version's branch may try, when closed reviews have left branches behind.
const BRANCH_NAMES: usize = 20;

/// `None` if someone else moved the review's branch first.
pub async fn send(attempt: &Attempt<'_>, target: &Step) -> Result<Option<Sent>> {
    match attempt.proposal.against_review(&attempt.repository, target).await? {
        Some((review, step)) => add_to(attempt, &review.status, &step, target).await,
        None => open(attempt, target).await.map(Some),
    }
}

async fn add_to(
    attempt: &Attempt<'_>,
    review: &Status,
    step: &Step,
    target: &Step,
) -> Result<Option<Sent>> {
    let (branch, proposal) = (&review.source_branch, attempt.proposal);
    step.plan.require_no_conflict(&step.head, branch)?;
    if step.plan.is_empty() {
        return Ok(Some(Sent { review: Some(review.clone()), ..Sent::nothing(step) }));
    }
    let Some(sent) = attempt.commit_on(branch, step, target, Some(review.number)).await? else {
        return Ok(None);
    };
    // Unless it is still open, the version could later pass for merged though its commit was not.
    if let Ok(now) = reviews::read(&proposal.link, proposal.binding, review).await
        && now.state != State::Open
        && (now.state == State::Closed || now.head_sha.as_ref() != Some(&sent.commit))
    {
        doubts::store::remove(attempt.app.pool(), proposal.binding, &sent.commit).await?;
        let detail = format!("The review was {} meanwhile. Publish again.", now.state.name());
        return Err(Error::conflict(detail));
    }
    let review = Some(review.clone().at(&sent.commit));
    Ok(Some(Sent { outcome: PublishOutcome::ReviewUpdated, review, ..sent }))
}

async fn open(attempt: &Attempt<'_>, target: &Step) -> Result<Sent> {
    let (proposal, location) = (attempt.proposal, attempt.lease.binding.location());
    let made = attempt.commit(target, target, None).await?;
    let (branch, commit) = push_branch(attempt, &made).await?;
    let title = attempt.title.as_deref().or(attempt.message.lines().next()).unwrap_or_default();
    let gate = &proposal.gate;
    let body = format!(
        "{}\n\nVersion {}. The quality gate passed with a score of {}. Errors: {}. Warnings: {}.",
        attempt.message, attempt.number, gate.score, gate.errors, gate.warnings
    );
    let host = &proposal.link.host;
    match host.open_review(&location.repository, &branch, &location.branch, title, &body).await {
        Ok(review) => Ok(Sent {
            outcome: PublishOutcome::ReviewOpened,
            review: Some(Status::from(review).at(&commit)),
            summary: target.plan.summary.clone(),
            commit,
        }),
        Err(error) => {
            // If this fails too, the next publish of these files takes the branch up again.
            if attempt.repository.delete_branch(&branch, &commit).await.is_ok() {
                doubts::store::remove(attempt.app.pool(), proposal.binding, &made).await?;
            }
            Err(error)
        }
    }
}

/// Puts the commit on a new branch, and gives that with its head. A branch that an interrupted run
/// left with the same change is used as it is. One with anything else is left alone.
async fn push_branch(attempt: &Attempt<'_>, commit: &str) -> Result<(String, String)> {
    let usual = format!("publish/{}/{}", attempt.lease.binding.id, attempt.number);
    let others = (2..=BRANCH_NAMES).map(|n| format!("{usual}-{n}"));
    let names: Vec<_> = std::iter::once(usual.clone()).chain(others).collect();
    for branch in names {
        if attempt.push(&branch, None, commit).await? {
            return Ok((branch, commit.to_owned()));
        }
        if let Some(head) = attempt.repository.fetch_if_present(&branch).await?
            && attempt.repository.are_alike(&head, commit).await?
        {
            return Ok((branch, head));
        }
    }
    Err(Error::conflict(format!(
        "The branch `{usual}` cannot be created. Delete what is in its way."
    )))
}
