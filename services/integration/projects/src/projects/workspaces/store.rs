//! The SQL of workspaces.

use driftstack_api::{Error, Result};
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgConnection, PgExecutor, PgPool};

use super::{Contents, Filling, Workspace, WorkspaceId};
use crate::projects::content::Base;
use crate::projects::{Locked, Project, content};

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Text("name")];

const COLUMNS: &str =
    "id, name, revision, lineage, source, base_commit_sha, dirty, counts, created_at, updated_at";

pub(super) async fn count(change: &mut Change, project: &Locked) -> Result<i64> {
    let count = sqlx::query_scalar("SELECT count(*) FROM workspaces WHERE project_id = $1");
    Ok(count.bind(project.id).fetch_one(change.tx()).await?)
}

pub(super) async fn insert(
    change: &mut Change,
    project: &Locked,
    id: WorkspaceId,
    name: &str,
    filling: &Filling<'_>,
    dirty: bool,
) -> Result<Workspace> {
    let workspace = sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO workspaces (id, project_id, name, source, base_commit_sha, base, dirty, counts,
                                 created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $9) RETURNING {COLUMNS}"
    )))
    .bind(id)
    .bind(project.id)
    .bind(name)
    .bind(filling.source)
    .bind(filling.base.map(|base| &base.commit))
    .bind(filling.base.map(Json))
    .bind(dirty)
    .bind(Json(filling.counts))
    .bind(change.now())
    .fetch_one(change.tx());
    workspace.await.map_err(|error| name_taken(error, name))
}

pub async fn get(
    executor: impl PgExecutor<'_>,
    project: &Project,
    id: WorkspaceId,
) -> Result<Workspace> {
    let sql = format!("SELECT {COLUMNS} FROM workspaces WHERE project_id = $1 AND id = $2");
    let workspace = sqlx::query_as(AssertSqlSafe(sql)).bind(project.id).bind(id);
    workspace.fetch_optional(executor).await?.ok_or_else(|| id.not_found())
}

pub(super) async fn base(tx: &mut PgConnection, workspace: &Workspace) -> Result<Option<Base>> {
    let base = sqlx::query_scalar("SELECT base FROM workspaces WHERE id = $1").bind(workspace.id);
    let base: Option<Json<Base>> = base.fetch_one(tx).await?;
    Ok(base.map(|base| base.0))
}

/// Reads from one snapshot, so that the row, the base and the files agree.
pub async fn read(pool: &PgPool, project: &Project, id: WorkspaceId) -> Result<Contents> {
    let mut tx = pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
    let contents = contents(&mut tx, project, id).await?;
    tx.commit().await?;
    Ok(contents)
}

pub async fn read_locked(
    change: &mut Change,
    project: &Locked,
    id: WorkspaceId,
) -> Result<Contents> {
    contents(change.tx(), project, id).await
}

async fn contents(tx: &mut PgConnection, project: &Project, id: WorkspaceId) -> Result<Contents> {
    let workspace = get(&mut *tx, project, id).await?;
    let base = base(tx, &workspace).await?;
    Ok(Contents { workspace, base, files: content::store::files(tx, id.0).await? })
}

pub(super) fn list(project: &Project) -> Listing<Workspace> {
    let sql = format!("SELECT {COLUMNS} FROM workspaces WHERE project_id = $1");
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(project.id))
}

pub(super) async fn save(change: &mut Change, workspace: &Workspace) -> Result<()> {
    let saved = sqlx::query(
        "UPDATE workspaces SET name = $2, revision = $3, lineage = $4, source = $5, dirty = $6,
             counts = $7, updated_at = $8
         WHERE id = $1",
    )
    .bind(workspace.id)
    .bind(&workspace.name)
    .bind(workspace.revision)
    .bind(workspace.lineage)
    .bind(workspace.source)
    .bind(workspace.dirty)
    .bind(workspace.counts)
    .bind(workspace.updated_at)
    .execute(change.tx());
    saved.await.map(drop).map_err(|error| name_taken(error, &workspace.name))
}

pub(super) async fn set_base(
    change: &mut Change,
    workspace: &Workspace,
    base: &Base,
    dirty: bool,
) -> Result<()> {
    sqlx::query("UPDATE workspaces SET base_commit_sha = $2, base = $3, dirty = $4 WHERE id = $1")
        .bind(workspace.id)
        .bind(&base.commit)
        .bind(Json(base))
        .bind(dirty)
        .execute(change.tx())
        .await?;
    Ok(())
}

fn name_taken(error: sqlx::Error, name: &str) -> Error {
    match error.as_database_error().and_then(|error| error.constraint()) {
        Some("workspaces_name") => {
            Error::conflict(format!("The project already has a workspace named `{name}`."))
        }
        _ => error.into(),
    }
}
