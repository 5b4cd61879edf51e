//! Deletes what has had its time, in batches, so that no backlog can outgrow a statement's time limit.

use std::time::Instant;

use driftstack_api::Result;
use sqlx::{AssertSqlSafe, Encode, PgPool, Postgres, Type};

const ROWS_PER_DELETE: u64 = 2000;
/// A batch is followed by a rest this many times as long, which leaves the database to live requests.
const REST_FACTOR: u32 = 9;

/// Deletes every row of `table` that meets `condition`, in which `$1` is `value`, and says how many.
///
/// Each batch commits by itself, and skips rows that are locked, so replicas share the work and
/// wait for nobody. `condition` is SQL of our own, and an index should serve it.
pub async fn sweep<V>(pool: &PgPool, table: &str, condition: &str, value: V) -> Result<u64>
where
    V: for<'q> Encode<'q, Postgres> + Type<Postgres> + Clone + Send,
{
    let sql = format!(
        "DELETE FROM {table} WHERE ctid = ANY(ARRAY(
             SELECT ctid FROM {table} WHERE {condition}
             LIMIT {ROWS_PER_DELETE} FOR UPDATE SKIP LOCKED
         ))"
    );
    let mut total = 0;
    loop {
        let started = Instant::now();
        let batch = sqlx::query(AssertSqlSafe(sql.clone())).bind(value.clone());
        let deleted = batch.execute(pool).await?.rows_affected();
        total += deleted;
        if deleted < ROWS_PER_DELETE {
            return Ok(total);
        }
        tokio::time::sleep(started.elapsed() * REST_FACTOR).await;
    }
}
