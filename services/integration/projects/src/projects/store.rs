//! The SQL of projects.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Error, Result};
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use sqlx::{AssertSqlSafe, PgPool};

use super::workspaces::WorkspaceId;
use super::{Locked, Project, ProjectId, Status};

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("name")];

const COLUMNS: &str = "id, account_id, name, description, status, owner_id, \
    default_workspace_id, published_version_id, max_errors, max_warnings, max_info, min_score, \
    created_at, updated_at";

pub(super) async fn count(change: &mut Change, caller: &Caller) -> Result<i64> {
    let count = sqlx::query_scalar("SELECT count(*) FROM projects WHERE account_id = $1");
    Ok(count.bind(caller.account()).fetch_one(change.tx()).await?)
}

pub(super) async fn insert(
    change: &mut Change,
    caller: &Caller,
    name: String,
    description: Option<String>,
) -> Result<Locked> {
    let project = sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO projects (id, account_id, name, description, owner_id, default_workspace_id,
                               created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $7) RETURNING {COLUMNS}"
    )))
    .bind(ProjectId::generate())
    .bind(caller.account())
    .bind(name)
    .bind(description)
    .bind(caller.actor().account().unwrap_or(caller.account()))
    .bind(WorkspaceId::generate())
    .bind(change.now())
    .fetch_one(change.tx());
    project.await.map(Locked).map_err(name_taken)
}

pub async fn get(pool: &PgPool, account: AccountId, id: ProjectId) -> Result<Project> {
    let project = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM projects WHERE account_id = $1 AND id = $2"
    )));
    project.bind(account).bind(id).fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

pub async fn lock(change: &mut Change, account: AccountId, id: ProjectId) -> Result<Locked> {
    let project = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM projects WHERE account_id = $1 AND id = $2 FOR NO KEY UPDATE"
    )));
    let project = project.bind(account).bind(id).fetch_optional(change.tx()).await?;
    project.map(Locked).ok_or_else(|| id.not_found())
}

pub(super) fn list(
    caller: &Caller,
    status: Option<Status>,
    owner: Option<AccountId>,
) -> Listing<Project> {
    let projects = sqlx::query(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM projects WHERE account_id = $1
         AND ($2::text IS NULL OR status = $2) AND ($3::uuid IS NULL OR owner_id = $3)"
    )));
    Listing::new(projects.bind(caller.account()).bind(status).bind(owner))
}

pub(super) async fn save(change: &mut Change, project: &Locked) -> Result<Project> {
    let saved = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE projects SET name = $2, description = $3, status = $4, max_errors = $5,
             max_warnings = $6, max_info = $7, min_score = $8, updated_at = $9
         WHERE id = $1 RETURNING {COLUMNS}"
    )))
    .bind(project.id)
    .bind(&project.name)
    .bind(&project.description)
    .bind(project.status)
    .bind(project.max_errors)
    .bind(project.max_warnings)
    .bind(project.max_info)
    .bind(project.min_score)
    .bind(change.now())
    .fetch_one(change.tx());
    saved.await.map_err(name_taken)
}

fn name_taken(error: sqlx::Error) -> Error {
    match error.as_database_error().and_then(|error| error.constraint()) {
        Some("projects_name") => Error::conflict("Another project has this `name`."),
        _ => error.into(),
    }
}
