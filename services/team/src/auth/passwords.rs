//! Argon2id, kept off the async threads and to a bounded share of the machine.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::{self, PasswordHasher, PasswordVerifier};
use driftstack_api::{Error, Result};
use driftstack_runtime::overload::Limit;
use tokio::sync::Semaphore;

/// Each hash holds a core and 19 MiB.
const MAX_AT_ONCE: usize = 8;
/// How long a call waits for its turn before it is told to try again.
const MAX_WAIT: Duration = Duration::from_secs(10);

pub struct Passwords {
    turns: Arc<Semaphore>,
    /// The calls that have a turn or wait for one.
    queue: Limit,
}

impl Passwords {
    /// Takes at most half of the cores and a quarter of the service's `max_calls`, so that a flood
    /// of logins cannot starve other calls.
    pub fn new(max_calls: NonZeroU32) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let places = max_calls.get().div_ceil(4) as usize;
        Self {
            turns: Arc::new(Semaphore::new((cores / 2).clamp(1, MAX_AT_ONCE))),
            queue: Limit::new("Password checking", "services.team.max_calls / 4", places, None),
        }
    }

    pub async fn hash(&self, password: &str) -> Result<String> {
        let password = password.to_owned();
        self.run(move || Ok(Argon2::default().hash_password(password.as_bytes())?.to_string()))
            .await
    }

    /// With no `hash` to match it does the same work, so the time it takes gives nothing away.
    pub async fn matches(&self, password: &str, hash: Option<&str>) -> Result<bool> {
        let Some(hash) = hash else { return self.hash(password).await.map(|_| false) };
        let (password, hash) = (password.to_owned(), hash.to_owned());
        self.run(move || {
            match Argon2::default().verify_password(password.as_bytes(), hash.as_str()) {
                Err(password_hash::Error::PasswordInvalid) => Ok(false),
                outcome => outcome.map(|()| true),
            }
        })
        .await
    }

    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> password_hash::Result<T> + Send + 'static,
    ) -> Result<T> {
        let _place = self.queue.enter().map_err(|full| full.refusal())?;
        let turn = tokio::time::timeout(MAX_WAIT, self.turns.clone().acquire_owned())
            .await
            .map_err(|_| Error::unavailable("Password checking", "too many calls are waiting"))?
            .map_err(Error::internal)?;
        let outcome = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work()
        });
        outcome.await.map_err(Error::internal)?.map_err(Error::internal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_flood_of_hashes_waits_off_the_async_threads_and_only_up_to_its_share() {
        let passwords = Passwords::new(NonZeroU32::new(4).unwrap());
        let (release, released) = std::sync::mpsc::channel();
        let first = passwords.run(move || Ok(released.recv().is_ok()));
        let second = async {
            let refusal = passwords.hash("a long passphrase").await.unwrap_err();
            release.send(()).unwrap();
            refusal
        };
        let (first, refusal) = tokio::join!(biased; first, second);
        assert!(first.unwrap());
        assert_eq!((refusal.kind().status, refusal.retry_after_seconds()), (503, Some(1)));
        passwords.hash("a long passphrase").await.unwrap();
    }
}
