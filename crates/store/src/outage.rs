//! Whether PostgreSQL is there, for readiness, and so that no call waits for it while it is away.
//!
//! A pool cannot tell a server that is down from one that is busy, and a statement that was sent
//! to a host that has since vanished never ends. So each replica pings on a connection of its own.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::{Error, Result};
use driftstack_runtime::probes::Dependency;
use driftstack_runtime::{Running, peer_timeout};
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};
use tokio::sync::watch;
use tokio::time::sleep;

const PING_INTERVAL: Duration = Duration::from_millis(250);
/// How long PostgreSQL has to answer a ping, or to take a connection.
const SILENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Contact {
    #[default]
    Answers,
    /// It takes no new connection, but may well serve those that the pool has.
    Refuses,
    Away,
}

/// Clones share their knowledge.
#[derive(Clone)]
pub struct Outages {
    contact: watch::Sender<Contact>,
    answers: watch::Sender<bool>,
}

impl Outages {
    pub fn watch(options: Arc<PgConnectOptions>, running: &mut Running) -> Self {
        let outages = Self { contact: watch::Sender::default(), answers: watch::Sender::new(true) };
        let pinging = outages.clone().ping(options);
        running.spawn(|stop| async move {
            stop.run_until_cancelled(pinging).await;
        });
        outages
    }

    /// For readiness. Through a full pool, a busy replica would look dead, and its load would then
    /// sink the others.
    pub fn dependency(&self) -> Dependency {
        Dependency { name: "The database", answers: self.answers.subscribe() }
    }

    /// Gives `work`'s output, unless PostgreSQL is away or goes away first.
    pub async fn unless_away<F: Future>(&self, work: F) -> Result<F::Output> {
        let mut contact = self.contact.subscribe();
        let refusal = || Error::retry_shortly("The database is unavailable. Try again shortly.");
        if *contact.borrow() == Contact::Away {
            return Err(refusal());
        }
        tokio::select! {
            biased;
            output = work => Ok(output),
            _ = contact.wait_for(|contact| *contact == Contact::Away) => Err(refusal()),
        }
    }

    async fn ping(self, options: Arc<PgConnectOptions>) {
        let mut connection = None;
        loop {
            sleep(PING_INTERVAL).await;
            let answer = peer_timeout::within(SILENCE, ask(&options, connection.take())).await;
            let answer =
                answer.unwrap_or(Err(sqlx::Error::Io(std::io::ErrorKind::TimedOut.into())));
            let contact = answer.as_ref().map_or_else(contact_after, |_| Contact::Answers);
            if self.contact.send_if_modified(|known| std::mem::replace(known, contact) != contact) {
                self.answers.send_replace(contact == Contact::Answers);
                match &answer {
                    Ok(_) => tracing::info!("the database answers again"),
                    Err(cause) => {
                        tracing::warn!("not ready, as the database does not answer: {cause}");
                    }
                }
            }
            connection = answer.ok();
        }
    }
}

/// Gives a connection on which the database has just answered.
async fn ask(options: &PgConnectOptions, kept: Option<PgConnection>) -> sqlx::Result<PgConnection> {
    if let Some(mut connection) = kept
        && connection.ping().await.is_ok()
    {
        return Ok(connection);
    }
    options.connect().await
}

fn contact_after(error: &sqlx::Error) -> Contact {
    match error {
        sqlx::Error::Io(_) => Contact::Away,
        // It is starting up, recovering or shutting down.
        sqlx::Error::Database(error) if error.code().as_deref() == Some("57P03") => Contact::Away,
        _ => Contact::Refuses,
    }
}
