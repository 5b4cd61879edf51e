//! The gateway, seen through a mounted service whose answers each test scripts.

mod access;
mod connect;
mod console;
mod fuzz;
mod grpc;
mod headers;
mod idempotency;
mod limits;
mod metrics;
mod mounts;
mod overload;
mod pages;
mod probe;
mod replicas;
mod rest;
mod server;
mod slow;
mod streams;
pub mod wire;

use driftstack_tests::{Account, Client, TestPlatform, Value};
use probe::Probe;

/// A platform with the probe mounted, and one account.
struct Rig {
    platform: TestPlatform,
    probe: Probe,
    owner: Account,
}

impl Rig {
    async fn start() -> Self {
        Self::with_settings("").await
    }

    async fn with_settings(settings: &str) -> Self {
        let probe = Probe::start();
        let platform =
            TestPlatform::with_settings(&format!("{settings}\n{}", probe::mount(&[&probe]))).await;
        Self { owner: platform.account("owner@example.com").await, platform, probe }
    }

    /// The owner, whose calls the probe answers as `script` says.
    fn scripted(&self, script: Value) -> Client {
        self.owner.header(probe::SCRIPT, script.to_string())
    }
}
