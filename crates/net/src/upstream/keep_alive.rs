//! Whether anyone is at the other end of a connection.
//!
//! The kernel accepts connections and takes bytes for a process that is frozen, still starting or
//! about to close its port. Only the answer to a ping shows that the process itself is there.

use std::pin::pin;
use std::time::Duration;

use driftstack_runtime::peer_timeout;
use h2::{Ping, PingPong};
use tokio::sync::watch;
use tokio::time::sleep;

use super::Pings;

const PING_INTERVAL: Duration = Duration::from_secs(1);
/// After this long with no answer, new calls prefer another replica. A mistake costs nothing.
const SUSPECT_AFTER: Duration = Duration::from_secs(1);
/// After this much longer the connection is closed, which fails the calls that wait on it.
const CLOSE_AFTER: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, Default)]
struct State {
    has_answered: bool,
    is_silent: bool,
}

#[derive(Clone)]
pub(super) struct KeepAlive(watch::Receiver<State>);

impl KeepAlive {
    /// The future sends the pings, and ends when the connection should be closed.
    pub fn start(ping_pong: PingPong, pings: Pings) -> (Self, impl Future<Output = ()>) {
        let (state, keep_alive) = watch::channel(State::default());
        (Self(keep_alive), until_lost(ping_pong, pings, state))
    }

    pub fn is_silent(&self) -> bool {
        self.0.borrow().is_silent
    }

    /// Waits for the first answer, and says whether it came.
    pub async fn has_answered(&mut self) -> bool {
        self.0.wait_for(|state| state.has_answered).await.is_ok()
    }
}

async fn until_lost(mut ping_pong: PingPong, pings: Pings, state: watch::Sender<State>) {
    loop {
        let mut pong = pin!(ping_pong.ping(Ping::opaque()));
        let mut answer = peer_timeout::within(SUSPECT_AFTER, &mut pong).await;
        if answer.is_none() {
            state.send_modify(|state| state.is_silent = true);
            answer = peer_timeout::within(CLOSE_AFTER, &mut pong).await;
        }
        match answer {
            Some(Ok(_)) => state.send_replace(State { has_answered: true, is_silent: false }),
            _ => return,
        };
        match pings {
            Pings::On => sleep(PING_INTERVAL).await,
            Pings::Off => std::future::pending().await,
        }
    }
}
