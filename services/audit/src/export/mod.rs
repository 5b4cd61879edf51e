//! An account's log as one file, streamed: v1's `newest` entries, or v2's `whole` chain.
//!
//! An account's entries commit in the order of their positions and never change, so the last
//! position fixes an export's content with no transaction.

mod format;
mod newest;
mod whole;

use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
use driftstack_proto::google::api::HttpBody;
use driftstack_proto::v1::{self, ExportFormat};
use driftstack_proto::v2;
use driftstack_store::Database;
use format::Format;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use tonic::metadata::MetadataValue;
use tonic::{Response, Status};

pub struct Exporter {
    database: Database,
    newest_json: Format,
    whole_json: Format,
}

pub struct Export {
    content_type: &'static str,
    file_name: String,
    /// Ends in an error unless it gave the whole file.
    pieces: BoxStream<'static, Result<Vec<u8>>>,
}

impl Exporter {
    pub fn new(database: Database) -> anyhow::Result<Self> {
        let newest_json = Format::json::<v1::AuditEntry>()?;
        Ok(Self { database, newest_json, whole_json: Format::json::<v2::AuditEntry>()? })
    }
}

fn choose(asked: ExportFormat, json: &Format) -> Format {
    match asked {
        ExportFormat::Csv => Format::Csv,
        ExportFormat::Json | ExportFormat::Unspecified => json.clone(),
    }
}

impl Export {
    fn new(format: &Format, now: Time, pieces: BoxStream<'static, Result<Vec<u8>>>) -> Self {
        let file_name = format!("driftstack-audit-log-{}.{}", now.date_naive(), format.extension());
        Self { content_type: format.content_type(), file_name, pieces }
    }

    /// The download, with each piece in the response message that `wrap` makes.
    pub fn into_response<R: 'static>(
        self,
        wrap: fn(HttpBody) -> R,
    ) -> Result<Response<BoxStream<'static, Result<R, Status>>>> {
        let mut content_type = self.content_type.to_owned();
        let chunks = self.pieces.map(move |piece| {
            let content_type = std::mem::take(&mut content_type);
            Ok(wrap(HttpBody { content_type, data: piece?, extensions: Vec::new() }))
        });
        let disposition = format!("attachment; filename=\"{}\"", self.file_name);
        let disposition = MetadataValue::try_from(disposition).map_err(Error::internal)?;
        let mut response = Response::new(chunks.boxed());
        response.metadata_mut().insert("content-disposition", disposition);
        Ok(response)
    }
}
