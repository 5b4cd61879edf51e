//! A private PostgreSQL server.

mod cluster;
mod folder;
mod install;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustix::process::Signal;

use self::cluster::Cluster;
use crate::process::{Tethered, unblock};
use crate::scratch::Scratch;
use crate::{DataDir, listen};

const SUPERUSER: &str = "postgres";
const ESCAPED_IN_URL: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');

/// Whether commits must survive a crash of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// PostgreSQL's defaults: a commit is on disk when it is acknowledged.
    Full,
    /// For tests: no fsync, and room for 400 connections.
    Throwaway,
}

/// A PostgreSQL server on loopback. Its databases are UTF-8, in the C locale and in UTC.
pub struct Postgres {
    server: Option<Tethered>,
    durability: Durability,
    port: u16,
    password: String,
    dir: Arc<DataDir>,
    scratch: Option<Scratch>,
}

impl Postgres {
    /// Starts the cluster in `dir`, making it on first use, and returns once it takes connections.
    ///
    /// Give it a folder of its own. That will hold `cluster/`, `password` and `server.log`, and is
    /// locked as a [`DataDir`] while the server runs.
    pub async fn start(dir: &Path, durability: Durability) -> Result<Self> {
        let dir = dir.to_owned();
        unblock(move || Self::start_in(&dir, durability)).await
    }

    /// Starts an empty cluster in a temporary folder, which is removed when the server ends.
    pub async fn start_throwaway() -> Result<Self> {
        unblock(|| {
            let scratch = Scratch::new()?;
            let postgres = Self::start_in(scratch.path(), Durability::Throwaway)?;
            Ok(Self { scratch: Some(scratch), ..postgres })
        })
        .await
    }

    /// The superuser's address for `database`, of which `postgres` always exists. It holds the
    /// password, so keep it out of logs.
    pub fn url(&self, database: &str) -> String {
        let password = utf8_percent_encode(&self.password, ESCAPED_IN_URL);
        let database = utf8_percent_encode(database, ESCAPED_IN_URL);
        format!("postgres://{SUPERUSER}:{password}@127.0.0.1:{}/{database}", self.port)
    }

    /// Shuts the server down in good order, as for an upgrade.
    pub async fn pause(&mut self) -> Result<()> {
        self.end(Signal::INT).await
    }

    /// Ends the server with no checkpoint, so that it has to recover from its log.
    pub async fn crash(&mut self) -> Result<()> {
        self.end(Signal::QUIT).await
    }

    /// Starts a paused or crashed server again, at the same [`url`](Self::url).
    pub async fn resume(&mut self) -> Result<()> {
        if self.server.is_none() {
            let (dir, port, durability) = (self.dir.clone(), self.port, self.durability);
            let start = move || Cluster::open(&dir, durability)?.serve(port, durability);
            self.server = Some(unblock(start).await?);
        }
        Ok(())
    }

    async fn end(&mut self, signal: Signal) -> Result<()> {
        let server = self.server.take();
        unblock(move || server.map_or(Ok(()), |server| server.stop_with(signal))).await
    }

    /// Closes open connections, and returns once the server has shut down.
    pub async fn stop(self) -> Result<()> {
        unblock(|| {
            self.server.map_or(Ok(()), Tethered::stop)?;
            drop(self.dir);
            self.scratch.map_or(Ok(()), Scratch::remove)
        })
        .await
    }

    fn start_in(dir: &Path, durability: Durability) -> Result<Self> {
        let dir = DataDir::open(dir)?;
        let cluster = Cluster::open(&dir, durability)?;
        let (server, port) = listen::on_free_port(|port| cluster.serve(port, durability))?;
        tracing::debug!(port, dir = %dir.path().display(), "PostgreSQL is ready");
        Ok(Self {
            server: Some(server),
            durability,
            port,
            password: cluster.password,
            dir: Arc::new(dir),
            scratch: None,
        })
    }
}

impl fmt::Debug for Postgres {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Postgres")
            .field("dir", &self.dir.path())
            .field("port", &self.port)
            .finish_non_exhaustive()
    }
}
