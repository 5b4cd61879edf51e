//! An endpoint's secret, and the two signatures that it makes.
//!
//! It is `whsec_` and 32 characters of lower-case base32, which are valid base64 too.
//! `X-Driftstack-Signature` is keyed with the whole text, and Standard Webhooks with the 24 bytes
//! that the characters give as base64.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use data_encoding::{BASE32_NOPAD, HEXLOWER};
use driftstack_api::{Error, Result, token};
use driftstack_store::seal::Sealer;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::WebhookId;

const MARK: &str = "whsec_";
const SHOWN_CHARS: usize = 12;

pub struct SigningSecret(String);

impl SigningSecret {
    pub fn generate() -> Self {
        let random = BASE32_NOPAD.encode(&token::random_bytes::<20>());
        Self(format!("{MARK}{}", random.to_ascii_lowercase()))
    }

    pub fn open(sealer: &Sealer, endpoint: WebhookId, sealed: &[u8]) -> Result<Self> {
        let plain = sealer.open(endpoint.0.as_bytes(), sealed)?;
        String::from_utf8(plain).map(Self).map_err(Error::internal)
    }

    pub fn seal(&self, sealer: &Sealer, endpoint: WebhookId) -> Result<Vec<u8>> {
        sealer.seal(endpoint.0.as_bytes(), self.0.as_bytes())
    }

    pub fn prefix(&self) -> String {
        self.0.chars().take(SHOWN_CHARS).collect()
    }

    pub fn reveal(self) -> String {
        self.0
    }

    /// One item of `X-Driftstack-Signature`.
    pub fn sign(&self, timestamp: i64, body: &str) -> Result<String> {
        let mac = mac(self.0.as_bytes(), &format!("{timestamp}."), body)?;
        Ok(format!("v1={}", HEXLOWER.encode(&mac)))
    }

    /// One item of `webhook-signature`.
    pub fn sign_standard(&self, id: &str, timestamp: i64, body: &str) -> Result<String> {
        let key = BASE64_STANDARD.decode(self.0.trim_start_matches(MARK));
        let key = key.map_err(|_| Error::internal("a webhook secret is not base64"))?;
        let mac = mac(&key, &format!("{id}.{timestamp}."), body)?;
        Ok(format!("v1,{}", BASE64_STANDARD.encode(mac)))
    }
}

fn mac(key: &[u8], head: &str, body: &str) -> Result<[u8; 32]> {
    let mac = Hmac::<Sha256>::new_from_slice(key).map_err(Error::internal)?;
    Ok(mac.chain_update(head).chain_update(body).finalize().into_bytes().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_signature_matches_a_known_one() {
        let key: Vec<u8> = (0..32).collect();
        let secret = SigningSecret(format!("{MARK}{}", BASE64_STANDARD.encode(key)));
        assert_eq!(
            secret.sign_standard("msg_1", 1_798_761_600, r#"{"a":1}"#).unwrap(),
            "v1,8U7EtuXPsMxG1XUd73LxnWhyu8RX8PXIr5cNiCsNSyM="
        );
    }

    #[test]
    fn a_new_secret_is_base32_and_24_bytes_of_base64() {
        let secret = SigningSecret::generate().reveal();
        let random = secret.strip_prefix(MARK).unwrap();
        assert!(random.chars().all(|c| matches!(c, 'a'..='z' | '2'..='7')));
        assert_eq!(BASE64_STANDARD.decode(random).unwrap().len(), 24);
    }
}
