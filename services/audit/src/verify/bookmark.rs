//! The cursor of a verification.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use driftstack_api::{Error, Result};
use uuid::Uuid;

use crate::chain::Link;

/// Where a check goes on: in this account's chain, after the last link that it found sound.
/// It carries that link's MAC, so the next call does not take the database's word for it.
#[derive(Clone, Debug, Default)]
pub struct Bookmark {
    pub account: Uuid,
    pub sound: Link,
}

impl Bookmark {
    pub fn start_of(account: Uuid) -> Self {
        Self { account, sound: Link::default() }
    }

    pub fn encode(&self) -> String {
        let position = self.sound.position.to_be_bytes();
        BASE64_URL_SAFE_NO_PAD
            .encode([&self.account.as_bytes()[..], &position, &self.sound.mac].concat())
    }

    pub fn decode(text: &str) -> Result<Self> {
        let bookmark = BASE64_URL_SAFE_NO_PAD.decode(text).ok().and_then(|bytes| {
            let (account, rest) = bytes.split_first_chunk()?;
            let (position, mac) = rest.split_first_chunk()?;
            let sound = Link { position: i64::from_be_bytes(*position), mac: mac.to_vec() };
            let possible = matches!((sound.position, mac.len()), (0, 0) | (1.., 32));
            possible.then(|| Self { account: Uuid::from_bytes(*account), sound })
        });
        bookmark.ok_or_else(Self::foreign)
    }

    pub fn foreign() -> Error {
        Error::bad_request("`cursor` is not a `next_cursor` that this check gave.")
    }
}
