//! Who may use a proxy, and where it may take them.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use driftstack_net::outbound::Targets;
use driftstack_settings::{Network, Settings};
use tokio::net::{TcpStream, lookup_host};
use tokio::time::timeout;

use crate::lock;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Policy {
    targets: Targets,
    allowed: Vec<SocketAddr>,
    clients: Vec<Network>,
    /// WebDriver servers and proxies. They are refused whatever the operator allows, since a page
    /// that reached one could drive another session's browser.
    guarded: Mutex<Vec<SocketAddr>>,
}

/// Keeps pages away from an address until it is dropped.
pub struct GuardedPort {
    policy: Arc<Policy>,
    address: SocketAddr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreachable {
    Blocked,
    UnknownName,
    NoConnection,
}

impl Policy {
    pub fn new(settings: &Settings) -> Self {
        Self {
            targets: Targets::new(settings),
            allowed: settings.sessions.allowed_addresses.clone(),
            clients: settings.sessions.browser_networks.clone(),
            guarded: Mutex::default(),
        }
    }

    pub fn guard(self: &Arc<Self>, address: SocketAddr) -> GuardedPort {
        lock(&self.guarded).push(address);
        GuardedPort { policy: self.clone(), address }
    }

    /// Whether `peer` may use a proxy that listens on `own`.
    pub(super) fn serves(&self, peer: IpAddr, own: IpAddr) -> bool {
        let peer = peer.to_canonical();
        peer.is_loopback() || peer == own || self.clients.iter().any(|net| net.contains(peer))
    }

    pub(super) async fn connect(&self, host: &str, port: u16) -> Result<TcpStream, Unreachable> {
        let found = lookup_host((host.trim_matches(['[', ']']), port)).await;
        let mut why = Unreachable::Blocked;
        for address in found.map_err(|_| Unreachable::UnknownName)? {
            if self.allows(address) {
                match timeout(CONNECT_TIMEOUT, TcpStream::connect(address)).await {
                    Ok(Ok(stream)) if stream.set_nodelay(true).is_ok() => return Ok(stream),
                    _ => why = Unreachable::NoConnection,
                }
            }
        }
        Err(why)
    }

    fn allows(&self, address: SocketAddr) -> bool {
        // Every spelling of "this machine" leads to the same servers.
        let place = |address: SocketAddr| {
            let ip = address.ip().to_canonical();
            (Some(ip).filter(|ip| !ip.is_loopback() && !ip.is_unspecified()), address.port())
        };
        !lock(&self.guarded).iter().any(|guarded| place(*guarded) == place(address))
            && (self.targets.allows(address.ip()) || self.allowed.contains(&address))
    }
}

impl Drop for GuardedPort {
    fn drop(&mut self) {
        let mut guarded = lock(&self.policy.guarded);
        if let Some(index) = guarded.iter().position(|address| *address == self.address) {
            guarded.swap_remove(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use driftstack_settings::Source;

    use super::*;

    fn policy(settings: &str) -> Arc<Policy> {
        Arc::new(Policy::new(&Settings::from_sources([Source::Text(settings)]).unwrap()))
    }

    #[test]
    fn a_driver_is_out_of_reach_even_where_private_addresses_are_allowed() {
        let policy = policy("outbound.allow_private_targets = true");
        let allows = |text: &str| policy.allows(text.parse().unwrap());
        let guard = policy.guard("127.0.0.1:9515".parse().unwrap());
        for spelling in ["127.0.0.1", "[::1]", "0.0.0.0", "[::]", "[::ffff:127.0.0.1]"] {
            assert!(!allows(&format!("{spelling}:9515")), "{spelling}");
        }
        assert!(allows("127.0.0.1:9516"));
        drop(guard);
        assert!(allows("127.0.0.1:9515"));
    }

    #[test]
    fn a_proxy_serves_only_its_own_machine_and_the_browsers_networks() {
        let policy = policy("sessions.browser_networks = ['192.0.2.0/28', '192.0.2.77']");
        let own = "192.0.2.200".parse().unwrap();
        let peers = ["127.0.0.1", "192.0.2.200", "192.0.2.9", "192.0.2.77", "192.0.2.16"];
        let served = peers.map(|peer| policy.serves(peer.parse().unwrap(), own));
        assert_eq!(served, [true, true, true, true, false]);
    }
}
