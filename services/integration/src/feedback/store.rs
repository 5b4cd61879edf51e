//! The SQL of feedback reports.

use driftstack_kit::paging::OffsetRequest;
use driftstack_kit::{Caller, Change, Result};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgPool};

use super::{FeedbackId, NewReport, Report};

pub const SORTS: &[&str] = &["created_at", "updated_at", "title", "kind"];

pub async fn insert(change: &mut Change, caller: &Caller, new: NewReport) -> Result<Report> {
    Ok(sqlx::query_as(
        "INSERT INTO feedback_reports
             (id, account_id, kind, title, description, attachments, created_by, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8) RETURNING *",
    )
    .bind(FeedbackId::generate())
    .bind(caller.account())
    .bind(new.kind)
    .bind(new.title)
    .bind(new.description)
    .bind(Json(new.attachments))
    .bind(caller.actor().account())
    .bind(change.now())
    .fetch_one(change.tx())
    .await?)
}

/// One page, and how many reports there are on all pages.
pub async fn list(
    pool: &PgPool,
    caller: &Caller,
    kind: Option<&str>,
    status: Option<&str>,
    page: OffsetRequest,
) -> Result<(Vec<Report>, i64)> {
    const MATCHING: &str = "FROM feedback_reports WHERE account_id = $1
        AND ($2::text IS NULL OR kind = $2) AND ($3::text IS NULL OR status = $3)";
    let reports = sqlx::query_as(AssertSqlSafe(format!("SELECT * {MATCHING} {}", page.sql())));
    let total = sqlx::query_scalar(AssertSqlSafe(format!("SELECT count(*) {MATCHING}")));
    Ok((
        reports.bind(caller.account()).bind(kind).bind(status).fetch_all(pool).await?,
        total.bind(caller.account()).bind(kind).bind(status).fetch_one(pool).await?,
    ))
}
