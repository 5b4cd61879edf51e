//! How Git reaches one remote: at addresses that were checked, and with its credentials hidden.

use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_connections::connections::failure::unanswered;
use driftstack_net::outbound::{OutboundError, Targets};
use tokio::process::Command;
use url::Url;

use super::process::{self, Output};
use super::{HEADS, Heads, failure};
use crate::providers::{Remote, unprocessable};

/// How long a server may send nothing.
const STALL_SECONDS: u32 = 25;
const MAX_OUTPUT_BYTES: usize = 16 << 20;
const MAX_QUOTED_CHARS: usize = 400;

/// It has no `Debug`, because it holds credentials.
pub struct Network {
    url: Url,
    config: Vec<(&'static str, String)>,
    secrets: Vec<String>,
    time_limit: Duration,
}

impl Network {
    pub async fn new(targets: Targets, remote: &Remote, time_limit: Duration) -> Result<Self> {
        let url = remote.url.clone();
        let mut config = vec![
            ("http.followRedirects", "false".to_owned()),
            ("http.lowSpeedLimit", "1".to_owned()),
            ("http.lowSpeedTime", STALL_SECONDS.to_string()),
        ];
        let pins = pin(targets, &url).await.map_err(|error| unanswered("the Git server", error))?;
        config.extend(pins.map(|pin| ("http.curloptResolve", pin)));
        let mut secrets = Vec::new();
        if let Some((user, secret)) = &remote.basic_auth {
            let encoded = BASE64_STANDARD.encode(format!("{user}:{}", secret.expose()));
            config.push(("http.extraHeader", format!("Authorization: Basic {encoded}")));
            secrets.extend([encoded, secret.expose().to_owned()]);
            secrets.retain(|secret| !secret.is_empty());
        }
        Ok(Self { url, config, secrets, time_limit })
    }

    /// `git`, then `arguments`, then the remote's URL.
    pub fn command(&self, clone: Option<&Path>, arguments: &[&str]) -> Command {
        let mut command = process::command(clone, &self.config);
        command.args(arguments).arg("--").arg(self.url.as_str());
        command
    }

    pub async fn run(&self, command: &mut Command) -> Result<Output> {
        let output = process::run(command, &[], MAX_OUTPUT_BYTES);
        tokio::time::timeout(self.time_limit, output).await.map_err(|_| failure::timed_out())?
    }

    pub async fn list_heads(&self) -> Result<Heads> {
        let mut command = self.command(None, &["ls-remote", "--symref"]);
        let output = self.run(command.args(["HEAD", "refs/heads/*"])).await?;
        if output.truncated {
            return Err(unprocessable("The repository has too many branches to list."));
        }
        if !output.succeeded {
            return Err(self.failure(&output));
        }
        let mut heads = Heads { default_branch: None, branches: Vec::new() };
        let listing = String::from_utf8_lossy(&output.stdout);
        for (target, name) in listing.lines().filter_map(|line| line.split_once('\t')) {
            match (target.strip_prefix("ref: "), name.strip_prefix(HEADS)) {
                (Some(target), None) if name == "HEAD" => {
                    heads.default_branch = target.strip_prefix(HEADS).map(str::to_owned);
                }
                (None, Some(branch)) => heads.branches.push((branch.to_owned(), target.to_owned())),
                _ => {}
            }
        }
        Ok(heads)
    }

    pub fn failure(&self, output: &Output) -> Error {
        failure::of_remote(&output.stderr).unwrap_or_else(|| {
            tracing::warn!("git failed: {}", self.quote(&output.stderr));
            Error::new(ErrorType::ProviderError, "The exchange with the Git server failed.")
        })
    }

    /// What the server said, as one short line with no credential in it.
    pub fn quote(&self, text: &str) -> String {
        let hidden =
            self.secrets.iter().fold(text.to_owned(), |text, secret| text.replace(secret, "…"));
        let words: Vec<_> = hidden.split_whitespace().collect();
        words.join(" ").chars().filter(|c| !c.is_control()).take(MAX_QUOTED_CHARS).collect()
    }
}

/// Entries for curl's name cache, so that it connects only to addresses that were checked.
async fn pin(targets: Targets, url: &Url) -> Result<[String; 2], OutboundError> {
    targets.check_url(url).map_err(OutboundError::Blocked)?;
    let (host, port) =
        (url.host_str().unwrap_or_default(), url.port_or_known_default().unwrap_or(0));
    let allowed = targets.resolve(host, port).await?;
    let spelt = allowed.iter().map(|address| match address.ip() {
        IpAddr::V4(address) => address.to_string(),
        IpAddr::V6(address) => format!("[{address}]"),
    });
    let addresses = spelt.collect::<Vec<_>>().join(",");
    // The wildcard covers a name that curl spells differently, such as one with a final dot.
    Ok([url.domain().unwrap_or("*"), "*"].map(|name| format!("{name}:{port}:{addresses}")))
}
