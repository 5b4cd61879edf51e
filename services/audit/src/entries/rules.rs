use driftstack_kit::paging::{CursorPage, CursorRequest};
use driftstack_kit::{Caller, Database, Error, Result};

use super::actions;
use super::store::{self, Filter};
use crate::entry::Entry;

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
    ) -> Result<CursorPage<Entry>> {
        let pool = self.database.pool();
        if filter.from.zip(filter.to).is_some_and(|(from, to)| from > to) {
            return Err(Error::invalid("from", "must not be later than `to`"));
        }
        let entries = store::page(pool, caller, filter, page.after, page.fetch_limit()).await?;
        if let Some(action) = filter.action.as_deref()
            && entries.is_empty()
            && !actions::BUILT_IN.contains(&action)
            && !store::was_recorded(pool, action).await?
        {
            return Err(Error::invalid("action", "must be a known action, such as account.login"));
        }
        Ok(page.page(entries, Entry::cursor))
    }
}
