//! The bytes of an export.

use std::borrow::Cow;

use anyhow::Context;
use driftstack_api::{Error, Result, clock};
use driftstack_proto::descriptors;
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

#[derive(Clone)]
pub enum Format {
    /// The gateway's own codec, so that entries are spelt exactly as in the list.
    Json(Codec),
    Csv,
}

impl Format {
    pub fn json<E: Name>() -> anyhow::Result<Self> {
        let entry = descriptors().get_message_by_name(&E::full_name());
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
}

/// `first` is whether these items start their array.
pub fn json_items(
    codec: &Codec,
    items: impl Iterator<Item = Result<impl Message>>,
    first: bool,
) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    for item in items {
        if !(first && out.is_empty()) {
            out.push(b',');
        }
        let proto = item?.encode_to_vec();
        out.extend(codec.proto_to_json(Dialect::Rest, &proto).map_err(Error::internal)?);
    }
    Ok(out)
}

/// The usual columns, then `extra`.
pub fn csv_header(extra: &[&str]) -> String {
    [&CSV_COLUMNS, extra].concat().join(",") + "\r\n"
}

/// Each row is an entry, and the cells of its extra columns.
pub fn csv_rows<const EXTRA: usize>(
    rows: impl Iterator<Item = (Entry, [String; EXTRA])>,
) -> Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(vec![]);
    for (entry, extra) in rows {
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
        let cells = cells.into_iter().chain(extra.iter().map(Some));
        let cells = cells.map(|cell| defuse(cell.map_or("", String::as_str)));
        csv.write_record(cells).map_err(Error::internal)?;
    }
    csv.into_inner().map_err(Error::internal)
}

fn defuse(cell: &str) -> Cow<'_, [u8]> {
    if cell.starts_with(FORMULA_STARTS) {
        return format!("'{cell}").into_bytes().into();
    }
    cell.as_bytes().into()
}
