//! The client's address, which a proxy of the operator's may pass on in `X-Forwarded-For`.

use std::net::{IpAddr, SocketAddr};

use driftstack_settings::Network;
use http::HeaderMap;

/// Each proxy adds the address that called it, so the list is believed from its end for as long as
/// the one who added an entry is trusted. What lies further left is the client's own claim.
pub fn address(trusted: &[Network], peer: IpAddr, headers: &HeaderMap) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut entries =
        lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b',')).map(parse);
    let mut client = peer;
    while trusted.iter().any(|network| network.contains(client))
        && let Some(Some(earlier)) = entries.next()
    {
        client = earlier;
    }
    client
}

/// Some proxies add the port.
fn parse(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?.trim();
    let address = text.parse().or_else(|_| text.parse().map(|socket: SocketAddr| socket.ip()));
    address.ok().map(|address| address.to_canonical())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_trusted_proxy_added_is_believed() {
        let trusted = ["10.0.0.0/8", "::1"].map(|text| Network::try_from(text.to_owned()).unwrap());
        for (peer, lines, expected) in [
            ("192.0.2.1", &["203.0.113.9"][..], "192.0.2.1"),
            ("10.0.0.1", &[], "10.0.0.1"),
            ("10.0.0.1", &["198.51.100.1, 203.0.113.9"], "203.0.113.9"),
            ("::1", &["198.51.100.1", "[2001:db8::1]:4711, 10.2.3.4"], "2001:db8::1"),
            ("10.0.0.1", &["é, 203.0.113.9:80"], "203.0.113.9"),
            ("10.0.0.1", &["203.0.113.9, unknown"], "10.0.0.1"),
        ] {
            let mut headers = HeaderMap::new();
            for line in lines {
                headers.append(
                    "x-forwarded-for",
                    http::HeaderValue::from_bytes(line.as_bytes()).unwrap(),
                );
            }
            assert_eq!(address(&trusted, peer.parse().unwrap(), &headers).to_string(), expected);
        }
    }
}
