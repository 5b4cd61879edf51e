//! Pages of a provider's listing, by name.
//!
//! Providers page by position, so a page by name takes the whole listing. It is kept briefly for the
//! pages that follow, which would otherwise each spend as much of the customer's rate limit.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::Result;
use driftstack_connections::connections::{Connection, ConnectionId};
use driftstack_store::paging::{CursorPage, KeysetRequest};
use moka::sync::Cache;

const KEPT_FOR: Duration = Duration::from_secs(60);
const MAX_KEPT_ITEMS: u64 = 200_000;

#[derive(Clone)]
pub struct Readings<T> {
    /// By connection, its revision, and what was listed.
    kept: Cache<(ConnectionId, i64, String), Arc<Vec<T>>>,
    name_of: fn(&T) -> &str,
}

impl<T: Clone + Send + Sync + 'static> Readings<T> {
    pub fn new(name_of: fn(&T) -> &str) -> Self {
        let weight =
            |_: &_, items: &Arc<Vec<T>>| u32::try_from(items.len() + 1).unwrap_or(u32::MAX);
        let kept = Cache::builder().weigher(weight).max_capacity(MAX_KEPT_ITEMS);
        Self { kept: kept.time_to_live(KEPT_FOR).build(), name_of }
    }

    /// A first page always awaits `read`.
    pub async fn page(
        &self,
        connection: &Connection,
        subject: &str,
        request: &KeysetRequest<String>,
        read: impl Future<Output = Result<Vec<T>>>,
    ) -> Result<CursorPage<T>> {
        let key = (connection.id, connection.revision, subject.to_owned());
        let kept = request.after.as_ref().and_then(|_| self.kept.get(&key));
        let all = match kept {
            Some(all) => all,
            None => {
                let all = Arc::new(read.await?);
                self.kept.insert(key, all.clone());
                all
            }
        };
        Ok(request.pick(all.iter(), |item| (self.name_of)(item).to_owned())?.map(T::clone))
    }
}
