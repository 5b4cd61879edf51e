use driftstack_kit::paging::Cursor;
use driftstack_kit::{Caller, Database, Error, Result};
use driftstack_proto::v1::ExportFormat;
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use sqlx::PgPool;

use super::format::{Format, Summary};
use crate::entries::{Filter, store};
use crate::entry::Entry;

const MAX_ROWS: i64 = 10_000;
/// How many entries are in memory at once. Even the largest fit a gRPC client's default 4 MiB.
const PIECE_ROWS: i64 = 100;

pub struct Export {
    pub content_type: &'static str,
    pub file_name: String,
    pub truncated: bool,
    /// Ends in an error unless it gave the whole file.
    pub pieces: BoxStream<'static, Result<Vec<u8>>>,
}

pub struct Exporter {
    database: Database,
    json: Format,
}

impl Exporter {
    pub fn new(database: Database) -> anyhow::Result<Self> {
        Ok(Self { database, json: Format::json()? })
    }

    /// Exports the log as it stands now. An account's entries commit in the order of their
    /// positions and never change, so the last position fixes the content with no transaction.
    pub async fn export_audit_log(&self, caller: Caller, format: ExportFormat) -> Result<Export> {
        let format = match format {
            ExportFormat::Csv => Format::Csv,
            ExportFormat::Json | ExportFormat::Unspecified => self.json.clone(),
        };
        let pool = self.database.pool().clone();
        let (through_position, count) = store::extent(&pool, &caller, MAX_ROWS + 1).await?;
        let summary = Summary {
            generated_at: self.database.clock().now(),
            account: caller.account(),
            row_count: count.min(MAX_ROWS),
            truncated: count > MAX_ROWS,
        };
        let date = summary.generated_at.date_naive();
        let file_name = format!("driftstack-audit-log-{date}.{}", format.extension());
        let content_type = format.content_type();

        let opening = stream::iter([Ok(format.opening(summary))]);
        let left = summary.row_count;
        let reader = Reader { pool, caller, format, through_position, after: None, left };
        // Each piece is read in a task of its own. The stream is not polled while its client is
        // slow, and a query that was left half-way would keep its connection all that time.
        let rest = stream::try_unfold(Some(reader), async |reader| match reader {
            Some(reader) => tokio::spawn(reader.next()).await.map_err(Error::internal)?.map(Some),
            None => Ok(None),
        });
        let pieces = opening.chain(rest).boxed();
        Ok(Export { content_type, file_name, truncated: summary.truncated, pieces })
    }
}

/// How far an export has come.
struct Reader {
    pool: PgPool,
    caller: Caller,
    format: Format,
    through_position: i64,
    after: Option<Cursor>,
    left: i64,
}

impl Reader {
    /// The next piece, and the reader of the rest if there is any.
    async fn next(mut self) -> Result<(Vec<u8>, Option<Self>)> {
        let wanted = self.left.min(PIECE_ROWS);
        let filter = Filter { through_position: Some(self.through_position), ..Filter::default() };
        let entries = store::page(&self.pool, &self.caller, &filter, self.after, wanted).await?;
        if entries.len() as i64 != wanted {
            let account = self.caller.account();
            return Err(Error::internal(format!("entries of {account} vanished during an export")));
        }
        let first = self.after.is_none();
        self.after = entries.last().map(Entry::cursor);
        self.left -= wanted;

        let mut piece = self.format.entries(entries, first)?;
        if self.left > 0 {
            return Ok((piece, Some(self)));
        }
        piece.extend(self.format.closing());
        Ok((piece, None))
    }
}
