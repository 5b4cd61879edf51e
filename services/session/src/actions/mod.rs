//! The five things that a caller can have a session do, and the steps that they all share.

mod capture;
mod interact;
mod keyboard;
mod navigate;
mod rules;
mod state;
mod wait;

use std::time::Duration;

pub use capture::Capture;
use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
pub use interact::Interact;
pub use navigate::Navigate;
pub use rules::serve;
pub use state::ReadState;
use tokio::time::Instant;
pub use wait::Wait;

use crate::browser::{Outcome, Page};

/// For the actions whose request has no `timeout_ms`.
const READ_TIMEOUT: Duration = Duration::from_secs(25);
/// How long a browser gets to show that it is well, after a command has failed.
const RECOVERY_TIME: Duration = Duration::from_secs(10);

/// A request that has been understood. Whatever can be refused without a browser has been.
pub trait Action: Sized + Send + Sync + 'static {
    type Request: prost::Message + 'static;
    type Response: prost::Message + Default + 'static;

    /// Its method in `SessionService`.
    const METHOD: &str;
    /// Its `operation` in audit entries and events.
    const NAME: &str;
    /// Whether it sets the session's `last_state_at`.
    const READS_STATE: bool = false;

    fn read(request: &Self::Request) -> Result<Self>;

    /// What a success counts as.
    fn meter(&self) -> &'static str;

    fn timeout(&self) -> Duration;

    fn run(
        &self,
        page: &mut Page,
        started: Started,
    ) -> impl Future<Output = Outcome<Self::Response>> + Send;
}

/// When an action began.
#[derive(Clone, Copy)]
pub struct Started {
    time: Time,
    instant: Instant,
}

impl Started {
    fn duration_ms(self) -> i32 {
        self.instant.elapsed().as_millis().try_into().unwrap_or(i32::MAX)
    }
}

/// `count` has passed its field rules, so it is not negative.
fn millis(count: i32) -> Duration {
    Duration::from_millis(count.unsigned_abs().into())
}

/// Refuses a field of `object` that was sent, but belongs to another `kind`.
fn only(object: &str, taken: &[&str], sent: &[(&str, bool)]) -> Result<()> {
    match sent.iter().find(|(field, is_sent)| *is_sent && !taken.contains(field)) {
        Some((field, _)) => Err(Error::unknown_field(format!("{object}.{field}"))),
        None => Ok(()),
    }
}

/// A field that one `kind` needs, and the others do not.
fn required<T: Clone>(field: &str, value: &Option<T>) -> Result<T> {
    value.clone().ok_or_else(|| Error::invalid(field, "is required for this `kind`"))
}
