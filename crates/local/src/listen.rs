//! The port and password that a server listens with.

use std::net::{Ipv4Addr, TcpListener};
use std::ops::Range;

use anyhow::{Context, Result};
use rand::distr::{Alphanumeric, SampleString};

/// Below the ports that Linux and macOS hand out themselves, so that no outgoing connection takes
/// the port of a server that is about to start or is paused.
const PORTS: Range<u16> = 15_000..32_000;
const ATTEMPTS: usize = 5;

/// A password that needs no escaping in a URL or a settings file.
pub fn new_password() -> String {
    Alphanumeric.sample_string(&mut rand::rng(), 32)
}

/// Calls `start` with a free port, and again with another if someone else binds it first.
pub fn on_free_port<T>(mut start: impl FnMut(u16) -> Result<T>) -> Result<(T, u16)> {
    let mut attempt = 1;
    loop {
        let port = free_port()?;
        match start(port) {
            Err(error) if attempt < ATTEMPTS && port_was_taken(&error) => attempt += 1,
            outcome => return Ok((outcome?, port)),
        }
    }
}

fn free_port() -> Result<u16> {
    std::iter::repeat_with(|| rand::random_range(PORTS))
        .take(100)
        .find(|&port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).is_ok())
        .context("cannot find a free port on 127.0.0.1")
}

/// A failed start quotes the server's log, which is in the C locale. musl omits the "already".
fn port_was_taken(error: &anyhow::Error) -> bool {
    let text = format!("{error:#}");
    text.contains("Address already in use") || text.contains("Address in use")
}
