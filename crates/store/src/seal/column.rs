//! The columns that hold sealed values, and the SQL that moves them to another key.

use driftstack_api::Result;
use sqlx::{AssertSqlSafe, PgConnection, PgPool};

/// A `bytea` column of sealed values. Each is sealed with its row's primary key as the context.
#[derive(Clone, Copy, Debug)]
pub struct SealedColumn {
    table: &'static str,
    column: &'static str,
    key: &'static str,
    key_is_uuid: bool,
}

/// A row's key, and its value as it was read.
pub(super) type Row = (Vec<u8>, Vec<u8>);

impl SealedColumn {
    /// For values made by `sealer.seal(id.as_bytes(), …)`, where `id` is the table's `uuid` key.
    pub const fn new(table: &'static str, column: &'static str) -> Self {
        Self { table, column, key: "id", key_is_uuid: true }
    }

    /// For a table whose key has another name than `id`.
    pub const fn keyed_by(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// For a table whose key is a `bytea`.
    pub const fn with_bytea_key(self) -> Self {
        Self { key_is_uuid: false, ..self }
    }

    pub fn name(&self) -> String {
        format!("{}.{}", self.table, self.column)
    }

    /// How many values each key has sealed, by the name that [`super::Sealer::key_ids`] gives it.
    /// A column that a pending migration has yet to make has none.
    pub async fn count_by_key(
        &self,
        connection: &mut PgConnection,
    ) -> sqlx::Result<Vec<(String, i64)>> {
        let Self { table, column, .. } = self;
        let found = sqlx::query(
            "SELECT FROM pg_attribute WHERE attrelid = to_regclass($1) AND attname = $2",
        );
        if found.bind(table).bind(column).fetch_optional(&mut *connection).await?.is_none() {
            return Ok(Vec::new());
        }
        sqlx::query_as(AssertSqlSafe(format!(
            "SELECT encode(substring({column} FROM 2 FOR 4), 'hex'), count(*) FROM {table}
             WHERE {column} IS NOT NULL GROUP BY 1 ORDER BY 1"
        )))
        .fetch_all(connection)
        .await
    }

    /// The first values past the key `after` that do not start with `header`, in the keys' order.
    pub(super) async fn stale(
        &self,
        pool: &PgPool,
        header: &[u8],
        after: &[u8],
        limit: usize,
    ) -> Result<Vec<Row>> {
        let Self { table, column, key, .. } = self;
        let bytes = if self.key_is_uuid { format!("uuid_send({key})") } else { (*key).to_owned() };
        let past = if after.is_empty() {
            "true".to_owned()
        } else {
            format!("{key} > {}", self.as_key("$2"))
        };
        Ok(sqlx::query_as(AssertSqlSafe(format!(
            "SELECT {bytes}, {column} FROM {table}
             WHERE {past} AND substring({column} FOR length($1)) <> $1 ORDER BY {key} LIMIT $3"
        )))
        .bind(header)
        .bind(after)
        .bind(limit as i64)
        .fetch_all(pool)
        .await?)
    }

    /// Gives each row its new value, unless it has changed or is locked, and counts those it did.
    /// It waits for no lock, so it cannot deadlock with live traffic.
    pub(super) async fn replace(&self, pool: &PgPool, rows: &[(Row, Vec<u8>)]) -> Result<u64> {
        let Self { table, column, key, .. } = self;
        let sent_key = self.as_key("sent.row_key");
        let replaced = sqlx::query(AssertSqlSafe(format!(
            "WITH free AS (
                 SELECT held.{key} AS row_key, sent.fresh
                 FROM unnest($1::bytea[], $2::bytea[], $3::bytea[]) AS sent (row_key, stale, fresh)
                 JOIN {table} held ON held.{key} = {sent_key} AND held.{column} = sent.stale
                 FOR NO KEY UPDATE OF held SKIP LOCKED
             )
             UPDATE {table} SET {column} = free.fresh FROM free WHERE {table}.{key} = free.row_key"
        )))
        .bind(rows.iter().map(|((key, _), _)| key.as_slice()).collect::<Vec<_>>())
        .bind(rows.iter().map(|((_, stale), _)| stale.as_slice()).collect::<Vec<_>>())
        .bind(rows.iter().map(|(_, fresh)| fresh.as_slice()).collect::<Vec<_>>())
        .execute(pool)
        .await?;
        Ok(replaced.rows_affected())
    }

    /// SQL that turns the `bytea` expression `bytes` into the key's type.
    fn as_key(&self, bytes: &str) -> String {
        if self.key_is_uuid { format!("encode({bytes}, 'hex')::uuid") } else { bytes.to_owned() }
    }
}
