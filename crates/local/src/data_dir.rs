//! A private folder that one process at a time may use.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::files;
use crate::process::poll;

const LOCK_FILE: &str = "lock";

/// A process that was just killed takes a moment to let go of its files.
const HANDOVER: Duration = Duration::from_secs(1);

/// A folder that is locked until this value is dropped or the process dies.
#[derive(Debug)]
pub struct DataDir {
    path: PathBuf,
    _lock: File,
}

impl DataDir {
    /// Locks the folder, first creating it with mode 0700 if it is missing.
    pub fn open(path: &Path) -> Result<Self> {
        let path = std::path::absolute(path)
            .with_context(|| format!("cannot use {path:?} as a data folder"))?;
        files::create_private_dir(&path)?;
        let lock = files::open_private(&path.join(LOCK_FILE))?;
        let locked = poll(HANDOVER, || files::try_lock(&lock))
            .with_context(|| format!("cannot lock {}", path.display()))?;
        ensure!(
            locked,
            "{} is in use by another process: stop that one, or choose another folder",
            path.display()
        );
        Ok(Self { path, _lock: lock })
    }

    /// The folder's absolute path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the file `name` atomically and durably, with mode 0600.
    pub fn write_private(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
        files::write_private(&self.path.join(name), bytes.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::mode;

    #[test]
    fn a_folder_has_one_user_at_a_time() {
        let temp = tempfile::tempdir().unwrap();
        let first = DataDir::open(temp.path()).unwrap();
        let error = DataDir::open(temp.path()).unwrap_err();
        assert!(error.to_string().contains("in use by another process"), "{error}");
        drop(first);
        DataDir::open(temp.path()).unwrap();
    }

    #[test]
    fn a_new_folder_and_its_files_are_private() {
        let temp = tempfile::tempdir().unwrap();
        let dir = DataDir::open(&temp.path().join("a/b")).unwrap();
        dir.write_private("key", "the old value").unwrap();
        dir.write_private("key", "new").unwrap();
        assert_eq!(std::fs::read(dir.path().join("key")).unwrap(), b"new");
        assert_eq!(mode(dir.path()), 0o700);
        assert_eq!(mode(&dir.path().join("key")), 0o600);
    }
}
