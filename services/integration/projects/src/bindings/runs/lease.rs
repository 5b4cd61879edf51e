//! The right to run on a binding, and how a run ends.

use std::time::Duration;

use driftstack_api::id::AccountId;
use driftstack_api::{Actor, AuditAction, Caller, Error, ErrorType, EventType, Origin, Result};
use driftstack_store::Change;
use serde_json::json;

use super::{Run, RunId, RunType, Trigger, store};
use crate::bindings::{Binding, BindingId, Failure};
use crate::projects::{Locked, versions};
use crate::sync::DiffSummary;
use crate::{App, bindings, projects};

const LEASE: Duration = Duration::from_secs(20);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(4);
/// Under the methods' `timeout_seconds`, so that the failure is recorded and the caller hears it.
const MAX_RUN_TIME: Duration = Duration::from_secs(170);

/// A run that is under way. The binding's location cannot change until it ends.
pub struct Lease {
    pub id: RunId,
    pub binding: Binding,
    pub trigger: Trigger,
    origin: Origin,
}

impl Lease {
    /// Starts a run for a call.
    pub async fn take(
        app: &App,
        caller: &Caller,
        id: BindingId,
        run_type: RunType,
    ) -> Result<Self> {
        let mut change = app.database.change(&Origin::default()).await?;
        let binding = bindings::store::lock(&mut change, caller.account(), id).await?;
        require_idle(&mut change, &binding).await?;
        Self::start(change, binding, (run_type, Trigger::Manual), caller.origin().clone()).await
    }

    /// Commits `change`, which has locked the binding, together with the start of a run.
    pub async fn start(
        mut change: Change,
        binding: Binding,
        kind: (RunType, Trigger),
        origin: Origin,
    ) -> Result<Self> {
        let id = store::start(&mut change, &binding, kind, LEASE).await?.ok_or_else(under_way)?;
        change.commit().await?;
        Ok(Self { id, binding, trigger: kind.1, origin })
    }

    /// Keeps the lease while `work` runs, and stops it if the lease is lost. A success has ended the
    /// run by itself, through [`Self::succeed`]. A failure ends it here.
    pub async fn hold<T>(&self, app: &App, work: impl Future<Output = Result<T>>) -> Result<T> {
        let keep = async {
            loop {
                tokio::time::sleep(RENEWAL_INTERVAL).await;
                if let Ok(false) = store::renew(app.pool(), self.id, LEASE).await {
                    return interrupted();
                }
            }
        };
        let outcome = tokio::select! {
            outcome = Box::pin(work) => outcome,
            lost = keep => Err(lost),
            () = tokio::time::sleep(MAX_RUN_TIME) => {
                Err(Error::new(ErrorType::ProviderTimeout, "The run did not finish in time."))
            }
        };
        if let Err(error) = &outcome {
            // If this fails too, the lease lapses, and the run is failed then.
            let _ = self.record_failure(app, error).await;
        }
        outcome
    }

    /// For the moment before an effect that no transaction can undo.
    pub async fn confirm(&self, app: &App) -> Result<()> {
        if store::renew(app.pool(), self.id, LEASE).await? { Ok(()) } else { Err(interrupted()) }
    }

    /// Begins the transaction that stores what the run did. It does so even if the project was
    /// archived meanwhile, since a push cannot be taken back.
    pub async fn conclude(&self, app: &App) -> Result<(Change, Locked)> {
        let Binding { id, account_id, project_id, .. } = self.binding;
        let mut change = app.database.change(&self.origin).await?;
        let project = projects::store::lock(&mut change, account_id, project_id).await?;
        bindings::store::lock(&mut change, account_id, id).await?;
        Ok((change, project))
    }

    /// The fence: it fails, and `change` with it, if the run is no longer this holder's.
    pub async fn succeed(
        &self,
        change: &mut Change,
        commit: &str,
        summary: &DiffSummary,
    ) -> Result<Run> {
        let run =
            store::finish(change, self.id, Ok((commit, summary))).await?.ok_or_else(interrupted)?;
        bindings::store::set_last_error(change, &self.binding, None).await?;
        Ok(run)
    }

    pub fn audit(&self, change: &mut Change, action: AuditAction, run: &Run) {
        change.audit(self.binding.entry(action).payload(json!({
            "run_id": self.id.to_string(),
            "trigger": self.trigger.name(),
            "commit_sha": run.commit_sha,
            "files": run.diff_summary,
        })));
    }

    pub fn actor(&self) -> AccountId {
        self.origin.actor.account().unwrap_or(self.binding.account_id)
    }

    async fn record_failure(&self, app: &App, error: &Error) -> Result<()> {
        let mut change = app.database.change(&self.origin).await?;
        let binding =
            bindings::store::lock(&mut change, self.binding.account_id, self.binding.id).await?;
        fail(&mut change, &binding, self.id, error, self.origin.actor).await?;
        change.commit().await
    }
}

/// Refuses a locked binding that has a live run. One whose lease has lapsed is failed instead.
pub(in crate::bindings) async fn require_idle(
    change: &mut Change,
    binding: &Binding,
) -> Result<()> {
    match store::lock_running(change, binding).await? {
        None => Ok(()),
        Some((_, false)) => Err(under_way()),
        Some((id, true)) => {
            let run = fail(change, binding, id, &interrupted(), Actor::System).await?;
            if run.is_some_and(|run| run.trigger == Trigger::Webhook) {
                // The push was acknowledged, and nothing else would bring it in.
                bindings::store::reschedule(change, binding, binding.next_sync_at, true).await?;
            }
            Ok(())
        }
    }
}

async fn fail(
    change: &mut Change,
    binding: &Binding,
    id: RunId,
    error: &Error,
    actor: Actor,
) -> Result<Option<Run>> {
    let failure = Failure::from(error);
    let Some(run) = store::finish(change, id, Err(&failure)).await? else { return Ok(None) };
    bindings::store::set_last_error(change, binding, Some(&failure)).await?;
    let data = json!({
        "organization_id": binding.account_id.to_string(),
        "project_id": binding.project_id.to_string(),
        "binding_id": binding.id.to_string(),
        "repository": binding.location().repository,
        "branch": binding.location().branch,
        "run_id": id.to_string(),
        "run_type": run.run_type.name(),
        "trigger": run.trigger.name(),
        "error": failure,
    });
    // A schedule that keeps failing in the same way changes nothing more.
    if run.trigger == Trigger::Manual || binding.last_error.as_deref() != Some(&failure) {
        change
            .audit(binding.entry(AuditAction::GitBindingRunFailed).payload(data.clone()).by(actor));
    }
    match run.run_type {
        RunType::Publish => {
            let project = (binding.account_id, binding.project_id);
            versions::rules::announce_failure(change, project, data, error);
        }
        _ => change.publish(binding.account_id, EventType::GitSyncFailed, &data),
    }
    Ok(Some(run))
}

fn under_way() -> Error {
    Error::conflict("A run is under way on this binding. Try again when it has ended.")
}

fn interrupted() -> Error {
    Error::new(ErrorType::Unavailable, "The run was interrupted before it could finish.")
}
