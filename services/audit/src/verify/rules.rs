use std::sync::Arc;

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_net::directory::Directory;
use driftstack_proto::admin::v1::VerifyAuditLogResponse;
use driftstack_store::Database;
use sqlx::PgConnection;
use uuid::Uuid;

use super::bookmark::Bookmark;
use super::fault::{self, Fault};
use super::store;
use super::turns::Turns;
use crate::chain::store::{ChainEnd, ends};
use crate::chain::{ChainKey, Link};
use crate::entry::Stored;

/// One call stops at whichever of these it reaches first.
const MAX_ACCOUNTS: usize = 500;
pub(super) const MAX_ENTRIES: usize = 10_000;
/// How many entries are in memory at once.
const READ_SIZE: usize = 500;

pub struct Verifier {
    pub(super) database: Database,
    pub(super) key: ChainKey,
    pub(super) turns: Turns,
    directory: Arc<Directory>,
}

pub(super) enum Verdict {
    Intact,
    Broken(Fault),
    /// The call has read as many entries as it may.
    Unfinished,
}

impl Verifier {
    pub fn new(database: Database, key: ChainKey, directory: Arc<Directory>) -> Self {
        Self { database, key, turns: Turns::new(), directory }
    }

    pub async fn verify_audit_log(
        &self,
        only: Option<AccountId>,
        bookmark: Option<Bookmark>,
    ) -> Result<VerifyAuditLogResponse> {
        let (first, last) = only.map_or((Uuid::nil(), Uuid::max()), |only| (only.0, only.0));
        let start = bookmark.unwrap_or_else(|| Bookmark::start_of(first));
        if !(first..=last).contains(&start.account) {
            return Err(Bookmark::foreign());
        }
        let report = self.check_from(start, last).await?;
        // A mistyped id must not pass for an intact log.
        if let Some(account) = only.filter(|_| report.accounts == 0 && report.entries == 0) {
            self.directory.plan(account).await?;
        }
        Ok(report)
    }

    async fn check_from(&self, start: Bookmark, last: Uuid) -> Result<VerifyAuditLogResponse> {
        let mut tx = store::snapshot(self.database.pool()).await?;
        let mut accounts = store::accounts(&mut tx, start.account..=last, MAX_ACCOUNTS + 1).await?;
        let mut next = accounts.get(MAX_ACCOUNTS).copied().map(Bookmark::start_of);
        accounts.truncate(MAX_ACCOUNTS);

        let mut report = VerifyAuditLogResponse::default();
        let mut allowance = MAX_ENTRIES;
        for end in ends(&mut tx, &accounts).await? {
            let account = end.account;
            let mut sound =
                if account == start.account { start.sound.clone() } else { Link::default() };
            let resumed_at = sound.position;
            let verdict = self.walk(&mut tx, &end, None, &mut sound, &mut allowance).await?;
            report.entries += sound.position - resumed_at;
            match verdict {
                Verdict::Intact => {}
                Verdict::Broken(fault) => report.faults.push(fault.report(account, &sound)),
                Verdict::Unfinished => {
                    next = Some(Bookmark { account, sound });
                    break;
                }
            }
            report.accounts += 1;
        }
        tx.commit().await?;
        report.intact = report.faults.is_empty();
        report.next_cursor = next.as_ref().map(Bookmark::encode);
        Ok(report)
    }

    /// Moves `sound` along a chain for as long as the entries hold and `allowance` lasts.
    /// The chain must pass through `earlier`.
    pub(super) async fn walk(
        &self,
        tx: &mut PgConnection,
        end: &ChainEnd,
        earlier: Option<&Link>,
        sound: &mut Link,
        allowance: &mut usize,
    ) -> Result<Verdict> {
        let head = end.head.as_ref();
        while sound.position < end.last_stored {
            let limit = READ_SIZE.min(*allowance);
            let entries = store::entries_after(tx, end.account, sound.position, limit).await?;
            if entries.is_empty() {
                return Ok(Verdict::Unfinished);
            }
            *allowance -= entries.len();
            for Stored { entry, link } in entries {
                if let Err(fault) = fault::check_entry(&self.key, head, sound, &entry, &link)
                    .and_then(|()| fault::check_earlier(earlier, &entry, &link))
                {
                    return Ok(Verdict::Broken(fault));
                }
                *sound = link;
            }
        }
        if earlier.is_some_and(|earlier| earlier.position > sound.position) {
            return Ok(Verdict::Broken(Fault::ShortOfEarlierHead));
        }
        let ending = fault::check_end(&self.key, end.account, head, sound);
        Ok(ending.map_or_else(Verdict::Broken, |()| Verdict::Intact))
    }
}
