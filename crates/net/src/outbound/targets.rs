//! The rules for where a customer may send us.

use std::net::{IpAddr, SocketAddr};

use driftstack_api::{Error, Result};
use driftstack_settings::Settings;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use url::{Host, Url};

use super::{OutboundError, is_public};

const NOT_PUBLIC: &str = "must not lead to a loopback, private or reserved address";

#[derive(Clone, Copy, Debug)]
pub struct Targets {
    allow_private: bool,
}

impl Targets {
    pub fn new(settings: &Settings) -> Self {
        Self { allow_private: settings.outbound.allow_private_targets }
    }

    /// Reads a URL that a customer gives for later use, naming `field` if it could never be called.
    /// Nothing is looked up: what a name leads to is checked at each connection.
    pub fn parse_url(&self, field: &str, text: &str) -> Result<Url> {
        let url = Url::parse(text.trim()).map_err(|_| {
            Error::invalid(field, "must be a full URL, such as https://example.com/path")
        })?;
        self.check_url(&url).map_err(|reason| Error::invalid(field, reason))?;
        Ok(url)
    }

    /// `Err` ends a sentence about the URL.
    pub fn check_url(&self, url: &Url) -> Result<(), &'static str> {
        match url.scheme() {
            "https" => {}
            "http" if self.allow_private => {}
            _ if self.allow_private => return Err("must start with https:// or http://"),
            _ => return Err("must start with https://"),
        }
        if !url.username().is_empty() || url.password().is_some() {
            return Err("must not hold a user name or password");
        }
        url.host().map_or(Err("must name a host"), |host| self.check_host(&host))
    }

    /// Refuses a host that shows by itself that it is not public.
    pub fn check_host(&self, host: &Host<&str>) -> Result<(), &'static str> {
        let allowed = match *host {
            Host::Ipv4(address) => self.allows(address.into()),
            Host::Ipv6(address) => self.allows(address.into()),
            Host::Domain(name) => {
                self.allow_private
                    || name.trim_end_matches('.').rsplit('.').next() != Some("localhost")
            }
        };
        if allowed { Ok(()) } else { Err(NOT_PUBLIC) }
    }

    pub fn allows(&self, address: IpAddr) -> bool {
        self.allow_private || is_public(address)
    }

    /// The addresses of `host` that may be called. Connect to these and never to the name, which
    /// could resolve differently a moment later.
    pub async fn resolve(&self, host: &str, port: u16) -> Result<Vec<SocketAddr>, OutboundError> {
        let found = tokio::net::lookup_host((host.trim_matches(['[', ']']), port)).await;
        let found = found
            .map_err(|_| OutboundError::Unreachable("its name does not resolve".to_owned()))?;
        let allowed: Vec<_> = found.filter(|address| self.allows(address.ip())).collect();
        if allowed.is_empty() { Err(OutboundError::Blocked(NOT_PUBLIC)) } else { Ok(allowed) }
    }
}

impl Resolve for Targets {
    fn resolve(&self, name: Name) -> Resolving {
        let targets = *self;
        Box::pin(async move {
            Ok(Box::new(targets.resolve(name.as_str(), 0).await?.into_iter()) as Addrs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STRICT: Targets = Targets { allow_private: false };

    #[test]
    fn a_url_is_https_to_a_public_host_however_the_host_is_spelt() {
        assert!(STRICT.parse_url("url", " https://example.com:8443/hook?a=1 ").is_ok());
        for (text, cause) in [
            ("example.com/hook", "full URL"),
            ("http://example.com", "https://"),
            ("file:///etc/hosts", "https://"),
            ("https://user:secret@example.com", "password"),
            ("https://127.1", "loopback"),
            ("https://2130706433", "loopback"),
            ("https://0x7f.0.0.1", "loopback"),
            ("https://[::ffff:127.0.0.1]", "loopback"),
            ("https://app.LOCALHOST./", "loopback"),
        ] {
            let error = STRICT.parse_url("url", text).unwrap_err();
            assert!(
                error.detail().starts_with("`url`") && error.detail().contains(cause),
                "{text}: {error}"
            );
        }
    }

    #[tokio::test]
    async fn a_name_is_judged_by_what_it_resolves_to() {
        assert!(matches!(STRICT.resolve("localhost", 1).await, Err(OutboundError::Blocked(_))));
        assert!(Targets { allow_private: true }.resolve("localhost", 1).await.is_ok());
    }
}
