//! Customers' API keys.

mod handler;
mod handler_v2;
pub mod rules;
pub mod store;

use data_encoding::BASE32_NOPAD;
use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, ApiKeyId};
use driftstack_api::token;

/// How much of a key is stored in the clear, so that people can tell which one they hold.
const SHOWN_CHARS: usize = 16;

#[derive(sqlx::FromRow)]
pub struct ApiKey {
    id: ApiKeyId,
    name: String,
    key_prefix: String,
    scopes: Vec<String>,
    created_at: Time,
    last_used_at: Option<Time>,
    /// The expiry that was asked for. [`Self::ends_at`] is the one in force.
    expires_at: Option<Time>,
    grace_ends_at: Option<Time>,
    revoked_at: Option<Time>,
}

impl ApiKey {
    fn ends_at(&self) -> Option<Time> {
        self.expires_at.into_iter().chain(self.grace_ends_at).min()
    }
}

pub struct NewKey {
    pub name: String,
    pub scopes: Vec<String>,
    pub expires_at: Option<Time>,
    /// The customer who is shown the plaintext.
    pub minted_by: Option<AccountId>,
}

/// A key's secret, which is shown once and stored as a hash.
pub struct Plaintext(String);

impl Plaintext {
    /// `mark`, then 20 random bytes in lower-case base32.
    pub fn generate(mark: &str) -> Self {
        let random = BASE32_NOPAD.encode(&token::random_bytes::<20>());
        Self(format!("{mark}{}", random.to_ascii_lowercase()))
    }

    pub fn prefix(&self) -> String {
        self.0.chars().take(SHOWN_CHARS).collect()
    }

    pub fn hash(&self) -> [u8; 32] {
        token::hash(&self.0)
    }

    pub fn reveal(self) -> String {
        self.0
    }
}
