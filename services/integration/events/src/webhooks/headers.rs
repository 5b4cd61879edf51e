//! An endpoint's custom headers. Their values are secrets.

use std::collections::BTreeMap;

use driftstack_api::{Error, Result};
use driftstack_connections::event_types::quote;
use driftstack_store::seal::Sealer;
use http::{HeaderMap, HeaderName, HeaderValue};

use super::WebhookId;

const MAX_NAME_BYTES: usize = 128;
pub const MAX_TOTAL_BYTES: usize = 8 << 10;
/// Shorter text is no secret, and to hide it would garble every answer.
const MIN_HIDDEN_BYTES: usize = 6;

/// Ours, and those that say how a request is framed, routed or read. A `-` at the end makes a prefix.
const RESERVED: [&str; 20] = [
    "accept-encoding",
    "connection",
    "content-",
    "expect",
    "forwarded",
    "host",
    "http2-settings",
    "keep-alive",
    "proxy-",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
    "user-agent",
    "webhook-",
    "x-driftstack-",
    "x-forwarded-",
    "x-http-method-override",
    "x-original-url",
    "x-rewrite-url",
];

/// By lower-case name.
#[derive(Default)]
pub struct Headers(BTreeMap<String, String>);

impl Headers {
    pub fn parse(given: impl IntoIterator<Item = (String, String)>) -> Result<Self> {
        let mut headers = BTreeMap::new();
        for (name, value) in given {
            let (name, value) = (name.trim().to_ascii_lowercase(), value.trim().to_owned());
            let refusal = |rule| Error::invalid("headers", format!("{rule}: see {}", quote(&name)));
            check(&name, &value).map_err(refusal)?;
            if headers.insert(name.clone(), value).is_some() {
                return Err(refusal("must have each name once"));
            }
        }
        if headers.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>()
            > MAX_TOTAL_BYTES
        {
            return Err(Error::invalid(
                "headers",
                format!("must be at most {MAX_TOTAL_BYTES} bytes"),
            ));
        }
        Ok(Self(headers))
    }

    pub fn open(sealer: &Sealer, endpoint: WebhookId, sealed: Option<&[u8]>) -> Result<Self> {
        let Some(sealed) = sealed else { return Ok(Self::default()) };
        let plain = sealer.open(endpoint.0.as_bytes(), sealed)?;
        let headers = serde_json::from_slice(&plain);
        headers.map(Self).map_err(|_| Error::internal("stored headers are not JSON"))
    }

    /// `None` if there are none.
    pub fn seal(&self, sealer: &Sealer, endpoint: WebhookId) -> Result<Option<Vec<u8>>> {
        let plain = serde_json::to_vec(&self.0).map_err(Error::internal)?;
        (!self.0.is_empty()).then(|| sealer.seal(endpoint.0.as_bytes(), &plain)).transpose()
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    pub fn to_map(&self) -> Result<HeaderMap> {
        let header = |(name, value): (&String, &String)| {
            let mut value = HeaderValue::from_str(value).map_err(Error::internal)?;
            value.set_sensitive(true);
            Ok((HeaderName::try_from(name).map_err(Error::internal)?, value))
        };
        self.0.iter().map(header).collect()
    }

    /// An answer without the values, if it echoes them. Their words are looked for too, as an echo
    /// may have part of a value, or escape its punctuation.
    pub fn hide_in(&self, answer: Vec<u8>) -> Vec<u8> {
        let secrets = self.0.values().flat_map(|value| {
            let runs = value.split(|c: char| !c.is_ascii_alphanumeric());
            value.split(' ').chain(runs).chain([value.as_str()])
        });
        let mut hidden = answer.clone();
        for secret in secrets.map(str::as_bytes).filter(|secret| secret.len() >= MIN_HIDDEN_BYTES) {
            for (start, window) in answer.windows(secret.len()).enumerate() {
                if window == secret {
                    hidden[start..start + secret.len()].fill(b'*');
                }
            }
        }
        hidden
    }
}

fn check(name: &str, value: &str) -> Result<(), &'static str> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    if !is_plain || !(1..=MAX_NAME_BYTES).contains(&name.len()) {
        return Err("must have names of 1 to 128 letters, digits, `-` and `_`");
    }
    // Many servers read `_` as `-`.
    let name = name.replace('_', "-");
    if RESERVED.iter().any(|own| name == *own || own.ends_with('-') && name.starts_with(own)) {
        return Err("must not have a name that Driftstack or HTTP itself sets");
    }
    if value.is_empty() {
        return Err("must not have an empty value");
    }
    if !value.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
        return Err("must have values that are one line of ASCII");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_echo_is_hidden_though_it_is_escaped_or_begins_with_another_value() {
        let given = [("a", "acme-prod"), ("b", "acme-prod.K9x7"), ("c", r#"Token t="s3cr3t99""#)];
        let headers = Headers::parse(given.map(|(name, value)| (name.into(), value.into())));
        let hidden = headers.unwrap().hide_in(br#"acme-prod.K9x7, Token t=\"s3cr3t99\""#.into());
        assert_eq!(hidden, br#"**************, Token t=\"********\""#);
    }
}
