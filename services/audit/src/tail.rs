//! Follows chains as they grow.
//!
//! Each replica asks where the chains of its open streams end, in one query for them all. That
//! costs appends nothing, whereas `NOTIFY` would make every commit wait for one lock. A stream reads
//! by position, and an account's entries commit in that order, so it can neither skip nor repeat.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use driftstack_api::{Caller, Error, ErrorType, Result};
use driftstack_store::Database;
use futures_util::{Stream, TryStreamExt, stream};
use sqlx::PgPool;
use tokio::sync::watch;
use tokio::time::sleep;
use uuid::Uuid;

use crate::chain::store::ends;
use crate::entries::{Filter, PIECE_ROWS, last_position, read_apart, store};
use crate::entry::Stored;

const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// The last known position of each chain that is followed.
type Followed = HashMap<Uuid, watch::Sender<i64>>;

pub struct Tails {
    database: Database,
    /// `None` once the service is stopping.
    followed: Mutex<Option<Followed>>,
}

/// One open stream.
struct Tail {
    pool: PgPool,
    caller: Caller,
    end: watch::Receiver<i64>,
    after: i64,
}

impl Tails {
    pub fn new(database: Database) -> Self {
        Self { database, followed: Mutex::new(Some(Followed::new())) }
    }

    /// The position that the stream starts after, and the entries past it. Only an error ends them.
    pub async fn stream_audit_entries(
        &self,
        caller: Caller,
        after: Option<i64>,
    ) -> Result<(i64, impl Stream<Item = Result<Stored>> + Send + use<>)> {
        let pool = self.database.pool().clone();
        let last = last_position(&pool, &caller, after.unwrap_or_default()).await?;
        let (after, mut end) = (after.unwrap_or(last), self.follow(caller.account().0, last)?);
        end.mark_changed();
        let pieces = stream::try_unfold(Tail { pool, caller, end, after }, async |tail| {
            let (entries, tail) = tail.next().await?;
            Ok::<_, Error>(Some((stream::iter(entries.into_iter().map(Ok)), tail)))
        });
        Ok((after, pieces.try_flatten()))
    }

    /// Wakes the streams whose chains have grown, for as long as it is polled.
    pub async fn watch_chains(&self) {
        loop {
            sleep(POLL_INTERVAL).await;
            // An error was logged when it was made.
            let _ = self.look().await;
        }
    }

    /// Ends every stream, and refuses new ones.
    pub fn end_all(&self) {
        *self.followed() = None;
    }

    async fn look(&self) -> Result<()> {
        let mut accounts = Vec::new();
        if let Some(followed) = self.followed().as_mut() {
            followed.retain(|_, end| !end.is_closed());
            accounts.extend(followed.keys());
        }
        if accounts.is_empty() {
            return Ok(());
        }
        let ends = ends(&mut *self.database.pool().acquire().await?, &accounts).await?;
        let followed = self.followed();
        for end in ends {
            if let Some(known) = followed.as_ref().and_then(|all| all.get(&end.account)) {
                known.send_if_modified(|it| {
                    std::mem::replace(it, end.last_stored) != end.last_stored
                });
            }
        }
        Ok(())
    }

    fn follow(&self, account: Uuid, last: i64) -> Result<watch::Receiver<i64>> {
        let mut followed = self.followed();
        let chain = followed.as_mut().ok_or_else(stopping)?.entry(account);
        Ok(chain.or_insert_with(|| watch::Sender::new(last)).subscribe())
    }

    fn followed(&self) -> MutexGuard<'_, Option<Followed>> {
        self.followed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tail {
    /// Waits until there may be more entries, and reads some.
    async fn next(mut self) -> Result<(Vec<Stored>, Self)> {
        // This fails at once after a stop, even in the middle of a backlog.
        self.end.has_changed().map_err(|_| stopping())?;
        self.end.changed().await.map_err(|_| stopping())?;
        read_apart(async move {
            let Self { pool, caller, after, .. } = &self;
            let all = Filter::default();
            let entries = store::following(pool, caller, &all, *after, PIECE_ROWS).await?;
            self.after = entries.last().map_or(self.after, |last| last.link.position);
            if entries.len() as i64 == PIECE_ROWS {
                self.end.mark_changed();
            }
            Ok((entries, self))
        })
        .await
    }
}

fn stopping() -> Error {
    Error::new(ErrorType::Unavailable, "The service is stopping. Open the stream again.")
}
