//! Argon2id, kept off the async threads and to a bounded share of the machine.

use std::sync::Arc;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::{self, PasswordHasher, PasswordVerifier};
use driftstack_kit::{Error, Result};
use tokio::sync::Semaphore;

/// Each hash holds a core and 19 MiB.
const MAX_AT_ONCE: usize = 8;
/// How long a call waits for its turn before it is told to try again.
const MAX_WAIT: Duration = Duration::from_secs(10);

pub struct Passwords {
    turns: Arc<Semaphore>,
}

impl Passwords {
    /// Takes half of the cores at most, so that a flood of logins cannot starve other calls.
    pub fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { turns: Arc::new(Semaphore::new((cores / 2).clamp(1, MAX_AT_ONCE))) }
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
