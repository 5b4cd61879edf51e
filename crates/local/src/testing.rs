//! What the crate's tests share.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::process::{TIMEOUT, poll};

const OWNER_MARK: &str = "DRIFTSTACK_TEST_OWNER";

pub fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o777
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    assert!(poll(TIMEOUT, || Ok(holds())).unwrap());
}

/// A second process that runs the current test, to own servers and be killed.
pub struct Owner(Child);

impl Owner {
    /// Starts it in `dir`, which is also its temporary folder, with variables that would mislead a
    /// server which saw them.
    pub fn spawn(dir: &Path) -> Self {
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
            .env(OWNER_MARK, "1")
            .env("TMPDIR", dir)
            .envs([("LC_ALL", "xx_XX.latin1"), ("PGDATA", "absent"), ("PGDATESTYLE", "nonsense")])
            .current_dir(dir)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .spawn();
        Self(child.unwrap())
    }

    pub fn is_this_process() -> bool {
        std::env::var_os(OWNER_MARK).is_some()
    }

    /// In the owner: publishes `report` and waits to be killed.
    pub fn report_and_wait(report: &str) -> ! {
        crate::files::write_private(Path::new("./report"), report.as_bytes()).unwrap();
        let _ = std::io::stdin().read(&mut [0]);
        std::process::exit(1)
    }

    pub fn wait_for(&mut self, file: &Path) {
        eventually(|| {
            assert_eq!(self.0.try_wait().unwrap(), None, "the owner ended early");
            file.exists()
        });
    }

    pub fn report(&mut self, dir: &Path) -> String {
        self.wait_for(&dir.join("report"));
        let report = std::fs::read_to_string(dir.join("report")).unwrap();
        std::fs::remove_file(dir.join("report")).unwrap();
        report
    }

    /// Does a `kill -9` of its whole process group.
    pub fn kill(mut self) {
        kill_process_group(Pid::from_child(&self.0), Signal::KILL).unwrap();
        self.0.wait().unwrap();
    }
}
