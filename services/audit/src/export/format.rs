//! The bytes of an export.

use std::borrow::Cow;

use anyhow::Context;
use driftstack_kit::clock::{self, Time};
use driftstack_kit::id::AccountId;
use driftstack_kit::{Error, Result};
use driftstack_proto::descriptors;
use driftstack_proto::v1::AuditEntry;
use driftstack_transcode::{Codec, Dialect};
use prost::{Message, Name};

use crate::entry::Entry;

const CSV_COLUMNS: [&str; 9] = [
    "timestamp",
    "action",
    "actor_type",
    "actor_account_id",
    "actor_key_id",
    "target_resource_id",
    "ip_address",
    "user_agent",
    "payload",
];

/// A spreadsheet may run a cell that starts with one of these.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\n'];

/// What is known of an export before its first entry is read.
#[derive(Clone, Copy)]
pub struct Summary {
    pub generated_at: Time,
    pub account: AccountId,
    pub row_count: i64,
    pub truncated: bool,
}

#[derive(Clone)]
pub enum Format {
    /// The gateway's own codec, so that entries are spelt exactly as in the list.
    Json(Codec),
    Csv,
}

impl Format {
    pub fn json() -> anyhow::Result<Self> {
        let entry = descriptors().get_message_by_name(&AuditEntry::full_name());
        Ok(Self::Json(Codec::new(&entry.context("the contract has no audit entry")?)))
    }

    pub fn content_type(&self) -> &'static str {
        match self {
            Self::Json(_) => "application/json; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
        }
    }

    pub fn extension(&self) -> &'static str {
        match self {
            Self::Json(_) => "json",
            Self::Csv => "csv",
        }
    }

    pub fn opening(&self, summary: Summary) -> Vec<u8> {
        let Summary { generated_at, account, row_count, truncated } = summary;
        let generated_at = clock::to_text(generated_at);
        let text = match self {
            Self::Json(_) => format!(
                r#"{{"generated_at":"{generated_at}","account_id":"{account}","row_count":{row_count},"truncated":{truncated},"data":["#
            ),
            Self::Csv => CSV_COLUMNS.join(",") + "\r\n",
        };
        text.into_bytes()
    }

    /// `first` is whether these entries come straight after the opening.
    pub fn entries(&self, entries: Vec<Entry>, first: bool) -> Result<Vec<u8>> {
        match self {
            Self::Json(codec) => json_items(codec, entries, first),
            Self::Csv => csv_rows(&entries).map_err(Error::internal),
        }
    }

    pub fn closing(&self) -> &'static [u8] {
        match self {
            Self::Json(_) => b"]}",
            Self::Csv => b"",
        }
    }
}

fn json_items(codec: &Codec, entries: Vec<Entry>, first: bool) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    for entry in entries {
        if !(first && out.is_empty()) {
            out.push(b',');
        }
        let proto = entry.into_proto()?.encode_to_vec();
        out.extend(codec.proto_to_json(Dialect::Rest, &proto).map_err(Error::internal)?);
    }
    Ok(out)
}

fn csv_rows(entries: &[Entry]) -> anyhow::Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(vec![]);
    for entry in entries {
        let timestamp = clock::to_text(entry.occurred_at);
        let cells: [_; CSV_COLUMNS.len()] = [
            Some(&timestamp),
            Some(&entry.action),
            Some(&entry.actor_type),
            entry.actor_account_id.as_ref(),
            entry.actor_key_id.as_ref(),
            entry.target_resource_id.as_ref(),
            entry.ip_address.as_ref(),
            entry.user_agent.as_ref(),
            entry.payload.as_ref(),
        ];
        csv.write_record(cells.map(|cell| defuse(cell.map_or("", String::as_str))))?;
    }
    Ok(csv.into_inner()?)
}

fn defuse(cell: &str) -> Cow<'_, [u8]> {
    if cell.starts_with(FORMULA_STARTS) {
        return format!("'{cell}").into_bytes().into();
    }
    cell.as_bytes().into()
}
