//! Whether a batch's accounts exist. The team service is asked once about each, and batches that
//! come together share the question.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result};
use driftstack_net::batch::Batcher;
use driftstack_net::directory::Directory;
use moka::sync::Cache;

const MAX_REMEMBERED: u64 = 200_000;
const BATCHES_PER_QUESTION: usize = 256;
/// How long one question holds up the next.
const MAX_BLOCKING: Duration = Duration::from_millis(250);

pub struct Accounts {
    directory: Arc<Directory>,
    existing: Cache<AccountId, ()>,
    /// Each answer says whether all of one batch's accounts exist.
    questions: Arc<Batcher<(), BTreeSet<AccountId>, bool>>,
}

impl Accounts {
    pub fn new(directory: Arc<Directory>) -> Self {
        let asked = directory.clone();
        let questions = Batcher::new(BATCHES_PER_QUESTION, MAX_BLOCKING, move |(), sets| {
            ask(asked.clone(), sets)
        });
        Self { directory, existing: Cache::new(MAX_REMEMBERED), questions }
    }

    /// `accounts` has the `account_id` of each of the request's `events`, in order.
    pub async fn require_all(&self, accounts: &[AccountId]) -> Result<()> {
        let unseen = accounts.iter().filter(|account| self.existing.get(*account).is_none());
        let unseen: BTreeSet<_> = unseen.copied().collect();
        if !unseen.is_empty() && !self.questions.submit((), unseen.clone()).await? {
            // This names the events at fault.
            self.directory.require_all("events", accounts).await?;
        }
        unseen.into_iter().for_each(|account| self.existing.insert(account, ()));
        Ok(())
    }
}

async fn ask(directory: Arc<Directory>, sets: Vec<BTreeSet<AccountId>>) -> Result<Vec<bool>> {
    let wanted: BTreeSet<_> = sets.iter().flatten().copied().collect();
    let mut found = BTreeSet::new();
    for plan in directory.plans(wanted).await? {
        found.insert(AccountId::parse(&plan.id).map_err(Error::internal)?);
    }
    Ok(sets.iter().map(|set| set.is_subset(&found)).collect())
}
