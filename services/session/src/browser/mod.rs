//! One Chromium, driven over WebDriver, with CDP where WebDriver has no word for something.

mod capabilities;
mod fault;
mod journal;
mod launcher;
mod page;
mod storage;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use driftstack_local::Chromedriver;
use fantoccini::Client;
pub use fault::{Fault, Outcome};
pub use journal::LoadFailure;
pub use launcher::Launcher;
pub use page::Page;
pub use storage::Storage;
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{Instant, sleep, timeout};

use crate::lock;
use crate::proxy::{GuardedPort, Mode, Proxy};

const CLOSE_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a page gets to leave in good order before its connections are cut.
const LEAVE_TIME: Duration = Duration::from_secs(2);

/// Dropping it ends the browser too, without waiting.
pub struct Browser {
    /// The driver runs one command at a time, so whoever has this is not held up by another.
    pub page: tokio::sync::Mutex<Page>,
    /// The session's id on a shared WebDriver server.
    pub remote_id: Option<String>,
    client: Client,
    proxy: Arc<Proxy>,
    local: Mutex<Option<Chromedriver>>,
    _driver_ports: Vec<GuardedPort>,
    _slot: OwnedSemaphorePermit,
}

impl Browser {
    /// Brings `storage` up to date, as far as `time` and the browser allow. The page is lost.
    pub async fn save(&self, storage: &mut Storage, time: Duration) -> Outcome<()> {
        let deadline = Instant::now() + time;
        let save = async { self.page.lock().await.save(storage, deadline).await };
        // The driver may still be waiting on a site, for an action that was cut short.
        let hurry = async {
            sleep(LEAVE_TIME).await;
            self.proxy.ensure(Mode::Blank);
            tokio::time::sleep_until(deadline).await;
        };
        tokio::select! {
            saved = save => saved,
            () = hurry => Err(Fault::Silent),
        }
    }

    pub async fn close(&self) {
        self.proxy.ensure(Mode::Blank);
        let local = lock(&self.local).take();
        let close = async {
            match local {
                Some(driver) => driver.stop().await,
                None => Ok(self.client.clone().close().await?),
            }
        };
        if let Ok(Err(error)) = timeout(CLOSE_TIMEOUT, close).await {
            tracing::warn!("a browser did not close cleanly: {error:#}");
        }
    }
}
