//! How entries are signed.
//!
//! An entry's MAC covers its position, the MAC before it and all of its fields. A chain's head has
//! the last position and MAC, and is signed too. The key is never in the database, so whoever can
//! write there can still not sign what they wrote.
//!
//! What is signed is a list of fields, each either the byte 0 for null, or the byte 1, its length
//! as 64 bits big-endian, and its bytes. The first field names the kind of record and the version
//! of its layout. A layout is never changed: stored logs depend on it.

pub mod store;

use anyhow::Context;
use data_encoding::HEXLOWER_PERMISSIVE;
use driftstack_settings::Settings;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use uuid::Uuid;

use crate::entry::Entry;

const ENTRY: &str = "driftstack.audit.entry.v1";
const HEAD: &str = "driftstack.audit.head.v1";
const PROGRESS: &str = "driftstack.audit.progress.v1";
const FINGERPRINT: &str = "driftstack.audit.key.v1";

/// Stands for the MAC before an entry that was appended to a chain whose head could not be trusted.
/// It is signed into that entry, so no later append or repair can hide what was found.
const BREAK: &[u8] = b"break";

/// An entry's place in its chain. The default is the place before the first entry.
#[derive(Clone, Debug, Default, PartialEq, Eq, sqlx::FromRow)]
pub struct Link {
    pub position: i64,
    pub mac: Vec<u8>,
}

/// The signed record of a chain's last link.
#[derive(Clone, Debug)]
pub struct Head {
    pub last: Link,
    pub mac: Vec<u8>,
}

#[derive(Clone)]
pub struct ChainKey(Hmac<Sha256>);

impl Link {
    /// The link that marks a break after `position`.
    pub fn broken_after(position: i64) -> Self {
        Self { position, mac: BREAK.to_vec() }
    }

    /// Reads what [`Self::hash`] gave.
    pub fn from_hash(position: i64, hash: &str) -> Option<Self> {
        Some(Self { position, mac: HEXLOWER_PERMISSIVE.decode(hash.as_bytes()).ok()? })
    }

    /// The MAC as customers see it.
    pub fn hash(&self) -> String {
        HEXLOWER_PERMISSIVE.encode(&self.mac)
    }

    pub fn next_position(&self) -> i64 {
        self.position.saturating_add(1)
    }
}

impl ChainKey {
    pub fn from_settings(settings: &Settings) -> anyhow::Result<Self> {
        let secret = settings.secrets.audit_chain_key.as_ref();
        Self::new(secret.context("the setting `secrets.audit_chain_key` is required")?.expose())
    }

    fn new(secret: &str) -> anyhow::Result<Self> {
        Ok(Self(Hmac::new_from_slice(secret.as_bytes())?))
    }

    /// The link of `entry`, when it follows `previous`.
    pub fn link(&self, previous: &Link, entry: &Entry) -> Link {
        // Taken apart by name, so that a new field cannot be left unsigned.
        let Entry {
            account_id,
            id,
            occurred_at,
            actor_type,
            actor_account_id,
            actor_key_id,
            action,
            target_resource_id,
            payload,
            ip_address,
            user_agent,
        } = entry;
        let position = previous.next_position();
        let mac = self
            .signer(ENTRY)
            .field(account_id)
            .field(position.to_be_bytes())
            .field(&previous.mac)
            .field(id)
            .field(occurred_at.timestamp_micros().to_be_bytes())
            .field(actor_type)
            .nullable(actor_account_id)
            .nullable(actor_key_id)
            .field(action)
            .nullable(target_resource_id)
            .nullable(payload)
            .nullable(ip_address)
            .nullable(user_agent)
            .finish();
        Link { position, mac }
    }

    pub fn head(&self, account: Uuid, last: Link) -> Head {
        let signer = self.signer(HEAD).field(account).field(last.position.to_be_bytes());
        Head { mac: signer.field(&last.mac).finish(), last }
    }

    pub fn signed(&self, account: Uuid, head: &Head) -> bool {
        self.head(account, head.last.clone()).mac == head.mac
    }

    /// Vouches for how far a check of the account's chain has come.
    pub fn progress(&self, account: Uuid, progress: &[u8]) -> Vec<u8> {
        self.signer(PROGRESS).field(account).field(progress).finish()
    }

    fn fingerprint(&self) -> Vec<u8> {
        self.signer(FINGERPRINT).finish()
    }

    fn signer(&self, layout: &str) -> Signer {
        Signer(self.0.clone()).field(layout)
    }
}

struct Signer(Hmac<Sha256>);

impl Signer {
    fn field(mut self, value: impl AsRef<[u8]>) -> Self {
        let bytes = value.as_ref();
        self.0.update(&[1]);
        self.0.update(&(bytes.len() as u64).to_be_bytes());
        self.0.update(bytes);
        self
    }

    fn nullable(mut self, value: &Option<String>) -> Self {
        if let Some(value) = value {
            return self.field(value);
        }
        self.0.update(&[0]);
        self
    }

    fn finish(self) -> Vec<u8> {
        self.0.finalize().into_bytes().to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hex(bytes: &[u8]) -> String {
        bytes.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The values were worked out from the layouts' description, with Python's `hmac`.
    #[test]
    fn the_layouts_of_stored_logs_do_not_change() {
        let key = ChainKey::new("key").unwrap();
        let entry = Entry {
            account_id: Uuid::from_u128(1),
            id: Uuid::from_u128(2),
            occurred_at: "2026-05-01T00:00:00.123Z".parse().unwrap(),
            actor_type: "customer".into(),
            actor_account_id: Some("acc".into()),
            actor_key_id: None,
            action: "café.opened".into(),
            target_resource_id: Some(String::new()),
            payload: Some("{}".into()),
            ip_address: Some("::1".into()),
            user_agent: Some("curl".into()),
        };
        let link = key.link(&Link::default(), &entry);
        assert_eq!(
            hex(&link.mac),
            "526a443cd44678577f5c2542960678632eb7f7c3c02359cfb009650896837303"
        );
        assert_eq!(
            hex(&key.head(entry.account_id, link).mac),
            "ab81ed9fb953fe4df1a925afe74a997c6961e12d7529efd663d92d0df2eba568"
        );
        assert_eq!(
            hex(&key.fingerprint()),
            "908d735ce332dfc079b429e474c1f13d2be8d42fe7726757fece43b4fb748473"
        );
    }

    #[test]
    fn text_cannot_move_between_fields_unnoticed() {
        let key = ChainKey::new("key").unwrap();
        let splits = [
            (Some("ab"), None),
            (Some("ab"), Some("")),
            (Some("a"), Some("b")),
            (None, Some("ab")),
        ];
        let macs = splits.map(|(address, agent)| {
            let (ip_address, user_agent) = (address.map(Into::into), agent.map(Into::into));
            key.link(&Link::default(), &Entry { ip_address, user_agent, ..Entry::default() }).mac
        });
        assert_eq!(std::collections::HashSet::from(macs).len(), splits.len());
    }
}
