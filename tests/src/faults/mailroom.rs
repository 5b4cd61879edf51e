//! Takes invitations out of the mail folder, which would otherwise grow slower to read all the run.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use driftstack::mailbox;

use crate::PATIENCE;

pub struct Mailroom {
    folder: PathBuf,
    boxes: Mutex<BTreeMap<String, Mailbox>>,
}

#[derive(Default)]
struct Mailbox {
    unread: Vec<String>,
    /// A mail may come twice.
    seen: BTreeSet<String>,
}

impl Mailroom {
    pub fn new(folder: PathBuf, addresses: impl Iterator<Item = String>) -> Self {
        let boxes = addresses.map(|address| (address, Mailbox::default())).collect();
        Self { folder, boxes: Mutex::new(boxes) }
    }

    /// Waits for a token that `address` has not been given before.
    pub async fn next_token(&self, address: &str) -> Result<String> {
        let started = Instant::now();
        loop {
            if let Some(token) = self.sort_and_take(address)? {
                return Ok(token);
            }
            ensure!(started.elapsed() < PATIENCE, "the invitation to {address} never came");
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }

    fn sort_and_take(&self, address: &str) -> Result<Option<String>> {
        let mut boxes = self.boxes.lock().unwrap();
        let table = tempfile::tempdir_in(&self.folder)?;
        for file in fs::read_dir(&self.folder)? {
            let file = file?;
            if file.path().extension().is_some_and(|extension| extension == "eml") {
                fs::rename(file.path(), table.path().join(file.file_name()))?;
            }
        }
        for (address, Mailbox { unread, seen }) in boxes.iter_mut() {
            for mail in mailbox::mails_to(table.path(), address)? {
                unread.extend(mail.token().map(str::to_owned).filter(|it| seen.insert(it.clone())));
            }
        }
        Ok(boxes.get_mut(address).and_then(|mailbox| mailbox.unread.pop()))
    }
}
