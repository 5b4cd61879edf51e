//! Mail as `.eml` files, for development and for a relay that picks files up.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use driftstack_api::clock::Time;
use driftstack_store::outbox::Undelivered;
use tempfile::NamedTempFile;
use uuid::Uuid;

pub struct Directory {
    path: PathBuf,
}

impl Directory {
    pub fn new(path: &Path) -> anyhow::Result<Self> {
        fs::create_dir_all(path).with_context(|| {
            format!("cannot create {}, which the setting `mail.directory` names", path.display())
        })?;
        Ok(Self { path: path.to_owned() })
    }

    /// Names sort by time, and a repeat replaces its own file.
    pub async fn write(&self, id: Uuid, at: Time, message: Vec<u8>) -> Result<(), Undelivered> {
        let name = format!("{}-{id}.eml", at.format("%Y%m%dT%H%M%S%.3fZ"));
        let folder = self.path.clone();
        let written = tokio::task::spawn_blocking(move || write_whole(&folder, &name, &message));
        written.await.unwrap_or_else(|error| Err(error.into())).map_err(|error| {
            Undelivered::Failed(format!("cannot write to {}: {error}", self.path.display()))
        })
    }
}

/// The file appears complete or not at all. Only its owner can read it, as it may hold a token.
fn write_whole(folder: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut draft = NamedTempFile::new_in(folder)?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(folder.join(name))?;
    File::open(folder)?.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_repeated_delivery_leaves_one_file() {
        let folder = tempfile::tempdir().unwrap();
        let directory = Directory::new(folder.path()).unwrap();
        let at = Time::from_timestamp_millis(1_798_761_600_007).unwrap();
        for _ in 0..2 {
            directory.write(Uuid::nil(), at, b"text".to_vec()).await.unwrap();
        }
        let files = fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().file_name());
        let expected = format!("20270101T000000.007Z-{}.eml", Uuid::nil());
        assert_eq!(files.collect::<Vec<_>>(), [expected.as_str()]);
    }
}
