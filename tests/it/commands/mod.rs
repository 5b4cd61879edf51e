//! The programs that operators run, as real processes.

mod admin;
mod apart;
mod contract;
mod demo;
mod dev;
mod records;
mod secrets;
mod versions;
pub mod walk_through;

use std::path::Path;

use driftstack_tests::programs::{Process, program};
use driftstack_tests::{Client, TestPlatform, Value};
use rustix::process::Signal;
use tokio::process::Command;

/// A `driftstack dev` that is ready.
struct Dev {
    process: Process,
    ready: Value,
}

impl Dev {
    /// Runs in `home`, and so keeps its data in `home/.driftstack`.
    fn command(home: &Path) -> Command {
        let mut command = program("driftstack");
        command.current_dir(home).args(["dev", "--port", "0"]);
        command
    }

    async fn start(home: &Path) -> Self {
        Self::ready(Process::spawn(&mut Self::command(home)), home).await
    }

    async fn ready(mut process: Process, home: &Path) -> Self {
        let file = home.join(".driftstack/dev.json");
        process.wait_until(|dev| dev.stdout().contains("is serving") && file.exists()).await;
        Self { process, ready: std::fs::read_to_string(file).unwrap().parse().unwrap() }
    }

    fn text(&self, pointer: &str) -> &str {
        self.ready.pointer(pointer).unwrap().as_str().unwrap()
    }

    fn anonymous(&self) -> Client {
        Client::new(self.text("/url"))
    }

    fn owner(&self) -> Client {
        self.anonymous().with_key(self.text("/owner/key"))
    }

    fn staff(&self) -> Client {
        self.anonymous().with_key(self.text("/staff_key"))
    }

    async fn stop(self) {
        self.process.stop(Signal::TERM).await.success();
    }
}

/// `driftstack admin` with these space-separated arguments.
fn admin(arguments: &str) -> Command {
    let mut command = program("driftstack");
    command.arg("admin").args(arguments.split(' '));
    command
}

fn admin_on(platform: &TestPlatform, arguments: &str) -> Command {
    let mut command = admin(arguments);
    command.env("DRIFTSTACK_URL", platform.url()).env("DRIFTSTACK_STAFF_KEY", platform.staff_key());
    command
}
