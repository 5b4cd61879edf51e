//! A cluster on disk: making it, taking it over from an earlier run, and starting its server.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process};

use super::folder::ServerFolder;
use super::install::Install;
use super::{Durability, SUPERUSER};
use crate::process::{TIMEOUT, Tethered, poll};
use crate::{DataDir, files, listen};

const CLUSTER: &str = "cluster";
const STAGING: &str = "unfinished";
const PASSWORD: &str = "password";
const LOG: &str = "server.log";
const PID_FILE: &str = "postmaster.pid";

const SETTINGS: &[&str] = &["listen_addresses=127.0.0.1", "unix_socket_directories="];
const THROWAWAY_SETTINGS: &[&str] = &[
    "fsync=off",
    "full_page_writes=off",
    "max_connections=400",
    "max_wal_senders=0",
    "wal_level=minimal",
];

/// A finished cluster in which no server is running.
pub struct Cluster {
    path: PathBuf,
    log: PathBuf,
    install: Install,
    folder: ServerFolder,
    pub password: String,
}

impl Cluster {
    pub fn open(dir: &DataDir, durability: Durability) -> Result<Self> {
        let path = dir.path().join(CLUSTER);
        let install = Install::choose(Install::all(), &path)?;
        if !path.exists() {
            initialise(dir, &install, durability)?;
        }
        let password_file = dir.path().join(PASSWORD);
        let password = fs::read_to_string(&password_file)
            .with_context(|| format!("cannot read {}", password_file.display()))?;
        let cluster = Self {
            folder: ServerFolder::open(&path)?,
            path,
            log: dir.path().join(LOG),
            install,
            password: password.trim().to_owned(),
        };
        cluster.take_over()?;
        Ok(cluster)
    }

    /// Returns once the server takes connections.
    pub fn serve(&self, port: u16, durability: Durability) -> Result<Tethered> {
        let mut command = self.folder.command(&self.install.bin.join("postgres"));
        command.arg("-D").arg(self.folder.server_path()).args(["-p", &port.to_string()]);
        let extra = match durability {
            Durability::Full => &[],
            Durability::Throwaway => THROWAWAY_SETTINGS,
        };
        for setting in SETTINGS.iter().chain(extra) {
            command.args(["-c", setting]);
        }
        self.folder.spawn("PostgreSQL", command, &self.log)?.wait_until(|server| {
            PidFile::read(&self.path).is_some_and(|file| file.pid == server.pid() && file.is_ready)
        })
    }

    /// Waits out what is left of an earlier run, whose owner is gone since we hold the folder.
    fn take_over(&self) -> Result<()> {
        let server = PidFile::read(&self.path)
            .map(|file| file.pid)
            .filter(|pid| self.folder.is_home_of(pid.as_raw_pid()));
        if let Some(pid) = server
            && !self.folder.try_lock()?
        {
            // Its watchdog has asked it to stop already, unless that was killed too.
            let _ = kill_process(pid, Signal::INT);
        }
        ensure!(
            poll(TIMEOUT, || self.folder.try_lock())?,
            "processes of an earlier PostgreSQL server are still running in {}",
            self.path.display()
        );

        // PostgreSQL would take any process that has the recorded id by now for a live server. One
        // that was started by hand holds no lock of ours, and keeps its file.
        if !server.is_some_and(|pid| self.folder.is_home_of(pid.as_raw_pid())) {
            let pid_file = self.path.join(PID_FILE);
            if pid_file.exists() {
                fs::remove_file(&pid_file)
                    .with_context(|| format!("cannot remove {}", pid_file.display()))?;
            }
        }
        Ok(())
    }
}

/// Builds the cluster aside and renames it into place, so that one which exists is complete.
fn initialise(dir: &DataDir, install: &Install, durability: Durability) -> Result<()> {
    let staging = dir.path().join(STAGING);
    if let Ok(earlier) = File::open(&staging) {
        let is_idle = poll(TIMEOUT, || files::try_lock(&earlier))?;
        ensure!(is_idle, "an earlier initdb is still running in {}", staging.display());
        fs::remove_dir_all(&staging)
            .with_context(|| format!("cannot remove {}", staging.display()))?;
    }
    let password = listen::new_password();
    dir.write_private(PASSWORD, &password)?;
    files::create_private_dir(&staging)?;
    files::write_private(&staging.join(PASSWORD), password.as_bytes())?;

    let folder = ServerFolder::open(&staging)?;
    ensure!(folder.try_lock()?, "{} is in use by another process", staging.display());
    let mut command = folder.command(&install.bin.join("initdb"));
    command.arg("--pgdata").arg(folder.server_path().join(CLUSTER));
    command.arg("--pwfile").arg(folder.server_path().join(PASSWORD));
    // The C locale is on every machine, and no system upgrade changes its order under an index.
    command.args(["--username", SUPERUSER, "--encoding=UTF8", "--locale=C"]);
    match durability {
        Durability::Full => command.arg("--auth=scram-sha-256"),
        // SCRAM is slow by design, and tests open thousands of connections from unoptimised code.
        Durability::Throwaway => command.args(["--auth=md5", "--no-sync"]),
    };
    folder.spawn("initdb", command, &dir.path().join(LOG))?.finish()?;

    fs::rename(staging.join(CLUSTER), dir.path().join(CLUSTER))
        .and_then(|()| File::open(dir.path())?.sync_all())
        .and_then(|()| fs::remove_dir_all(&staging))
        .with_context(|| format!("cannot move the new cluster into {}", dir.path().display()))
}

/// What the server says of itself: its process id on the first line, its state on the eighth.
pub struct PidFile {
    pub pid: Pid,
    is_ready: bool,
}

impl PidFile {
    pub fn read(cluster: &Path) -> Option<Self> {
        let bytes = fs::read(cluster.join(PID_FILE)).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        let pid = text.lines().next()?.parse().ok().filter(|&pid| pid > 0)?;
        let is_ready = text.lines().nth(7).is_some_and(|state| state.trim() == "ready");
        Some(Self { pid: Pid::from_raw(pid)?, is_ready })
    }
}
