//! The SQL of paging. A store states which rows a list has, once, and each API version pages them
//! in its own way.

use std::marker::PhantomData;

use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
use serde::{Deserialize, Serialize};
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::query::Query;
use sqlx::{Execute, FromRow, PgPool, Postgres, QueryBuilder, Row};
use uuid::Uuid;

use super::{
    Cursor, CursorPage, CursorRequest, KeysetRequest, OffsetRequest, bad_cursor, choose_sort,
};

const NEWEST_FIRST: &str = " ORDER BY created_at DESC, id DESC";

/// A column that a list can be sorted by. It is never null.
#[derive(Clone, Copy, Debug)]
pub enum Sort {
    Time(&'static str),
    Text(&'static str),
    Int(&'static str),
}

impl From<Sort> for &'static str {
    fn from((Sort::Time(column) | Sort::Text(column) | Sort::Int(column)): Sort) -> Self {
        column
    }
}

/// A row's value in the sorted column. A time is in microseconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Key {
    Number(i64),
    Text(String),
}

/// A request for one page by cursor, in an order that the caller chose.
#[derive(Clone, Debug)]
pub struct SortedRequest {
    sort: Sort,
    keyset: KeysetRequest<(Key, String)>,
}

impl SortedRequest {
    /// `sort` must name one of `sorts`, so the caller's text never reaches SQL.
    pub fn new(
        limit: i32,
        cursor: Option<&str>,
        sort: &str,
        descending: bool,
        sorts: &[Sort],
    ) -> Result<Self> {
        let sort = choose_sort(sort, sorts)?;
        Ok(Self { sort, keyset: KeysetRequest::new(limit, cursor, sort.into(), descending)? })
    }

    fn key_of(&self, row: &PgRow) -> Result<(Key, String)> {
        let key = match self.sort {
            Sort::Time(column) => Key::Number(row.try_get::<Time, _>(column)?.timestamp_micros()),
            Sort::Text(column) => Key::Text(row.try_get(column)?),
            Sort::Int(column) => Key::Number(row.try_get::<i32, _>(column)?.into()),
        };
        Ok((key, row.try_get::<Uuid, _>("id")?.to_string()))
    }
}

/// The rows of a list, in no order yet.
pub struct Listing<T> {
    query: Query<'static, Postgres, PgArguments>,
    rows: PhantomData<fn() -> T>,
}

impl<T: for<'r> FromRow<'r, PgRow> + Send + Unpin> Listing<T> {
    /// `query` selects `id`, `created_at` and each column that sorts, and ends in a `WHERE` clause
    /// that `AND` can extend.
    pub fn new(query: Query<'static, Postgres, PgArguments>) -> Self {
        Self { query, rows: PhantomData }
    }

    /// Every row, newest first.
    pub async fn all(self, pool: &PgPool) -> Result<Vec<T>> {
        let (sql, arguments) = self.into_parts()?;
        let mut query = QueryBuilder::<Postgres>::with_arguments(sql + NEWEST_FIRST, arguments);
        Ok(query.build_query_as().fetch_all(pool).await?)
    }

    /// One page, newest first.
    pub async fn newest(self, pool: &PgPool, page: CursorRequest) -> Result<CursorPage<T>> {
        let (sql, arguments) = self.into_parts()?;
        let mut query = QueryBuilder::<Postgres>::with_arguments(sql, arguments);
        if let Some(Cursor { time, id }) = page.after {
            query.push(" AND (created_at, id) < (").push_bind(time);
            query.push(", ").push_bind(id).push(")");
        }
        query.push(NEWEST_FIRST).push(" LIMIT ").push_bind(page.fetch_limit());
        let read = |row: &PgRow| -> Result<_> {
            let cursor = Cursor { time: row.try_get("created_at")?, id: row.try_get("id")? };
            Ok((cursor, T::from_row(row)?))
        };
        let rows = query.build().fetch_all(pool).await?;
        let rows = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
        Ok(page.page(rows, |row| row.0).map(|row| row.1))
    }

    /// One page, in the order that was asked for. `id` breaks ties.
    pub async fn sorted(self, pool: &PgPool, page: SortedRequest) -> Result<CursorPage<T>> {
        let (sql, arguments) = self.into_parts()?;
        let mut query = QueryBuilder::<Postgres>::with_arguments(sql, arguments);
        let column: &str = page.sort.into();
        let (beyond, order) = if page.keyset.descending { ('<', "DESC") } else { ('>', "ASC") };
        if let Some((key, id)) = &page.keyset.after {
            query.push(format!(" AND ({column}, id) {beyond} ("));
            match (page.sort, key) {
                (Sort::Time(_), Key::Number(micros)) => {
                    query.push_bind(Cursor::time(*micros).ok_or_else(bad_cursor)?)
                }
                (Sort::Text(_), Key::Text(text)) if !text.contains('\0') => query.push_bind(text),
                (Sort::Int(_), Key::Number(number)) => query.push_bind(number),
                _ => return Err(bad_cursor()),
            };
            query.push(", ").push_bind(Uuid::try_parse(id).map_err(|_| bad_cursor())?).push(")");
        }
        query.push(format!(" ORDER BY {column} {order}, id {order} LIMIT "));
        query.push_bind(page.keyset.fetch_limit() as i64);
        let rows = query.build().fetch_all(pool).await?;
        let rows = rows.iter().map(|row| Ok((page.key_of(row)?, T::from_row(row)?)));
        page.keyset.page(rows.collect::<Result<Vec<_>>>()?)
    }

    /// One page by position, and how many rows there are on all pages.
    pub async fn by_offset(self, pool: &PgPool, page: OffsetRequest) -> Result<(Vec<T>, i64)> {
        let (sql, arguments) = self.into_parts()?;
        let (rows, count) =
            (format!("{sql} {}", page.sql()), format!("SELECT count(*) FROM ({sql}) AS listed"));
        let mut rows = QueryBuilder::<Postgres>::with_arguments(rows, arguments.clone());
        let mut count = QueryBuilder::<Postgres>::with_arguments(count, arguments);
        let rows = rows.build_query_as().fetch_all(pool).await?;
        Ok((rows, count.build_query_scalar().fetch_one(pool).await?))
    }

    fn into_parts(mut self) -> Result<(String, PgArguments)> {
        let arguments = self.query.take_arguments().map_err(Error::internal)?;
        Ok((self.query.sql().as_str().to_owned(), arguments.unwrap_or_default()))
    }
}
