//! Paging: by cursor, newest first or in a chosen order, and by offset.
//!
//! A store gives a [`Listing`], and a handler asks it for a page. A list that is not a query is
//! paged by a [`KeysetRequest`].

mod keyset;
mod listing;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
pub use keyset::KeysetRequest;
pub use listing::{Listing, Sort, SortedRequest};
use uuid::Uuid;

/// Makes a list's response message of a [`CursorPage`], converting each item with `Into`.
#[macro_export]
macro_rules! page_response {
    ($($response:ident)::+, $page:expr) => {{
        let $crate::paging::CursorPage { items, next_cursor } = $page;
        let items = items.into_iter().map(Into::into).collect();
        $($response)::+ { items, has_more: next_cursor.is_some(), next_cursor }
    }};
}

/// The error for a cursor that cannot be read.
pub fn bad_cursor() -> Error {
    Error::bad_request("`cursor` is not a `next_cursor` that this list gave.")
}

/// The one of `sorts` that a request's `sort` names.
pub fn choose_sort<S: Copy + Into<&'static str>>(sort: &str, sorts: &[S]) -> Result<S> {
    let name = |sort: &S| -> &'static str { (*sort).into() };
    sorts.iter().copied().find(|known| name(known) == sort).ok_or_else(|| {
        let names: Vec<_> = sorts.iter().map(name).collect();
        Error::invalid("sort", format!("must be one of {}", names.join(", ")))
    })
}

/// The last row of a page. It holds the time at stored precision and the id, so rows that share a
/// time each appear once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub time: Time,
    pub id: Uuid,
}

impl Cursor {
    /// The times that PostgreSQL and the API can both hold: the years 1 to 9999.
    const MICROS: std::ops::Range<i64> = -62_135_596_800_000_000..253_402_300_800_000_000;

    pub fn encode(&self) -> String {
        let micros = self.time.timestamp_micros().to_be_bytes();
        BASE64_URL_SAFE_NO_PAD.encode([&micros[..], self.id.as_bytes()].concat())
    }

    pub fn decode(text: &str) -> Result<Self> {
        let cursor = BASE64_URL_SAFE_NO_PAD.decode(text).ok().and_then(|bytes| {
            let (micros, id) = bytes.split_first_chunk()?;
            Some(Self {
                time: Self::time(i64::from_be_bytes(*micros))?,
                id: Uuid::from_slice(id).ok()?,
            })
        });
        cursor.ok_or_else(bad_cursor)
    }

    fn time(micros: i64) -> Option<Time> {
        Time::from_timestamp_micros(micros).filter(|_| Self::MICROS.contains(&micros))
    }
}

/// A request for one page, newest first. The query keeps rows with `(time, id)` below
/// [`Self::after`], and fetches [`Self::fetch_limit`] of them.
#[derive(Clone, Copy, Debug)]
pub struct CursorRequest {
    pub after: Option<Cursor>,
    limit: usize,
}

#[derive(Debug)]
pub struct CursorPage<T> {
    pub items: Vec<T>,
    /// `None` on the last page.
    pub next_cursor: Option<String>,
}

impl<T> CursorPage<T> {
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> CursorPage<U> {
        let items = self.items.into_iter().map(convert).collect();
        CursorPage { items, next_cursor: self.next_cursor }
    }
}

impl CursorRequest {
    /// `limit` has passed its field rules.
    pub fn new(limit: i32, cursor: Option<&str>) -> Result<Self> {
        Ok(Self { after: cursor.map(Cursor::decode).transpose()?, limit: limit.max(1) as usize })
    }

    /// One more than the page holds, which shows whether another follows.
    pub fn fetch_limit(&self) -> i64 {
        self.limit as i64 + 1
    }

    pub fn page<T>(&self, mut rows: Vec<T>, cursor_of: impl Fn(&T) -> Cursor) -> CursorPage<T> {
        let has_more = rows.len() > self.limit;
        rows.truncate(self.limit);
        let next_cursor = rows.last().filter(|_| has_more).map(|row| cursor_of(row).encode());
        CursorPage { items: rows, next_cursor }
    }
}

/// A request for one page by position.
#[derive(Clone, Copy, Debug)]
pub struct OffsetRequest {
    pub limit: i32,
    pub offset: i32,
    column: &'static str,
    descending: bool,
}

impl OffsetRequest {
    /// `sort` must be one of `columns`, so the caller's text never reaches SQL.
    pub fn new(
        limit: i32,
        offset: i32,
        sort: &str,
        descending: bool,
        columns: &[impl Copy + Into<&'static str>],
    ) -> Result<Self> {
        let column = choose_sort(sort, columns)?.into();
        Ok(Self { limit, offset, column, descending })
    }

    pub fn newest_first(limit: i32, offset: i32) -> Self {
        Self { limit, offset, column: "created_at", descending: true }
    }

    /// The query's last clauses. `id` breaks ties, so that pages do not overlap.
    pub fn sql(&self) -> String {
        let Self { limit, offset, column, descending } = self;
        let order = if *descending { "DESC" } else { "ASC" };
        format!("ORDER BY {column} {order}, id {order} LIMIT {limit} OFFSET {offset}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cursor_keeps_microseconds_and_is_url_safe() {
        let time = Time::from_timestamp_micros(1_798_761_600_123_456).unwrap();
        let cursor = Cursor { time, id: Uuid::max() };
        let text = cursor.encode();
        assert!(text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)));
        assert_eq!(Cursor::decode(&text).unwrap(), cursor);
    }

    #[test]
    fn a_made_up_cursor_is_refused() {
        let ancient = Cursor { time: Time::MIN_UTC, id: Uuid::nil() }.encode();
        for text in ["x", "AAAA", "not a cursor", &ancient] {
            assert!(Cursor::decode(text).is_err(), "{text}");
        }
    }

    #[test]
    fn only_a_listed_column_sorts() {
        let request = |sort| OffsetRequest::new(50, 100, sort, true, &["email"]);
        assert_eq!(
            request("email").unwrap().sql(),
            "ORDER BY email DESC, id DESC LIMIT 50 OFFSET 100"
        );
        assert_eq!(request("1; --").unwrap_err().detail(), "`sort` must be one of email.");
    }
}
