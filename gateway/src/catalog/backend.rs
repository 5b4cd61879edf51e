//! Where a method is served, and which headers cross the gateway to and from there.

use std::collections::HashMap;

use anyhow::{Context as _, Result, ensure};
use driftstack_api::caller;
use driftstack_net::tls::Connector;
use driftstack_net::upstream::{Peer, Pings, Upstream};
use driftstack_runtime::Context;
use driftstack_settings::{Mount, Service, Settings};
use http::header::COOKIE;
use http::{HeaderMap, HeaderName, HeaderValue};

/// Callers' headers that every service is given. Others stop at the gateway unless they are asked
/// for, so nobody outside can pose as a caller, and no service sees a credential.
const REQUEST_HEADERS: [&str; 1] = ["idempotency-key"];

/// Response metadata that reaches callers, from any service.
pub const RESPONSE_HEADERS: [&str; 5] = [
    "content-disposition",
    "idempotent-replayed",
    "location",
    "set-cookie",
    "x-driftstack-export-truncated",
];

/// Headers, or their prefixes, that a mount may not add to either list.
const RESERVED: [&str; 17] = [
    "access-control-",
    "authorization",
    "connect-",
    "connection",
    "content-encoding",
    "content-length",
    "content-type",
    "cookie",
    "grpc-",
    "host",
    "keep-alive",
    "proxy-",
    "trailer",
    "transfer-encoding",
    "upgrade",
    "x-api-key",
    "x-driftstack-",
];

/// One channel to each of our services, which all parts of the gateway share.
pub struct Peers(HashMap<Service, Peer>);

impl Peers {
    pub fn new(context: &Context) -> Result<Self> {
        let peers = Service::ALL
            .into_iter()
            .map(|service| Ok((service, Peer::new(&context.settings, service)?)));
        peers.collect::<Result<_>>().map(Self)
    }

    pub fn get(&self, service: Service) -> Result<Peer> {
        self.0.get(&service).cloned().context("no channel to a service")
    }
}

pub struct Backend {
    /// The name of the mount, unless this is one of our services.
    pub mount: Option<String>,
    pub upstream: Upstream,
    secret: HeaderValue,
    request_headers: Vec<HeaderName>,
    response_headers: Vec<HeaderName>,
}

impl Backend {
    pub fn own(settings: &Settings, service: Service, peers: &Peers) -> Result<Self> {
        Ok(Self {
            mount: None,
            upstream: peers.get(service)?.upstream().clone(),
            secret: settings.service_secret()?.header_value(),
            request_headers: names(&REQUEST_HEADERS, &[])?,
            response_headers: names(&RESPONSE_HEADERS, &[])?,
        })
    }

    pub fn mounted(name: &str, mount: &Mount) -> Result<Self> {
        let tls = mount.tls.as_ref().map(|tls| Connector::new(&format!("mounts.{name}.tls"), tls));
        Ok(Self {
            mount: Some(name.to_owned()),
            upstream: Upstream::with_tls(
                name,
                mount.addresses.clone(),
                Pings::Off,
                tls.transpose()?,
            ),
            secret: mount.secret.header_value(),
            request_headers: names(&REQUEST_HEADERS, &mount.request_headers)?,
            response_headers: names(&RESPONSE_HEADERS, &mount.response_headers)?,
        })
    }

    /// The headers that one method asks for by its `request_headers` option. Ours may read cookies.
    pub fn method_headers(&self, asked: &[String]) -> Result<Vec<HeaderName>> {
        ensure!(
            self.mount.is_none() || asked.is_empty(),
            "it has a `request_headers` option; list them in the mount's `request_headers` setting"
        );
        let (cookie, others): (Vec<_>, Vec<_>) =
            asked.iter().cloned().partition(|name| name == COOKIE.as_str());
        let mut names = names(&[], &others)?;
        names.extend(cookie.first().map(|_| COOKIE));
        names.retain(|name| !self.request_headers.contains(name));
        Ok(names)
    }

    /// The metadata that a call starts with: the secret, and what may pass of the caller's headers.
    pub fn request_metadata(&self, of_method: &[HeaderName], headers: &HeaderMap) -> HeaderMap {
        let mut metadata = HeaderMap::with_capacity(24);
        metadata.insert(caller::SECRET, self.secret.clone());
        copy(&self.request_headers, headers, &mut metadata);
        copy(of_method, headers, &mut metadata);
        metadata
    }

    pub fn copy_response_headers(&self, metadata: &HeaderMap, headers: &mut HeaderMap) {
        copy(&self.response_headers, metadata, headers);
    }
}

fn copy(names: &[HeaderName], from: &HeaderMap, to: &mut HeaderMap) {
    for name in names {
        for value in from.get_all(name) {
            to.append(name, value.clone());
        }
    }
}

fn names(usual: &[&'static str], added: &[String]) -> Result<Vec<HeaderName>> {
    let mut names: Vec<_> = usual.iter().map(|name| HeaderName::from_static(name)).collect();
    for text in added {
        let name: HeaderName =
            text.parse().with_context(|| format!("`{text}` is not a header name"))?;
        if !names.contains(&name) {
            let reserved =
                name == "te" || RESERVED.iter().any(|prefix| name.as_str().starts_with(prefix));
            ensure!(!reserved, "the header `{name}` is the gateway's own, and cannot be passed on");
            names.push(name);
        }
    }
    Ok(names)
}
