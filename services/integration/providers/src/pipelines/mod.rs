//! Runs at CI systems.
//!
//! A run has an id of ours from the start, because some providers name theirs only later. Its
//! status is never stored: each read asks the provider.

mod actions;
mod gitlab;
mod handler;
mod jenkins;
mod pipeline;
mod rules;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_proto::v1::PipelineStatus as Status;
pub use rules::probe;
use serde_json::{Map, Value};
pub use store::forget_expired;

use crate::providers::api::web_link;

define_id!(PipelineRunId, "prun_", "pipeline run");

/// Strings, numbers and booleans, by name.
type Inputs = Map<String, Value>;

#[derive(sqlx::FromRow)]
struct Run {
    id: PipelineRunId,
    target: String,
    branch: String,
    #[sqlx(flatten)]
    handle: Handle,
    dropped: bool,
    created_at: Time,
}

/// What finds a run at its provider.
#[derive(Clone, Copy, Default, sqlx::FromRow)]
struct Handle {
    number: Option<i64>,
    /// Until there is a number: the highest run id before the trigger, or Jenkins's queue item.
    clue: Option<i64>,
}

/// How a run stands.
struct Progress {
    status: Status,
    url: Option<String>,
    logs_url: Option<String>,
    started_at: Option<Time>,
    finished_at: Option<Time>,
}

impl Progress {
    /// For a provider whose page for a run shows the logs too.
    fn new(status: Status, page: Option<&str>) -> Self {
        let url = page.and_then(web_link);
        Self { status, logs_url: url.clone(), url, started_at: None, finished_at: None }
    }

    /// Keeps the times that fit the status. Providers fill them early, or with a zero date.
    fn between(self, started_at: Option<Time>, finished_at: Option<Time>) -> Self {
        let is_real = |time: &Time| (1..MAX_TIMESTAMP).contains(&time.timestamp());
        let is_over = !matches!(self.status, Status::Queued | Status::Running);
        Self {
            started_at: started_at.filter(|time| is_real(time) && self.status != Status::Queued),
            finished_at: finished_at.filter(|time| is_real(time) && is_over),
            ..self
        }
    }
}

/// The year 10000, which a protobuf timestamp cannot hold.
const MAX_TIMESTAMP: i64 = 253_402_300_800;

fn time(text: Option<&str>) -> Option<Time> {
    text?.parse().ok()
}

/// The inputs for a provider that takes only strings.
fn as_text(inputs: &Inputs) -> impl Iterator<Item = (String, String)> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    inputs.iter().map(move |(name, value)| (name.clone(), text(value)))
}
