//! `driftstack admin staff-keys`

use anyhow::Result;
use driftstack_api::clock::{from_proto, to_text};
use driftstack_proto::internal::v1::StaffKey;
use serde_json::{Value, json};

use crate::StaffKeys;
use crate::output::{Output, fields, table};

const COLUMNS: [&str; 6] = ["id", "name", "key_prefix", "created_at", "last_used_at", "revoked_at"];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Create a key, which is shown only this once
    Create {
        /// Who or what will hold it
        name: String,
    },
    /// List every key, newest first
    List,
    /// Revoke a key for good, from its very next request
    Revoke {
        /// The key's id, `stf_…`
        id: String,
    },
}

impl Command {
    pub async fn run(self, keys: &StaffKeys, output: Output) -> Result<()> {
        match self {
            Self::Create { name } => {
                let created = keys.create(&name).await?;
                let mut key = to_json(created.key.unwrap_or_default());
                key["plaintext"] = created.plaintext.into();
                output.show(&key, |key| fields(key, &["id", "name", "plaintext"]))
            }
            Self::List => {
                let keys: Value = keys.list().await?.into_iter().map(to_json).collect();
                output.show(&json!({"items": keys}), |list| table(&list["items"], &COLUMNS))
            }
            Self::Revoke { id } => {
                output.show(&to_json(keys.revoke(id.trim()).await?), |key| fields(key, &COLUMNS))
            }
        }
    }
}

fn to_json(key: StaffKey) -> Value {
    json!({
        "id": key.id,
        "name": key.name,
        "key_prefix": key.key_prefix,
        "created_at": key.created_at.map(from_proto).map(to_text),
        "last_used_at": key.last_used_at.map(from_proto).map(to_text),
        "revoked_at": key.revoked_at.map(from_proto).map(to_text),
    })
}
