use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result};
use driftstack_net::directory::Directory;
use driftstack_proto::admin::v1::RecordAuditEntriesResponse;
use driftstack_store::Database;
use sqlx::PgConnection;
use uuid::Uuid;

use super::store;
use crate::chain::store::{ChainEnd, ends};
use crate::chain::{ChainKey, Link};
use crate::entry::Entry;

#[derive(Clone)]
pub struct Appender {
    database: Database,
    key: ChainKey,
    directory: Arc<Directory>,
}

impl Appender {
    pub fn new(database: Database, key: ChainKey, directory: Arc<Directory>) -> Self {
        Self { database, key, directory }
    }

    /// Appends a batch from the operator's product.
    pub async fn record_audit_entries(
        &self,
        origin: &Origin,
        entries: &[Entry],
    ) -> Result<RecordAuditEntriesResponse> {
        let accounts: Vec<_> = entries.iter().map(Entry::account).collect();
        self.directory.require_all("entries", &accounts).await?;
        let mut change = self.database.change(origin).await?;
        let accepted = self.append(change.tx(), entries).await?;
        let (accepted, duplicates) = (accepted as i32, (entries.len() - accepted) as i32);
        change.commit_answer(RecordAuditEntriesResponse { accepted, duplicates }).await
    }

    /// Appends a batch from one of our own services, whose accounts are trusted.
    pub async fn append_entries(&self, origin: &Origin, entries: &[Entry]) -> Result<()> {
        let mut change = self.database.change(origin).await?;
        self.append(change.tx(), entries).await?;
        change.commit().await
    }

    /// Appends the entries that are new, in the order given, and says how many they were.
    async fn append(&self, tx: &mut PgConnection, entries: &[Entry]) -> Result<usize> {
        store::lock_heads(tx, entries).await?;
        // Repeats are dropped under the lock and before positions are given, so they leave no gap.
        let mut seen = store::already_stored(tx, entries).await?;
        let mut chains = BTreeMap::<Uuid, Vec<&Entry>>::new();
        for entry in entries.iter().filter(|entry| seen.insert((entry.account_id, entry.id))) {
            chains.entry(entry.account_id).or_default().push(entry);
        }
        if chains.is_empty() {
            return Ok(0);
        }

        let accounts: Vec<_> = chains.keys().copied().collect();
        let (mut linked, mut heads) = (Vec::new(), Vec::new());
        for (end, (account, entries)) in ends(tx, &accounts).await?.into_iter().zip(chains) {
            let mut last = self.resume(end);
            for entry in entries {
                last = self.key.link(&last, entry);
                linked.push((entry, last.clone()));
            }
            heads.push((account, self.key.head(account, last)));
        }
        store::insert(tx, &linked).await?;
        store::move_heads(tx, &heads).await?;
        let actions: HashSet<_> = linked.iter().map(|(entry, _)| entry.action.as_str()).collect();
        store::remember_actions(tx, Vec::from_iter(actions)).await?;
        Ok(linked.len())
    }

    /// The link that a chain's next entry follows.
    ///
    /// A damaged chain still takes entries, or whoever damaged it would have switched the log off.
    /// But a new head must not vouch for what the old one could not, so the damage is signed in.
    fn resume(&self, ChainEnd { account, head, last_stored }: ChainEnd) -> Link {
        match head {
            None if last_stored == 0 => Link::default(),
            Some(head) if self.key.signed(account, &head) && head.last.position >= last_stored => {
                head.last
            }
            _ => {
                let account = AccountId(account);
                tracing::error!(%account, "the head of an audit chain has been tampered with");
                Link::broken_after(last_stored)
            }
        }
    }
}
