//! Runs `git`, cut off from the machine's configuration and environment.

use std::io;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, ensure};
use driftstack_api::{Error, Result};
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, ChildStdout, Command};

/// Older releases pass over `http.curloptResolve`, and would look names up unchecked.
const LEAST_VERSION: (u32, u32) = (2, 37);
const MAX_STDERR_BYTES: u64 = 16 << 10;

const ENVIRONMENT: [(&str, &str); 8] = [
    // With no HOME at all, curl would find the user's `.netrc` through the password file.
    ("HOME", "/dev/null"),
    ("LC_ALL", "C"),
    ("GIT_CONFIG_NOSYSTEM", "1"),
    ("GIT_CONFIG_GLOBAL", "/dev/null"),
    ("GIT_TERMINAL_PROMPT", "0"),
    ("GIT_ALLOW_PROTOCOL", "http:https"),
    ("GIT_NO_REPLACE_OBJECTS", "1"),
    // A small pack can claim an object of any size.
    ("GIT_ALLOC_LIMIT", "512m"),
];

const CONFIG: [(&str, &str); 6] = [
    ("core.hooksPath", "/dev/null"),
    ("core.quotePath", "false"),
    ("core.bigFileThreshold", "16m"),
    ("credential.helper", ""),
    ("gc.auto", "0"),
    ("maintenance.auto", "false"),
];

pub struct Output {
    pub succeeded: bool,
    pub stdout: Vec<u8>,
    /// There was more than the limit, so the command was ended.
    pub truncated: bool,
    /// It may quote the remote, and so must be scrubbed before anyone sees it.
    pub stderr: String,
}

/// A running command. Dropping it ends the command and its helpers.
pub struct Process(Child);

/// `git`, working on the bare repository `clone` or on none. `config` travels in the environment,
/// which unlike arguments is hidden from the machine's other users.
pub fn command(clone: Option<&Path>, config: &[(&str, String)]) -> Command {
    let mut command = Command::new("git");
    command.env_clear().envs(ENVIRONMENT).current_dir("/");
    command.env("GIT_DIR", clone.unwrap_or(Path::new("/dev/null")));
    let inherited =
        [("PATH", "PATH"), ("SSL_CERT_FILE", "GIT_SSL_CAINFO"), ("SSL_CERT_DIR", "GIT_SSL_CAPATH")];
    for (ours, theirs) in inherited {
        command.envs(std::env::var_os(ours).map(|value| (theirs, value)));
    }
    let own = config.iter().map(|(key, value)| (*key, value.as_str()));
    for (index, (key, value)) in CONFIG.into_iter().chain(own).enumerate() {
        command.env(format!("GIT_CONFIG_KEY_{index}"), key);
        command.env(format!("GIT_CONFIG_VALUE_{index}"), value);
    }
    command.env("GIT_CONFIG_COUNT", (CONFIG.len() + config.len()).to_string());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    command
}

/// Runs a command to its end, or until it has written more than `max_bytes`.
pub async fn run(command: &mut Command, input: &[u8], max_bytes: usize) -> Result<Output> {
    let read = async |stdout: ChildStdout| {
        let mut bytes = Vec::new();
        stdout.take(max_bytes as u64 + 1).read_to_end(&mut bytes).await.map_err(broken)?;
        Ok(bytes)
    };
    let (mut stdout, succeeded, stderr) = Process::spawn(command)?.converse(input, read).await?;
    let truncated = stdout.len() > max_bytes;
    stdout.truncate(max_bytes);
    Ok(Output { succeeded, stdout, truncated, stderr })
}

impl Process {
    pub fn spawn(command: &mut Command) -> Result<Self> {
        command.spawn().map(Self).map_err(|error| Error::unavailable("The `git` program", error))
    }

    /// Writes `input` while `read` takes the output. Gives what that gave, whether the command
    /// succeeded, and its standard error. A command whose output is dropped dies of the broken pipe.
    pub async fn converse<T, F: Future<Output = Result<T>>>(
        mut self,
        input: &[u8],
        read: impl FnOnce(ChildStdout) -> F,
    ) -> Result<(T, bool, String)> {
        let pipes = self.0.stdout.take().zip(self.0.stderr.take());
        let (stdout, stderr) = pipes.ok_or_else(|| Error::internal("git has no pipes"))?;
        let stdin = self.0.stdin.take();
        let write = async move {
            if let Some(mut stdin) = stdin {
                // A command that stops reading says why by its status.
                let _ = stdin.write_all(input).await;
            }
            Ok(())
        };
        let ((), value, stderr) = tokio::try_join!(write, read(stdout), start_of(stderr))?;
        Ok((value, self.0.wait().await.map_err(broken)?.success(), stderr))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // There is an id only until the command is reaped, so it cannot be another's by now.
        if let Some(leader) = self.0.id().and_then(|id| Pid::from_raw(id as i32)) {
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}

async fn start_of(mut stream: impl AsyncRead + Unpin) -> Result<String> {
    let mut start = Vec::new();
    (&mut stream).take(MAX_STDERR_BYTES).read_to_end(&mut start).await.map_err(broken)?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await.map_err(broken)?;
    Ok(String::from_utf8_lossy(&start).into_owned())
}

/// Such as `git version 2.39.5`, unless it is missing or too old.
pub async fn installed_version() -> anyhow::Result<String> {
    let output = command(None, &[]).arg("version").output().await.context("cannot run git")?;
    let text = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    let mut numbers = text.split([' ', '.']).filter_map(|part| part.parse::<u32>().ok());
    let (major, minor) = LEAST_VERSION;
    ensure!(
        numbers.next().zip(numbers.next()).is_some_and(|found| found >= LEAST_VERSION),
        "git must be {major}.{minor} or later, and this is `{text}`"
    );
    Ok(text)
}

pub async fn check_version() -> Result<()> {
    let version = installed_version().await;
    version.map(drop).map_err(|cause| Error::unavailable("The `git` program", cause))
}

fn broken(error: io::Error) -> Error {
    Error::internal(format!("cannot talk to git: {error}"))
}
