//! Runs PostgreSQL's programs on a folder, as a user they accept and by a path they can follow.
//!
//! PostgreSQL refuses to run as root, and the account it gets instead may be shut out of the
//! folder's parents. So it is handed the open folder, and on Linux told to find it under
//! `/proc/self/fd`. That needs no privilege beyond changing user, and loosens no permission.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, lchown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::files;
use crate::process::{Tethered, shell};

/// Where a [`Tethered`] program finds the folder that it holds open.
const HELD_FOLDER: &str = "/proc/self/fd/9";

#[derive(Clone, Copy)]
enum User {
    Current,
    Account {
        uid: u32,
        gid: u32,
    },
    /// Root under another id and without its capabilities, in a user namespace. It serves where
    /// root cannot give files away, as in a container with a single user.
    Remapped,
}

/// An open folder, and the way for PostgreSQL to reach it.
pub struct ServerFolder {
    handle: File,
    user: User,
    server_path: PathBuf,
}

impl ServerFolder {
    /// Finds a way that works here by trying each. As root, this gives the folder to an account.
    pub fn open(path: &Path) -> Result<Self> {
        let handle = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
        let is_root = rustix::process::geteuid().is_root();
        let mut folder = Self { handle, user: User::Current, server_path: PathBuf::new() };
        let users = if is_root {
            [give_away(path), Some(User::Remapped)]
        } else {
            [Some(User::Current), None]
        };
        for user in users.into_iter().flatten() {
            for server_path in [Path::new(HELD_FOLDER), path] {
                (folder.user, folder.server_path) = (user, server_path.to_owned());
                if folder.test(&["-w".as_ref(), server_path]) {
                    return Ok(folder);
                }
            }
        }
        if is_root {
            bail!(
                "PostgreSQL refuses to run as root, and no other user can reach {}: run as an \
                 ordinary user, or choose a folder whose parents other users may enter",
                path.display()
            );
        }
        bail!("cannot write to {}", path.display())
    }

    /// The folder's path as the programs must be told it.
    pub fn server_path(&self) -> &Path {
        &self.server_path
    }

    /// Every program inherits this lock, so it is free only once the last process that an earlier
    /// run started here has ended.
    pub fn try_lock(&self) -> Result<bool> {
        files::try_lock(&self.handle)
    }

    /// Whether the process `pid` has this folder as its working directory, as its server would.
    pub fn is_home_of(&self, pid: i32) -> bool {
        if cfg!(target_os = "linux") {
            let cwd = PathBuf::from(format!("/proc/{pid}/cwd"));
            let id = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
            return match (cwd.metadata(), self.handle.metadata()) {
                (Ok(cwd), Ok(folder)) => id(cwd) == id(folder),
                // In a container, root may not look into another user's process. That user may.
                _ => self.test(&[&cwd, "-ef".as_ref(), &self.server_path]),
            };
        }
        let mut lsof = Command::new("lsof");
        lsof.args(["-a", "-d", "cwd", "-p", &pid.to_string(), "--"]).arg(&self.server_path);
        lsof.output().is_ok_and(|output| output.status.success())
    }

    pub fn command(&self, program: &Path) -> Command {
        let mut command = Tethered::command();
        match self.user {
            User::Current => &mut command,
            User::Account { uid, gid } => command.uid(uid).gid(gid),
            User::Remapped => command.args(["unshare", "--map-user=65534", "--map-group=65534"]),
        }
        .arg(program);
        command
    }

    pub fn spawn(&self, name: &'static str, command: Command, log: &Path) -> Result<Tethered> {
        Tethered::spawn(name, command, Some(&self.handle), log)
    }

    /// Asks test(1), which sees the files as PostgreSQL will.
    fn test(&self, expression: &[&Path]) -> bool {
        let mut command = self.command("test".as_ref());
        command.args(expression);
        self.spawn("test", command, "/dev/null".as_ref()).and_then(Tethered::finish).is_ok()
    }
}

/// A folder that an account already owns stays with it, so a run under sudo takes nothing away.
fn give_away(path: &Path) -> Option<User> {
    let metadata = path.metadata().ok()?;
    if metadata.uid() != 0 {
        return Some(User::Account { uid: metadata.uid(), gid: metadata.gid() });
    }
    let (uid, gid) = ["postgres", "nobody"].into_iter().find_map(account_ids)?;
    shell("true").uid(uid).gid(gid).status().ok()?;
    chown_tree(path, uid, gid).ok()?;
    Some(User::Account { uid, gid })
}

fn account_ids(name: &str) -> Option<(u32, u32)> {
    let id = |flag| {
        let output = Command::new("id").args([flag, name]).output().ok()?;
        String::from_utf8_lossy(&output.stdout).trim().parse().ok()
    };
    Some((id("-u")?, id("-g")?))
}

/// The top folder changes last, so a run that is cut short is made again.
fn chown_tree(path: &Path, uid: u32, gid: u32) -> io::Result<()> {
    if path.symlink_metadata()?.is_dir() {
        for entry in fs::read_dir(path)? {
            chown_tree(&entry?.path(), uid, gid)?;
        }
    }
    lchown(path, Some(uid), Some(gid))
}
