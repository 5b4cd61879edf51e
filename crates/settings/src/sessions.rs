//! How the session service runs its browsers.

use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::Deserialize;

use super::{Network, Secret};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sessions {
    pub idle_seconds: NonZeroU32,
    pub max_seconds: NonZeroU32,
    pub heartbeat_seconds: NonZeroU32,
    pub max_browsers: NonZeroU32,
    pub max_profile_bytes: usize,
    pub allowed_addresses: Vec<SocketAddr>,
    pub replica_ip: Option<IpAddr>,
    pub chromedriver: PathBuf,
    pub browser: Option<String>,
    pub browser_args: Vec<String>,
    pub webdriver_url: Option<Secret>,
    pub browser_networks: Vec<Network>,
}
