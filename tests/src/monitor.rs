//! The private port of a gateway or a service: its probes and its metrics.

use std::net::TcpListener;
use std::ops::Deref;

use crate::programs::{Process, program};
use crate::{Client, TestPlatform};

pub struct Monitor(Client);

/// A gateway or a service as a real process, with a private port.
pub struct Monitored {
    pub process: Process,
    pub address: String,
    pub monitor: Monitor,
}

impl Monitor {
    /// The value of a series, written as Prometheus's text has it.
    pub async fn value(&self, series: &str) -> Option<f64> {
        let reply = self.get("/metrics").await;
        assert_eq!(reply.header("content-type"), "text/plain; version=0.0.4");
        let value = |line: &str| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok();
        reply.text().lines().find_map(value)
    }
}

impl Deref for Monitor {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.0
    }
}

impl Monitored {
    /// A client with no credential, if this is a gateway.
    pub fn client(&self) -> Client {
        Client::new(&format!("http://{}", self.address))
    }
}

impl TestPlatform {
    /// [`Self::with_settings`], and a private port for `section`, such as `services.team`.
    pub async fn monitored(section: &str, settings: &str) -> (Self, Monitor) {
        // Another test may take the port before the platform does.
        let mut attempts = 1..5;
        loop {
            let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
            let settings = format!("{section}.metrics_listen = '{address}'\n{settings}");
            match Self::try_with_settings(&settings).await {
                Ok(platform) => {
                    return (platform, Monitor(Client::new(&format!("http://{address}"))));
                }
                Err(error) => assert!(attempts.next().is_some(), "{error:#}"),
            }
        }
    }

    /// Runs `driftstack-{name}` with TOML laid over the platform's settings. Nothing calls it
    /// unless it is told to.
    pub async fn spawn_monitored(&self, name: &str, settings: &str) -> Monitored {
        let section = if name == "gateway" { name.to_owned() } else { format!("services.{name}") };
        let config = self.settings_file(&format!(
            "{section}.listen = '127.0.0.1:0'\n{section}.metrics_listen = '127.0.0.1:0'\n{settings}"
        ));
        let mut command = program(&format!("driftstack-{name}"));
        let mut process = Process::spawn(command.arg("--config").arg(config.path()));
        let after = |process: &Process, words: &str| {
            Some(process.stderr().split_once(words)?.1.split_once(['\n', '"'])?.0.to_owned())
        };
        process.wait_until(|process| after(process, "is listening on ").is_some()).await;
        Monitored {
            address: after(&process, "is listening on ").unwrap(),
            monitor: Monitor(Client::new(&after(&process, "metrics are at ").unwrap())),
            process,
        }
    }
}
