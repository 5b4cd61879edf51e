//! Encryption of what we must read back, under keys that are kept outside the database.
//!
//! A sealed value is a format byte, four bytes that name its key, a random 24-byte nonce, and
//! XChaCha20-Poly1305 ciphertext. Its context is authenticated, so it opens only in its own row.

mod column;
mod rotation;

use std::sync::Arc;

use chacha20poly1305::XChaCha20Poly1305;
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
pub use column::SealedColumn;
use driftstack_api::{Error, Result, token};
use driftstack_settings::Secret;
pub use rotation::Rotation;

const FORMAT: u8 = 1;
const HEADER_LEN: usize = 5;
const NONCE_LEN: usize = 24;

/// Seals with the first key, and opens with any of them, which is how a key is rotated.
#[derive(Clone)]
pub struct Sealer {
    keys: Arc<[Key]>,
}

struct Key {
    header: [u8; HEADER_LEN],
    cipher: XChaCha20Poly1305,
}

impl Sealer {
    pub fn new(secrets: &[Secret]) -> anyhow::Result<Self> {
        anyhow::ensure!(!secrets.is_empty(), "the setting `secrets.sealing_keys` is required");
        let keys = secrets.iter().map(|secret| {
            let key = token::hash(format!("driftstack sealing key\0{}", secret.expose()));
            let [a, b, c, d, ..] = token::hash(key);
            Key { header: [FORMAT, a, b, c, d], cipher: XChaCha20Poly1305::new(&key.into()) }
        });
        Ok(Self { keys: keys.collect() })
    }

    pub fn seal(&self, context: &[u8], plain: &[u8]) -> Result<Vec<u8>> {
        let nonce = token::random_bytes::<NONCE_LEN>();
        let sealed = self.keys.first().and_then(|key| {
            let text =
                key.cipher.encrypt(&nonce.into(), Payload { msg: plain, aad: context }).ok()?;
            Some([&key.header[..], &nonce, &text].concat())
        });
        sealed.ok_or_else(|| Error::internal("a value could not be sealed"))
    }

    pub fn open(&self, context: &[u8], sealed: &[u8]) -> Result<Vec<u8>> {
        self.try_open(context, sealed)
            .ok_or_else(|| Error::internal("no key in `secrets.sealing_keys` opens a stored value"))
    }

    fn try_open(&self, context: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        self.keys.iter().find_map(|key| {
            let (nonce, text) =
                sealed.strip_prefix(&key.header)?.split_first_chunk::<NONCE_LEN>()?;
            key.cipher.decrypt(&(*nonce).into(), Payload { msg: text, aad: context }).ok()
        })
    }

    /// The name that each key's values carry, in hex.
    pub fn key_ids(&self) -> Vec<String> {
        let id =
            |Key { header: [_, id @ ..], .. }: &Key| format!("{:08x}", u32::from_be_bytes(*id));
        self.keys.iter().map(id).collect()
    }

    /// What every value that is sealed now starts with.
    fn first_header(&self) -> &[u8] {
        self.keys.first().map_or(&[], |key| &key.header)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sealer(keys: &[&str]) -> Sealer {
        Sealer::new(&keys.iter().map(|key| Secret::new(*key)).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn a_value_opens_after_rotation_but_only_in_its_context() {
        let sealed = sealer(&["old"]).seal(b"row 1", b"token").unwrap();
        assert_eq!(sealer(&["new", "old"]).open(b"row 1", &sealed).unwrap(), b"token");
        assert!(sealer(&["new", "old"]).open(b"row 2", &sealed).is_err());
        assert!(sealer(&["new"]).open(b"row 1", &sealed).is_err());
        assert!(sealer(&["old"]).open(b"row 1", &sealed[..10]).is_err());
    }
}
