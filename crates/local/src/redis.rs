//! A private Redis server that keeps nothing on disk.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::process::{Tethered, unblock};
use crate::scratch::Scratch;
use crate::{files, listen};

/// A Redis or Valkey server on loopback.
pub struct Redis {
    server: Option<Tethered>,
    program: PathBuf,
    port: u16,
    password: String,
    scratch: Scratch,
}

impl Redis {
    /// Returns once the server takes connections, or with `None` if none is installed.
    pub async fn start() -> Result<Option<Self>> {
        unblock(|| {
            let Some(program) = find_program() else { return Ok(None) };
            let scratch = Scratch::new()?;
            let password = listen::new_password();
            let (server, port) =
                listen::on_free_port(|port| launch(&program, scratch.path(), port, &password))?;
            tracing::debug!(port, "Redis is ready");
            Ok(Some(Self { server: Some(server), program, port, password, scratch }))
        })
        .await
    }

    /// The server's address. It holds the password, so keep it out of logs.
    pub fn url(&self) -> String {
        format!("redis://:{}@127.0.0.1:{}", self.password, self.port)
    }

    /// Ends the server's process, as an outage would.
    pub async fn pause(&mut self) -> Result<()> {
        let server = self.server.take();
        unblock(|| server.map_or(Ok(()), Tethered::stop)).await
    }

    /// Starts a paused server again, empty, at the same [`url`](Self::url).
    pub async fn resume(&mut self) -> Result<()> {
        if self.server.is_none() {
            let (program, dir) = (self.program.clone(), self.scratch.path().to_owned());
            let (port, password) = (self.port, self.password.clone());
            self.server = Some(unblock(move || launch(&program, &dir, port, &password)).await?);
        }
        Ok(())
    }

    /// Returns once the server and its files are gone.
    pub async fn stop(mut self) -> Result<()> {
        self.pause().await?;
        unblock(|| self.scratch.remove()).await
    }
}

impl fmt::Debug for Redis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Redis").field("port", &self.port).finish_non_exhaustive()
    }
}

fn find_program() -> Option<PathBuf> {
    let mut dirs = files::search_path();
    dirs.extend(["/opt/homebrew/bin".into(), "/usr/local/bin".into()]);
    dirs.iter()
        .flat_map(|dir| [dir.join("redis-server"), dir.join("valkey-server")])
        .find(|program| program.is_file())
}

fn launch(program: &Path, dir: &Path, port: u16, password: &str) -> Result<Tethered> {
    let settings =
        format!("bind 127.0.0.1\nport {port}\nrequirepass {password}\nsave \"\"\nappendonly no\n");
    files::write_private(&dir.join("redis.conf"), settings.as_bytes())?;
    let mut command = Tethered::command();
    command.current_dir(dir).arg(program).arg("redis.conf");
    // The log tells when it is ready. A connection could not tell it from a rival for the port.
    Tethered::spawn("Redis", command, None, &dir.join("server.log"))?
        .wait_until(|server| server.log().to_lowercase().contains("ready to accept connections"))
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use redis::{Client, RedisResult, cmd};

    use super::*;

    fn count_visit(url: &str) -> RedisResult<u32> {
        cmd("INCR").arg("visits").query(&mut Client::open(url)?.get_connection()?)
    }

    #[tokio::test]
    async fn a_paused_server_comes_back_empty_at_the_same_address() {
        let mut redis = Redis::start().await.unwrap().expect("Redis is installed");
        let url = redis.url();
        assert_eq!(count_visit(&url).unwrap(), 1);
        assert_eq!(count_visit(&url).unwrap(), 2);
        redis.pause().await.unwrap();
        assert!(count_visit(&url).unwrap_err().is_connection_refusal());
        redis.resume().await.unwrap();
        assert_eq!(count_visit(&url).unwrap(), 1);

        let dir = redis.scratch.path().to_owned();
        redis.stop().await.unwrap();
        assert!(count_visit(&url).is_err());
        assert!(!dir.exists());
    }

    #[tokio::test]
    async fn the_password_is_required() {
        let redis = Redis::start().await.unwrap().expect("Redis is installed");
        let error = count_visit(&format!("redis://127.0.0.1:{}", redis.port)).unwrap_err();
        assert_eq!(error.code(), Some("NOAUTH"));
    }

    #[test]
    fn a_lost_race_for_the_port_is_run_again() {
        let (program, scratch) = (find_program().unwrap(), Scratch::new().unwrap());
        let mut rival = None;
        let (_server, port) = listen::on_free_port(|port| {
            rival.get_or_insert_with(|| TcpListener::bind(("127.0.0.1", port)));
            launch(&program, scratch.path(), port, "secret")
        })
        .unwrap();
        assert_eq!(count_visit(&format!("redis://:secret@127.0.0.1:{port}")).unwrap(), 1);
    }
}
