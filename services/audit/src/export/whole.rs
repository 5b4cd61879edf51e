//! Every entry of a range, however many, in the order of the chain.

use driftstack_api::clock::Time;
use driftstack_api::{Caller, Result, clock};
use driftstack_proto::v1::ExportFormat;
use futures_util::{StreamExt, TryStreamExt, future, stream};
use sqlx::PgPool;

use super::format::{self, Format};
use super::{Export, Exporter, choose};
use crate::entries::{Filter, PIECE_ROWS, last_position, read_apart, store};
use crate::entry::Stored;

/// How many entries one query looks through, so that a narrow range of a long log takes many short
/// queries, and not one long one.
const WINDOW: i64 = 20_000;

const CSV_EXTRA_COLUMNS: [&str; 4] = ["id", "sequence", "hash", "is_last"];

impl Exporter {
    pub async fn export_whole(
        &self,
        caller: Caller,
        format: ExportFormat,
        filter: Filter,
        after: i64,
    ) -> Result<Export> {
        filter.check_range()?;
        let format = choose(format, &self.whole_json);
        let pool = self.database.pool().clone();
        let through = last_position(&pool, &caller, after).await?;
        let now = self.database.clock().now();
        let writer = Writer::new(format.clone(), &caller, now);
        let reader = Reader { pool, caller, filter, after, through };
        let pieces = stream::try_unfold(Some((reader, writer)), async |state| {
            let Some((reader, mut writer)) = state else { return Ok(None) };
            let (entries, rest) = read_apart(reader.next()).await?;
            let piece = writer.write(entries, rest.is_none())?;
            Ok(Some((piece, rest.map(|reader| (reader, writer)))))
        });
        // An empty first piece lets the download begin while its first entry is looked for.
        let pieces = pieces.try_filter(|piece| future::ready(!piece.is_empty()));
        Ok(Export::new(&format, now, stream::iter([Ok(Vec::new())]).chain(pieces).boxed()))
    }
}

/// The positions that are still to be read: those past `after`, up to `through`.
struct Reader {
    pool: PgPool,
    caller: Caller,
    filter: Filter,
    after: i64,
    through: i64,
}

impl Reader {
    /// The next entries, which may be none, and the reader of the rest if there is any.
    async fn next(mut self) -> Result<(Vec<Stored>, Option<Self>)> {
        let until = self.after.saturating_add(WINDOW).min(self.through);
        self.filter.through_position = Some(until);
        let Self { pool, caller, filter, .. } = &self;
        let entries = store::following(pool, caller, filter, self.after, PIECE_ROWS).await?;
        self.after = match entries.get(PIECE_ROWS as usize - 1) {
            Some(last) => last.link.position,
            // A chain that was tampered with may have a gap of any width.
            None => {
                store::next_position(pool, caller, until).await?.map_or(self.through, |it| it - 1)
            }
        };
        Ok((entries, (self.after < self.through).then_some(self)))
    }
}

/// Writes a file whose end shows: the last row is marked, so one entry is always held back. The
/// opening waits for the first row, so that a file which broke off never looks like an empty one.
struct Writer {
    format: Format,
    opening: String,
    held: Option<Stored>,
    written: usize,
}

impl Writer {
    fn new(format: Format, caller: &Caller, now: Time) -> Self {
        let (now, account) = (clock::to_text(now), caller.account());
        let opening = match format {
            Format::Json(_) => {
                format!(r#"{{"generated_at":"{now}","account_id":"{account}","items":["#)
            }
            Format::Csv => format::csv_header(&CSV_EXTRA_COLUMNS),
        };
        Self { format, opening, held: None, written: 0 }
    }

    /// The bytes that can go out now. `ends` is whether no more entries will come.
    fn write(&mut self, entries: Vec<Stored>, ends: bool) -> Result<Vec<u8>> {
        let mut entries: Vec<_> = self.held.take().into_iter().chain(entries).collect();
        if !ends {
            self.held = entries.pop();
            if entries.is_empty() {
                return Ok(Vec::new());
            }
        }
        let (first, count) = (self.written == 0, entries.len());
        self.written += count;
        let mut piece = std::mem::take(&mut self.opening).into_bytes();
        match &self.format {
            Format::Json(codec) => {
                let items = entries.into_iter().map(Stored::into_proto);
                piece.extend(format::json_items(codec, items, first)?);
                if ends {
                    piece.extend(format!(r#"],"row_count":{}}}"#, self.written).bytes());
                }
            }
            Format::Csv => {
                let rows = entries.into_iter().zip(1..).map(|(Stored { entry, link }, number)| {
                    let (id, is_last) = (entry.id.to_string(), ends && number == count);
                    (entry, [id, link.position.to_string(), link.hash(), is_last.to_string()])
                });
                piece.extend(format::csv_rows(rows)?);
            }
        }
        Ok(piece)
    }
}
