use driftstack_api::caller::Role;
use driftstack_api::clock::Time;
use driftstack_api::{Caller, Result};
use driftstack_store::paging::Cursor;
use sqlx::{PgPool, Postgres, QueryBuilder};

use crate::entry::{Stored, columns};

/// What an entry must match. Times are inclusive.
#[derive(Default)]
pub struct Filter {
    pub action: Option<String>,
    pub actor_type: Option<&'static str>,
    pub actor_account_id: Option<String>,
    pub actor_key_id: Option<String>,
    pub target_resource_id: Option<String>,
    pub from: Option<Time>,
    pub to: Option<Time>,
    /// Leaves out what was appended after this position.
    pub through_position: Option<i64>,
}

/// The entries that follow `after`, newest first.
pub async fn page(
    pool: &PgPool,
    caller: &Caller,
    filter: &Filter,
    after: Option<Cursor>,
    limit: i64,
) -> Result<Vec<Stored>> {
    let mut sql = select(caller, filter);
    if let Some(position) = filter.through_position {
        // `+ 0` keeps the planner from reading the log by position, and sorting it for each page.
        sql.push(" AND position + 0 <= ").push_bind(position);
    }
    // Only the tighter upper bound: given both, the scan may start at `to` however deep the page.
    if let Some(after) = after.filter(|after| filter.to.is_none_or(|to| after.time <= to)) {
        sql.push(" AND (occurred_at, id) < (").push_bind(after.time);
        sql.push(", ").push_bind(after.id).push(")");
    } else if let Some(to) = filter.to {
        sql.push(" AND occurred_at <= ").push_bind(to);
    }
    sql.push(" ORDER BY occurred_at DESC, id DESC LIMIT ").push_bind(limit);
    fetch(pool, caller, sql).await
}

/// The first entries past the position `after`, in the order of the chain.
pub async fn following(
    pool: &PgPool,
    caller: &Caller,
    filter: &Filter,
    after: i64,
    limit: i64,
) -> Result<Vec<Stored>> {
    let mut sql = select(caller, filter);
    sql.push(" AND position > ").push_bind(after);
    if let Some(position) = filter.through_position {
        sql.push(" AND position <= ").push_bind(position);
    }
    if let Some(to) = filter.to {
        sql.push(" AND occurred_at <= ").push_bind(to);
    }
    sql.push(" ORDER BY position LIMIT ").push_bind(limit);
    fetch(pool, caller, sql).await
}

/// Applies all of the filter but its upper bounds, whose best spelling depends on the order.
fn select(caller: &Caller, filter: &Filter) -> QueryBuilder<Postgres> {
    let mut sql = QueryBuilder::new(concat!("SELECT ", columns!(), " FROM entries"));
    sql.push(" WHERE account_id = ").push_bind(caller.account());
    for (column, value) in [
        ("action", filter.action.as_deref()),
        ("actor_type", filter.actor_type),
        ("actor_account_id", filter.actor_account_id.as_deref()),
        ("actor_key_id", filter.actor_key_id.as_deref()),
        ("target_resource_id", filter.target_resource_id.as_deref()),
    ] {
        if let Some(value) = value {
            sql.push(format_args!(" AND {column} = ")).push_bind(value);
        }
    }
    if let Some(from) = filter.from {
        sql.push(" AND occurred_at >= ").push_bind(from);
    }
    sql
}

/// The entries as the caller may see them: only the account itself is shown addresses and user agents.
async fn fetch(
    pool: &PgPool,
    caller: &Caller,
    mut sql: QueryBuilder<Postgres>,
) -> Result<Vec<Stored>> {
    // Planned afresh each time. A kept plan would suit the average account, and not a large one.
    let mut entries: Vec<Stored> = sql.build_query_as().persistent(false).fetch_all(pool).await?;
    if caller.role() != Role::Owner {
        for Stored { entry, .. } in &mut entries {
            (entry.ip_address, entry.user_agent) = (None, None);
        }
    }
    Ok(entries)
}

/// The least position past `after` that has an entry.
pub async fn next_position(pool: &PgPool, caller: &Caller, after: i64) -> Result<Option<i64>> {
    let next = sqlx::query_scalar(
        "SELECT min(position) FROM entries WHERE account_id = $1 AND position > $2",
    );
    Ok(next.bind(caller.account()).bind(after).fetch_one(pool).await?)
}

/// The position of the account's last entry, and how many entries it has, up to `at_most`.
pub async fn extent(pool: &PgPool, caller: &Caller, at_most: i64) -> Result<(i64, i64)> {
    let extent = sqlx::query_as(
        "SELECT coalesce(max(position), 0), count(*)
         FROM (SELECT position FROM entries WHERE account_id = $1 ORDER BY position DESC LIMIT $2)
             AS last",
    );
    Ok(extent.bind(caller.account()).bind(at_most).persistent(false).fetch_one(pool).await?)
}

/// Whether any account's log has the action.
pub async fn was_recorded(pool: &PgPool, action: &str) -> Result<bool> {
    let query = sqlx::query_scalar("SELECT EXISTS (SELECT FROM actions WHERE name = $1)");
    Ok(query.bind(action).fetch_one(pool).await?)
}
