//! Starting a run at most once, and finding it again.

use chrono::TimeDelta;
use driftstack_api::audit::AuditEntry;
use driftstack_api::{AuditAction, Caller, Error, Result};
use driftstack_connections::connections;
use driftstack_connections::connections::{Connection, ConnectionId};
use driftstack_store::Change;
use serde_json::{Map, Value, json};

use super::actions::Workflow;
use super::jenkins::Queued;
use super::pipeline::{Pipeline, Trigger};
use super::{Handle, Inputs, PipelineRunId, Progress, Run, Status, store};
use crate::App;
use crate::providers::api::status_of;
use crate::providers::{names, unsupported};

const MAX_INPUT_NAME_CHARS: usize = 255;
/// How long a dispatch may take to show up as a run, with room for the two clocks to differ.
const DISPATCH_LAG: TimeDelta = TimeDelta::minutes(10);

/// The `details` of a connection's test.
pub async fn probe(app: &App, connection: &Connection) -> Result<Map<String, Value>> {
    Pipeline::of(app, connection).await?.probe().await?;
    Ok(Map::new())
}

/// The provider is called before the transaction begins, and so holds no database connection.
pub(super) async fn trigger_pipeline_run(
    app: &App,
    caller: &Caller,
    id: ConnectionId,
    branch: &str,
    inputs: &Inputs,
) -> Result<(Change, PipelineRunId, Progress)> {
    let connection = connections::open(app, caller.account(), id).await?;
    names::check_branch("branch", branch)?;
    check_inputs(inputs)?;
    let pipeline = Pipeline::of(app, &connection).await?;
    let trigger = pipeline.prepare(branch, inputs).await?;
    let created_at = app.now();
    // Inputs may be secrets, so only their names are kept.
    let names: Vec<_> = inputs.keys().collect();
    let payload = json!({"integration_id": id.to_string(), "branch": branch, "inputs": names});
    let entry = |action| AuditEntry::new(caller.account(), action).payload(payload.clone());
    let unconfirmed = entry(AuditAction::PipelineRunUnconfirmed).target(id);
    let (handle, progress) = send_once(app, caller, trigger, unconfirmed).await?;

    let run = Run {
        id: PipelineRunId::generate(),
        target: pipeline.target(),
        branch: branch.to_owned(),
        handle,
        dropped: false,
        created_at,
    };
    let mut change = app.database.change(caller.origin()).await?;
    store::insert(&mut change, caller, id, &run).await?;
    change.audit(entry(AuditAction::PipelineRunTriggered).target(run.id));
    if let Some(key) = caller.origin().idempotency_key_hash() {
        store::end_doubt(change.tx(), key).await?;
    }
    Ok((change, run.id, progress))
}

pub(super) async fn get_pipeline_run(
    app: &App,
    caller: &Caller,
    id: ConnectionId,
    run_id: &str,
) -> Result<Progress> {
    let connection = connections::open(app, caller.account(), id).await?;
    let run = store::get(app.pool(), caller, id, PipelineRunId::parse(run_id).ok()).await?;
    if run.dropped {
        return Ok(Progress::new(Status::Canceled, None));
    }
    let pipeline = Pipeline::of(app, &connection).await?;
    if pipeline.target() != run.target {
        return Err(Error::conflict(
            "The integration now names another server, repository or job than this run's.",
        ));
    }
    let number = match (&pipeline, run.handle) {
        (_, Handle { number: Some(number), .. }) => Some(number),
        (Pipeline::Actions(workflow), Handle { clue: Some(floor), .. }) => {
            claim(app, caller, workflow, &run, floor).await?
        }
        (Pipeline::Jenkins(job), Handle { clue: Some(item), .. }) => {
            match job.queued(&run.branch, item).await? {
                Queued::Waiting => None,
                Queued::Built(number) => {
                    store::set_number(app.pool(), caller, run.id, number).await?;
                    Some(number)
                }
                Queued::Dropped => {
                    store::set_dropped(app.pool(), caller, run.id).await?;
                    return Ok(Progress::new(Status::Canceled, None));
                }
            }
        }
        _ => return Err(unsupported("The run was started, but this server does not report runs.")),
    };
    match number {
        Some(number) => pipeline.progress(&run.branch, number).await,
        None => Ok(Progress::new(Status::Queued, None)),
    }
}

/// A time-out or a crash frees an `Idempotency-Key` for a retry, though the run may have started.
/// So the key is put in doubt first, and only an answer that settles the matter takes it out.
/// With no such answer, the log gets `unconfirmed`.
async fn send_once(
    app: &App,
    caller: &Caller,
    trigger: Trigger<'_>,
    unconfirmed: AuditEntry,
) -> Result<(Handle, Progress)> {
    let key = caller.origin().idempotency_key_hash();
    if let Some(key) = key
        && !store::begin_doubt(app.pool(), key, app.now()).await?
    {
        return Err(Error::conflict(
            "An earlier request with this Idempotency-Key may have started a run: the provider's \
             answer was lost. Look at the provider, and use a new key to trigger again.",
        ));
    }
    let error = match trigger.send().await {
        Ok(sent) => return Ok(sent),
        Err(error) => error,
    };
    if !matches!(status_of(&error), Some(400..=499)) {
        let mut change = app.database.change(caller.origin()).await?;
        change.audit(unconfirmed);
        change.commit().await?;
    } else if let Some(key) = key {
        store::end_doubt(app.pool(), key).await?;
    }
    Err(error)
}

/// Finds the run of a dispatch that was answered with no id. Dispatches that wait for one take the
/// oldest free runs in the order that they were made, whichever of them is asked about first.
async fn claim(
    app: &App,
    caller: &Caller,
    workflow: &Workflow,
    run: &Run,
    floor: i64,
) -> Result<Option<i64>> {
    let since = run.created_at - DISPATCH_LAG;
    let rivals = store::unnumbered(app.pool(), caller, run, since).await?;
    let lowest = rivals.iter().map(|(_, floor)| *floor).fold(floor, i64::min);
    let mut free = workflow.dispatched(&run.branch, lowest, since).await?;

    let mut change = app.database.change(caller.origin()).await?;
    let taken = store::lock_numbers(&mut change, caller, &run.target, &free).await?;
    free.retain(|number| !taken.contains(number));
    for (id, floor) in store::unnumbered(change.tx(), caller, run, since).await? {
        if let Some(place) = free.iter().position(|number| *number > floor) {
            store::set_number(change.tx(), caller, id, free.remove(place)).await?;
        }
    }
    let number = store::number(change.tx(), caller, run.id).await?;
    change.commit().await?;
    Ok(number)
}

fn check_inputs(inputs: &Inputs) -> Result<()> {
    for (name, value) in inputs {
        let length = name.chars().count();
        if !(1..=MAX_INPUT_NAME_CHARS).contains(&length) || name.contains(char::is_control) {
            let reason =
                format!("must have names of 1 to {MAX_INPUT_NAME_CHARS} characters on one line");
            return Err(Error::invalid("inputs", reason));
        }
        if !matches!(value, Value::String(_) | Value::Number(_) | Value::Bool(_)) {
            let reason = "must be a string, a number or a boolean";
            return Err(Error::invalid(format!("inputs.{name}"), reason));
        }
    }
    Ok(())
}
