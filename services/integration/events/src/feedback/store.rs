//! The SQL of feedback reports.

use driftstack_api::{Caller, Result};
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use sqlx::AssertSqlSafe;
use sqlx::types::Json;

use super::{FeedbackId, NewReport, Report};

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("title"), Sort::Text("kind")];

const COLUMNS: &str = "id, account_id, kind, title, description, attachments, status, created_by, created_at, updated_at";

pub async fn insert(change: &mut Change, caller: &Caller, new: NewReport) -> Result<Report> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO feedback_reports
             (id, account_id, kind, title, description, attachments, created_by, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8) RETURNING {COLUMNS}"
    )))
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

pub fn list(caller: &Caller, kind: Option<&str>, status: Option<&str>) -> Listing<Report> {
    let reports = sqlx::query(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM feedback_reports WHERE account_id = $1
         AND ($2::text IS NULL OR kind = $2) AND ($3::text IS NULL OR status = $3)"
    )));
    Listing::new(reports.bind(caller.account()).bind(kind).bind(status))
}
