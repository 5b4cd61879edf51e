//! The cursor of a customer's check.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use driftstack_api::Result;
use driftstack_api::id::AccountId;

use super::Bookmark;
use crate::chain::{ChainKey, Link};

const MAC_LEN: usize = 32;
const LINK_LEN: usize = 8 + MAC_LEN;

/// How far a check has come, and the earlier head that it was asked to find. It is signed, so a
/// cursor that was mangled or is another account's is refused, and never passes for tampering.
pub struct Progress {
    pub sound: Link,
    pub earlier: Option<Link>,
}

impl Progress {
    /// `sound` is past the first entry.
    pub fn encode(&self, key: &ChainKey, account: AccountId) -> String {
        let mut bytes = Vec::new();
        for link in [&self.sound].into_iter().chain(&self.earlier) {
            bytes.extend(link.position.to_be_bytes());
            bytes.extend(&link.mac);
        }
        bytes.extend(key.progress(account.0, &bytes));
        BASE64_URL_SAFE_NO_PAD.encode(bytes)
    }

    pub fn decode(key: &ChainKey, account: AccountId, text: &str) -> Result<Self> {
        let progress = BASE64_URL_SAFE_NO_PAD.decode(text).ok().and_then(|bytes| {
            let (links, signature) = bytes.split_last_chunk::<MAC_LEN>()?;
            let mut read = links.chunks_exact(LINK_LEN).filter_map(|link| {
                let (position, mac) = link.split_first_chunk()?;
                Some(Link { position: i64::from_be_bytes(*position), mac: mac.to_vec() })
            });
            let progress = Self { sound: read.next()?, earlier: read.next() };
            (key.progress(account.0, links) == signature).then_some(progress)
        });
        progress.ok_or_else(Bookmark::foreign)
    }
}
