//! The workspace's real programs, run as child processes.

use std::net::{SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::NamedTempFile;
use tokio::process::{Child, Command};

use crate::{PATIENCE, eventually};

/// The folder that holds the programs, once they are up to date.
///
/// `cargo test` builds only the programs of packages that have integration tests. Naming this test
/// as well selects the same features as `cargo test --workspace`, so nothing is compiled twice.
static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
    let test = env::current_exe().unwrap();
    let folder = test.ancestors().nth(2).unwrap();
    let profile = folder.file_name().unwrap();
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    cargo.args(["build", "--workspace", "--bins", "--test", "it", "--offline"]);
    cargo.arg("--target-dir").arg(folder.parent().unwrap());
    if profile != "debug" {
        cargo.arg("--profile").arg(profile);
    }
    // Some build scripts watch the variables that cargo sets for a test, and would run again.
    for name in variables(&["CARGO_PKG_", "CARGO_MANIFEST_", "OUT_DIR"]) {
        cargo.env_remove(name);
    }
    let built = cargo.output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    folder.to_owned()
});

/// One of our programs, with none of the developer's own `DRIFTSTACK_` variables.
pub fn program(name: &str) -> Command {
    program_in(&BUILT, name)
}

/// [`program`], from a build that was made beforehand.
pub fn program_in(folder: &Path, name: &str) -> Command {
    let mut command = Command::new(folder.join(name));
    for name in variables(&["DRIFTSTACK_"]) {
        command.env_remove(name);
    }
    command.stdin(Stdio::null());
    command
}

/// For a process whose port others must know before it listens. No two calls give the same one, and
/// it lies below the ports that the system and the test servers pick, so nothing takes it meanwhile.
pub fn free_address() -> SocketAddr {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let first = std::process::id() % 25 * 200;
    let ports = (0..5_000).map(|_| 10_000 + (first + NEXT.fetch_add(1, Ordering::Relaxed)) % 5_000);
    let mut free = ports.filter_map(|port| TcpListener::bind(("127.0.0.1", port as u16)).ok());
    free.next().unwrap().local_addr().unwrap()
}

fn variables(prefixes: &[&str]) -> impl Iterator<Item = String> {
    let names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    names.filter(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)))
}

/// A running program, which is killed if it is dropped.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

/// How a program ended, and what it printed.
#[derive(Debug)]
pub struct Ended {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        let [stdout, stderr] = std::array::from_fn(|_| NamedTempFile::new().unwrap());
        command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        Self { child: command.kill_on_drop(true).spawn().unwrap(), stdout, stderr }
    }

    /// Runs a program to its end.
    pub async fn run(command: &mut Command) -> Ended {
        Self::spawn(command).finish().await
    }

    pub fn stdout(&self) -> String {
        read(self.stdout.path())
    }

    pub fn stderr(&self) -> String {
        read(self.stderr.path())
    }

    /// Fails the test if the program ends first.
    pub async fn wait_until(&mut self, is_ready: impl Fn(&Self) -> bool) {
        eventually(async || {
            let status = self.child.try_wait().unwrap();
            assert!(status.is_none(), "it ended with {status:?}: {}", self.stderr());
            is_ready(self).then_some(())
        })
        .await;
    }

    pub fn id(&self) -> u32 {
        self.child.id().unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.id() as i32).unwrap(), signal).unwrap();
    }

    pub async fn stop(self, signal: Signal) -> Ended {
        self.signal(signal);
        self.finish().await
    }

    pub async fn finish(mut self) -> Ended {
        match tokio::time::timeout(PATIENCE, self.child.wait()).await {
            Ok(status) => {
                Ended { status: status.unwrap(), stdout: self.stdout(), stderr: self.stderr() }
            }
            Err(_) => panic!("it is still running: {}", self.stderr()),
        }
    }
}

impl Ended {
    /// Asserts success, and gives standard output.
    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status.success(), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        self.success().parse().unwrap()
    }

    /// Asserts that it exited with 1, naming the cause.
    #[track_caller]
    pub fn failure(self, cause: &str) -> Self {
        let is_expected = self.status.code() == Some(1) && self.stderr.contains(cause);
        assert!(is_expected, "expected {cause:?} in {self:#?}");
        self
    }
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}
