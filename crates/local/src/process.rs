//! Child processes that cannot outlive this one.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

use crate::files;

/// How long a server may take to start or stop. Recovery after a crash can be slow.
pub const TIMEOUT: Duration = Duration::from_secs(120);
const LOG_LINES_SHOWN: usize = 15;

/// Runs `script` in a process group of its own, out of the reach of Ctrl-C, and without the
/// locale and `PG*` variables that would change how a server behaves.
pub fn shell(script: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", script, "driftstack"]).process_group(0).current_dir("/");
    command.env_clear().env("LC_ALL", "C").env("TZ", "UTC");
    let mut path = files::search_path();
    path.extend(["/usr/bin".into(), "/bin".into()]);
    command.envs(std::env::join_paths(path).map(|path| ("PATH", path)));
    command.envs(std::env::var_os("LD_LIBRARY_PATH").map(|path| ("LD_LIBRARY_PATH", path)));
    command
}

/// A program that gets SIGINT when this value is dropped or this process dies.
pub struct Tethered {
    name: &'static str,
    child: Child,
    log: PathBuf,
}

impl Tethered {
    /// A command for [`Self::spawn`]. Add the program and its arguments to it.
    pub fn command() -> Command {
        shell(include_str!("tether.sh"))
    }

    /// As [`Self::command`], for a program with nothing to save. It and all its children get
    /// SIGKILL, even if it has ended before them.
    pub fn abrupt_command() -> Command {
        let mut command = Self::command();
        command.env("ABRUPT", "1");
        command
    }

    /// Starts the program with an empty `log`. It and its children hold `held` as descriptor 9.
    pub fn spawn(
        name: &'static str,
        mut command: Command,
        held: Option<&File>,
        log: &Path,
    ) -> Result<Self> {
        let log_file = files::open_private(log)?;
        if log_file.metadata()?.len() > 0 {
            log_file.set_len(0)?;
        }
        let held = held.map(File::try_clone).transpose()?.map_or_else(Stdio::null, Stdio::from);
        let child = command
            .stdin(Stdio::piped())
            .stdout(held)
            .stderr(log_file)
            .spawn()
            .with_context(|| format!("cannot run {name}"))?;
        Ok(Self { name, child, log: log.to_owned() })
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap_or_default()).into_owned()
    }

    /// Waits until `is_ready`, and fails as soon as the program ends.
    pub fn wait_until(mut self, is_ready: impl Fn(&Self) -> bool) -> Result<Self> {
        let ready = poll(TIMEOUT, || match self.child.try_wait()? {
            Some(status) => Err(self.failure(&format!("did not start ({status})"))),
            None => Ok(is_ready(&self)),
        })?;
        if ready { Ok(self) } else { Err(self.failure("did not become ready")) }
    }

    /// Waits for the program to end by itself, with success.
    pub fn finish(mut self) -> Result<()> {
        let status = self.wait()?;
        if status.success() { Ok(()) } else { Err(self.failure(&format!("failed ({status})"))) }
    }

    /// Ends the program, if it still runs, and waits until it is gone.
    pub fn stop(self) -> Result<()> {
        self.stop_with(Signal::INT)
    }

    pub fn stop_with(mut self, signal: Signal) -> Result<()> {
        // A child's id stays ours until we have collected its status.
        if self.child.try_wait()?.is_none() {
            kill_process(self.pid(), signal)
                .with_context(|| format!("cannot stop {}", self.name))?;
        }
        self.wait().map(drop)
    }

    /// `Child::wait` would close the watchdog's pipe first, and so interrupt the program.
    fn wait(&mut self) -> Result<ExitStatus> {
        poll(TIMEOUT, || Ok(self.child.try_wait()?.is_some()))?;
        self.child.try_wait()?.ok_or_else(|| self.failure("did not end"))
    }

    fn failure(&self, what: &str) -> anyhow::Error {
        let log = self.log();
        let lines: Vec<_> = log.lines().collect();
        let tail = lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..].join("\n  ");
        anyhow!("{} {what}. Its log, {}, ends:\n  {tail}", self.name, self.log.display())
    }
}

impl Drop for Tethered {
    fn drop(&mut self) {
        release(&mut self.child);
    }
}

/// Closes the child's standard input, and collects its status later so that it leaves no zombie.
pub fn release(child: &mut Child) {
    drop(child.stdin.take());
    if let Ok(None) = child.try_wait() {
        let pid = Pid::from_child(child);
        let reap = move || waitpid(Some(pid), WaitOptions::empty());
        let _ = std::thread::Builder::new().spawn(reap);
    }
}

/// Asks `is_done` until it says yes, or answers no once `limit` has passed.
pub fn poll(limit: Duration, mut is_done: impl FnMut() -> Result<bool>) -> Result<bool> {
    let deadline = Instant::now() + limit;
    while !is_done()? {
        if Instant::now() >= deadline {
            return Ok(false);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(true)
}

/// Runs blocking work off the runtime's threads.
pub async fn unblock<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await?
}
