//! A private chromedriver, whose browsers and files end with it.

use std::path::Path;

use anyhow::Result;

use crate::process::{Tethered, unblock};
use crate::scratch::Scratch;
use crate::{files, listen};

/// A chromedriver on loopback. It has no passwords, so it answers under a secret path instead.
pub struct Chromedriver {
    server: Tethered,
    port: u16,
    secret: String,
    scratch: Scratch,
}

impl Chromedriver {
    /// `program` is a name on `PATH`, or an absolute path. Returns once the server takes
    /// connections, or with `None` if it is not installed.
    pub async fn start(program: &Path) -> Result<Option<Self>> {
        let program = program.to_owned();
        unblock(move || {
            // Joining an absolute path gives that path.
            let mut places = files::search_path().into_iter().map(|dir| dir.join(&program));
            let Some(program) = places.find(|place| place.is_file()) else { return Ok(None) };
            let scratch = Scratch::new()?;
            let secret = listen::new_password();
            let (server, port) =
                listen::on_free_port(|port| launch(&program, &scratch, port, &secret))?;
            Ok(Some(Self { server, port, secret, scratch }))
        })
        .await
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// The WebDriver address. It holds the secret, so keep it out of logs.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.secret)
    }

    /// Kills the server and its browsers, and returns once their files are gone.
    pub async fn stop(self) -> Result<()> {
        drop(self.server);
        unblock(|| self.scratch.remove()).await
    }
}

fn launch(program: &Path, scratch: &Scratch, port: u16, secret: &str) -> Result<Tethered> {
    let dir = scratch.path();
    let mut command = Tethered::abrupt_command();
    command.current_dir(dir).env("HOME", dir).env("TMPDIR", dir);
    command.arg(program).arg(format!("--port={port}")).arg(format!("--url-base={secret}"));
    // Without the hold, a browser in its last moment could make the removed folder again.
    Tethered::spawn("chromedriver", command, Some(&scratch.hold()?), &dir.join("server.log"))?
        .wait_until(|server| server.log().contains("started successfully"))
}
