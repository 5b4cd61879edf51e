//! Text that must not reach a log or an error.

use std::fmt;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use subtle::ConstantTimeEq;

#[derive(Clone)]
pub struct Secret(String);

impl Secret {
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// The secret as metadata, which HTTP/2 will neither index nor show in debug output.
    pub fn header_value(&self) -> http::HeaderValue {
        let mut value = driftstack_api::grpc::header_value(&self.0);
        value.set_sensitive(true);
        value
    }

    /// Compares in constant time.
    pub fn matches(&self, offered: &[u8]) -> bool {
        self.0.as_bytes().ct_eq(offered).into()
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(…)")
    }
}

impl<'de> Deserialize<'de> for Secret {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // serde's own message would quote the value.
        let text = String::deserialize(deserializer)
            .map_err(|_| D::Error::custom("expected a quoted string, or { file = \"path\" }"))?;
        Ok(Self(text.trim().to_owned()))
    }
}
