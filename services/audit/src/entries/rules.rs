use driftstack_api::{AuditAction, Caller, Error, Result};
use driftstack_store::Database;
use driftstack_store::paging::{CursorPage, CursorRequest};
use sqlx::PgPool;

use super::store::{self, Filter};
use crate::entry::Stored;

/// How many entries a stream has in memory at once. Even the largest fit a gRPC client's default
/// 4 MiB.
pub const PIECE_ROWS: i64 = 100;

pub struct Entries {
    database: Database,
}

impl Entries {
    pub fn new(database: Database) -> Self {
        Self { database }
    }

    /// A filter that can match nothing is refused, so that a slip does not pass for a quiet log.
    pub async fn list_audit_entries(
        &self,
        caller: &Caller,
        filter: &Filter,
        page: CursorRequest,
    ) -> Result<CursorPage<Stored>> {
        let pool = self.database.pool();
        filter.check_range()?;
        let entries = store::page(pool, caller, filter, page.after, page.fetch_limit()).await?;
        if let Some(action) = filter.action.as_deref()
            && entries.is_empty()
            && AuditAction::from_name(action).is_none()
            && !store::was_recorded(pool, action).await?
        {
            return Err(Error::invalid("action", "must be a known action, such as account.login"));
        }
        Ok(page.page(entries, |stored| stored.entry.cursor()))
    }
}

impl Filter {
    pub fn check_range(&self) -> Result<()> {
        if self.from.zip(self.to).is_some_and(|(from, to)| from > to) {
            return Err(Error::invalid("from", "must not be later than `to`"));
        }
        Ok(())
    }
}

/// The position of the log's last entry. A reader who claims to have come further is refused, or
/// they would silently miss the entries up to there.
pub async fn last_position(pool: &PgPool, caller: &Caller, after_sequence: i64) -> Result<i64> {
    let (last, _) = store::extent(pool, caller, 1).await?;
    if after_sequence > last {
        let reason = format!(
            "must be at most {last}, where this log ends; if it was ever longer, verify its chain"
        );
        return Err(Error::invalid("after_sequence", reason));
    }
    Ok(last)
}

/// Runs a stream's read in a task of its own. A stream is not polled while its client is slow, and
/// a query that was left half-way would keep its connection all that time.
pub async fn read_apart<T: Send + 'static>(
    read: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(read).await.map_err(Error::internal)?
}
