//! Temporary folders that go away even if no destructor runs.

use std::fs::{self, File, Permissions};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{files, process};

const PREFIX: &str = "driftstack-scratch-";

/// Long enough that a folder whose maker has yet to lock it is never taken for abandoned.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

/// A private folder that is removed when this value is dropped or this process dies.
pub struct Scratch {
    path: PathBuf,
    janitor: Child,
    _in_use: File,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let parent = std::path::absolute(std::env::temp_dir())?;
        remove_abandoned(&parent);
        let dir = tempfile::Builder::new()
            .prefix(PREFIX)
            .permissions(Permissions::from_mode(0o700))
            .tempdir_in(&parent)
            .context("cannot create a temporary folder")?;
        let in_use = File::open(dir.path())?;
        in_use.lock()?;
        let janitor = process::shell(include_str!("janitor.sh"))
            .arg(dir.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot run /bin/sh")?;
        Ok(Self { path: dir.keep(), janitor, _in_use: in_use })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The folder is not removed while any process has this open.
    pub fn hold(&self) -> Result<File> {
        let pipe = self.janitor.stdin.as_ref().context("the folder is being removed")?;
        Ok(pipe.as_fd().try_clone_to_owned()?.into())
    }

    /// Removes the folder before returning.
    pub fn remove(mut self) -> Result<()> {
        ensure!(self.janitor.wait()?.success(), "cannot remove {}", self.path.display());
        Ok(())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        process::release(&mut self.janitor);
    }
}

/// Clears up after janitors that died with their owners, as in a power cut.
fn remove_abandoned(parent: &Path) {
    let is_abandoned = |entry: &fs::DirEntry| -> Result<bool> {
        let metadata = entry.metadata()?;
        Ok(metadata.is_dir()
            && metadata.uid() == rustix::process::geteuid().as_raw()
            && metadata.modified()?.elapsed()? > ABANDONED_AFTER
            && files::try_lock(&File::open(entry.path())?)?)
    };
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && is_abandoned(&entry).unwrap_or(false)
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn only_old_unlocked_folders_of_ours_count_as_abandoned() {
        let temp = tempfile::tempdir().unwrap();
        let make = |name: &str, modified| {
            let path = temp.path().join(name);
            fs::create_dir(&path).unwrap();
            File::open(&path).unwrap().set_modified(modified).unwrap();
            path
        };
        let abandoned = make("driftstack-scratch-old", SystemTime::UNIX_EPOCH);
        let locked = make("driftstack-scratch-locked", SystemTime::UNIX_EPOCH);
        let new = make("driftstack-scratch-new", SystemTime::now());
        let foreign = make("photos", SystemTime::UNIX_EPOCH);
        let lock = File::open(&locked).unwrap();
        lock.lock().unwrap();

        remove_abandoned(temp.path());
        assert!(!abandoned.exists());
        assert!(locked.exists() && new.exists() && foreign.exists());
    }
}
