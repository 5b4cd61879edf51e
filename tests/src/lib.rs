//! The harness of the black-box tests, which enter through the gateway as a customer would.
//!
//! [`TestPlatform`] runs the whole platform in the test's process, on a database of its own.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod certificates;
mod client;
pub mod faults;
mod git;
mod monitor;
mod platform;
pub mod programs;
mod receiver;
mod reply;
mod servers;

use std::time::{Duration, Instant};

pub use driftstack::Gateway;
pub use driftstack::mailbox::Mail;
pub use driftstack_settings::Service;
pub use reqwest::Method;
pub use serde_json::{Value, json};

pub use crate::certificates::{Authority, Issued};
pub use crate::client::{Account, Client};
pub use crate::git::{GitRepository, GitServer, GitStep, Pause};
pub use crate::monitor::{Monitor, Monitored};
pub use crate::platform::TestPlatform;
pub use crate::receiver::{Received, Receiver};
pub use crate::reply::Reply;
pub use crate::servers::TestDatabase;

/// How long a test waits for anything. It is reached only on failure, so it allows for a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Asks `probe` until it gives something, and fails the test after [`PATIENCE`].
pub async fn eventually<T>(mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(found) = probe().await {
            return found;
        }
        assert!(Instant::now() < deadline, "still waiting after {PATIENCE:?}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}
