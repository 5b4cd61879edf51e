//! The folder of bare clones. Anything in it may be deleted while it is not in use.
//!
//! Each clone has a slot: a folder that is locked with `flock`, so replicas on one machine may share
//! the cache. The slot's `size` file exists only while the clone is known to be sound, and so one
//! that a crash left half written is made afresh. Its time of change tells when it was last used.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use data_encoding::HEXLOWER;
use driftstack_api::{Error, Result, token};
use driftstack_connections::connections::ConnectionId;
use tempfile::TempDir;
use tokio::sync::OnceCell;
use url::Url;

const CLONE: &str = "clone.git";
const SIZE: &str = "size";
/// Eviction touches no folder whose name lacks this.
const SLOT_PREFIX: &str = "int_";
/// What even a tiny clone counts as, which bounds their number.
const LEAST_SLOT_BYTES: u64 = 256 << 10;
const BLOCK_BYTES: u64 = 4096;
const LOCK_RETRY: Duration = Duration::from_millis(20);

pub struct Cache {
    configured: Option<PathBuf>,
    temporary: OnceCell<TempDir>,
    max_bytes: u64,
}

/// The sole use of one clone's folder.
pub struct Slot {
    folder: PathBuf,
    lock: File,
}

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub bytes: u64,
    pub files: u64,
}

impl Cache {
    pub fn new(settings: &driftstack_settings::Git) -> Self {
        Self {
            configured: settings.cache_directory.clone(),
            temporary: OnceCell::new(),
            max_bytes: u64::from(settings.max_cache_megabytes.get()) << 20,
        }
    }

    /// Waits until the slot is free.
    pub async fn take(&self, connection: ConnectionId, url: &Url) -> Result<Slot> {
        let name = format!("{connection}-{}", HEXLOWER.encode(&token::hash(url.as_str())[..16]));
        let folder = self.root().await?.join(name);
        loop {
            let folder = folder.clone();
            let attempt = on_disk(move || {
                DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
                Slot::try_lock(folder)
            });
            match attempt.await? {
                Some(slot) => return Ok(slot),
                None => tokio::time::sleep(LOCK_RETRY).await,
            }
        }
    }

    /// Deletes the idle clones that were used longest ago, until the rest fit.
    pub async fn evict(&self) -> Result<()> {
        let (root, max_bytes) = (self.root().await?, self.max_bytes);
        on_disk(move || {
            let mut slots = Vec::new();
            for entry in fs::read_dir(root)?.flatten() {
                if entry.file_name().to_string_lossy().starts_with(SLOT_PREFIX) {
                    let folder = entry.path();
                    let used = fs::metadata(folder.join(SIZE)).and_then(|size| size.modified());
                    let bytes = recorded_size(&folder).unwrap_or_else(|| measure(&folder).bytes);
                    slots.push((used.ok(), bytes.max(LEAST_SLOT_BYTES), folder));
                }
            }
            slots.sort();
            let mut total: u64 = slots.iter().map(|(_, bytes, _)| bytes).sum();
            for (_, bytes, folder) in slots {
                if total > max_bytes
                    && let Some(slot) = Slot::try_lock(folder)?
                {
                    absent_is_fine(fs::remove_file(slot.folder.join(SIZE)))?;
                    fs::remove_dir_all(&slot.folder)?;
                    total -= bytes;
                }
            }
            Ok(())
        })
        .await
    }

    async fn root(&self) -> Result<PathBuf> {
        if let Some(folder) = &self.configured {
            return std::path::absolute(folder).map_err(failed);
        }
        let create = || on_disk(|| TempDir::with_prefix("driftstack-git-"));
        Ok(self.temporary.get_or_try_init(create).await?.path().to_owned())
    }
}

impl Slot {
    fn try_lock(folder: PathBuf) -> io::Result<Option<Self>> {
        let Some(lock) = absent_is_fine(File::open(&folder))? else { return Ok(None) };
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
        }
        // The folder may have been evicted between opening it and locking it.
        let present = absent_is_fine(fs::metadata(&folder))?.map(|folder| folder.ino());
        Ok((present == Some(lock.metadata()?.ino())).then_some(Self { folder, lock }))
    }

    pub fn clone_path(&self) -> PathBuf {
        self.folder.join(CLONE)
    }

    /// A child that holds this keeps the slot locked, even if it outlives us.
    pub fn share_lock(&self) -> Result<File> {
        self.lock.try_clone().map_err(failed)
    }

    /// Marks the clone as not to be trusted. Gives its size if it was sound until now.
    pub async fn mark_unsound(&self) -> Result<Option<u64>> {
        let folder = self.folder.clone();
        on_disk(move || {
            let size = recorded_size(&folder);
            absent_is_fine(fs::remove_file(folder.join(SIZE))).map(|_| size)
        })
        .await
    }

    pub async fn mark_sound(&self, bytes: u64) -> Result<()> {
        tokio::fs::write(self.folder.join(SIZE), bytes.to_string()).await.map_err(failed)
    }

    pub async fn clear(&self) -> Result<()> {
        absent_is_fine(tokio::fs::remove_dir_all(self.clone_path()).await).map(drop).map_err(failed)
    }

    pub async fn usage(&self) -> Result<Usage> {
        let folder = self.folder.clone();
        on_disk(move || Ok(measure(&folder))).await
    }
}

fn recorded_size(folder: &Path) -> Option<u64> {
    fs::read_to_string(folder.join(SIZE)).ok()?.parse().ok()
}

/// Files come and go during a fetch, so one that cannot be read counts as gone.
fn measure(folder: &Path) -> Usage {
    let (mut usage, mut pending) = (Usage::default(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            match entry.metadata() {
                Ok(found) if found.is_dir() => pending.push(entry.path()),
                Ok(found) => {
                    usage.bytes += found.len().next_multiple_of(BLOCK_BYTES);
                    usage.files += 1;
                }
                Err(_) => {}
            }
        }
    }
    usage
}

fn absent_is_fine<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

async fn on_disk<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)?.map_err(failed)
}

fn failed(error: io::Error) -> Error {
    Error::unavailable("The Git cache", format!("{error} (see `git.cache_directory`)"))
}
