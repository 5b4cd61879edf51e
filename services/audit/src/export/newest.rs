//! The newest entries, up to a ceiling, newest first.

use driftstack_api::{Caller, Error, Result, clock};
use driftstack_proto::v1::ExportFormat;
use driftstack_store::paging::Cursor;
use futures_util::{StreamExt, stream};
use sqlx::PgPool;

use super::format::{self, Format};
use super::{Export, Exporter, choose};
use crate::entries::{Filter, PIECE_ROWS, read_apart, store};

const MAX_ROWS: i64 = 10_000;

impl Exporter {
    /// Also says whether older entries were left out.
    pub async fn export_newest(
        &self,
        caller: Caller,
        format: ExportFormat,
    ) -> Result<(Export, bool)> {
        let format = choose(format, &self.newest_json);
        let pool = self.database.pool().clone();
        let (through_position, count) = store::extent(&pool, &caller, MAX_ROWS + 1).await?;
        let (left, truncated) = (count.min(MAX_ROWS), count > MAX_ROWS);
        let (now, account) = (self.database.clock().now(), caller.account());
        let opening = match format {
            Format::Json(_) => format!(
                r#"{{"generated_at":"{}","account_id":"{account}","row_count":{left},"truncated":{truncated},"data":["#,
                clock::to_text(now)
            ),
            Format::Csv => format::csv_header(&[]),
        };
        let reader =
            Reader { pool, caller, format: format.clone(), through_position, after: None, left };
        let rest = stream::try_unfold(Some(reader), async |reader| match reader {
            Some(reader) => read_apart(reader.next()).await.map(Some),
            None => Ok(None),
        });
        let pieces = stream::iter([Ok(opening.into_bytes())]).chain(rest).boxed();
        Ok((Export::new(&format, now, pieces), truncated))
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
        self.after = entries.last().map(|stored| stored.entry.cursor());
        self.left -= wanted;

        let entries = entries.into_iter().map(|stored| stored.entry);
        let mut piece = match &self.format {
            Format::Json(codec) => {
                format::json_items(codec, entries.map(|it| it.into_proto()), first)?
            }
            Format::Csv => format::csv_rows(entries.map(|entry| (entry, [])))?,
        };
        if self.left > 0 {
            return Ok((piece, Some(self)));
        }
        if let Format::Json(_) = self.format {
            piece.extend(b"]}");
        }
        Ok((piece, None))
    }
}
