use driftstack_kit::caller::Role;
use driftstack_kit::clock::Time;
use driftstack_kit::paging::Cursor;
use driftstack_kit::{Caller, Result};
use sqlx::{PgPool, QueryBuilder};

use crate::entry::{Entry, columns};

/// What an entry must match. Times are inclusive.
#[derive(Default)]
pub struct Filter {
    pub action: Option<String>,
    pub actor_type: Option<&'static str>,
    pub target_resource_id: Option<String>,
    pub from: Option<Time>,
    pub to: Option<Time>,
    /// Leaves out what was appended after this position.
    pub through_position: Option<i64>,
}

/// The entries that follow `after`, newest first, as the caller may see them: only the account
/// itself is shown addresses and user agents.
pub async fn page(
    pool: &PgPool,
    caller: &Caller,
    filter: &Filter,
    after: Option<Cursor>,
    limit: i64,
) -> Result<Vec<Entry>> {
    let mut sql = QueryBuilder::new(concat!("SELECT ", columns!(), " FROM entries"));
    sql.push(" WHERE account_id = ").push_bind(caller.account());
    if let Some(action) = &filter.action {
        sql.push(" AND action = ").push_bind(action);
    }
    if let Some(actor_type) = filter.actor_type {
        sql.push(" AND actor_type = ").push_bind(actor_type);
    }
    if let Some(target) = &filter.target_resource_id {
        sql.push(" AND target_resource_id = ").push_bind(target);
    }
    if let Some(position) = filter.through_position {
        // `+ 0` keeps the planner from reading the log by position, and sorting it for each page.
        sql.push(" AND position + 0 <= ").push_bind(position);
    }
    if let Some(from) = filter.from {
        sql.push(" AND occurred_at >= ").push_bind(from);
    }
    // Only the tighter upper bound: given both, the scan may start at `to` however deep the page.
    if let Some(after) = after.filter(|after| filter.to.is_none_or(|to| after.time <= to)) {
        sql.push(" AND (occurred_at, id) < (").push_bind(after.time);
        sql.push(", ").push_bind(after.id).push(")");
    } else if let Some(to) = filter.to {
        sql.push(" AND occurred_at <= ").push_bind(to);
    }
    sql.push(" ORDER BY occurred_at DESC, id DESC LIMIT ").push_bind(limit);

    // Planned afresh each time. A kept plan would suit the average account, and not a large one.
    let mut entries: Vec<Entry> = sql.build_query_as().persistent(false).fetch_all(pool).await?;
    if caller.role() != Role::Owner {
        for entry in &mut entries {
            (entry.ip_address, entry.user_agent) = (None, None);
        }
    }
    Ok(entries)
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
